package org.spikefix.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Named columns, from a table or from the arrays of a file. It knows which of them have been read. */
public final class Columns {
    /** What makes a row something other than one spike, or one plain synapse. */
    private static final Pattern QUANTITY = Pattern.compile(
            "(v|u|vm|v_m|mem|g|w)(_m?v)?|(volt|potential|membrane|current|conductance|weight|amplitude|value|rate|count|n_?spikes|num_|spike[ds]?$|fired|payload|pop|receptor|synapse_(type|model)|sign|delay).*");

    /** What parts the rows into sets, if it has more than one value. */
    private static final Pattern GROUPING =
            Pattern.compile("p|(trial|sample|batch|run|epoch|seed|layer|group|polarity|type)(_.*)?");

    private final Path file;
    private final @Nullable Csv csv;
    private final Function<String, double[]> arrays;
    private final List<String> titles;
    private final List<String> keys;
    private final Set<String> used = new HashSet<>();
    private int size = -1;

    private Columns(Path file, @Nullable Csv csv, List<String> titles, Function<String, double[]> arrays) {
        this.file = file;
        this.csv = csv;
        this.titles = titles;
        this.arrays = arrays;
        keys = titles.stream()
                .map(title -> Csv.key(csv != null ? title : title.substring(title.lastIndexOf('/') + 1)))
                .toList();
    }

    public static Columns of(Path file, Csv csv) {
        return of(file, csv, csv.header());
    }

    /** For a table that has no header of its own. */
    public static Columns of(Path file, Csv csv, List<String> titles) {
        return new Columns(file, csv, titles, title -> {
            int column = titles.indexOf(title);
            return csv.rows().stream()
                    .mapToDouble(row -> switch (csv.text(row, column)) {
                        case "True" -> 1;
                        case "False" -> 0;
                        default -> csv.number(row, column);
                    })
                    .toArray();
        });
    }

    public static Columns of(ArrayFile arrays) {
        return new Columns(arrays.file, null, arrays.names(), name -> {
            Tensor tensor = arrays.get(name);
            if (tensor.shape().size() != 1 || !Arrays.stream(tensor.data()).allMatch(Double::isFinite)) {
                throw arrays.error(
                        Text.quote(name) + " must be one list of finite numbers; it is " + tensor.shapeText());
            }
            return tensor.data();
        });
    }

    public boolean has(String... names) {
        return keys.containsAll(List.of(names));
    }

    /** The first of the names that it has. */
    public Optional<String> first(String... names) {
        return Arrays.stream(names).filter(keys::contains).findFirst();
    }

    public double[] numbers(String name) {
        if (keys.indexOf(name) != keys.lastIndexOf(name)) {
            throw error("has two columns called " + name + "; keep one");
        }
        used.add(name);
        double[] numbers = arrays.apply(titles.get(keys.indexOf(name)));
        if (size >= 0 && numbers.length != size) {
            throw error(name + " holds " + numbers.length + " numbers, and the others " + size);
        }
        size = numbers.length;
        return numbers;
    }

    /** Whole numbers from 0 to {@code bound - 1}. */
    public int[] indices(String name, int bound) {
        return indices(name, numbers(name), bound);
    }

    int[] indices(String name, double[] numbers, int bound) {
        for (int row = 0; row < numbers.length; row++) {
            if (csv != null && numbers[row] >= 1 && csv.isGrouped(row, keys.indexOf(name))) {
                csv.index(csv.rows().get(row), keys.indexOf(name), bound);
            }
            if (numbers[row] < 0 || numbers[row] >= bound || numbers[row] % 1 != 0) {
                throw error(
                        row,
                        name + " must be a whole number from 0 to " + (bound - 1) + ", not " + Names.of(numbers[row]));
            }
        }
        return Arrays.stream(numbers).mapToInt(number -> (int) number).toArray();
    }

    /** Times in ms, as whole numbers of steps. */
    public int[] steps(String name, double dtMs) {
        double[] times = numbers(name);
        return IntStream.range(0, times.length)
                .map(row -> Setting.toSteps(times[row], dtMs, message -> error(row, name + ": " + message)))
                .toArray();
    }

    /** For columns that the caller reads by other means. */
    public Columns using(String... names) {
        used.addAll(List.of(names));
        return this;
    }

    /**
     * Refuses a column that was not read and may change what the rows mean, and names the others.
     *
     * @param strict whether every column of numbers may, as where a simulator saves its state in the same layout
     * @param row what a row is taken for
     */
    public List<String> unused(boolean strict, String row) {
        List<String> idle = new ArrayList<>();
        for (int k = 0; k < keys.size(); k++) {
            String key = keys.get(k);
            // The row labels of pandas and R.
            if (used.contains(key) || titles.get(k).isEmpty() || (k == 0 && key.matches("unnamed_0|index"))) {
                continue;
            }
            int column = k;
            List<String> cells = csv == null
                    ? List.of()
                    : csv.rows().stream()
                            .filter(line -> column < line.cells().size())
                            .map(line -> line.cells().get(column))
                            .distinct()
                            .limit(2)
                            .toList();
            boolean numeric = cells.stream().anyMatch(Csv::looksNumeric);
            if (QUANTITY.matcher(key).matches()
                    || (GROUPING.matcher(key).matches() ? cells.size() != 1 : strict && numeric)) {
                throw error("the column " + Text.quote(titles.get(k))
                        + " is not read, and may change what a row means; each row must be " + row
                        + ". If it is, remove the column");
            }
            idle.add(Text.quote(titles.get(k)));
        }
        return idle.isEmpty() ? List.of() : List.of(file + ": not used: the column " + String.join(", ", idle));
    }

    public BadInputException error(String message) {
        return new BadInputException(file + ": " + message);
    }

    public BadInputException error(int row, String message) {
        return csv != null ? csv.error(csv.rows().get(row), message) : error("entry " + row + ": " + message);
    }
}
