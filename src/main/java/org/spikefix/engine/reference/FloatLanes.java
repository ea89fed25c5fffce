package org.spikefix.engine.reference;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.OutgoingRuns;

/**
 * The vector twins of the float kernels. Only code that has checked {@link Lanes#AVAILABLE} may touch this class. No
 * vector is passed to a helper, since one that is not inlined puts it on the heap.
 */
final class FloatLanes {
    static final VectorSpecies<Double> S = VectorSpecies.of(
            double.class, VectorShape.forBitSize(Lanes.bits(DoubleVector.SPECIES_PREFERRED.vectorBitSize())));

    static final int COUNT = S.length();

    /** A cast to it tells the compiler a vector's class, which it otherwise guesses from profiles that all kernels share. */
    static final Class<? extends DoubleVector> TYPE = DoubleVector.zero(S).getClass();

    /** Read from {@code COUNT - n}, it gives n ones and then zeros. Masked access is slow on JDK 17. */
    private static final double[] HEAD =
            IntStream.range(0, 2 * COUNT).mapToDouble(i -> i < COUNT ? 1 : 0).toArray();

    private static final double[] BITS = IntStream.range(0, Integer.SIZE)
            .mapToDouble(i -> (double) (1L << i))
            .toArray();

    private FloatLanes() {}

    /** Returns the first neuron that it left to the scalar kernel. */
    static int leak(double[] v, double[] input, double decay, double constant, int from, int to) {
        DoubleVector factor = DoubleVector.broadcast(S, decay);
        DoubleVector bias = DoubleVector.broadcast(S, constant);
        DoubleVector zero = DoubleVector.zero(S);
        int bound = S.loopBound(to);
        for (int i = from; i < bound; i += COUNT) {
            DoubleVector.fromArray(S, v, i)
                    .mul(factor)
                    .add(bias)
                    .add(DoubleVector.fromArray(S, input, i))
                    .intoArray(v, i);
            zero.intoArray(input, i);
        }
        return bound;
    }

    /** The same without input. */
    static int relax(double[] v, double decay, double constant, int from, int to) {
        DoubleVector factor = DoubleVector.broadcast(S, decay);
        DoubleVector bias = DoubleVector.broadcast(S, constant);
        int bound = S.loopBound(to);
        for (int i = from; i < bound; i += COUNT) {
            TYPE.cast(DoubleVector.fromArray(S, v, i)).mul(factor).add(bias).intoArray(v, i);
        }
        return bound;
    }

    /** As {@link #leak}, with each neuron's own constants. */
    static int leakEach(double[] v, double[] input, double[] decays, double[] biases, int from, int to) {
        DoubleVector zero = DoubleVector.zero(S);
        int bound = S.loopBound(to);
        for (int i = from; i < bound; i += COUNT) {
            DoubleVector.fromArray(S, v, i)
                    .mul(DoubleVector.fromArray(S, decays, i))
                    .add(DoubleVector.fromArray(S, biases, i))
                    .add(DoubleVector.fromArray(S, input, i))
                    .intoArray(v, i);
            zero.intoArray(input, i);
        }
        return bound;
    }

    /** A bit for each of 32 neurons whose potential reaches its threshold. A mask's own bits are slow to get on JDK 17. */
    static int reaching(double[] v, double[] thresholds, int from) {
        DoubleVector zero = DoubleVector.zero(S);
        DoubleVector bits = zero;
        for (int i = 0; i < Integer.SIZE; i += COUNT) {
            bits = zero.blend(
                            DoubleVector.fromArray(S, BITS, i),
                            DoubleVector.fromArray(S, v, from + i)
                                    .compare(VectorOperators.GE, DoubleVector.fromArray(S, thresholds, from + i)))
                    .add(bits);
        }
        return (int) (long) zero.add(bits).reduceLanes(VectorOperators.ADD);
    }

    /** Skips whole vectors in which no potential reaches the threshold. */
    static int skipBelow(double[] v, double threshold, int from, int to) {
        DoubleVector level = DoubleVector.broadcast(S, threshold);
        int i = from;
        while (i <= to - 4 * COUNT
                && !DoubleVector.fromArray(S, v, i)
                        .compare(VectorOperators.GE, level)
                        .or(DoubleVector.fromArray(S, v, i + COUNT).compare(VectorOperators.GE, level))
                        .or(DoubleVector.fromArray(S, v, i + 2 * COUNT).compare(VectorOperators.GE, level))
                        .or(DoubleVector.fromArray(S, v, i + 3 * COUNT).compare(VectorOperators.GE, level))
                        .anyTrue()) {
            i += 4 * COUNT;
        }
        while (i <= to - COUNT
                && !DoubleVector.fromArray(S, v, i)
                        .compare(VectorOperators.GE, level)
                        .anyTrue()) {
            i += COUNT;
        }
        return i;
    }

