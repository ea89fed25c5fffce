package org.spikefix.format.image;

import com.google.protobuf.ByteString;
import java.util.Arrays;
import org.spikefix.proto.Pb;

/** Integers in as few bits as their spread needs. */
final class Packing {
    private static final int WIDEST = 56;

    private Packing() {}

    static Pb.Integers pack(int[] values) {
        return pack(Arrays.stream(values).asLongStream().toArray());
    }

    static Pb.Integers pack(long[] values) {
        long base = Arrays.stream(values).min().orElse(0);
        int width = Long.SIZE
                - Long.numberOfLeadingZeros(Arrays.stream(values).max().orElse(0) - base);
        byte[] bytes = new byte[Math.toIntExact(((long) values.length * width + 7) / 8)];
        for (int i = 0; i < values.length; i++) {
            long bit = (long) i * width;
            int at = (int) (bit >> 3);
            for (long rest = (values[i] - base) << (bit & 7); rest != 0; rest >>>= Byte.SIZE) {
                bytes[at++] |= (byte) rest;
            }
        }
        return Pb.Integers.newBuilder()
                .setCount(values.length)
                .setWidth(width)
                .setOrigin(base)
                .setPacked(ByteString.copyFrom(bytes))
                .build();
    }

    /** The caller has made sure that there is room for {@code count} values. */
    static long[] unpack(Pb.Integers packed) {
        int width = packed.getWidth();
        byte[] bytes = packed.getPacked().toByteArray();
        if (width < 0
                || width > WIDEST
                || packed.getCount() < 0
                || bytes.length != ((long) packed.getCount() * width + 7) / 8) {
            throw new IllegalArgumentException("an array is not as long as it says");
        }
        long[] values = new long[packed.getCount()];
        for (int i = 0; i < values.length; i++) {
            long bit = (long) i * width;
            long word = 0;
            for (int k = 0; Byte.SIZE * k < (bit & 7) + width; k++) {
                word |= (bytes[(int) (bit >> 3) + k] & 0xFFL) << (Byte.SIZE * k);
            }
            values[i] = packed.getOrigin() + (word >>> (bit & 7) & ~(-1L << width));
        }
        return values;
    }
}
