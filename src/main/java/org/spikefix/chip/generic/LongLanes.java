package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2L;
import static jdk.incubator.vector.VectorOperators.L2I;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.NE;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;

/**
 * The vector twins for products that need 64 bits. Only code that has checked {@link Lanes#AVAILABLE} may touch this class, and
 * only if {@link #PAY}. See {@link IntLanes} for why formulas are spelt out.
 */
final class LongLanes {
    private static final int BITS = Math.max(256, IntLanes.COUNT * Integer.SIZE);

    /** Narrower vectors lose to the scalar twins in {@link Loops}. */
    static final boolean PAY = IntLanes.COUNT * Integer.SIZE >= 256;

    static final VectorSpecies<Long> L = VectorSpecies.of(long.class, VectorShape.forBitSize(BITS));
    static final int COUNT = L.length();

    /** As many lanes, of 32 bits. */
    static final VectorSpecies<Integer> HALF = VectorSpecies.of(int.class, VectorShape.forBitSize(BITS / 2));

    /** As {@link IntLanes#TYPE}. */
    private static final Class<? extends LongVector> TYPE = LongVector.zero(L).getClass();

    private static final Class<? extends IntVector> INTS = IntVector.zero(HALF).getClass();

    /** Read from {@code COUNT - n}, it keeps n lanes. */
    static final long[] HEAD =
            IntStream.range(0, 2 * COUNT).mapToLong(i -> i < COUNT ? -1 : 0).toArray();

    private LongLanes() {}

