package org.spikefix.target.generic;

import org.spikefix.fixed.Dither;
import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Marks;
import org.spikefix.fixed.Rounder;
import org.spikefix.engine.Rows;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
/**
 * The vector twins for products that fit 32 bits. Only code that has checked {@link Lanes#AVAILABLE} may touch this
 * class.
 */
final class IntLanes {
    private static final VectorSpecies<Integer> SPECIES = VectorSpecies.of(
            int.class, VectorShape.forBitSize(Lanes.bits(IntVector.SPECIES_PREFERRED.vectorBitSize())));

    static final int COUNT = SPECIES.length();

    /** Read from {@code COUNT - n}, it keeps n lanes. Masked access is slow on JDK 17. */
    private static final int[] HEAD =
            IntStream.range(0, 2 * COUNT).map(i -> i < COUNT ? -1 : 0).toArray();

    private static final int[] WEYL =
            IntStream.range(0, COUNT).map(i -> i * Dither.GOLDEN).toArray();

    private IntLanes() {}

    /** Returns the first neuron that it left to the scalar kernel: at the end, or where something overflows. */
    static int leak(FixedInputs in, int from, Factor decay, int bias) {
        int[] v = in.v;
        int[] sums = in.direct.narrow;
        int factor = decay.codes()[0] << decay.rounder().lift();
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        int lift = move.lift();
        int inputTop = in.direct.word.format().bits() - 1;
        int membraneTop = in.membrane.format().bits() - 1;
        int i = from;
        for (int last = v.length - COUNT; i <= last; i += COUNT) {
            IntVector sum = load(sums, i);
            IntVector next = round(load(v, i).mul(factor), fade)
                    .add(bias)
                    .add(round(sum.lanewise(VectorOperators.LSHL, lift), move));
            if (excess(sum, inputTop).or(excess(next, membraneTop)).compare(VectorOperators.NE, 0).anyTrue()) {
                break;
            }
            next.intoArray(v, i);
            IntVector.zero(SPECIES).intoArray(sums, i);
        }
        return i;
    }

    /** Not zero where a value needs more than {@code top} bits and a sign. */
    private static IntVector excess(IntVector value, int top) {
        return value.lanewise(VectorOperators.ASHR, top)
                .lanewise(VectorOperators.XOR, value.lanewise(VectorOperators.ASHR, 31));
    }

    /** Skips whole vectors in which no potential reaches the threshold. */
    static int skipBelow(int[] v, int from, int threshold) {
        int i = from;
        while (i <= v.length - COUNT && !load(v, i).compare(VectorOperators.GE, threshold).anyTrue()) {
            i += COUNT;
        }
        return i;
    }

    static void deliver(Rows rows, int axon, int[] weights, int payload, Rounder rounder, int[] sums) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        int factor = payload << rounder.lift();
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            round(load(weights, base + rows.entry[r]).mul(factor), rounder)
                    .and(load(HEAD, COUNT - rows.length[r]))
                    .add(load(sums, target))
                    .intoArray(sums, target);
        }
    }

    /** Leaves in {@code totals} the sum of the traces met, and that of the changes made. */
    static void depress(
            Rows rows, int axon, FixedWeights weights, FixedTrace post, int amplitude, Rounder rounder, long[] totals) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        int factor = amplitude << rounder.lift();
        int drop = rounder.drop();
        int key = rounder.key();
        // Stochastic rounding has no bias of its own, and the other modes use none of the random bits.
        int randomBits = rounder.isStochastic() ? -1 : 0;
        IntVector traces = IntVector.zero(SPECIES);
        IntVector changes = IntVector.zero(SPECIES);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            if (post.live.bits(target, rows.length[r]) == 0) {
                continue;
            }
            int entry = rows.entry[r];
            IntVector trace = load(post.values, target).and(load(HEAD, COUNT - rows.length[r]));
            IntVector product = trace.mul(factor);
            IntVector sign = product.lanewise(VectorOperators.ASHR, 31);
            IntVector draw = hash(key + (base + entry) * Dither.GOLDEN)
                    .lanewise(VectorOperators.LSHR, Integer.SIZE - drop)
                    .and(randomBits);
            IntVector change = round(product.abs().add(draw), rounder)
                    .lanewise(VectorOperators.XOR, sign)
                    .sub(sign);
            load(weights.values, base + entry)
                    .add(change)
                    .min(load(weights.upper, entry))
                    .max(load(weights.lower, entry))
                    .intoArray(weights.values, base + entry);
            traces = traces.add(trace);
            changes = changes.add(change);
        }
        totals[0] = traces.reduceLanes(VectorOperators.ADD);
        totals[1] = changes.reduceLanes(VectorOperators.ADD);
    }

    static void decay(int[] traces, int size, Marks live, int decay, Rounder rounder) {
        int factor = decay << rounder.lift();
        for (int word = 0; word < size; word += Long.SIZE) {
            if (live.bits(word, Long.SIZE) != 0) {
                for (int i = 0; i < Long.SIZE; i += COUNT) {
                    round(load(traces, word + i).mul(factor), rounder).intoArray(traces, word + i);
                }
            }
        }
    }

    /** {@link Dither#hash} of consecutive indices. */
    private static IntVector hash(int first) {
        IntVector h = load(WEYL, 0).add(first);
        h = h.lanewise(VectorOperators.XOR, h.lanewise(VectorOperators.LSHR, 16)).mul(Dither.MIX_1);
        h = h.lanewise(VectorOperators.XOR, h.lanewise(VectorOperators.LSHR, 13)).mul(Dither.MIX_2);
        return h.lanewise(VectorOperators.XOR, h.lanewise(VectorOperators.LSHR, 16));
    }

    private static IntVector round(IntVector product, Rounder rounder) {
        return product.add((int) rounder.bias())
                .add(product.lanewise(VectorOperators.ASHR, 31).and((int) rounder.negativeBias()))
                .add(product.lanewise(VectorOperators.ASHR, rounder.drop()).and((int) rounder.oddBias()))
                .lanewise(VectorOperators.ASHR, rounder.drop());
    }

    private static IntVector load(int[] array, int at) {
        return IntVector.fromArray(SPECIES, array, at);
    }
}
