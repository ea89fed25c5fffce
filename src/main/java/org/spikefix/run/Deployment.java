package org.spikefix.run;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.Chip;
import org.spikefix.chip.Chips;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Variables;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Budget;
import org.spikefix.io.Change;
import org.spikefix.io.Digest;
import org.spikefix.io.Names;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.Rewrite;

/**
 * An experiment in one arithmetic, ready to run with any seed.
 *
 * @param fixed null for float
 */
public record Deployment(Source source, Experiment experiment, @Nullable Fixed fixed) {
    private static final double BYTES_PER_NEURON = 100;
    private static final double BYTES_PER_AXON = 50;
    private static final double BYTES_PER_LISTED_SYNAPSE = 40;

    /**
     * The integers to run.
     * @param measured the ranges that a float run gave
     *
     * @param origin says where they came from if they were not compiled from this very network; else empty
     */
    public record Fixed(Image image, Set<String> warnings, Map<Variables.Key, MeasuredRange> measured, String origin) {
        public Profile profile() {
            return image.profile();
        }

        public Chip target() {
            return Chips.of(profile().target());
        }

        /** Whether other widths can be tried on the same network. */
        public boolean adjustable() {
            return profile().isGeneric() && origin.isEmpty();
        }
    }

    /** {@code profile} is a path or a name; null means float. */
    public static Deployment of(Source source, @Nullable String profile) {
        return new Deployment(source, source.load(), null).on(profile);
    }

    /** The same experiment in another arithmetic, adapted to it if the source allows that. */
    public Deployment on(@Nullable String pathOrName) {
        if (pathOrName == null) {
            return new Deployment(source, experiment, null);
        }
        Image stored = source.image();
        if (stored != null) {
            if (!pathOrName.equals(stored.profile().name())
                    || source.changes().stream().anyMatch(Change::changesProfile)) {
                throw new BadInputException(source.file() + ": is compiled for "
                        + stored.profile().name() + "; leave out --profile, or export its config for another");
            }
            return running(stored, source.file().toString());
        }
        return in(source.profile(pathOrName));
    }

    private Deployment in(Profile profile) {
        return adapted(source, Adaptation.of(source, experiment, profile));
    }

    public static Deployment adapted(Source source, Adaptation adaptation) {
        adaptation.check(source.adapt());
        Map<Variables.Key, MeasuredRange> measured =
                MeasuredRange.of(source, adaptation.experiment(), adaptation.profile());
        return new Deployment(
                source,
                adaptation.experiment(),
                new Fixed(adaptation.compile(measured), adaptation.warnings(), measured, ""));
    }

    /** An image that came from elsewhere stays as it is. */
    public Deployment with(Rewrite rewrite) {
        Deployment plain = new Deployment(source, rewrite.apply(experiment), null);
        return fixed == null
                ? plain
                : fixed.origin().isEmpty()
                        ? plain.in(rewrite.profile().apply(fixed.profile()))
                        : plain.running(fixed.image(), fixed.origin());
    }

    /** Empty where the compiler refuses the result. */
    public Optional<Deployment> tryWith(Rewrite rewrite) {
        try {
            return Optional.of(with(rewrite));
        } catch (BadInputException refused) {
            return Optional.empty();
        }
    }

    /** The same protocol on another image of the same shape. */
    public Deployment running(Image image, String origin) {
        Function<Layout, List<String>> parts = layout -> Stream.concat(
                        layout.groups().stream().map(group -> group.name() + " " + group.shape()),
                        layout.links().stream()
                                .map(link -> link.name() + " (" + link.wiring().synapses() + " synapses)"))
                .toList();
        if (!parts.apply(image.layout()).equals(parts.apply(experiment.plan().layout()))
                || image.layout().dtMs() != experiment.network().dtMs()) {
            throw new BadInputException(origin + ": holds " + String.join(", ", parts.apply(image.layout())) + " at "
                    + Names.of(image.layout().dtMs()) + " ms a step, which is not the network of " + experiment.name()
                    + "; name the config that it was exported from");
        }
        return new Deployment(source, experiment, new Fixed(image, Set.of(), Map.of(), origin));
    }

    /** With an image that differs from its own only in the profile's settings. */
    public Deployment holding(Image variant) {
        Fixed own = compiled();
        return new Deployment(source, experiment, new Fixed(variant, own.warnings(), own.measured(), own.origin()));
    }

    public String arithmetic() {
        return fixed == null ? "float" : fixed.profile().name();
    }

    /** The fixed-point side, which the caller knows to be there. */
    public Fixed compiled() {
        return Objects.requireNonNull(fixed);
    }

    /** What a user must know to read its results. */
    public List<String> notices() {
        return fixed == null
                ? cautions()
                : Stream.of(
                                cautions().stream(),
                                Stream.of(fixed.profile().about().caveat()).filter(caveat -> !caveat.isEmpty()),
                                fixed.image().adaptations().stream().map(change -> "adapted: " + change),
                                fixed.warnings().stream())
                        .flatMap(lines -> lines)
                        .toList();
    }

    /** Where the source may have been taken for something that it is not. */
    private List<String> cautions() {
        return Stream.concat(source.cautions().stream(), experiment.protocol().cautions().stream())
                .toList();
    }

    public Backend start(int seed) {

        Budget.check(
                problem -> new BadInputException(source.file() + ": " + problem), "a run in " + arithmetic(), bytes());
        return fixed == null
                ? ReferenceEngine.of(experiment.plan(), Lanes.AVAILABLE)
                : fixed.target().start(fixed.image(), seed, false);
    }

    /** Roughly the memory that one engine takes. */
    public double bytes() {
        Layout layout = experiment.plan().layout();
        double bytes = layout.groups().stream()
                .mapToDouble(group -> group.size()
                        * (BYTES_PER_NEURON * (1.0 + group.channels().size() / 2.0)))
                .sum();
        for (int e = 0; e < layout.links().size(); e++) {
            Wiring wiring = layout.links().get(e).wiring();
            int each = fixed == null
                    ? Double.BYTES
                    : fixed.profile().isGeneric()
                                    && fixed.image()
                                                    .links()
                                                    .get(e)
                                                    .slot(VariableKey.WEIGHT)
                                                    .format()
                                                    .bits()
                                            <= Short.SIZE
                            ? Short.BYTES
                            : Integer.BYTES;
            bytes += (double) wiring.weights() * each
                    + wiring.pattern() * BYTES_PER_LISTED_SYNAPSE
                    + wiring.axons() * BYTES_PER_AXON;
        }
        return bytes;
    }

    /** As {@link #start}, but it may be slow: rounding is tallied. */
    public Backend startMetered(int seed) {
        return compiled().target().start(compiled().image(), seed, true);
    }

    /** A SHA-256 of all that its runs depend on; what a profile is called plays no part. */
    public String identity() {
        return fixed == null
                ? experiment.digest()
                : Digest.of(
                        experiment.digest(),
                        fixed.profile().arithmetic(),
                        fixed.origin().isEmpty()
                                ? experiment.terms().measuresRanges()
                                : fixed.image().blocks());
    }

    public Run run(int seed) {
        return experiment.run(start(seed), seed, Session.Observer.NONE);
    }
}