    /** Skips whole vectors in which no magnitude exceeds the bound, and none is NaN. */
    static int skipWithin(double[] x, double bound, int from, int to) {
        DoubleVector level = DoubleVector.broadcast(S, bound);
        int i = from;
        while (i <= to - 4 * COUNT
                && TYPE.cast(DoubleVector.fromArray(S, x, i))
                        .abs()
                        .compare(VectorOperators.LE, level)
                        .and(TYPE.cast(DoubleVector.fromArray(S, x, i + COUNT))
                                .abs()
                                .compare(VectorOperators.LE, level))
                        .and(TYPE.cast(DoubleVector.fromArray(S, x, i + 2 * COUNT))
                                .abs()
                                .compare(VectorOperators.LE, level))
                        .and(TYPE.cast(DoubleVector.fromArray(S, x, i + 3 * COUNT))
                                .abs()
                                .compare(VectorOperators.LE, level))
                        .allTrue()) {
            i += 4 * COUNT;
        }
        return i;
    }

    static void deliver(OutgoingRuns rows, int axon, double[] weights, double payload, double[] sums) {
        int from = rows.first(axon);
        int to = rows.end(axon);

        int[] targets = rows.targets;
        int[] lengths = rows.length;
        int cells = rows.cells;
        int shift = rows.shift(axon);
        int synapse = rows.start(axon);

        DoubleVector factor = DoubleVector.broadcast(S, payload);
        for (int r = from; r < to; synapse += lengths[r++]) {
            int target = targets[r] + shift;
            target -= cells & (cells - 1 - target) >> 31;

            DoubleVector.fromArray(S, weights, synapse)
                    .mul(factor)
                    .mul(DoubleVector.fromArray(S, HEAD, COUNT - lengths[r]))
                    .add(DoubleVector.fromArray(S, sums, target))
                    .intoArray(sums, target);
        }
    }

    /** For an amplitude that is not negative, so that only the lower bound can be met. */
    static void depress(int[] selected, int count, int base, FloatWeights weights, double[] post, double amplitude) {

        DoubleVector factor = DoubleVector.broadcast(S, -amplitude);
        for (int k = 0; k < count; k += 3) {
            int entry = selected[k];
            DoubleVector low = DoubleVector.fromArray(S, weights.lower, entry);
            DoubleVector w = DoubleVector.fromArray(S, post, selected[k + 1])
                    .mul(factor)
                    .mul(DoubleVector.fromArray(S, HEAD, COUNT - selected[k + 2]))
                    .add(DoubleVector.fromArray(S, weights.values, base + entry));
            w.blend(low, w.compare(VectorOperators.LT, low)).intoArray(weights.values, base + entry);
        }
    }

    /** Vectors without a marked trace are skipped. */
    static void decay(double[] traces, ActiveSet live, double decay, int from, int to) {
        DoubleVector factor = DoubleVector.broadcast(S, decay);
        for (int first = from; first < to; first += Long.SIZE) {
            long bits = live.word(first);
            while (bits != 0) {
                int lane = Long.numberOfTrailingZeros(bits) & -COUNT;
                DoubleVector.fromArray(S, traces, first + lane).mul(factor).intoArray(traces, first + lane);
                bits &= -1L << COUNT << lane;
            }
        }
    }

    /** A step of a decaying receptor that is the same in all neurons. Returns as {@link #leak} does. */
    static int act(FloatReceptor receptor, double @Nullable [] scale, double[] push, double[] shunt, int from, int to) {
        double[] g = receptor.g;
        boolean shunts = receptor.shuntGain.length > 0;
        DoubleVector gain = DoubleVector.broadcast(S, receptor.gain[0]);
        DoubleVector shuntGain = DoubleVector.broadcast(S, shunts ? receptor.shuntGain[0] : 0);
        DoubleVector decay = DoubleVector.broadcast(S, receptor.decay[0]);
        double[] scales = scale == null ? HEAD : scale;
        int stride = scale == null ? 0 : -1;
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            DoubleVector x = DoubleVector.fromArray(S, g, i);
            x.mul(decay).intoArray(g, i);
            x = x.mul(DoubleVector.fromArray(S, scales, i & stride));
            x.mul(gain).add(DoubleVector.fromArray(S, push, i)).intoArray(push, i);
            if (shunts) {
                x.mul(shuntGain).add(DoubleVector.fromArray(S, shunt, i)).intoArray(shunt, i);
            }
        }
        return i;
    }

    /** A whole step of LIF neurons with one or two plain currents. Returns as {@link #leak} does. */
    static int drive(double[] v, FloatReceptor[] receptors, double decay, double constant, int from, int to) {
        FloatReceptor last = receptors[receptors.length - 1];
        double[] g = receptors[0].g;
        double[] h = last.g;
        DoubleVector gGain = DoubleVector.broadcast(S, receptors[0].gain[0]);
        DoubleVector gDecay = DoubleVector.broadcast(S, receptors[0].decay[0]);
        // A single current is read twice, and counts once.
        DoubleVector hGain = DoubleVector.broadcast(S, receptors.length == 1 ? 0 : last.gain[0]);
        DoubleVector hDecay = DoubleVector.broadcast(S, last.decay[0]);
        DoubleVector factor = DoubleVector.broadcast(S, decay);
        DoubleVector bias = DoubleVector.broadcast(S, constant);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            DoubleVector x = DoubleVector.fromArray(S, g, i);
            DoubleVector y = DoubleVector.fromArray(S, h, i);
            DoubleVector.fromArray(S, v, i)
                    .mul(factor)
                    .add(bias)
                    .add(x.mul(gGain).add(y.mul(hGain)))
                    .intoArray(v, i);
            x.mul(gDecay).intoArray(g, i);
            y.mul(hDecay).intoArray(h, i);
        }
        return i;
    }
}
