package org.spikefix.chip.generic;

import java.util.Arrays;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.spikefix.compile.Operation;
import org.spikefix.engine.Lanes;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;

/**
 * The vector twins of {@link FixedOperation}, where every value fits 32 bits. An operation is a few short passes over its
 * tile. Those that return a number return the first place that they leave to the scalar loop.
 */
final class RoutineLanes {
    private static final VectorSpecies<Integer> S = VectorSpecies.of(
            int.class, VectorShape.forBitSize(Lanes.bits(IntVector.SPECIES_PREFERRED.vectorBitSize())));
    private static final int COUNT = S.length();

    private RoutineLanes() {}

    static int combine(
            Operation.Code code,
            int[] a,
            int[] b,
            int[] c,
            Rounder first,
            Rounder second,
            Word word,
            int[] out,
            int count) {
        int bound = S.loopBound(count);
        if (bound == 0) {
            return 0;
        } else if (code == Operation.Code.MULTIPLY || code == Operation.Code.MULTIPLY_ADD) {
            multiply(a, b, first, out, bound);
        } else {
            move(code == Operation.Code.SELECT ? b : a, first, out, bound);
        }
        switch (code) {
            case ADD -> add(b, second, 0, out, bound);
            case SUBTRACT -> add(b, second, -1, out, bound);
            case MULTIPLY_ADD -> add(c, second, 0, out, bound);
            case MIN -> least(b, second, 0, out, bound);
            case MAX -> least(b, second, -1, out, bound);
            case SELECT -> otherwise(a, c, second, out, bound);
            default -> {}
        }
        if (!fit(out, word.format().bits(), bound)) {
            for (int k = 0; k < bound; k++) {
                out[k] = word.fit(out[k]);
            }
        }
        return bound;
    }

    private static void multiply(int[] a, int[] b, Rounder rounder, int[] out, int bound) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();
        for (int k = 0; k < bound; k += COUNT) {
            IntVector x = IntVector.fromArray(S, a, k)
                    .mul(IntVector.fromArray(S, b, k))
                    .lanewise(VectorOperators.LSHL, lift);
            x = x.add(bias)
                    .add(x.lanewise(VectorOperators.ASHR, 31).and(negative))
                    .lanewise(VectorOperators.ASHR, drop);
            x.intoArray(out, k);
        }
    }

    private static void move(int[] a, Rounder rounder, int[] out, int bound) {
        if (rounder.lift() + rounder.drop() == 0) {
            System.arraycopy(a, 0, out, 0, bound);
            return;
        }
        Arrays.fill(out, 0, bound, 0);
        add(a, rounder, 0, out, bound);
    }

    /** With {@code flip} -1, it subtracts. */
    private static void add(int[] a, Rounder rounder, int flip, int[] out, int bound) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();
        for (int k = 0; k < bound; k += COUNT) {
            IntVector x = IntVector.fromArray(S, a, k).lanewise(VectorOperators.LSHL, lift);
            x = x.add(bias)
                    .add(x.lanewise(VectorOperators.ASHR, 31).and(negative))
                    .lanewise(VectorOperators.ASHR, drop);
            x.lanewise(VectorOperators.XOR, flip)
                    .sub(flip)
                    .add(IntVector.fromArray(S, out, k))
                    .intoArray(out, k);
        }
    }

    /** With {@code flip} -1, the greatest. */
    private static void least(int[] a, Rounder rounder, int flip, int[] out, int bound) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();
        for (int k = 0; k < bound; k += COUNT) {
            IntVector x = IntVector.fromArray(S, a, k).lanewise(VectorOperators.LSHL, lift);
            x = x.add(bias)
                    .add(x.lanewise(VectorOperators.ASHR, 31).and(negative))
                    .lanewise(VectorOperators.ASHR, drop);
            x.lanewise(VectorOperators.XOR, flip)
                    .min(IntVector.fromArray(S, out, k).lanewise(VectorOperators.XOR, flip))
                    .lanewise(VectorOperators.XOR, flip)
                    .intoArray(out, k);
        }
    }

    private static void otherwise(int[] condition, int[] a, Rounder rounder, int[] out, int bound) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();
        for (int k = 0; k < bound; k += COUNT) {
            IntVector x = IntVector.fromArray(S, a, k).lanewise(VectorOperators.LSHL, lift);
            x = x.add(bias)
                    .add(x.lanewise(VectorOperators.ASHR, 31).and(negative))
                    .lanewise(VectorOperators.ASHR, drop);
            IntVector.fromArray(S, out, k)
                    .blend(x, IntVector.fromArray(S, condition, k).compare(VectorOperators.EQ, IntVector.zero(S)))
                    .intoArray(out, k);
        }
    }

    /** Whether all lie within the word. */
    private static boolean fit(int[] codes, int bits, int bound) {
        if (bits == Integer.SIZE) {
            return true;
        }
        IntVector seen = IntVector.zero(S);
        for (int k = 0; k < bound; k += COUNT) {
            seen = seen.or(IntVector.fromArray(S, codes, k).add(1 << bits - 1));
        }
        return seen.reduceLanes(VectorOperators.OR) >>> bits == 0;
    }

    /** {@code a <= b} is the opposite of {@code b < a}. */
    static int compare(Operation.Code code, int[] a, int liftA, int[] b, int liftB, int[] out, int count) {
        int bound = S.loopBound(count);
        if (code == Operation.Code.LESS) {
            less(a, liftA, b, liftB, 1, out, bound);
        } else {
            less(b, liftB, a, liftA, 0, out, bound);
        }
        return bound;
    }

    private static void less(int[] a, int liftA, int[] b, int liftB, int yes, int[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            IntVector.broadcast(S, 1 - yes)
                    .blend(
                            IntVector.broadcast(S, yes),
                            IntVector.fromArray(S, a, k)
                                    .lanewise(VectorOperators.LSHL, liftA)
                                    .compare(
                                            VectorOperators.LT,
                                            IntVector.fromArray(S, b, k).lanewise(VectorOperators.LSHL, liftB)))
                    .intoArray(out, k);
        }
    }

    static int skipZeros(int[] x, int from, int count) {
        int k = from;
        while (k <= count - COUNT
                && !IntVector.fromArray(S, x, k)
                        .compare(VectorOperators.NE, IntVector.zero(S))
                        .anyTrue()) {
            k += COUNT;
        }
        return k;
    }
}
