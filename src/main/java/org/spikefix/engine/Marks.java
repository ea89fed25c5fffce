package org.spikefix.engine;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** A set of neurons or axons. Unlike {@link java.util.BitSet}, it hands out any 64 neighbours as one word. */
public final class Marks {
    private final long[] words;

    public Marks(int size) {
        words = new long[size / Long.SIZE + 2];
    }

    public void mark(int index) {
        words[index >> 6] |= 1L << index;
    }

    /** The marks of up to 64 members, the first in the lowest bit; {@code count} is positive. */
    public long bits(int from, int count) {
        long bits = words[from >> 6] >>> from | words[(from >> 6) + 1] << 1 << ~from;
        return count >= Long.SIZE ? bits : bits & ~(-1L << count);
    }

    public int words() {
        return words.length;
    }

    /** The marks of members {@code 64 * index} and on. */
    public long word(int index) {
        return words[index];
    }

    /** The first marked member at or after {@code from}, or -1. */
    public int next(int from) {
        int w = from >> 6;
        long bits = words[w] & -1L << from;
        while (bits == 0) {
            if (++w == words.length) {
                return -1;
            }
            bits = words[w];
        }
        return (w << 6) + Long.numberOfTrailingZeros(bits);
    }

    public void unmarkIf(IntPredicate spent) {
        for (int w = 0; w < words.length; w++) {
            for (long bits = words[w]; bits != 0; bits &= bits - 1) {
                if (spent.test((w << 6) + Long.numberOfTrailingZeros(bits))) {
                    words[w] &= ~Long.lowestOneBit(bits);
                }
            }
        }
    }

    public void clear() {
        Arrays.fill(words, 0);
    }
}
