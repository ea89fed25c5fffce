package org.spikefix.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.spikefix.io.ArrayFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Columns;
import org.spikefix.io.Csv;
import org.spikefix.io.EventColumns;
import org.spikefix.io.EventSets;
import org.spikefix.io.Events;
import org.spikefix.io.NirData;
import org.spikefix.io.SampleSet;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.network.Population;

/**
 * What a file of samples holds.
 *
 * @param shape of the array; events have that of the counts that they stand for, which always has a time axis
 * @param frames the steps of a sample; 1 if it has no time axis
 */
record SampleFile(SampleSet set, List<Integer> shape, int frames, boolean events, List<String> cautions) {
    private static final List<String> SAMPLES = List.of("samples", "x", "data", "inputs", "spikes", "images", "x_test");
    private static final List<String> LABELS = List.of("labels", "label", "y", "targets", "target", "class", "y_test");

    static SampleFile none(int width) {
        return new SampleFile(new SampleSet(Path.of(""), width), List.of(0, width), 1, false, List.of());
    }

    private static SampleFile of(Events events) {
        int frames = Math.max(2, events.steps());
        return new SampleFile(
                events.samples(),
                List.of(events.samples().size(), frames, events.samples().width()),
                frames,
                true,
                events.cautions());
    }

    /** An array of the wrong shape is refused before any of it is read. */
    private static SampleFile of(
            Setting file, Population input, List<Integer> shape, Supplier<Iterator<double[]>> numbers) {
        int width = input.size();
        double each = Tensor.count(shape.subList(shape.size() < 2 ? 0 : 1, shape.size()));
        int frames = (int) (each / width);
        if (Tensor.count(shape) == 0) {
            throw new BadInputException(file.existingFile() + ": is empty; save it again");
        } else if (each != (double) frames * width || (shape.size() > 2 && frames > 1 && shape.get(1) != frames)) {
            throw file.error("is " + Tensor.text(shape) + ", but '" + input.name() + "' has " + width
                    + " neurons; give samples x " + width + ", or samples x steps x " + width
                    + (shape.subList(0, Math.max(0, shape.size() - 1)).contains(width)
                            ? "; its axes seem to be in another order"
                            : ""));
        }
        SampleSet set = new SampleSet(file.existingFile(), width);
        numbers.get().forEachRemaining(block -> set.addNumbers(block, frames));
        return new SampleFile(set, shape, frames, false, List.of());
    }

    static SampleFile read(Setting setting, Population input, double dtMs) {
        Path file = setting.existingFile();
        if (Files.isDirectory(file)) {
            return of(EventSets.folder(file, input.shape(), dtMs));
        } else if (!ArrayFile.is(file)) {
            Csv csv = new Csv(file);
            Columns columns = EventColumns.columns(file, csv);
            if (EventColumns.fits(columns)) {
                throw columns.error("lists spikes, and not a sample in each row; play it with --input");
            }
            Tensor table = Tensor.of(csv);
            return of(setting, input, table.shape(), List.of(table.data())::iterator);
        }
        try (ArrayFile arrays = ArrayFile.open(file)) {
            NirData nir = new NirData(arrays);
            boolean isNir = !nir.nodes().isEmpty();
            if (isNir && !nir.isGridded(input.name())) {
                return of(nir.events(input.name(), input.size(), dtMs));
            } else if (EventSets.isHeidelberg(arrays)) {
                return of(EventSets.heidelberg(arrays, input.size(), dtMs));
            } else if (!isNir && EventColumns.fits(Columns.of(arrays))) {
                return of(EventColumns.read(file, Columns.of(arrays), input.shape(), dtMs));
            }
            String name = isNir ? nir.gridded(input.name(), dtMs) : arrays.pick(SAMPLES);
            return of(setting, input, arrays.shape(name), () -> arrays.blocks(name));
        }
    }

    static double[] labels(Path file) {
        if (Files.isDirectory(file)) {
            return EventSets.classes(file);
        } else if (ArrayFile.is(file)) {
            return Tensor.read(file, LABELS).data();
        }
        Csv csv = new Csv(file, "label");
        Columns columns = Columns.of(file, csv);
        return columns.first(LABELS.toArray(String[]::new))
                .map(columns::numbers)
                .orElseGet(() -> Tensor.of(csv).data());
    }
}
