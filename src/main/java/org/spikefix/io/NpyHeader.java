package org.spikefix.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The start of a {@code .npy} file, which tells how to read the rest.
 *
 * @param origin the file, and the array's name if that is an archive
 * @param fields one without a name, unless the array is structured
 */
record NpyHeader(String origin, List<Integer> shape, boolean fortran, List<Field> fields, int itemBytes) {
    private static final int MAX_HEADER = 1 << 16;
    private static final String TYPE = "'([<>|=])([a-zA-Z])(\\d{0,4})(?:\\[\\w+\\])?'";
    private static final Pattern PLAIN = Pattern.compile("'descr':\\s*()" + TYPE);
    private static final Pattern FIELD = Pattern.compile("\\('([^']*)',\\s*" + TYPE + "\\)");
    private static final Pattern NUMBER = Pattern.compile("f[248]|[iu][1248]|b1");
    private static final double[] UNSIGNED =
            IntStream.range(0, 256).asDoubleStream().toArray();
    private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d,\\sL]{0,200})\\)");

    /** The type is NumPy's, such as {@code f8}. */
    record Field(String name, String type, ByteOrder order, int offset) {}

    static NpyHeader read(String origin, InputStream in) throws IOException {
        String header = text(origin, in);
        Matcher sizes = SHAPE.matcher(header);
        boolean structured = header.matches("(?s).*'descr':\\s*\\[.*");
        Matcher type = (structured ? FIELD : PLAIN).matcher(header);
        List<Field> fields = new ArrayList<>();
        int offset = 0;
        while (type.find()) {
            fields.add(new Field(
                    type.group(1),
                    type.group(3) + type.group(4),
                    type.group(2).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                    offset));
            offset += Integer.parseInt("0" + type.group(4)) * (type.group(3).equals("U") ? 4 : 1);
        }
        // A field that is itself an array or a record has brackets of its own.
        if (fields.isEmpty()
                || !sizes.find()
                || header.chars().filter(c -> c == '(').count() != 1 + (structured ? fields.size() : 0)) {
            throw new BadInputException(origin + ": holds no array of real numbers; save it with astype(float)");
        }
        List<Integer> shape = Arrays.stream(sizes.group(1).split("[,\\sL]+"))
                .filter(size -> !size.isEmpty())
                .map(size -> (int) Double.parseDouble(size))
                .toList();
        return new NpyHeader(origin, shape, header.matches("(?s).*'fortran_order':\\s*True.*"), fields, offset);
    }

    private static String text(String origin, InputStream in) throws IOException {
        byte[] start = in.readNBytes(8);
        if (start.length < 8 || !Arrays.equals(Npy.MAGIC, Arrays.copyOf(start, Npy.MAGIC.length))) {
            throw new BadInputException(origin + ": is not a .npy file; save one array with numpy.save");
        }
        int length = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(start[6] == 1 ? 2 : 4), 4))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt();
        return new String(in.readNBytes(Math.max(0, Math.min(length, MAX_HEADER))), StandardCharsets.ISO_8859_1);
    }

    /** Refuses a field that holds no real numbers, or more of them than so many bytes can. */
    void check(Field field, long bytes) {
        if (fields.stream().anyMatch(any -> any.type().startsWith("O"))) {
            throw new BadInputException(
                    origin
                            + ": holds pickled Python objects, which are never loaded; save arrays of real numbers, all rows of one length");
        } else if (!NUMBER.matcher(field.type()).matches()) {
            throw new BadInputException(origin + ": holds no array of real numbers; save it with astype(float)");
        } else if (Tensor.count(shape) * itemBytes > bytes) {
            throw cutOff();
        }
    }

    BadInputException cutOff() {
        return new BadInputException(origin + ": is cut off, or not as long as its header says; save it again");
    }

    int rowMajor(int columnMajor) {
        int rest = columnMajor;
        int index = 0;
        for (int size : shape) {
            index = index * size + rest % size;
            rest /= size;
        }
        return index;
    }

    /** Fills an array with one field of the items in some bytes. */
    void decode(Field field, byte[] bytes, double[] out) {
        if (itemBytes == 1 && !field.type().equals("i1")) {
            // Most spike rasters.
            for (int k = 0; k < out.length; k++) {
                out[k] = UNSIGNED[bytes[k] & 0xFF];
            }
            return;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes).order(field.order());
        IntToDoubleFunction number =
                switch (field.type()) {
                    case "f8" -> in::getDouble;
                    case "f4" -> in::getFloat;
                    case "f2" -> at -> half(in.getShort(at));
                    case "i8", "u8" -> at -> (double) in.getLong(at);
                    case "i4" -> in::getInt;
                    case "u4" -> at -> (double) Integer.toUnsignedLong(in.getInt(at));
                    case "i2" -> in::getShort;
                    case "u2" -> in::getChar;
                    case "i1" -> in::get;
                    default -> at -> Byte.toUnsignedInt(in.get(at));
                };
        for (int k = 0; k < out.length; k++) {
            out[k] = number.applyAsDouble(k * itemBytes + field.offset());
        }
    }

    static double half(short bits) {
        int exponent = bits >> 10 & 31;
        double magnitude = Math.scalb((double) ((bits & 1023) + (exponent > 0 ? 1024 : 0)), Math.max(exponent, 1) - 25);
        return exponent == 31
                ? ((bits & 0x83FF) == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
                : bits < 0 ? -magnitude : magnitude;
    }
}
