package org.spikefix.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A growing list of records, each some arrays of ints, in as few bytes as their values need. What does not fit its share of
 * memory goes to disk. Once it is complete, several threads may read it.
 */
public final class Shelf {
    private final List<byte[]> held = new ArrayList<>();
    private long room;
    private @Nullable Spill spill;
    /** Where each record on disk starts, and the last ends. */
    private long[] offsets = new long[16];

    private int spilled;

    public Shelf(long bytesInMemory) {
        room = bytesInMemory;
    }

    public int size() {
        return held.size() + spilled;
    }

    public void add(int[]... arrays) {
        int[] widths = new int[arrays.length];
        int length = 1;
        for (int a = 0; a < arrays.length; a++) {
            widths[a] = width(arrays[a]);
            length = Math.addExact(length, 1 + Integer.BYTES + Math.multiplyExact(widths[a], arrays[a].length));
        }
        ByteBuffer out =
                ByteBuffer.allocate(length).order(ByteOrder.nativeOrder()).put((byte) arrays.length);
        for (int a = 0; a < arrays.length; a++) {
            pack(arrays[a], widths[a], out.put((byte) widths[a]).putInt(arrays[a].length));
        }
        room -= length;
        if (room >= 0) {
            held.add(out.array());
            return;
        }
        spill = spill == null ? new Spill() : spill;
        spill.append(out.flip());
        offsets = spilled + 1 < offsets.length ? offsets : Arrays.copyOf(offsets, 2 * offsets.length);
        offsets[spilled + 1] = offsets[spilled] + length;
        spilled++;
    }

    private static int width(int[] values) {
        int bits = 0;
        for (int value : values) {
            bits |= value;
        }
        return bits >>> Byte.SIZE == 0 ? Byte.BYTES : bits >>> Character.SIZE == 0 ? Character.BYTES : Integer.BYTES;
    }

    /** Narrow values lie in planes: all the low bytes, then all the high ones. */
    private static void pack(int[] values, int width, ByteBuffer out) {
        byte[] bytes = out.array();
        if (width == Integer.BYTES) {
            out.asIntBuffer().put(values);
        }
        for (int plane = 0; width < Integer.BYTES && plane < width; plane++) {
            for (int i = 0, at = out.position() + plane * values.length, shift = Byte.SIZE * plane;
                    i < values.length;
                    i++) {
                bytes[at + i] = (byte) (values[i] >> shift);
            }
        }
        out.position(out.position() + width * values.length);
    }

    public int[][] get(int index) {
        ByteBuffer in = bytes(index).order(ByteOrder.nativeOrder());
        int[][] arrays = new int[in.get()][];
        for (int a = 0; a < arrays.length; a++) {
            int width = in.get();
            arrays[a] = unpack(in, width, in.getInt());
        }
        return arrays;
    }

    private ByteBuffer bytes(int index) {
        int place = index - held.size();
        if (place < 0) {
            return ByteBuffer.wrap(held.get(index));
        }
        ByteBuffer bytes = ByteBuffer.allocate((int) (offsets[place + 1] - offsets[place]));
        Objects.requireNonNull(spill).read(offsets[place], bytes);
        return bytes.flip();
    }

    private static int[] unpack(ByteBuffer in, int width, int count) {
        int[] values = new int[count];
        byte[] bytes = in.array();
        int at = in.position();
        if (width == Integer.BYTES) {
            in.asIntBuffer().get(values);
        } else if (width == Byte.BYTES) {
            for (int i = 0; i < values.length; i++) {
                values[i] = bytes[at + i] & 0xFF;
            }
        } else {
            for (int i = 0; i < values.length; i++) {
                values[i] = (bytes[at + i] & 0xFF) | (bytes[at + count + i] & 0xFF) << Byte.SIZE;
            }
        }
        in.position(at + width * count);
        return values;
    }
}
