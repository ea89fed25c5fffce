package org.spikefix.format.spikes;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Recording;
import org.spikefix.io.ArrayFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Budget;
import org.spikefix.io.Columns;
import org.spikefix.io.Csv;
import org.spikefix.io.EventColumns;
import org.spikefix.io.EventSets;
import org.spikefix.io.Events;
import org.spikefix.io.Names;
import org.spikefix.io.NirData;
import org.spikefix.io.SampleSet;
import org.spikefix.io.Tensor;
import org.spikefix.io.Text;
import org.spikefix.io.TimeGrid;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/** Reads spikes from a file of any layout that we know, and tells which it is by its content. */
public final class SpikeReader {
    private static final String[] NAMES = Stream.concat(EventColumns.NAMES.stream(), Stream.of("population", "payload"))
            .toArray(String[]::new);
    private static final int BYTES_PER_SPIKE = 60;

    private final Path file;
    private final Network network;
    private final int usual;
    private final List<int[]> rows = new ArrayList<>();
    private final List<String> cautions = new ArrayList<>();

    /** Its length, where the file states one. */
    private int steps = -1;

    private SpikeReader(Path file, Network network, int usual) {
        this.file = file;
        this.network = network;
        this.usual = usual;
    }

    /**
     * @param usual the population of a file that names none; -1 if there is no obvious one
     * @param wanted the populations to take from NIR's data, which may hold a network's input beside its output
     */
    public static Recording read(Path file, Network network, int usual, IntPredicate wanted) {
        SpikeReader reader = new SpikeReader(file, network, usual);
        if (ArrayFile.is(file)) {
            try (ArrayFile arrays = ArrayFile.open(file)) {
                reader.arrays(arrays, wanted);
            }
        } else {
            reader.table(new Csv(file, NAMES));
        }
        Recording spikes = SpikeFile.sorted(reader.rows, file.toString());
        if (reader.steps >= 0) {
            spikes.extendTo(reader.steps);
            spikes.setWhole();
        }
        spikes.cautions().addAll(reader.cautions);
        return spikes;
    }

    private int size(int population) {
        return network.populations().get(population).size();
    }

    private BadInputException error(String message) {
        return new BadInputException(file + ": " + message);
    }

    private int owner() {
        if (usual < 0) {
            throw error(
                    "it is not clear whose spikes these are; name the input's population with 'to', or save the columns step, population and neuron");
        }
        return usual;
    }

    /** The one population that rows of this width can be for; -1 if there is none. */
    private int ofWidth(int width) {
        int[] fitting = IntStream.range(0, network.populations().size())
                .filter(p -> (usual < 0 || p == usual) && size(p) == width)
                .toArray();
        return fitting.length == 1 ? fitting[0] : -1;
    }

    private void arrays(ArrayFile arrays, IntPredicate wanted) {
        NirData nir = new NirData(arrays);
        if (!nir.nodes().isEmpty()) {
            nir(arrays, nir, wanted);
        } else if (EventSets.isHeidelberg(arrays)) {
            add(EventSets.heidelberg(arrays, size(owner()), network.dtMs()), owner());
        } else if (EventColumns.fits(Columns.of(arrays))) {
            add(Columns.of(arrays));
        } else {
            Tensor counts = arrays.finite(arrays.pick(List.of("spikes", "counts")));
            List<Integer> shape = counts.shape();
            int length = shape.isEmpty()
                    ? 1
                    : shape.get(
                            shape.size() > 2 && shape.get(0) == 1 && usual >= 0 && counts.data().length != size(usual)
                                    ? 1
                                    : 0);
            int population = ofWidth(counts.data().length / length);
            if (population < 0) {
                throw error("is " + counts.shapeText() + ", but needs the axes steps x neurons"
                        + (usual < 0
                                ? ", where only one population has that many"
                                : ", for " + size(usual) + " neurons")
                        + (ofWidth(length) >= 0 ? "; transpose it" : "; or the fields i and t, or x, y, t and p"));
            } else if (size(population) == 2 && Arrays.stream(counts.data()).anyMatch(count -> count > 1)) {
                throw error(
                        "its two columns may be counts, or times and neurons; save them with numpy.savez as step and neuron");
            }
            raster(counts.data(), population);
        }
    }

    private void nir(ArrayFile arrays, NirData nir, IntPredicate wanted) {
        List<String> names =
                network.populations().stream().map(Population::name).toList();
        int[] found = IntStream.range(0, names.size())
                .filter(p -> wanted.test(p) && nir.nodes().contains(names.get(p)))
                .toArray();
        for (int p : found.length > 0 ? found : new int[] {owner()}) {
            String node = names.get(p);
            if (!nir.isGridded(node)) {
                add(nir.events(node, size(p), network.dtMs()), p);
                continue;
            }
            Tensor counts = arrays.finite(nir.gridded(node, network.dtMs()));
            if (counts.shape().size() != 3
                    || counts.shape().get(0) != 1
                    || counts.shape().get(2) != size(p)) {
                throw error("is " + counts.shapeText() + " for " + Text.quote(node) + ", but needs 1 sample x steps x "
                        + size(p) + "; several samples go to --samples");
            }
            raster(counts.data(), p);
        }
    }

