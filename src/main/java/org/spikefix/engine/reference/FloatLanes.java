package org.spikefix.engine.reference;

import jdk.incubator.vector.DoubleVector;
import java.util.stream.IntStream;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Marks;
import org.spikefix.engine.Rows;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
/** The vector twins of the float kernels. Only code that has checked {@link Lanes#AVAILABLE} may touch this class. */
final class FloatLanes {
    private static final VectorSpecies<Double> SPECIES = VectorSpecies.of(
            double.class, VectorShape.forBitSize(Lanes.bits(DoubleVector.SPECIES_PREFERRED.vectorBitSize())));

    static final int COUNT = SPECIES.length();

    /** Read from {@code COUNT - n}, it gives n ones and then zeros. Masked access is slow on JDK 17. */
    private static final double[] HEAD =
            IntStream.range(0, 2 * COUNT).mapToDouble(i -> i < COUNT ? 1 : 0).toArray();

    private FloatLanes() {}

    /** Returns the first neuron that it left to the scalar kernel. */
    static int leak(double[] v, double[] input, double decay, double bias) {
        int bound = SPECIES.loopBound(v.length);
        for (int i = 0; i < bound; i += COUNT) {
            load(v, i).mul(decay).add(bias).add(load(input, i)).intoArray(v, i);
            DoubleVector.zero(SPECIES).intoArray(input, i);
        }
        return bound;
    }

    /** Skips whole vectors in which no potential reaches the threshold. */
    static int skipBelow(double[] v, int from, double threshold) {
        int bound = SPECIES.loopBound(v.length);
        int i = from;
        while (i < bound && !load(v, i).compare(VectorOperators.GE, threshold).anyTrue()) {
            i += COUNT;
        }
        return i;
    }

    static void deliver(Rows rows, int axon, double[] weights, double factor, double[] sums) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            load(weights, base + rows.entry[r])
                    .mul(factor)
                    .mul(load(HEAD, COUNT - rows.length[r]))
                    .add(load(sums, target))
                    .intoArray(sums, target);
        }
    }

    static void depress(Rows rows, int axon, FloatWeights weights, FloatTrace post, double amplitude) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            if (post.live.bits(target, rows.length[r]) == 0) {
                continue;
            }
            int entry = rows.entry[r];
            DoubleVector low = load(weights.lower, entry);
            DoubleVector high = load(weights.upper, entry);
            DoubleVector w = load(post.values, target)
                    .mul(amplitude)
                    .mul(load(HEAD, COUNT - rows.length[r]))
                    .add(load(weights.values, base + entry));
            w.blend(low, w.lt(low)).blend(high, high.lt(w)).intoArray(weights.values, base + entry);
        }
    }

    static void decay(double[] traces, int size, Marks live, double decay) {
        for (int word = 0; word < size; word += Long.SIZE) {
            if (live.bits(word, Long.SIZE) != 0) {
                for (int i = 0; i < Long.SIZE; i += COUNT) {
                    load(traces, word + i).mul(decay).intoArray(traces, word + i);
                }
            }
        }
    }

    private static DoubleVector load(double[] array, int at) {
        return DoubleVector.fromArray(SPECIES, array, at);
    }
}
