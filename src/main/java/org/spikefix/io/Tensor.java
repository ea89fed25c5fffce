package org.spikefix.io;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.spikefix.model.BadInputException;

/** Numbers with a shape, in row-major order. */
public record Tensor(List<Integer> shape, double[] data) {
    /** Reads a NumPy {@code .npy} file, or else a table of numbers as rows by columns. */
    public static Tensor read(Path file) {
        if (String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).matches(".*\\.np[yz]")) {
            return Npy.read(file);
        }
        Csv csv = new Csv(file);
        if (csv.rows().isEmpty()) {
            throw new BadInputException(file + ": holds no numbers");
        }
        int width = csv.rows().get(0).cells().size();
        // A header that starts with an empty cell stands above row labels, as pandas and R write them.
        int first = !csv.header().isEmpty() && csv.header().get(0).isEmpty() ? 1 : 0;
        DoubleStream.Builder data = DoubleStream.builder();
        for (Csv.Row row : csv.rows()) {
            if (row.cells().size() != width) {
                throw csv.error(
                        row,
                        "has " + row.cells().size() + " cells, but line "
                                + csv.rows().get(0).line() + " has " + width
                                + "; if those are decimal commas, separate the cells with semicolons");
            }
            for (int column = first; column < width; column++) {
                data.add(csv.number(row, column));
            }
        }
        return new Tensor(
                List.of(csv.rows().size(), width - first), data.build().toArray());
    }

    public String shapeText() {
        return shape.stream().map(String::valueOf).collect(Collectors.joining(" x "));
    }
}
