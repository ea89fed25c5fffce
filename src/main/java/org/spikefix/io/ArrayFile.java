package org.spikefix.io;

import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The named arrays of a binary file. Each is read only when it is asked for. */
public abstract sealed class ArrayFile implements AutoCloseable permits NumpyFile, Hdf5File {
    /** What one array may unpack to, unless its file is as large. */
    private static final long MOST_UNPACKED = 1L << 32;

    final Path file;

    ArrayFile(Path file) {
        this.file = file;
    }

    public static boolean is(Path file) {
        FileKind kind = FileKind.of(file);
        return kind == FileKind.NPY
                || kind == FileKind.ZIP
                || kind == FileKind.HDF5
                || (kind == FileKind.OTHER
                        && String.valueOf(file.getFileName())
                                .toLowerCase(Locale.ROOT)
                                .matches(".*\\.np[yz]"));
    }

    public static ArrayFile open(Path file) {
        return FileKind.of(file) == FileKind.HDF5 ? new Hdf5File(file) : new NumpyFile(file);
    }

    /** A slash parts a group from its members, and a structured array from its fields. */
    public abstract List<String> names();

    /** Refuses an array that holds no real numbers, or unpacks to too much. */
    public abstract List<Integer> shape(String name);

    /** An array's numbers in row-major order, a block at a time. A block is valid until the next is asked for. */
    public abstract Iterator<double[]> blocks(String name);

    Tensor get(String name) {
        List<Integer> shape = shape(name);
        double[] data = allocate(shape);
        int at = 0;
        for (Iterator<double[]> blocks = blocks(name); blocks.hasNext(); ) {
            double[] block = blocks.next();
            System.arraycopy(block, 0, data, at, block.length);
            at += block.length;
        }
        return new Tensor(shape, data);
    }

    double[] allocate(List<Integer> shape) {
        double count = Tensor.count(shape);
        Budget.checkFile(file, count * Double.BYTES);
        if (count > Integer.MAX_VALUE - 1024) {
            throw error("holds more than the limit of 2 billion numbers; split the data");
        }
        return new double[(int) count];
    }

    void checkUnpacked(String name, double bytes) {
        // Shipped samples lie inside the jar, where they have no File; they are small.
        if (bytes > MOST_UNPACKED && bytes > file.toFile().length()) {
            throw error(Text.quote(name) + " unpacks to more than the limit of " + (MOST_UNPACKED >> 20)
                    + " MB; split the data, or save it without compression");
        }
    }

    /** The rows of a matrix, or of a list of lists. */
    Iterator<double[]> rows(String name) {
        List<Integer> shape = shape(name);
        if (shape.size() != 2) {
            throw error(name + " is " + Tensor.text(shape) + ", but needs a row for each sample");
        }
        Iterator<double[]> blocks = blocks(name);
        DoubleBuffer[] rest = {DoubleBuffer.allocate(0)};
        return inTurn(shape.get(0), k -> {
            DoubleBuffer row = DoubleBuffer.wrap(allocate(shape.subList(1, 2)));
            while (row.hasRemaining()) {
                rest[0] = rest[0].hasRemaining() ? rest[0] : DoubleBuffer.wrap(blocks.next());
                row.put(rest[0].get());
            }
            return row.array();
        });
    }

    /** Makes each item only when it is asked for. */
    static <T> Iterator<T> inTurn(long count, LongFunction<T> item) {
        return LongStream.range(0, count).mapToObj(item).iterator();
    }

    /** A number that is noted on a group; NaN if there is none. */
    double attribute(String group, String name) {
        return Double.NaN;
    }

    /** Refuses an array that is empty, or has a gap. */
    public Tensor finite(String name) {
        Tensor tensor = get(name);
        String which = name.isEmpty() ? "" : Text.quote(name) + ": ";
        if (tensor.data().length == 0) {
            throw error(which + "is empty; save it again");
        }
        for (int i = 0; i < tensor.data().length; i++) {
            if (!Double.isFinite(tensor.data()[i])) {
                throw error(which + "value " + i + " is " + tensor.data()[i] + "; all must be finite");
            }
        }
        return tensor;
    }

    /** The only array, or else the only one that has one of the names. */
    public String pick(List<String> wanted) {
        List<String> found = names().size() == 1
                ? names()
                : names().stream()
                        .filter(name -> wanted.contains(name.toLowerCase(Locale.ROOT)))
                        .toList();
        if (found.size() != 1) {
            throw error("holds " + listing() + "; save the array that is meant in a file of its own"
                    + (wanted.isEmpty() ? "" : ", or let it alone be called " + wanted.get(0)));
        }
        return found.get(0);
    }

    String listing() {
        return names().isEmpty()
                ? "no array"
                : "the arrays " + names().stream().limit(12).map(Text::quote).collect(Collectors.joining(", "))
                        + (names().size() > 12 ? " and more" : "");
    }

    public BadInputException error(String message) {
        return new BadInputException(file + ": " + message);
    }

    @Override
    public abstract void close();
}