    private void add(Columns columns) {
        add(EventColumns.read(file, columns, network.populations().get(owner()).shape(), network.dtMs()), owner());
    }

    private void add(Events events, int population) {
        if (events.samples().size() != 1) {
            throw error("holds " + events.samples().size() + " samples; give it to --samples, or save one");
        }
        SampleSet.Sample sample = events.samples().get(0);
        Budget.check(
                this::error,
                "its data",
                BYTES_PER_SPIKE
                        * IntStream.range(0, sample.neurons().length)
                                .mapToDouble(sample::value)
                                .sum());
        for (int busy = 0, k = 0; busy < sample.steps().length; busy++) {
            for (; k < sample.ends()[busy]; k++) {
                rows.addAll(Collections.nCopies(
                        (int) sample.value(k), new int[] {sample.steps()[busy], population, sample.neurons()[k]}));
            }
        }
        cautions.addAll(events.cautions());
        steps = events.whole() ? Math.max(steps, events.steps()) : steps;
    }

    /** One row for each step, with a count for each neuron. */
    private void raster(double[] counts, int population) {
        int width = size(population);
        for (int k = 0; k < counts.length; k++) {
            if (counts[k] < 0 || counts[k] > Backend.MAX_REPEATS || counts[k] % 1 != 0) {
                throw error("holds " + Names.of(counts[k]) + " in step " + k / width
                        + ", but a count of spikes is a whole number from 0 to " + Backend.MAX_REPEATS
                        + "; potentials and currents cannot be played as spikes");
            } else if (counts[k] > 0) {
                rows.addAll(Collections.nCopies((int) counts[k], new int[] {k / width, population, k % width}));
            }
        }
        steps = Math.max(steps, counts.length / width);
    }

    private void table(Csv csv) {
        Columns columns = EventColumns.columns(file, csv);
        if (columns.has("neuron") && columns.first("step", "time_ms").isPresent()) {
            listed(csv, columns);
            return;
        } else if (EventColumns.fits(columns)) {
            add(columns);
            return;
        }
        int population = csv.header().isEmpty() && !csv.rows().isEmpty()
                ? ofWidth(csv.rows().get(0).cells().size())
                : -1;
        // Two columns with large numbers may as well be steps and neurons that have lost their header.
        if (population < 0
                || (size(population) == 2
                        && csv.rows().stream().anyMatch(row -> csv.number(row, 0) > 1 || csv.number(row, 1) > 1))) {
            throw csv.headerError("needs a header that names the columns step (or time_ms) and neuron, and may add"
                    + " population; or no header, and a count for each "
                    + (usual < 0
                            ? "neuron, where only one population has that many,"
                            : "of the " + size(usual) + " neurons")
                    + " in each row");
        }
        int width = csv.width();
        if (csv.startsByCounting() && width > 2) {
            throw csv.countingError();
        } else if (csv.startsByCounting()) {
            cautions.add(file + ": its first line is read as step 0; if it only numbers the columns, delete it");
        }
        raster(
                csv.rows().stream()
                        .flatMapToDouble(row -> IntStream.range(0, width)
                                .mapToDouble(neuron -> csv.index(row, neuron, Backend.MAX_REPEATS + 1)))
                        .toArray(),
                population);
    }

    /** Our own layout, in rows of any order. */
    private void listed(Csv csv, Columns columns) {
        int time = csv.column("time_ms");
        int step = csv.column("step");
        int neuron = csv.column("neuron");
        int count = csv.column("count");
        int payload = csv.optionalColumn("payload");
        int population = csv.optionalColumn("population");
        if (population < 0 && usual < 0) {
            throw csv.headerError("it is not clear whose spikes these are; add a population column");
        }
        cautions.addAll(columns.using(step >= 0 ? "step" : "time_ms", "neuron", "count", "payload", "population")
                .unused(false, "one spike, not a potential or another reading"));
        Map<String, Integer> places = new LinkedHashMap<>();
        network.populations().forEach(p -> places.put(p.name(), places.size()));
        TimeGrid grid = new TimeGrid(network.dtMs());
        for (Csv.Row row : csv.rows()) {
            int p = population < 0 ? usual : place(csv, row, csv.text(row, population), places);
            int at = step >= 0
                    ? csv.index(row, step, TimeGrid.MAX_STEPS)
                    : grid.step(csv.number(row, time), TimeGrid.Stamp.START, message -> csv.error(row, message));
            if (csv.number(row, neuron) == size(p)
                    && csv.rows().stream().noneMatch(any -> csv.number(any, neuron) == 0)) {
                throw csv.error(
                        row,
                        "neuron must be a whole number from 0 to " + (size(p) - 1)
                                + "; the file seems to count from 1, so subtract 1");
            }
            rows.addAll(Collections.nCopies(
                    count < 0 ? 1 : csv.index(row, count, Backend.MAX_REPEATS + 1),
                    new int[] {at, p, csv.index(row, neuron, size(p)), payload < 0 ? 1 : payload(csv, row, payload)}));
        }
        cautions.addAll(grid.cautions(file));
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
}
