package org.spikefix.format.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.Chips;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Image;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Protocol;
import org.spikefix.format.image.ImageReader;
import org.spikefix.format.nir.NirImport;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Change;
import org.spikefix.io.Digest;
import org.spikefix.io.Setting;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;

/**
 * A config, graph or image, with the changes made to it.
 *
 * @param image the network, where the file is an image; the document then holds only inputs and protocol
 * @param reading the options that a graph was read with
 * @param adapt whether a network may be changed to fit a chip
 * @param protocol stands in for that of the document; null if none does
 */
public record Source(
        Path file,
        Setting document,
        List<Change> changes,
        @Nullable Image image,
        Map<String, String> reading,
        boolean adapt,
        @Nullable Protocol protocol)
        implements Digest.Part {
    private static final int FORMAT = 1;

    /** Call it before looking at other keys, which a newer format may have changed. */
    public static void checkFormat(Setting document) {
        checkFormat(document, FORMAT);
    }

    public static void checkFormat(Setting document, int newest) {
        if (document.get("format").integer(1, Integer.MAX_VALUE, 1) > newest) {
            throw document.get("format")
                    .error("is newer than this spikefix, which reads format " + newest + "; upgrade spikefix");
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
                    Map.of(),
                    false,
                    null);
        }
        Path file = Shipped.CONFIG.find(pathOrName);
        return of(file, Yaml.read(file));
    }

    public static Source of(Path file, Setting document) {
        return new Source(file, document, List.of(), null, Map.of(), false, null);
    }

    public static Source of(NirImport graph) {
        return new Source(graph.file(), graph.document(), List.of(), null, graph.options(), false, null);
    }

    /** What the user gave, not what it was read as, so that a stored hash outlives changes to the readers. */
    @Override
    public Object content() {
        return List.of(
                adapt,
                !isGraph() && image == null
                        ? document
                        : List.of(
                                file,
                                reading,
                                changes.stream()
                                        .filter(change -> !change.changesProfile())
                                        .map(Change::toString)
                                        .toList(),
                                document.files().toList()));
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

    public boolean isGraph() {
        return hasEnding(file, ".nir");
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
                file,
                changed,
                Stream.concat(changes.stream(), more.stream()).toList(),
                image,
                reading,
                adapt,
                protocol);
    }

    /** Turns any protocol into a classification. Only the file's own keys for its former kind are dropped. */
    public Source classifying() {
        Setting former = document.get("protocol");
        List<String> stale = Protocols.keys(former.get("kind").text("plain"));

        Setting classify = Yaml.value("{kind: classify}", "--samples");
        for (String key : former.allKeys()) {
            boolean fromFile = former.get(key).where().contains(String.valueOf(file.getFileName()) + ":");
            if (Classification.KEYS.contains(key)
                    || !(key.equals("kind")
                            || (stale.contains(key)
                                    && (fromFile || !former.get(key).present())))) {
                classify = classify.with(List.of(key), former.get(key));
            }
        }
        return with(List.of(Change.of("protocol", classify)));
    }

    public Source adapting(boolean allowed) {
        return new Source(file, document, changes, image, reading, allowed, protocol);
    }

    public Source driving(Protocol own) {
        return new Source(file, document, changes, image, reading, adapt, own);
    }

    public Experiment load() {
        return ExperimentReader.read(name(), document, image, protocol);
    }

    /** A profile, with those changes that are meant for it. */
    public Profile profile(String pathOrName) {
        return ProfileReader.read(pathOrName, changes);
    }
}
