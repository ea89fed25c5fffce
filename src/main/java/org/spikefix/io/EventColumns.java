package org.spikefix.io;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Spikes as columns, under the names and in the units of the tool that saved them. */
public final class EventColumns {
    /** By which the header of a table is found. */
    public static final List<String> NAMES = List.of(
            "step", "time_ms", "neuron", "i", "t", "t_ms", "t_s", "time_s", "sender", "senders", "times", "x", "y",
            "p");

    private static final Pattern GDF = Pattern.compile("\\d+\t\\d+\\.\\d+\t\r?\n");

    private final Path file;
    private final Columns columns;
    private final List<Integer> shape;
    private final int width;
    private final TimeGrid grid;
    private final List<String> cautions = new ArrayList<>();

    private EventColumns(Path file, Columns columns, List<Integer> shape, TimeGrid grid) {
        this.file = file;
        this.columns = columns;
        this.shape = shape;
        this.grid = grid;
        width = shape.stream().reduce(1, Math::multiplyExact);
    }

    /** NEST 2 writes no header, but ends each cell with a tab. */
    public static Columns columns(Path file, Csv csv) {
        boolean gdf = csv.header().isEmpty()
                && !csv.rows().isEmpty()
                && csv.rows().get(0).cells().size() == 2
                && (String.valueOf(file.getFileName()).endsWith(".gdf")
                        || GDF.matcher(new String(FileKind.head(file), StandardCharsets.ISO_8859_1))
                                .lookingAt());
        return gdf && csv.width() == 2 ? Columns.of(file, csv, List.of("sender", "time_ms")) : Columns.of(file, csv);
    }

    public static boolean fits(Columns columns) {
        return isNest(columns)
                || columns.has("x", "t")
                || columns.has("i", "t")
                || (columns.first("neuron", "i").isPresent()
                        && columns.first("step", "time_ms", "t_ms", "time_s", "t_s")
                                .isPresent());
    }

    private static boolean isNest(Columns columns) {
        return columns.has("sender", "time_ms") || columns.has("senders", "times");
    }

    /** One sample, for a population of this shape. */
    public static Events read(Path file, Columns columns, List<Integer> shape, double dtMs) {
        TimeGrid grid = new TimeGrid(dtMs);
        SampleSet sample = new SampleSet(file, shape.stream().reduce(1, Math::multiplyExact));
        List<String> cautions = addTo(sample, file, columns, shape, grid);
        cautions.addAll(grid.cautions(file));
        return new Events(sample, cautions);
    }

    /** Returns what it assumed. */
    static List<String> addTo(SampleSet samples, Path file, Columns columns, List<Integer> shape, TimeGrid grid) {
        EventColumns reader = new EventColumns(file, columns, shape, grid);
        samples.addSpikes(
                isNest(columns)
                        ? reader.nest()
                        : columns.first("neuron", "i").isPresent() ? reader.indexed() : reader.tonic());
        reader.cautions.addAll(columns.unused(true, "one spike"));
        return reader.cautions;
    }

    private int[] steps(double[] times, double msEach, TimeGrid.Stamp stamp) {
        return IntStream.range(0, times.length)
                .map(row -> grid.step(times[row] * msEach, stamp, message -> columns.error(row, message)))
                .toArray();
    }

    private long[] keys(int[] steps, int[] neurons) {
        return IntStream.range(0, steps.length)
                .mapToLong(k -> (long) steps[k] * width + neurons[k])
                .toArray();
    }

    private long[] indexed() {
        String time = columns.first("step", "time_ms", "t_ms", "time_s", "t_s").orElse("t");
        if (time.equals("t")) {
            if (!columns.has("i")) {
                throw columns.error("t has no unit; call it time_ms or time_s");
            }
            cautions.add(file + ": t is read in seconds, as Brian2 saves it; for ms, call it t_ms");
        }
        int[] steps = time.equals("step")
                ? columns.indices(time, TimeGrid.MAX_STEPS)
                : steps(columns.numbers(time), time.endsWith("_ms") ? 1 : 1000, TimeGrid.Stamp.START);
        return keys(steps, columns.indices(columns.first("neuron", "i").orElseThrow(), width));
    }

    /** NEST numbers all the nodes of a network in one row, from 1. */
    private long[] nest() {
        String name = columns.first("sender", "senders").orElseThrow();
        double[] ids = columns.numbers(name);
        DoubleSummaryStatistics span = Arrays.stream(ids).summaryStatistics();
        double first = span.getMin() >= 1 && span.getMax() <= width ? 1 : span.getMin();
        if (first != 1 ? first < 1 || span.getMax() - first + 1 != width : span.getMax() > width) {
            throw columns.error("has the senders " + Names.of(span.getMin()) + " to " + Names.of(span.getMax())
                    + ", which do not tell NEST's id for the first of the " + width
                    + " neurons; subtract that id, and call the columns neuron and time_ms");
        }
        cautions.add(file + ": read as NEST's: sender " + Names.of(first)
                + " is neuron 0, and a time is the end of its spike's step");
        return keys(
                steps(columns.numbers(columns.first("time_ms", "times").orElseThrow()), 1, TimeGrid.Stamp.END),
                columns.indices(name, Arrays.stream(ids).map(id -> id - first).toArray(), width));
    }

    /** The neuron is polarity, y and x in row-major order, as in Tonic's frames. */
    private long[] tonic() {
        double[] times = columns.numbers("t");
        if (Arrays.stream(times).anyMatch(time -> time % 1 != 0)) {
            throw columns.error("t must hold whole microseconds, as in Tonic's events; convert it");
        }
        int[] neurons = new int[times.length];
        int axis = shape.size();
        int stride = 1;
        for (String name : List.of("x", "y", "p")) {
            if (!columns.has(name)) {
                continue;
            }
            // Some cameras give the polarities as -1 and 1.
            double[] values = Arrays.stream(columns.numbers(name))
                    .map(value -> name.equals("p") && value == -1 ? 0 : value)
                    .toArray();
            int size = axis > 0 ? shape.get(--axis) : 1;
            if (size == 1
                    && name.equals("p")
                    && Arrays.stream(values).distinct().count() <= 1) {
                continue;
            }
            if (size == 1 && Arrays.stream(values).anyMatch(value -> value != 0)) {
                throw shapeError();
            }
            int[] places = columns.indices(name, values, size);
            for (int k = 0; k < neurons.length; k++) {
                neurons[k] += stride * places[k];
            }
            stride *= size;
        }
        if (stride != width) {
            throw shapeError();
        }
        return keys(steps(times, 1e-3, TimeGrid.Stamp.EXACT), neurons);
    }

    private BadInputException shapeError() {
        return columns.error("its events do not fit a population of the shape " + shape
                + "; give that the sensor's shape, [polarities, " + (columns.has("y") ? "height, " : "") + "width]");
    }
}
