package org.spikefix.format.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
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
 * @param graph what the document was made from; null unless that is a graph
 * @param adapt whether a network may be changed to fit a chip
 * @param protocol stands in for that of the document; null if none does
 */
public record Source(
        Path file,
        Setting document,
        List<Change> changes,
        @Nullable Image image,
        @Nullable NirImport graph,
        boolean adapt,
        @Nullable Protocol protocol,
        Memo memo)
        implements Digest.Part {
    private static final int FORMAT = 1;

    /** What all the variations of one source share. */
    public static final class Memo {
        private final Map<String, Object> results = new ConcurrentHashMap<>();
        private final boolean worstCase;

        private Memo(boolean worstCase) {
            this.worstCase = worstCase;
        }
    }

    /** Makes a result once for each key, which must stand for all that it depends on. */
    public <T> T shared(String key, Class<T> type, Supplier<T> work) {
        return type.cast(memo.results.computeIfAbsent(key, absent -> work.get()));
    }

    /** As {@code ranges: worst-case}, but with the document as the user gave it. */
    public Source withWorstCaseRanges() {
        return new Source(file, document, changes, image, graph, adapt, protocol, new Memo(true));
    }

    /** One that shares no result with this one. */
    public Source apart() {
        return new Source(file, document, changes, image, graph, adapt, protocol, new Memo(memo.worstCase));
    }

    public List<String> cautions() {
        return graph == null ? List.of() : graph.cautions();
    }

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
                    null,
                    false,
                    null,
                    new Memo(false));
        }
        Path file = Shipped.CONFIG.find(pathOrName);
        return of(file, Yaml.read(file));
    }

    /** A config that names a graph: its other keys change that, as {@code --set} would. */
    private static Source over(Path file, Setting document) {
        checkFormat(document);
        NirImport graph = NirImport.of(document.get("graph"));
        return new Source(file, graph.document(), List.of(), null, graph, false, null, new Memo(false))
                .with(document.keys().stream()
                        .filter(key -> !key.equals("graph"))
                        .flatMap(key -> leaves(List.of(key), document.get(key)))
                        .toList());
    }

    private static Stream<Change> leaves(List<String> path, Setting value) {
        return !value.isMap()
                        || value.allKeys().isEmpty()
                        || Stream.of("file", "uniform", "normal").anyMatch(value.keys()::contains)
                ? Stream.of(new Change(path, value))
                : value.allKeys().stream()
                        .flatMap(key -> leaves(
                                Stream.concat(path.stream(), Stream.of(key)).toList(), value.get(key)));
    }

    public static Source of(Path file, Setting document) {
        return document.get("graph").present()
                ? over(file, document)
                : new Source(file, document, List.of(), null, null, false, null, new Memo(false));
    }

    public static Source of(NirImport graph) {
        return new Source(graph.file(), graph.document(), List.of(), null, graph, false, null, new Memo(false));
    }

    /** What the user gave, not what it was read as, so that a stored hash outlives changes to the readers. */
    @Override
    public Object content() {
        return List.of(
                adapt,
                !isGraph() && image == null
                        ? document
                        : List.of(
                                graph == null ? file : graph.file(),
                                graph == null ? Map.of() : graph.options(),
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
                ReferenceEngine.of(Dequantised.plan(image), false).step();
            }
        } catch (RuntimeException inconsistent) {
            throw new BadInputException(
                    file + ": cannot be used: it lacks a number that its neurons or rules need; export it again");
        }
        return image;
    }

    public boolean isGraph() {
        return graph != null;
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
                graph,
                adapt,
                protocol,
                memo);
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
        return new Source(file, document, changes, image, graph, allowed, protocol, memo);
    }

    public Source driving(Protocol own) {
        return new Source(file, document, changes, image, graph, adapt, own, new Memo(memo.worstCase));
    }

    public Experiment load() {
        return ExperimentReader.read(
                name(),
                memo.worstCase ? document.with(List.of("ranges"), Yaml.literal("worst-case", "")) : document,
                image,
                protocol);
    }

    /** A profile, with those changes that are meant for it. */
    public Profile profile(String pathOrName) {
        return ProfileReader.read(pathOrName, changes);
    }
}
