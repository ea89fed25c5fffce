package org.spikefix.analysis.tune;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.KernelReach;
import org.spikefix.network.Convolution;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;
import org.spikefix.network.Wiring;

/**
 * Some projections onto one population, as rows of weights over shared columns of input. Column 0 is the bias. For lists a
 * row is a neuron and a column a sender; for a convolution they are a map and a place of the kernel.
 *
 * @param first the first column of each projection, and then the number of columns
 */
record Dendrites(List<Projection> feeds, int[] first, List<Row> rows) {
    /**
     * The weights of the neurons from {@code from} up to {@code to}.
     *
     * @param entries for each column but the first, its place in its projection's pattern
     */
    record Row(int from, int to, int[] columns, int[] entries) {}

    /** A population's fixed projections of spikes: each convolution on its own, and all lists together. */
    static List<Dendrites> of(Network network, int population) {
        List<Projection> fixed = network.projections().stream()
                .filter(p -> p.target() == population
                        && p.plasticity() == null
                        && p.equations() == null
                        && network.populations().get(population).equations() == null
                        && !isReset(p)
                        && p.shortTerm() == null
                        && !p.carriesPotential()
                        && (p.receptor() == Projection.DIRECT
                                || network.populations()
                                                .get(population)
                                                .receptors()
                                                .get(p.receptor())
                                                .filter()
                                        instanceof Receptor.Current))
                .toList();
        List<Dendrites> all = new ArrayList<>();
        fixed.forEach(p -> {
            if (p.wiring() instanceof Convolution kernel) {
                all.add(of(p, kernel));
            }
        });
        List<Projection> lists =
                fixed.stream().filter(p -> p.wiring() instanceof Wiring.Listed).toList();
        if (!lists.isEmpty()) {
            all.add(of(network, lists, network.populations().get(population).size()));
        }
        return all;
    }

    /** Synapses from each neuron to itself alone stand in for a reset, and must stay equal to the threshold. */
    static boolean isReset(Projection projection) {
        Wiring wiring = projection.wiring();
        return projection.source() == projection.target()
                && wiring instanceof Wiring.Listed
                && wiring.synapses() == wiring.axons()
                && IntStream.range(0, wiring.axons()).allMatch(axon -> wiring.target(axon) == wiring.sender(axon));
    }

    private static Dendrites of(Projection feed, Convolution kernel) {
        int each = kernel.pattern() / kernel.maps();
        int area = kernel.y().outputs() * kernel.x().outputs();
        return new Dendrites(
                List.of(feed),
                new int[] {1, 1 + each * kernel.groups()},
                IntStream.range(0, kernel.maps())
                        .mapToObj(map -> new Row(
                                map * area,
                                (map + 1) * area,
                                IntStream.rangeClosed(0, each)
                                        .map(k -> k == 0 ? 0 : k + map / (kernel.maps() / kernel.groups()) * each)
                                        .toArray(),
                                IntStream.range(map * each, (map + 1) * each).toArray()))
                        .toList());
    }

    private static Dendrites of(Network network, List<Projection> lists, int size) {
        int[] first = new int[lists.size() + 1];
        first[0] = 1;
        List<IntStream.Builder> columns =
                Stream.generate(() -> IntStream.builder().add(0)).limit(size).toList();
        List<IntStream.Builder> entries =
                Stream.generate(IntStream::builder).limit(size).toList();
        for (int f = 0; f < lists.size(); f++) {
            Wiring wiring = lists.get(f).wiring();
            int[] senders = wiring.bySynapse(wiring::sender);
            for (int s = 0; s < senders.length; s++) {
                columns.get(wiring.target(s)).add(first[f] + senders[s]);
                entries.get(wiring.target(s)).add(s);
            }
            first[f + 1] =
                    first[f] + network.populations().get(lists.get(f).source()).size();
        }
        return new Dendrites(
                lists,
                first,
                IntStream.range(0, size)
                        .mapToObj(i -> new Row(
                                i,
                                i + 1,
                                columns.get(i).build().toArray(),
                                entries.get(i).build().toArray()))
                        .toList());
    }

    int columns() {
        return first[feeds.size()];
    }

    /** The place among the projections of a column other than the bias. */
    int feed(int column) {
        int f = 0;
        while (first[f + 1] <= column) {
            f++;
        }
        return f;
    }

    /** How many vectors of input one step gives. */
    int positions() {
        return rows.get(0).to() - rows.get(0).from();
    }

    /** One vector for each position, from a value for the bias and for each sender of each projection. */
    double[][] vectors(double bias, double[][] sent) {
        double[][] vectors = new double[positions()][columns()];
        Arrays.stream(vectors).forEach(vector -> vector[0] = bias);
        if (!(feeds.get(0).wiring() instanceof Convolution kernel)) {
            for (int f = 0; f < sent.length; f++) {
                System.arraycopy(sent[f], 0, vectors[0], first[f], sent[f].length);
            }
            return vectors;
        }
        // With one map in each group, a target names a position, and an entry a column.
        KernelReach reach = new KernelReach(
                new Convolution(kernel.channels(), kernel.groups(), kernel.groups(), kernel.y(), kernel.x(), 0));
        for (int sender = 0; sender < sent[0].length; sender++) {
            for (int k = 0, count = sent[0][sender] == 0 ? 0 : reach.select(sender); k < count; k++) {
                vectors[reach.targets[k] % vectors.length][1 + reach.entries[k]] += sent[0][sender];
            }
        }
        return vectors;
    }
}
