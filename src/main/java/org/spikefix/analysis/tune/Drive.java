package org.spikefix.analysis.tune;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Plan;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Projection;

/**
 * Sums of products of a population's inputs, filtered as its currents and its leak filter them. The inputs that it gets, through
 * the decays that the chip has, are set against those that it should get, through the decays that were asked for.
 */
final class Drive {
    /** Multiplications for the products; beyond that, steps are skipped, which the filters make alike anyway. */
    private static final double WORK = 1e9;

    /** Of each two inputs that it gets. */
    final double[][] products;

    /** Of each input that it gets with each that it should get. */
    private final double[][] crossed;

    /** What a projection brings: the spikes of a population, {@code lag} steps after they were fired. */
    record Source(Activity activity, int population, int lag) {}

    /** The state of the filters on one side. */
    private static final class Filters {
        final List<Source> sources;
        final double[][] currents;
        final double[][] potentials;
        final double[] decays;
        final double leak;
        double bias;

        Filters(Dendrites dendrites, Plan plan, List<Source> sources) {
            this.sources = sources;
            int population = dendrites.feeds().get(0).target();
            Block block = plan.groups().get(population);
            leak = block.constants().containsKey(ConstantKey.DECAY) ? Stats.mean(block.values(ConstantKey.DECAY)) : 0;
            decays = dendrites.feeds().stream()
                    .mapToDouble(p -> p.receptor() == Projection.DIRECT
                            ? 0
                            : Stats.mean(block.values(ConstantKey.decay(plan.layout()
                                    .groups()
                                    .get(population)
                                    .channels()
                                    .get(p.receptor())
                                    .name()))))
                    .toArray();
            currents = dendrites.feeds().stream()
                    .map(p -> new double[plan.layout().groups().get(p.source()).size()])
                    .toArray(double[][]::new);
            potentials = Arrays.stream(currents).map(double[]::clone).toArray(double[][]::new);
        }

        void step(int sample, int step, double[] gains) {
            bias = (step == 0 ? 0 : leak * bias) + 1;
            for (int f = 0; f < currents.length; f++) {
                Source source = sources.get(f);
                for (int i = 0; i < currents[f].length; i++) {
                    currents[f][i] *= step == 0 ? 0 : decays[f];
                }
                source.activity().add(source.population(), sample, step - source.lag(), currents[f]);
                for (int i = 0; i < currents[f].length; i++) {
                    potentials[f][i] = (step == 0 ? 0 : leak * potentials[f][i]) + gains[f] * currents[f][i];
                }
            }
        }
    }

    Drive(
            Dendrites dendrites,
            Plan asked,
            List<Source> wanted,
            Plan realised,
            List<Source> got,
            int samples,
            int steps) {
        int n = dendrites.columns();
        products = new double[n][n];
        crossed = new double[n][n];
        int population = dendrites.feeds().get(0).target();
        double[] gains = dendrites.feeds().stream()
                .mapToDouble(p -> p.receptor() == Projection.DIRECT
                        ? 1
                        : Stats.mean(asked.groups()
                                .get(population)
                                .values(ConstantKey.gain(asked.layout()
                                        .groups()
                                        .get(population)
                                        .channels()
                                        .get(p.receptor())
                                        .name()))))
                .toArray();
        Filters should = new Filters(dendrites, asked, wanted);
        Filters does = new Filters(dendrites, realised, got);
        int stride = (int) Math.ceil((double) samples * steps * dendrites.positions() * n * n / WORK);
        for (int sample = 0; sample < samples; sample++) {
            for (int step = 0; step < steps; step++) {
                should.step(sample, step, gains);
                does.step(sample, step, gains);
                if ((step + (long) sample * (steps + 1)) % stride == 0) {
                    double[][] ideal = dendrites.vectors(should.bias, should.potentials);
                    double[][] real = dendrites.vectors(does.bias, does.potentials);
                    for (int k = 0; k < real.length; k++) {
                        addProducts(products, real[k], real[k]);
                        addProducts(crossed, real[k], ideal[k]);
                    }
                }
            }
        }
    }

    private static void addProducts(double[][] sums, double[] left, double[] right) {
        for (int i = 0; i < left.length; i++) {
            double factor = left[i];
            double[] row = sums[i];
            for (int j = 0; factor != 0 && j < right.length; j++) {
                row[j] += factor * right[j];
            }
        }
    }

    /** The factor on the inputs of some columns that brings them nearest to what they should be. */
    double scale(int from, int to) {
        double power =
                IntStream.range(from, to).mapToDouble(c -> products[c][c]).sum();
        return power == 0
                ? 1
                : IntStream.range(from, to).mapToDouble(c -> crossed[c][c]).sum() / power;
    }

    /** The products of each input with the error in the drive, if {@code present} weights stand in for {@code ideal} ones. */
    double[] residual(int[] columns, double[] ideal, double[] present) {
        double[] residual = new double[columns.length];
        for (int i = 0; i < columns.length; i++) {
            for (int j = 0; j < columns.length; j++) {
                residual[i] +=
                        crossed[columns[i]][columns[j]] * ideal[j] - products[columns[i]][columns[j]] * present[j];
            }
        }
        return residual;
    }
}
