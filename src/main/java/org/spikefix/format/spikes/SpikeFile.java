package org.spikefix.format.spikes;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Recording;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Csv;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/** Spikes as CSV: {@code step,population,neuron}. */
public final class SpikeFile {
    private SpikeFile() {}

    /** Writes the rows sorted by step, population name and neuron, and returns the SHA-256 of the bytes. */
    public static String write(Recording spikes, Network network, OutputStream out) throws IOException {
        List<String> names =
                network.populations().stream().map(Population::name).toList();
        List<String> cells =
                names.stream().map(name -> "," + Csv.cell(name) + ",").toList();
        int[] byName = IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparing(names::get))
                .mapToInt(p -> p)
                .toArray();
        DigestOutputStream digested = new DigestOutputStream(out, Text.sha256());
        StringBuilder text = new StringBuilder("step,population,neuron" + (spikes.isGraded() ? ",payload\n" : "\n"));
        int from = 0;
        while (from < spikes.size()) {
            int step = spikes.step(from);
            int to = from;
            while (to < spikes.size() && spikes.step(to) == step) {
                to++;
            }
            for (int population : byName) {
                for (int k = from; k < to; k++) {
                    if (spikes.population(k) == population) {
                        text.append(step)
                                .append(cells.get(population))
                                .append(spikes.neuron(k))
                                .append(spikes.isGraded() ? "," + spikes.payload(k) : "")
                                .append('\n');
                    }
                }
            }
            if (text.length() > 1 << 16) {
                digested.write(text.toString().getBytes(StandardCharsets.UTF_8));
                text.setLength(0);
            }
            from = to;
        }
        digested.write(text.toString().getBytes(StandardCharsets.UTF_8));
        return HexFormat.of().formatHex(digested.getMessageDigest().digest());
    }

    /** The SHA-256 of the file that {@link #write} would give. */
    public static String sha256(Recording spikes, Network network) {
        try {
            return write(spikes, network, OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Reads rows in any order, with {@code step} or {@code time_ms}.
     *
     * @param usual the population of a file that has no such column; -1 if there is no obvious one
     */
    public static Recording read(Path file, Network network, int usual) {
        if (String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).matches(".*[.]np[yz]")) {
            throw new BadInputException(
                    file
                            + ": spikes are read from CSV; save counts by step and neuron with numpy.savetxt(name, counts, fmt='%d')");
        }
        Csv csv = new Csv(file, "step", "time_ms", "neuron", "population", "payload");
        int time = csv.column("time_ms");
        int step = csv.column("step");
        int neuron = csv.column("neuron");
        int[] fitting = IntStream.range(0, network.populations().size())
                .filter(p -> (usual < 0 || p == usual)
                        && isRaster(csv, network.populations().get(p).size()))
                .toArray();
        if (fitting.length == 1) {
            return raster(csv, fitting[0], file);
        }
        if ((step < 0 && time < 0) || neuron < 0) {
            throw csv.headerError("needs a header that names the columns step (or time_ms) and neuron, and may add"
                    + " population; or no header, and a count for each "
                    + (usual < 0
                            ? "neuron, where only one population has that many,"
                            : "of the " + network.populations().get(usual).size() + " neurons")
                    + " in each row");
        }
        int payload = csv.optionalColumn("payload");
        int population = csv.optionalColumn("population");
        if (population < 0 && usual < 0) {
            throw csv.headerError("it is not clear whose spikes these are; add a population column");
        }
        Map<String, Integer> places = new LinkedHashMap<>();
        network.populations().forEach(p -> places.put(p.name(), places.size()));
        List<int[]> rows = new ArrayList<>();
        for (Csv.Row row : csv.rows()) {
            int p = population < 0 ? usual : place(csv, row, csv.text(row, population), places);
            rows.add(new int[] {
                step >= 0 ? csv.index(row, step, 1_000_000_000) : csv.steps(row, time, network.dtMs()),
                p,
                csv.index(row, neuron, network.populations().get(p).size()),
                payload < 0 ? 1 : payload(csv, row, payload)
            });
        }
        return sorted(rows, file.toString());
    }

    /** Two columns with large numbers may as well be steps and neurons that have lost their header. */
    private static boolean isRaster(Csv csv, int neurons) {
        return csv.header().isEmpty()
                && !csv.rows().isEmpty()
                && csv.rows().get(0).cells().size() == neurons
                && (neurons != 2
                        || csv.rows().stream().allMatch(row -> csv.number(row, 0) <= 1 && csv.number(row, 1) <= 1));
    }

    /** One row for each step, with a count for each neuron. */
    private static Recording raster(Csv csv, int population, Path file) {
        List<int[]> rows = new ArrayList<>();
        int width = csv.width();
        for (int step = 0; step < csv.rows().size(); step++) {
            for (int neuron = 0; neuron < width; neuron++) {
                rows.addAll(Collections.nCopies(
                        csv.index(csv.rows().get(step), neuron, Backend.MAX_REPEATS + 1),
                        new int[] {step, population, neuron}));
            }
        }
        Recording spikes = sorted(rows, file.toString());
        spikes.extendTo(csv.rows().size());
        spikes.setWhole();
        return spikes;
    }

    private static int payload(Csv csv, Csv.Row row, int column) {
        double value = csv.number(row, column);
        if (value % 1 != 0 || Math.abs(value) >= 1 << 23) {
            throw csv.error(row, "payload must be a whole number that fits 24 bits");
        }
        return (int) value;
    }

    private static int place(Csv csv, Csv.Row row, String name, Map<String, Integer> places) {
        // A name that looks like a formula is written with an apostrophe before it.
        Integer place =
                name.startsWith("'") ? places.getOrDefault(name.substring(1), places.get(name)) : places.get(name);
        if (place == null) {
            throw csv.error(
                    row, "population " + Text.quote(name) + " is not known; " + Text.suggest(name, places.keySet()));
        }
        return place;
    }

    /** Rows of step, population, neuron and perhaps a payload, as one trial. */
    public static Recording sorted(List<int[]> rows, String origin) {
        List<int[]> sorted = rows.stream().sorted(Arrays::compare).toList();
        Recording spikes = new Recording();
        spikes.startTrial();
        for (int k = 0; k < sorted.size(); k++) {
            int[] row = sorted.get(k);
            if (k >= Backend.MAX_REPEATS && Arrays.equals(row, sorted.get(k - Backend.MAX_REPEATS))) {
                throw new BadInputException(origin + ": neuron " + row[2] + " has more than the limit of "
                        + Backend.MAX_REPEATS + " spikes in step " + row[0]);
            }
            spikes.add(row[0], row[1], row[2]);
            if (row.length > 3 && row[3] != 1) {
                spikes.grade(row[3]);
            }
        }
        return spikes;
    }
}
