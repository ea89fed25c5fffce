package org.spikefix.run;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.format.config.ConfigWriter;
import org.spikefix.format.config.Source;
import org.spikefix.format.image.ImageWriter;
import org.spikefix.format.nir.NirExport;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;

/** Writes a network as an image, a NIR graph or a config, by the file's ending. */
public final class Export {
    private Export() {}

    public static boolean isConfig(Path file) {
        return Source.hasEnding(file, ".yaml") || Source.hasEnding(file, ".yml");
    }

    /** Finds what would fail before any training. */
    public static void check(Deployment deployment, Path file) {
        if (!Source.hasEnding(file, ".nir") && !Source.hasEnding(file, ".pb") && !isConfig(file)) {
            throw new BadInputException(
                    file + ": must end in .pb for an image, .nir for a graph, or .yaml for a config");
        } else if (isConfig(file) && deployment.source().image() != null) {
            throw new BadInputException(
                    file
                            + ": an image keeps no time constants, so it cannot become a config; export the config that it came from");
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
        if (isConfig(file)) {
            Experiment experiment = learned == null
                    ? deployment.experiment()
                    : Training.rewrite(deployment, learned).apply(deployment.experiment());
            boolean own = deployment.source().protocol() != null;
            ConfigWriter.write(experiment, file);
            return own ? List.of("a protocol written in Java") : List.of();
        }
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
