package org.spikefix.analysis.sweep;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Change;
import org.spikefix.io.Digest;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.io.Yaml;
import org.spikefix.run.Deployment;

/** Every combination of some values for some keys. The last key varies fastest. */
public record Grid(Source source, @Nullable String profile, List<Axis> axes, int seeds) {
    private static final int MAX_RUNS = 1_000_000;
    private static final String PROFILE = "profile";

    /** A key with its values. The key "profile" names whole profiles, or "float". */
    public record Axis(List<String> path, List<Setting> values) {
        /** Reads {@code KEY=A,B,C}. */
        public static Axis parse(String argument) {
            List<String> path = new ArrayList<>();
            String rest = Change.split(Text.composed(argument), path);
            if (rest.length() < 2) {
                throw new BadInputException(
                        "--vary " + Text.quote(argument) + ": must be KEY=A,B,C, such as profile.weight.bits=4,8,16");
            }
            Axis axis = new Axis(
                    path, Yaml.value("[" + rest.substring(1) + "]", "--vary").list());
            if (axis.values.isEmpty() || Set.copyOf(axis.labels()).size() < axis.values.size()) {
                throw new BadInputException("--vary " + axis.key() + ": needs at least one value, and none twice");
            }
            return axis;
        }

        public String key() {
            return Change.key(path);
        }

        public List<String> labels() {
            return values.stream().map(Setting::toString).toList();
        }

        private boolean namesProfiles() {
            return path.equals(List.of(PROFILE));
        }
    }

    public Grid {
        double runs = axes.stream().mapToDouble(axis -> axis.values().size()).reduce(seeds, (a, b) -> a * b);
        if (runs > MAX_RUNS) {
            throw new BadInputException("sweep: asks for " + Names.of(runs) + " runs; the limit is " + MAX_RUNS);
        }
        if (axes.stream().map(Axis::path).distinct().count() < axes.size()) {
            throw new BadInputException("--vary: names a key twice; list all its values in one");
        }
    }

    public int points() {
        return axes.stream().mapToInt(axis -> axis.values().size()).reduce(1, Math::multiplyExact);
    }

    /** A point's value on each axis. */
    public List<Setting> values(int point) {
        Setting[] values = new Setting[axes.size()];
        int rest = point;
        for (int a = values.length - 1; a >= 0; a--) {
            List<Setting> choices = axes.get(a).values();
            values[a] = choices.get(rest % choices.size());
            rest /= choices.size();
        }
        return List.of(values);
    }

    /** Whether a point has a profile. */
    boolean isFixed(int point) {
        return profile(values(point)) != null;
    }

    private @Nullable String profile(List<Setting> values) {
        String chosen = IntStream.range(0, axes.size())
                .filter(a -> axes.get(a).namesProfiles())
                .mapToObj(a -> values.get(a).text())
                .findFirst()
                .orElse(profile);
        return "float".equals(chosen) ? null : chosen;
    }

    /** The same for all points that differ only in their arithmetic. */
    List<String> network(int point) {
        List<Setting> values = values(point);
        return IntStream.range(0, axes.size())
                .filter(a -> !axes.get(a).path().get(0).equals(PROFILE))
                .mapToObj(a -> values.get(a).toString())
                .toList();
    }

    public Deployment deployment(int point) {
        return deployment(point, profile(values(point)));
    }

    Deployment deployment(int point, @Nullable String chosen) {
        List<Setting> values = values(point);
        List<Change> changes = new ArrayList<>();
        for (int a = 0; a < axes.size(); a++) {
            if (!axes.get(a).namesProfiles()) {
                changes.add(new Change(axes.get(a).path(), values.get(a)));
            }
        }
        return Deployment.of(source.with(changes), chosen);
    }

    /** Builds every point, so that a mistake is found before the first run, and hashes all that the user gave for it. */
    String fingerprint() {
        return Digest.of(
                seeds,
                axes.stream().map(axis -> axis.key() + axis.labels()).toList(),
                IntStream.range(0, points())
                        .mapToObj(this::deployment)
                        .map(point -> Digest.of(point.source(), arithmetic(point)))
                        .toList());
    }

    private static String arithmetic(Deployment point) {
        return point.fixed() == null ? "float" : point.compiled().profile().arithmetic();
    }

    /** That of sweep folder format 1. Empty where that missed a graph's numbers, or hashed an adapted config. */
    Optional<String> firstFingerprint() {
        MessageDigest digest = Text.sha256();
        Consumer<Object> add = part -> digest.update((part + "\n").getBytes(StandardCharsets.UTF_8));
        Set<Path> files = new LinkedHashSet<>(source.image() != null ? List.of(source.file()) : List.of());
        add.accept(seeds);
        axes.forEach(axis -> add.accept(String.join(".", axis.path()) + axis.labels()));
        for (int point = 0; point < points(); point++) {
            Deployment deployment = deployment(point);
            if (source.isGraph()
                    || (source.image() == null
                            && deployment.fixed() != null
                            && !deployment.compiled().image().adaptations().isEmpty())) {
                return Optional.empty();
            }
            add.accept(deployment.source().document());
            add.accept(arithmetic(deployment));
            deployment.source().document().files().forEach(files::add);
        }
        files.forEach(file -> digest.update(Text.bytes(file, Integer.MAX_VALUE - 16)));
        return Optional.of(HexFormat.of().formatHex(digest.digest()));
    }
}
