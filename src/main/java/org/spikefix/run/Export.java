package org.spikefix.run;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.format.config.Source;
import org.spikefix.engine.Variables;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Image;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.format.nir.NirExport;
import org.spikefix.compile.Plan;
import org.spikefix.format.image.ImageWriter;

/** Writes a network as an image or a NIR graph, by the file's ending. */
public final class Export {
    private Export() {}

    /** Finds what would fail before any training. */
    public static void check(Deployment deployment, Path file) {
        if (!Source.hasEnding(file, ".nir") && !Source.hasEnding(file, ".pb")) {
            throw new BadInputException(file + ": must end in .pb for an image, or .nir for a graph");
        } else if (deployment.fixed() == null && Source.hasEnding(file, ".pb")) {
            throw new BadInputException(file + ": needs --profile, such as generic-16, to know which integers to use");
        }
        AtomicFile.checkWritable(file);
    }

    /**
     * @param learned null for the starting weights
     * @return what the file cannot hold
     */
    public static List<String> write(Deployment deployment, @Nullable Variables learned, Path file) {
        Image image = deployment.fixed() == null
                ? null
                : learned == null ? deployment.compiled().image() : Training.stored(deployment, learned);
        if (image != null && Source.hasEnding(file, ".pb")) {
            AtomicFile.write(file, out -> out.write(ImageWriter.bytes(image)));
            return List.of();
        }
        Plan plan = image == null ? deployment.experiment().plan() : Dequantised.plan(image);
        return List.copyOf(NirExport.write(
                plan,
                image == null ? learned : null,
                !deployment.experiment().inputs().isEmpty(),
                file));
    }
}
