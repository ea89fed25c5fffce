package org.spikefix.batch;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.config.Source;
import org.spikefix.engine.Variables;
import org.spikefix.image.Dequantised;
import org.spikefix.image.Image;
import org.spikefix.io.AtomicFile;
import org.spikefix.model.BadInputException;
import org.spikefix.nir.NirExport;
import org.spikefix.plan.Plan;
import org.spikefix.store.ImageWriter;

/** Writes a network as an image or a NIR graph, by the file's ending. */
public final class Export {
    private Export() {}

    /** Finds what would fail before any training. */
    public static void check(Subject subject, Path file) {
        if (!Source.hasEnding(file, ".nir") && !Source.hasEnding(file, ".pb")) {
            throw new BadInputException(file + ": must end in .pb for an image, or .nir for a graph");
        } else if (subject.fixed() == null && Source.hasEnding(file, ".pb")) {
            throw new BadInputException(file + ": needs --profile, such as generic-16, to know which integers to use");
        }
        AtomicFile.checkWritable(file);
    }

    /**
     * @param learned null for the starting weights
     * @return what the file cannot hold
     */
    public static List<String> write(Subject subject, @Nullable Variables learned, Path file) {
        Image image = subject.fixed() == null
                ? null
                : learned == null ? subject.compiled().image() : Training.stored(subject, learned);
        if (image != null && Source.hasEnding(file, ".pb")) {
            AtomicFile.write(file, out -> out.write(ImageWriter.bytes(image)));
            return List.of();
        }
        Plan plan = image == null ? subject.experiment().plan() : Dequantised.plan(image);
        return List.copyOf(NirExport.write(
                plan,
                image == null ? learned : null,
                !subject.experiment().inputs().isEmpty(),
                file));
    }
}