    /** Returns the first neuron that it left to the scalar kernel: at the end, or where something overflows. */
    static int leak(FixedInputs in, Factor decay, int constant, int from, int to) {
        int[] v = in.v;
        long[] sums = in.direct.wide;
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        int fadeDrop = fade.drop();
        int moveDrop = move.drop();
        int lift = move.lift();
        Format input = in.direct.word.format();
        Format membrane = in.membrane.format();
        LongVector factor = LongVector.broadcast(L, decay.codes()[0]);
        LongVector fadeBias = LongVector.broadcast(L, fade.bias());
        LongVector fadeNegative = LongVector.broadcast(L, fade.negativeBias());
        LongVector moveBias = LongVector.broadcast(L, move.bias());
        LongVector moveNegative = LongVector.broadcast(L, move.negativeBias());
        LongVector bias = LongVector.broadcast(L, constant);
        LongVector inputExcess = LongVector.broadcast(L, -1L << input.bits());
        LongVector membraneExcess = LongVector.broadcast(L, -1L << membrane.bits());
        LongVector inputHalf = LongVector.broadcast(L, -input.min());
        LongVector membraneHalf = LongVector.broadcast(L, -membrane.min());
        LongVector zero = LongVector.zero(L);
        int i = from;
        for (int last = to - COUNT; i <= last; i += COUNT) {
            LongVector sum = LongVector.fromArray(L, sums, i);
            LongVector p = TYPE.cast(IntVector.fromArray(HALF, v, i).convertShape(I2L, L, 0))
                    .mul(factor);
            LongVector leaked = p.add(fadeBias)
                    .add(p.lanewise(ASHR, 63).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .add(bias);
            if (!sum.compare(NE, zero).anyTrue()) {
                INTS.cast(leaked.convertShape(L2I, HALF, 0)).intoArray(v, i);
                continue;
            }
            LongVector q = sum.lanewise(LSHL, lift);
            LongVector next = leaked.add(
                    q.add(moveBias).add(q.lanewise(ASHR, 63).and(moveNegative)).lanewise(ASHR, moveDrop));
            if (sum.add(inputHalf)
                    .and(inputExcess)
                    .or(next.add(membraneHalf).and(membraneExcess))
                    .compare(NE, zero)
                    .anyTrue()) {
                break;
            }
            INTS.cast(next.convertShape(L2I, HALF, 0)).intoArray(v, i);
            zero.intoArray(sums, i);
        }
        return i;
    }

    /** As {@link IntLanes#relax}. */
    static int relax(int[] v, Factor decay, int constant, int from, int to) {
        int drop = decay.rounder().drop();
        LongVector factor = LongVector.broadcast(L, decay.codes()[0]);
        LongVector half = LongVector.broadcast(L, decay.rounder().bias());
        LongVector negative = LongVector.broadcast(L, decay.rounder().negativeBias());
        LongVector bias = LongVector.broadcast(L, constant);
        int i = from;
        for (int last = to - COUNT; i <= last; i += COUNT) {
            LongVector p = TYPE.cast(IntVector.fromArray(HALF, v, i).convertShape(I2L, L, 0))
                    .mul(factor);
            INTS.cast(p.add(half)
                            .add(p.lanewise(ASHR, 63).and(negative))
                            .lanewise(ASHR, drop)
                            .add(bias)
                            .convertShape(L2I, HALF, 0))
                    .intoArray(v, i);
        }
        return i;
    }

    static void deliver(OutgoingRuns rows, int axon, int[] weights, long payload, Rounder rounder, long[] sums) {
        int from = rows.first(axon);
        int to = rows.end(axon);
        int[] targets = rows.targets;
        int[] lengths = rows.length;
        int cells = rows.cells;
        int shift = rows.shift(axon);
        int synapse = rows.start(axon);
        int drop = rounder.drop();
        LongVector factor = LongVector.broadcast(L, payload << rounder.lift());
        LongVector bias = LongVector.broadcast(L, rounder.bias());
        LongVector negative = LongVector.broadcast(L, rounder.negativeBias());
        for (int r = from; r < to; synapse += lengths[r++]) {
            int target = targets[r] + shift;
            target -= cells & (cells - 1 - target) >> 31;
            LongVector p = TYPE.cast(IntVector.fromArray(HALF, weights, synapse).convertShape(I2L, L, 0))
                    .mul(factor);
            p.add(bias)
                    .add(p.lanewise(ASHR, 63).and(negative))
                    .lanewise(ASHR, drop)
                    .and(LongVector.fromArray(L, HEAD, COUNT - lengths[r]))
                    .add(LongVector.fromArray(L, sums, target))
                    .intoArray(sums, target);
        }
    }

    /** As {@link IntLanes#depress}. */
    static void depress(
            int[] selected,
            int count,
            int base,
            FixedWeights weights,
            int[] post,
            int amplitude,
            Rounder rounder,
            long[] totals) {
        int[] codes = weights.wide;
        int drop = rounder.drop();
        LongVector factor = LongVector.broadcast(L, (long) amplitude << rounder.lift());
        LongVector bias = LongVector.broadcast(L, rounder.bias());
        LongVector traces = LongVector.zero(L);
        LongVector changes = LongVector.zero(L);
        for (int k = 0; k < count; k += 3) {
            int entry = selected[k];
            LongVector trace = TYPE.cast(
                            IntVector.fromArray(HALF, post, selected[k + 1]).convertShape(I2L, L, 0))
                    .and(LongVector.fromArray(L, HEAD, COUNT - selected[k + 2]));
            LongVector change = trace.mul(factor).add(bias).lanewise(LSHR, drop);
            IntVector less = INTS.cast(change.convertShape(L2I, HALF, 0));
            // In this order nothing can overflow, even at 32 bits.
            INTS.cast(IntVector.fromArray(HALF, weights.lower, entry))
                    .add(less)
                    .max(INTS.cast(IntVector.fromArray(HALF, codes, base + entry)))
                    .sub(less)
                    .intoArray(codes, base + entry);
            traces = trace.add(traces);
            changes = change.add(changes);
        }
        totals[FixedPairRule.DOWN] += TYPE.cast(traces).reduceLanes(ADD);
        totals[FixedPairRule.DOWN + 1] -= TYPE.cast(changes).reduceLanes(ADD);
    }

    /** As {@link IntLanes#decay}. */
    static void decay(int[] traces, ActiveSet live, int decay, Rounder rounder, int from, int to) {
        int drop = rounder.drop();
        LongVector factor = LongVector.broadcast(L, decay);
        LongVector bias = LongVector.broadcast(L, rounder.bias());
        for (int first = from; first < to; first += Long.SIZE) {
            long bits = live.word(first);
            while (bits != 0) {
                int lane = Long.numberOfTrailingZeros(bits) & -COUNT;
                INTS.cast(TYPE.cast(IntVector.fromArray(HALF, traces, first + lane)
                                        .convertShape(I2L, L, 0))
                                .mul(factor)
                                .add(bias)
                                .lanewise(LSHR, drop)
                                .convertShape(L2I, HALF, 0))
                        .intoArray(traces, first + lane);
                bits &= -1L << COUNT << lane;
            }
        }
    }
}
