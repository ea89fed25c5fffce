package org.spikefix.papers.replay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Wiring;

/**
 * {@code SI = (n - sum of rates / largest rate) / (n - 1)} of hidden cells over n groups of states, and how binary
 * their weights are, by block of 30 trials. Sums and counts are given apart, so that runs can be pooled.
 */
final class Selectivity {
    static final int BLOCK = 30;

    private static final double SATURATED = 1 - 1e-6;

    private final Layers layers;
    /** By trial, cell and state. */
    private final List<double[][]> rates = new ArrayList<>();

    private final List<double[]> weights = new ArrayList<>();

    Selectivity(Layers layers) {
        this.layers = layers;
    }

    void add(List<ContextTask.Visit> visits, double[] firstWeights) {
        double[][] trial = new double[layers.cells()][Layers.STATES];
        for (ContextTask.Visit visit : visits) {
            long stays = visits.stream()
                    .filter(other -> other.state() == visit.state())
                    .count();
            for (int cell = 0; cell < trial.length; cell++) {
                trial[cell][visit.state()] += visit.rates()[cell] / stays;
            }
        }
        rates.add(trial);
        weights.add(firstWeights);
    }

    void measure(Measures measures) {
        int blocks = rates.size() / BLOCK;
        int[] functional = IntStream.range(0, layers.cells())
                .filter(cell -> incoming(rates.size() - 1, cell).anyMatch(w -> w > SATURATED))
                .toArray();
        measures.put("functional_cells", functional.length);
        measures.put(
                "used_cells",
                blocks == 0
                        ? Double.NaN
                        : (double) IntStream.range(0, layers.cells())
                                .filter(cell -> !Double.isNaN(index(blocks - 1, cell, 2, state -> state % 2)))
                                .count());
        measures.put("place_si_sum", sums(blocks, functional, (block, cell) -> index(block, cell, 4, s -> s / 2)));
        measures.put("item_si_sum", sums(blocks, functional, (block, cell) -> index(block, cell, 2, s -> s % 2)));
        measures.put(
                "context_si_sum", sums(blocks, functional, (block, cell) -> index(block, cell, 2, s -> s / 2 % 2)));
        measures.put("si_cells", sums(blocks, functional, (block, cell) -> index(block, cell, 2, s -> s % 2) * 0 + 1));
        measures.put("binariness_sum", sums(blocks, functional, this::binariness));
    }

    private static double[] sums(int blocks, int[] cells, BiFunction<Integer, Integer, Double> value) {
        return IntStream.range(0, blocks)
                .mapToDouble(block -> Stats.defined(Arrays.stream(cells)
                                .mapToDouble(cell -> value.apply(block, cell))
                                .toArray())
                        .sum())
                .toArray();
    }

    /** NaN for a cell that is silent in the block. */
    private double index(int block, int cell, int groups, IntUnaryOperator groupOf) {
        double[] byGroup = new double[groups];
        for (double[][] trial : rates.subList(block * BLOCK, (block + 1) * BLOCK)) {
            for (int state = 0; state < Layers.STATES; state++) {
                byGroup[groupOf.applyAsInt(state)] += trial[cell][state];
            }
        }
        return (groups - Arrays.stream(byGroup).sum() / byGroup[Stats.largest(byGroup)]) / (groups - 1);
    }

    private double binariness(int block, int cell) {
        return Stats.mean(IntStream.range(block * BLOCK, (block + 1) * BLOCK)
                .boxed()
                .flatMapToDouble(trial -> incoming(trial, cell))
                .map(w -> 4 * (w - 0.5) * (w - 0.5))
                .toArray());
    }

    private DoubleStream incoming(int trial, int cell) {
        Wiring wiring = layers.first().wiring();
        return IntStream.range(0, wiring.synapses())
                .filter(s -> wiring.target(s) == cell)
                .mapToDouble(s -> weights.get(trial)[s]);
    }
}
