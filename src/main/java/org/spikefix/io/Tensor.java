package org.spikefix.io;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** Numbers with a shape, in row-major order. */
public record Tensor(List<Integer> shape, double[] data) {
    /** Reads the one array of a NumPy or HDF5 file, or else a table of numbers as rows by columns. */
    public static Tensor read(Path file) {
        return read(file, List.of());
    }

    /** @param names by which the wanted array is told from others in the file */
    public static Tensor read(Path file, List<String> names) {
        if (!ArrayFile.is(file)) {
            return of(new Csv(file));
        }
        try (ArrayFile arrays = ArrayFile.open(file)) {
            return arrays.finite(arrays.pick(names));
        }
    }

    public static Tensor of(Csv csv) {
        if (csv.rows().isEmpty()) {
            throw csv.headerError("needs rows of plain numbers, without units");
        }
        int width = csv.width();
        checkNumbering(csv);
        // A header that starts with an empty cell stands above row labels, as pandas and R write them.
        int first = !csv.header().isEmpty() && csv.header().get(0).isEmpty() ? 1 : 0;
        DoubleStream.Builder data = DoubleStream.builder();
        for (Csv.Row row : csv.rows()) {
            for (int column = first; column < width; column++) {
                data.add(csv.number(row, column));
            }
        }
        return new Tensor(
                List.of(csv.rows().size(), width - first), data.build().toArray());
    }

    /** Without its row labels, pandas still numbers the columns, and that line would pass for data. */
    private static void checkNumbering(Csv csv) {
        int width = csv.rows().get(0).cells().size();
        if (csv.startsByCounting() && width > 2 && !Csv.counts(csv.rows().get(1).cells(), width)) {
            throw csv.countingError();
        }
    }

    /** For a complaint about the size: one column with decimal commas reads as two of whole numbers. */
    public String commaHint() {
        boolean split =
                shape.size() == 2 && shape.get(1) == 2 && Arrays.stream(data).allMatch(x -> x % 1 == 0);
        return split ? "; if it is one column with decimal commas, write points" : "";
    }

    public static double count(List<Integer> shape) {
        return shape.stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b);
    }

    public String shapeText() {
        return text(shape);
    }

    public static String text(List<Integer> shape) {
        return shape.isEmpty()
                ? "one number"
                : shape.stream().map(String::valueOf).collect(Collectors.joining(" x "));
    }
}
