package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.compile.Operation;
import org.spikefix.engine.Interpreter;
import org.spikefix.engine.Lanes;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;

/**
 * The twins of {@link FixedOperation}, where every value fits 32 bits. An operation is a few passes over its tile, each
 * so plain that the compiler makes vector code of it. Unlike the Vector API, they are not slow until then.
 */
final class RoutineLoops {
    private static final int[] ZEROS = new int[Interpreter.TILE];

    private RoutineLoops() {}

    static void combine(
            Operation.Code code,
            int[] a,
            int[] b,
            int[] c,
            Rounder first,
            Rounder second,
            Word word,
            int[] out,
            int[] spare,
            int count) {
        int[] one = out;
        if (code == Operation.Code.MULTIPLY || code == Operation.Code.MULTIPLY_ADD) {
            multiply(a, b, first, out, count);
        } else {
            one = moved(code == Operation.Code.SELECT ? b : a, first, out, count);
        }
        int[] other = code == Operation.Code.MOVE || code == Operation.Code.MULTIPLY
                ? one
                : moved(code.operands == 2 ? b : c, second, spare, count);
        switch (code) {
            case ADD, MULTIPLY_ADD -> add(one, other, out, count);
            case SUBTRACT -> subtract(one, other, out, count);
            case MIN -> least(one, other, 0, out, count);
            case MAX -> least(one, other, -1, out, count);
            case SELECT -> select(a, one, other, out, count);
            default -> System.arraycopy(one, 0, out, 0, one == out ? 0 : count);
        }
        fit(out, word, spare, count);
    }

    /** @param table by the low bits of a code */
    static void lookUp(int[] table, int[] codes, int[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = table[codes[k] & table.length - 1];
        }
    }

    static void fit(int[] out, Word word, int[] beyond, int count) {
        int bits = word.format().bits();
        if (bits == Integer.SIZE) {
            return;
        }
        // Mostly all fit, which one pass can tell.
        int checked = count >= Lanes.PADDING ? ReceptorLanes.skipFitting(out, word.format(), 0, count) : 0;
        if (checked > 0) {
            for (int k = checked; k < count; k++) {
                out[k] = word.fit(out[k]);
            }
            return;
        }
        int half = 1 << bits - 1;
        for (int k = 0; k < count; k++) {
            beyond[k] = out[k] + half >>> bits;
        }
        for (int k = nextTrue(beyond, 0, count); k < count; k = nextTrue(beyond, k + 1, count)) {
            out[k] = word.fit(out[k]);
        }
    }

    private static void multiply(int[] a, int[] b, Rounder rounder, int[] out, int count) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();

        for (int k = 0; k < count; k++) {
            int x = a[k] * b[k] << lift;
            out[k] = x + bias + (x >> 31 & negative) >> drop;
        }
    }

    /** The codes themselves, if they are on the grid already. */
    private static int[] moved(int[] codes, Rounder rounder, int[] out, int count) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();

        if (lift + drop == 0) {
            return codes;
        }
        for (int k = 0; k < count; k++) {
            int x = codes[k] << lift;
            out[k] = x + bias + (x >> 31 & negative) >> drop;
        }
        return out;
    }

    private static void add(int[] a, int[] b, int[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] + b[k];
        }
    }

    private static void subtract(int[] a, int[] b, int[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] - b[k];
        }
    }

    /** With {@code flip} -1, the greatest. */
    private static void least(int[] a, int[] b, int flip, int[] out, int count) {
        for (int k = 0; k < count; k++) {
            int difference = a[k] - b[k];
            out[k] = b[k] + (difference & (difference >> 31 ^ flip));
        }
    }

    private static void select(int[] condition, int[] a, int[] b, int[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = b[k] ^ (a[k] ^ b[k]) & (condition[k] | -condition[k]) >> 31;
        }
    }

    /** The first place from {@code from} on that is not 0, or {@code count}. */
    static int nextTrue(int[] codes, int from, int count) {
        int skipped = Arrays.mismatch(codes, from, count, ZEROS, from, count);
        return skipped < 0 ? count : from + skipped;
    }

    /** Whether {@code a < b}, or with {@code flip} 1 the opposite. The sign of the difference is right even where that overflows. */
    static void less(int[] a, int liftA, int[] b, int liftB, int flip, int[] out, int count) {
        for (int k = 0; k < count; k++) {
            int x = a[k] << liftA;
            int y = b[k] << liftB;
            out[k] = (x - y ^ (x ^ y) & (x - y ^ x)) >>> 31 ^ flip;
        }
    }
}
