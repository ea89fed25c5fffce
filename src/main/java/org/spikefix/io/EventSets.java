package org.spikefix.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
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
        Iterator<double[]> times = arrays.rows(timesName);
        Iterator<double[]> neurons = arrays.rows(neuronsName);
        TimeGrid grid = new TimeGrid(dtMs);
        SampleSet samples = new SampleSet(arrays.file, width);
        Function<String, BadInputException> error =
                message -> arrays.error("sample " + samples.size() + ": " + message);
        while (times.hasNext() || neurons.hasNext()) {
            double[] seconds = times.hasNext() ? times.next() : null;
            double[] ids = neurons.hasNext() ? neurons.next() : null;
            if (seconds == null || ids == null || seconds.length != ids.length) {
                throw arrays.error(timesName + " and " + neuronsName + " differ in length; save it again");
            }
            long[] keys = new long[ids.length];
            int count = 0;
            for (int k = 0; k < ids.length; k++) {
                if (ids[k] == -1) {
                    continue;
                } else if (!(ids[k] >= 0 && ids[k] < width) || ids[k] != (int) ids[k]) {
                    throw error.apply(
                            "has the neuron " + Names.of(ids[k]) + ", but the population's are 0 to " + (width - 1));
                }
                keys[count++] = (long) grid.step(1000 * seconds[k], TimeGrid.Stamp.START, error) * width + (int) ids[k];
            }
            samples.addSpikes(Arrays.copyOf(keys, count));
        }
        return new Events(samples, grid.cautions(arrays.file));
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
        SampleSet samples = new SampleSet(folder, shape.stream().reduce(1, Math::multiplyExact));
        List<String> cautions = new ArrayList<>();
        for (Path file : files) {
            try (ArrayFile arrays = ArrayFile.open(file)) {
                Columns columns = Columns.of(arrays);
                if (!EventColumns.fits(columns)) {
                    throw arrays.error(
                            "holds no events; each file in a folder of samples needs the fields x, y, t and p, or i and t");
                }
                List<String> assumed = EventColumns.addTo(samples, file, columns, shape, grid);
                cautions.addAll(samples.size() == 1 ? assumed : List.of());
            }
        }
        cautions.addAll(grid.cautions(folder));
        return new Events(samples, cautions);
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
