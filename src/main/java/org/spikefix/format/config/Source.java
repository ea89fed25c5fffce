package org.spikefix.format.config;
import org.spikefix.chip.Chips;
import org.spikefix.io.Change;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Image;
import org.spikefix.io.Setting;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;
import org.spikefix.io.BadInputException;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Protocol;
import org.spikefix.format.image.ImageReader;

/**
 * A config, graph or image, with the changes made to it.
 *
 * @param image the network, where the file is an image; the document then holds only inputs and protocol
 * @param adapt whether a network may be changed to fit a chip
 * @param protocol stands in for that of the document; null if none does
 */
public record Source(
        Path file,
        Setting document,
        List<Change> changes,
        @Nullable Image image,
        boolean adapt,
        @Nullable Protocol protocol) {
    private static final int FORMAT = 1;

    /** Call it before looking at other keys, which a newer format may have changed. */
    public static void checkFormat(Setting document) {
        if (document.get("format").integer(1, Integer.MAX_VALUE, FORMAT) > FORMAT) {
            throw document.get("format").error("is newer than this spikefix, which reads format 1; upgrade spikefix");
        }
    }

    /** A config or an image. */
    public static Source open(String pathOrName) {
        if (hasEnding(pathOrName, ".pb")) {
            return new Source(
                    Path.of(pathOrName),
                    Yaml.of(Map.of(), pathOrName),
                    List.of(),
                    readImage(Path.of(pathOrName)),
                    false,
                    null);
        }
        Path file = Shipped.CONFIG.find(pathOrName);
        return of(file, Yaml.read(file));
    }

    public static Source of(Path file, Setting document) {
        return new Source(file, document, List.of(), null, false, null);
    }

    public static boolean hasEnding(Object file, String ending) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(ending);
    }

    /** Refuses an image that its own engine cannot start on. */
    public static Image readImage(Path file) {
        Image image = ImageReader.read(file, ProfileReader::read);
        try {
            Backend backend = Chips.of(image.profile().target()).start(image, 1, true);
            backend.step();
            // A lattice that fits in integers need not fit in float.
            if (image.layout().links().stream().allMatch(link -> link.wiring().synapses() < 1 << 23)) {
                ReferenceEngine.of(Dequantised.plan(image), false, 1).step();
            }
        } catch (RuntimeException inconsistent) {
            throw new BadInputException(
                    file + ": cannot be used: it lacks a number that its neurons or rules need; export it again");
        }
        return image;
    }

    public String name() {
        return Shipped.stem(String.valueOf(file.getFileName())).replaceFirst("(?i)\\.(pb|nir)$", "");
    }

    public Source with(List<Change> more) {
        Setting changed = document;
        for (Change change : more) {
            changed = change.changesProfile() ? changed : change.applyTo(changed);
        }
        return new Source(
                file, changed, Stream.concat(changes.stream(), more.stream()).toList(), image, adapt, protocol);
    }

    public Source adapting(boolean allowed) {
        return new Source(file, document, changes, image, allowed, protocol);
    }

    public Source driving(Protocol own) {
        return new Source(file, document, changes, image, adapt, own);
    }

    public Experiment load() {
        return ExperimentReader.read(name(), document, image, protocol);
    }

    /** A profile, with those changes that are meant for it. */
    public Profile profile(String pathOrName) {
        return ProfileReader.read(pathOrName, changes);
    }
}
