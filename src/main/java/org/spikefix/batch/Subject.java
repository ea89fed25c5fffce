package org.spikefix.batch;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.spikefix.config.Change;
import org.spikefix.config.ProfileReader;
import org.spikefix.config.Source;
import org.spikefix.engine.Backend;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.image.Image;
import org.spikefix.profile.Profile;
import org.spikefix.protocol.Experiment;
import org.spikefix.protocol.Run;
import org.spikefix.protocol.Session;
import org.spikefix.target.generic.GenericCompiler;
import org.spikefix.target.generic.GenericEngine;

/**
 * An experiment in one arithmetic, ready to run with any seed.
 *
 * @param fixed null for float
 */
public record Subject(Source source, Experiment experiment, @Nullable Fixed fixed) {
    /** A profile, as the user named it and as read, and the network compiled for it. */
    public record Fixed(String pathOrName, Profile profile, Image image) {
        /** All that the profile decides, as text that stays the same between releases. */
        public String arithmetic() {
            return ProfileReader.write(new Profile("", "", "", profile.precisions()));
        }
    }

    /** {@code profile} is a path or a name; null means float. */
    public static Subject of(Source source, @Nullable String profile) {
        return new Subject(source, source.load(), null).on(profile);
    }

    /** The same experiment in another arithmetic. */
    public Subject on(@Nullable String pathOrName) {
        if (pathOrName == null) {
            return new Subject(source, experiment, null);
        }
        Profile profile = source.profile(pathOrName);
        return new Subject(
                source,
                experiment,
                new Fixed(pathOrName, profile, GenericCompiler.compile(experiment.plan(), profile)));
    }

    public Subject with(List<Change> changes) {
        Source changed = source.with(changes);
        boolean sameExperiment = changed.document() == source.document();
        return new Subject(changed, sameExperiment ? experiment : changed.load(), null)
                .on(fixed == null ? null : fixed.pathOrName());
    }

    public String arithmetic() {
        return fixed == null ? "float" : fixed.profile().name();
    }

    /** The fixed-point side, which the caller knows to be there. */
    public Fixed compiled() {
        return Objects.requireNonNull(fixed);
    }

    public Backend start(int seed) {
        return fixed == null
                ? ReferenceEngine.of(experiment.plan())
                : GenericEngine.of(fixed.image(), seed, GenericEngine.Kernels.fastest());
    }

    /** As {@link #start}, but slow: every rounding is tallied. */
    public Backend startMetered(int seed) {
        return GenericEngine.of(compiled().image(), seed, GenericEngine.Kernels.METERED);
    }

    /** The same, with another image in place of the compiled one. Its profile's name must tell it from that. */
    public Subject running(Image image) {
        return new Subject(
                source,
                experiment,
                new Fixed(compiled().pathOrName(), compiled().profile(), image));
    }

    /** Equal for subjects that give the same runs, whatever their profiles are called. */
    public List<Object> identity() {
        String config = source.document().toString();
        if (fixed == null) {
            return List.of(config);
        }
        String image = fixed.image().profile();
        return List.of(config, fixed.arithmetic(), image.equals(fixed.profile().name()) ? "" : image);
    }

    public Run run(int seed) {
        return experiment.run(start(seed), seed, Session.Observer.NONE);
    }
}
