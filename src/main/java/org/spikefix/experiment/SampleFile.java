package org.spikefix.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.ArrayFile;
import org.spikefix.io.Columns;
import org.spikefix.io.Csv;
import org.spikefix.io.EventColumns;
import org.spikefix.io.EventSets;
import org.spikefix.io.Events;
import org.spikefix.io.NirData;
import org.spikefix.io.Tensor;
import org.spikefix.network.Population;

/** What a file of samples holds: an array of numbers, or events. */
record SampleFile(Tensor numbers, @Nullable Events events) {
    private static final List<String> SAMPLES = List.of("samples", "x", "data", "inputs", "spikes", "images", "x_test");
    private static final List<String> LABELS = List.of("labels", "label", "y", "targets", "target", "class", "y_test");

    /** Events have the shape of the counts that they stand for, which always has a time axis. */
    private static SampleFile of(Events events) {
        return new SampleFile(
                new Tensor(
                        List.of(events.samples().size(), Math.max(2, events.steps()), events.width()), new double[0]),
                events);
    }

    static SampleFile read(Path file, Population input, double dtMs) {
        if (Files.isDirectory(file)) {
            return of(EventSets.folder(file, input.shape(), dtMs));
        } else if (!ArrayFile.is(file)) {
            Csv csv = new Csv(file);
            Columns columns = EventColumns.columns(file, csv);
            if (EventColumns.fits(columns)) {
                throw columns.error("lists spikes, and not a sample in each row; play it with --input");
            }
            return new SampleFile(Tensor.of(csv), null);
        }
        try (ArrayFile arrays = ArrayFile.open(file)) {
            NirData nir = new NirData(arrays);
            if (!nir.nodes().isEmpty()) {
                return nir.isGridded(input.name())
                        ? new SampleFile(nir.gridded(input.name(), dtMs), null)
                        : of(nir.events(input.name(), input.size(), dtMs));
            } else if (EventSets.isHeidelberg(arrays)) {
                return of(EventSets.heidelberg(arrays, input.size(), dtMs));
            } else if (EventColumns.fits(Columns.of(arrays))) {
                return of(EventColumns.read(file, Columns.of(arrays), input.shape(), dtMs));
            }
            return new SampleFile(arrays.finite(arrays.pick(SAMPLES)), null);
        }
    }

    static double[] labels(Path file) {
        if (Files.isDirectory(file)) {
            return EventSets.classes(file);
        } else if (ArrayFile.is(file)) {
            return Tensor.read(file, LABELS).data();
        }
        Csv csv = new Csv(file);
        Columns columns = Columns.of(file, csv);
        return columns.first(LABELS.toArray(String[]::new))
                .map(columns::numbers)
                .orElseGet(() -> Tensor.of(csv).data());
    }
}
