package org.spikefix.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Data sets of events: the layout of the Spiking Heidelberg Digits, and a folder with a file for each sample. */
public final class EventSets {
    private static final Pattern DIGITS = Pattern.compile("\\d{1,18}");

    private EventSets() {}

    public static boolean isHeidelberg(ArrayFile arrays) {
        return arrays.names().containsAll(List.of("spikes/times", "spikes/units"));
    }

    public static Events heidelberg(ArrayFile arrays, int width, double dtMs) {
        return lists(arrays, "spikes/times", "spikes/units", width, dtMs);
    }

    /** A row of times in seconds and one of neurons for each sample. NIR fills short rows with the neuron -1. */
    static Events lists(ArrayFile arrays, String timesName, String neuronsName, int width, double dtMs) {
        if (!arrays.names().contains(timesName)) {
            throw arrays.error("lacks " + Text.quote(timesName) + "; save it again");
        }
        List<double[]> times = new ArrayList<>(arrays.rows(timesName));
        List<double[]> neurons = arrays.rows(neuronsName);
        if (times.size() != neurons.size()
                || IntStream.range(0, times.size()).anyMatch(k -> times.get(k).length != neurons.get(k).length)) {
            throw arrays.error(timesName + " and " + neuronsName + " differ in length; save it again");
        }
        TimeGrid grid = new TimeGrid(dtMs);
        List<long[]> samples = new ArrayList<>();
        for (double[] ids : neurons) {
            String place = "sample " + samples.size() + ": ";
            double[] seconds = times.set(samples.size(), new double[0]);
            Function<String, BadInputException> error = message -> arrays.error(place + message);
            samples.add(IntStream.range(0, ids.length)
                    .filter(k -> ids[k] != -1)
                    .mapToLong(k -> {
                        if (!(ids[k] >= 0 && ids[k] < width) || ids[k] % 1 != 0) {
                            throw error.apply("has the neuron " + Names.of(ids[k]) + ", but the population's are 0 to "
                                    + (width - 1));
                        }
                        return (long) grid.step(1000 * seconds[k], TimeGrid.Stamp.START, error) * width + (int) ids[k];
                    })
                    .toArray());
        }
        return Events.of(samples, width, grid.cautions(arrays.file));
    }

    /** The NumPy files in a folder and its subfolders, by name, with numbers in the order of their values. */
    public static List<Path> files(Path folder) {
        try (Stream<Path> all = Files.walk(folder, 2, FileVisitOption.FOLLOW_LINKS)) {
            Map<String, Path> sorted = new TreeMap<>();
            all.filter(file -> Files.isRegularFile(file)
                            && String.valueOf(file.getFileName()).matches("(?!labels\\.)[^.].*\\.np[yz]"))
                    .forEach(file -> {
                        String name = folder.relativize(file).toString().replace('\\', '/');
                        sorted.put(
                                DIGITS.matcher(name)
                                                .replaceAll(digits -> "0"
                                                                .repeat(18
                                                                        - digits.group()
                                                                                .length())
                                                        + digits.group())
                                        + " " + name,
                                file);
                    });
            if (sorted.isEmpty()) {
                throw new BadInputException(folder + ": is a folder without .npy files of events; name a file");
            }
            return List.copyOf(sorted.values());
        } catch (IOException | UncheckedIOException e) {
            throw new BadInputException(folder + ": cannot be read: " + e.getMessage());
        }
    }

    public static Events folder(Path folder, List<Integer> shape, double dtMs) {
        List<Path> files = files(folder);
        TimeGrid grid = new TimeGrid(dtMs);
        List<long[]> samples = new ArrayList<>();
        List<String> cautions = new ArrayList<>();
        double bytes = 0;
        for (Path file : files) {
            try (ArrayFile arrays = ArrayFile.open(file)) {
                Columns columns = Columns.of(arrays);
                if (!EventColumns.fits(columns)) {
                    throw arrays.error(
                            "holds no events; each file in a folder of samples needs the fields x, y, t and p, or i and t");
                }
                Events events = EventColumns.read(file, columns, shape, grid);
                cautions.addAll(samples.isEmpty() ? events.cautions() : List.of());
                samples.addAll(events.samples());
                bytes += (double) Long.BYTES * events.samples().get(0).length;
                Budget.checkFile(folder, bytes);
            }
        }
        cautions.addAll(grid.cautions(folder));
        return Events.of(samples, shape.stream().reduce(1, Math::multiplyExact), cautions);
    }

    /** The class of each sample is the name of its subfolder. */
    public static double[] classes(Path folder) {
        return files(folder).stream()
                .mapToDouble(file -> {
                    String name = folder.relativize(file).getName(0).toString();
                    if (!DIGITS.matcher(name).matches()) {
                        throw new BadInputException(
                                file + ": lies in no subfolder that is named by a class number; give a file of labels");
                    }
                    return Double.parseDouble(name);
                })
                .toArray();
    }
}
