package org.spikefix.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;

/** Writes NumPy's {@code .npy} format. */
public final class Npy {
    static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};

    private Npy() {}

    /** Asks for each value as it is written, so that a large array needs no copy. */
    public static void write(Path file, List<Integer> shape, IntToDoubleFunction values) {
        int size = shape.stream().reduce(1, Math::multiplyExact);
        writeBytes(file, shape, out -> {
            ByteBuffer block = block();
            for (int i = 0; i < size; i++) {
                block.putDouble(values.applyAsDouble(i));
                if (!block.hasRemaining() || i == size - 1) {
                    out.write(block.array(), 0, block.position());
                    block.clear();
                }
            }
        });
    }

    /** The body is doubles, as a {@link #block} holds them. */
    public static void writeBytes(Path file, List<Integer> shape, AtomicFile.Content body) {
        String sizes = shape.stream().map(size -> size + ", ").collect(Collectors.joining());
        String fields = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + sizes + "), }";
        String header = fields + " ".repeat(Math.floorMod(-(fields.length() + 11), 64)) + "\n";
        AtomicFile.write(file, out -> {
            out.write(MAGIC);
            out.write(new byte[] {1, 0, (byte) header.length(), (byte) (header.length() >> 8)});
            out.write(header.getBytes(StandardCharsets.US_ASCII));
            body.writeTo(out);
        });
    }

    public static ByteBuffer block() {
        return ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);
    }
}
