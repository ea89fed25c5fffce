package org.spikefix.io;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The named arrays of a binary file. Each is read only when it is asked for. */
public abstract sealed class ArrayFile implements AutoCloseable permits NumpyFile, Hdf5File {
    /** For a NumPy file, and for what one array may unpack to. */
    static final int MAX_BYTES = 1 << 30;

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

    abstract Tensor get(String name);

    /** The rows of a matrix, or of a list of lists. */
    List<double[]> rows(String name) {
        Tensor matrix = get(name);
        if (matrix.shape().size() != 2) {
            throw error(name + " is " + matrix.shapeText() + ", but needs a row for each sample");
        }
        int width = matrix.shape().get(1);
        return IntStream.range(0, matrix.shape().get(0))
                .mapToObj(k -> Arrays.copyOfRange(matrix.data(), k * width, (k + 1) * width))
                .toList();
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
