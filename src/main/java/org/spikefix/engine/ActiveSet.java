package org.spikefix.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** A set of neurons or axons. Unlike {@link java.util.BitSet}, it hands out any few neighbours as one word. */
public final class ActiveSet {
    /** The most neighbours in one call of {@link #bits}. */
    public static final int WINDOW = 56;

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final byte[] bytes;

    public ActiveSet(int size) {
        bytes = new byte[(size / Long.SIZE + 2) * Long.BYTES];
    }

    public void mark(int index) {
        bytes[index >> 3] |= (byte) (1 << (index & 7));
    }

    /** The marks of some neighbours, the first in the lowest bit. */
    public long bits(int from, int count) {
        return word(from) >>> (from & 7) & ~(-1L << count);
    }

    /** The marks of 64 members, from a multiple of 8. */
    public long word(int first) {
        return (long) WORD.get(bytes, first >> 3);
    }

    public void unmarkIf(IntPredicate spent) {
        for (int first = 0; first >> 3 < bytes.length; first += Long.SIZE) {
            for (long bits = word(first); bits != 0; bits &= bits - 1) {
                int index = first + Long.numberOfTrailingZeros(bits);
                if (spent.test(index)) {
                    bytes[index >> 3] &= (byte) ~(1 << (index & 7));
                }
            }
        }
    }

    public void clear() {
        Arrays.fill(bytes, (byte) 0);
    }
}
