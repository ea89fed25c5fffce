package org.spikefix.format.nir;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.network.Convolution;

/** A linear map of one population that is still a convolution, so that its weights need not be written out. */
record SharedKernel(String population, Convolution wiring, double[] weights) {
    /** A population's own values. */
    static SharedKernel identity(String population, int size) {
        Convolution.Axis point = Convolution.Axis.of(1, 1, 1, 1, 1, 0, 1);
        return new SharedKernel(population, new Convolution(size, size, size, point, point, 0), new double[] {1});
    }

    /** Whether it only sums blocks of senders, all with one weight. A single sender is such a block. */
    boolean onlyPools() {
        return weights.length == 1
                && wiring.groups() == wiring.channels()
                && wiring.maps() == wiring.channels()
                && Stream.of(wiring.y(), wiring.x())
                        .allMatch(a -> a.kernel() == 1
                                && a.stride() == 1
                                && a.padding() == 0
                                && a.outputs() == a.inputs() / a.pool());
    }

    boolean isIdentity() {
        return onlyPools() && wiring.y().pool() * wiring.x().pool() == 1;
    }

    double weight(int entry) {
        return weights[weights.length == 1 ? 0 : entry];
    }

    SharedKernel delayed(int steps) {
        return new SharedKernel(population, wiring.withDelay(wiring.delaySteps() + steps), weights);
    }

    /** With each output times its factor; empty if those differ within a map. */
    Optional<SharedKernel> scaled(double[] factors) {
        int area = factors.length / wiring.maps();
        if (Arrays.stream(factors).allMatch(factor -> factor == factors[0])) {
            return Optional.of(new SharedKernel(
                    population,
                    wiring,
                    Arrays.stream(weights).map(w -> w * factors[0]).toArray()));
        } else if (isIdentity()
                || IntStream.range(0, factors.length).anyMatch(i -> factors[i] != factors[i / area * area])) {
            return Optional.empty();
        }
        return Optional.of(new SharedKernel(
                population,
                wiring,
                IntStream.range(0, wiring.pattern())
                        .mapToDouble(
                                entry -> weight(entry) * factors[entry / (wiring.pattern() / wiring.maps()) * area])
                        .toArray()));
    }

    /** Followed by a window, whose weights are one for all in a pool. Empty where the two are no single convolution. */
    Optional<SharedKernel> then(Convolution next, double[] kernel, boolean pool) {
        if (!isIdentity()
                && (next.channels() != wiring.maps()
                        || next.y().inputs() != wiring.y().outputs()
                        || next.x().inputs() != wiring.x().outputs())) {
            return Optional.empty();
        } else if (onlyPools()) {
            boolean blocks =
                    pool && Stream.of(next.y(), next.x()).allMatch(a -> a.kernel() == a.stride() && a.padding() == 0);
            BinaryOperator<Convolution.Axis> joined = (own, a) -> Convolution.Axis.of(
                    isIdentity() ? a.inputs() : own.inputs(),
                    own.pool() * (blocks ? a.kernel() : 1),
                    blocks ? 1 : a.kernel(),
                    blocks ? 1 : a.stride(),
                    a.dilation(),
                    a.padding(),
                    a.outputs());
            return Optional.of(new SharedKernel(
                    population,
                    new Convolution(
                            next.channels(),
                            next.maps(),
                            next.groups(),
                            joined.apply(wiring.y(), next.y()),
                            joined.apply(wiring.x(), next.x()),
                            wiring.delaySteps()),
                    Arrays.stream(kernel).map(w -> w * weights[0]).toArray()));
        }
        return pool && next.y().padding() + next.x().padding() == 0
                ? Optional.of(pooled(next, kernel[0]))
                : Optional.empty();
    }

    /** A sum of neighbouring outputs is one output of a wider kernel. */
    private SharedKernel pooled(Convolution pool, double factor) {
        BinaryOperator<Convolution.Axis> widened = (own, a) -> Convolution.Axis.of(
                own.inputs(),
                own.pool(),
                own.dilation() * (own.kernel() - 1) + own.stride() * (a.kernel() - 1) + 1,
                own.stride() * a.stride(),
                1,
                own.padding(),
                a.outputs());
        Convolution wide = new Convolution(
                wiring.channels(),
                wiring.maps(),
                wiring.groups(),
                widened.apply(wiring.y(), pool.y()),
                widened.apply(wiring.x(), pool.x()),
                wiring.delaySteps());
        Convolution.Axis y = wiring.y();
        Convolution.Axis x = wiring.x();
        double[] sums = new double[wide.pattern()];
        for (int shift = 0; shift < pool.y().kernel() * pool.x().kernel(); shift++) {
            for (int entry = 0; entry < wiring.pattern(); entry++) {
                int row = entry / x.kernel() % y.kernel() * y.dilation()
                        + shift / pool.x().kernel() * y.stride();
                int column =
                        entry % x.kernel() * x.dilation() + shift % pool.x().kernel() * x.stride();
                sums[
                                (entry / (y.kernel() * x.kernel()) * wide.y().kernel() + row)
                                                * wide.x().kernel()
                                        + column] +=
                        factor * weight(entry);
            }
        }
        return new SharedKernel(population, wide, sums);
    }

    /** A dense layer behind a pool is a kernel that covers the whole pooled map. Empty for any other. */
    Optional<SharedKernel> thenDense(int outputs, double[] matrix) {
        UnaryOperator<Convolution.Axis> whole = a -> Convolution.Axis.of(a.outputs(), 1, a.outputs(), 1, 1, 0, 1);
        return !onlyPools() || isIdentity()
                ? Optional.empty()
                : then(
                        new Convolution(wiring.maps(), outputs, 1, whole.apply(wiring.y()), whole.apply(wiring.x()), 0),
                        matrix,
                        false);
    }

    /** Tells each synapse's sender, target and weight. */
    void forEach(Visitor visitor) {
        int[][] axon = new int[2][wiring.longestAxon()];
        for (int sender = 0; sender < wiring.axons(); sender++) {
            for (int k = 0, count = wiring.reach(sender, axon[0], axon[1]); k < count; k++) {
                visitor.synapse(sender, axon[0][k], weight(axon[1][k]));
            }
        }
    }

    /** Hears of synapses. */
    @FunctionalInterface
    interface Visitor {
        void synapse(int sender, int target, double weight);
    }
}
