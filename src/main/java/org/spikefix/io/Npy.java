package org.spikefix.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** NumPy's {@code .npy} format. */
public final class Npy {
    private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};
    private static final int MAX_BYTES = 1 << 30;
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(f[248]|[iu][1248]|b1)'");
    private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d,\\s]{0,200})\\)");

    private Npy() {}

    static Tensor read(Path file) {
        ByteBuffer in = ByteBuffer.wrap(Text.bytes(file, MAX_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
        if (in.limit() < 12 || !Arrays.equals(MAGIC, Arrays.copyOf(in.array(), MAGIC.length))) {
            throw new BadInputException(file + ": is not a .npy file; save one array with numpy.save");
        }
        int start = in.get(6) == 1 ? 10 : 12;
        long length = start == 10 ? Short.toUnsignedInt(in.getShort(8)) : Integer.toUnsignedLong(in.getInt(8));
        int kept = (int) Math.min(length, in.limit() - start);
        String header = new String(in.array(), start, kept, StandardCharsets.ISO_8859_1);
        Matcher type = TYPE.matcher(header);
        Matcher sizes = SHAPE.matcher(header);
        if (!type.find() || !sizes.find()) {
            throw new BadInputException(file + ": holds no array of real numbers; save it with astype(float)");
        }
        double[] shape = Arrays.stream(sizes.group(1).split("[,\\s]+"))
                .filter(size -> !size.isEmpty())
                .mapToDouble(Double::parseDouble)
                .toArray();
        double count = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
        in.position(start + kept).order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        if (count == 0 || count * (type.group(2).charAt(1) - '0') != in.remaining()) {
            throw new BadInputException(file + ": is empty, cut off, or not as long as its header says; save it again");
        }
        List<Integer> axes = Arrays.stream(shape).mapToObj(size -> (int) size).toList();
        boolean fortran = header.matches("(?s).*'fortran_order':\\s*True.*");
        double[] data = new double[(int) count];
        for (int i = 0; i < data.length; i++) {
            double value = next(in, type.group(2));
            if (!Double.isFinite(value)) {
                throw new BadInputException(file + ": value " + i + " is " + value + "; all must be finite");
            }
            data[fortran ? rowMajor(i, axes) : i] = value;
        }
        return new Tensor(axes, data);
    }

    private static int rowMajor(int columnMajor, List<Integer> shape) {
        int rest = columnMajor;
        int index = 0;
        for (int size : shape) {
            index = index * size + rest % size;
            rest /= size;
        }
        return index;
    }

    private static double next(ByteBuffer in, String type) {
        return switch (type) {
            case "f8" -> in.getDouble();
            case "f4" -> in.getFloat();
            case "f2" -> half(in.getShort());
            case "i8", "u8" -> (double) in.getLong();
            case "i4" -> in.getInt();
            case "u4" -> (double) Integer.toUnsignedLong(in.getInt());
            case "i2" -> in.getShort();
            case "u2" -> Short.toUnsignedInt(in.getShort());
            case "i1" -> in.get();
            default -> Byte.toUnsignedInt(in.get());
        };
    }

    private static double half(short bits) {
        int exponent = bits >> 10 & 31;
        double magnitude = Math.scalb((double) ((bits & 1023) + (exponent > 0 ? 1024 : 0)), Math.max(exponent, 1) - 25);
        return exponent == 31 ? Double.NaN : bits < 0 ? -magnitude : magnitude;
    }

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
