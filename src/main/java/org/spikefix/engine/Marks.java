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

    /** As {@link #bits}, for 64 members from a multiple of 64. */
    public long word(int first) {
        return words[first >> 6];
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
