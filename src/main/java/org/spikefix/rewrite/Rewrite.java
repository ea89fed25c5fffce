package org.spikefix.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.io.Change;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;

/**
 * A change to an experiment, to the widths of the profile that it runs in, or to both.
 *
 * @param sentence says what it does, to a user
 * @param flags the same as {@code --set} would make it; empty where that is too much to spell
 */
public record Rewrite(
        String sentence,
        UnaryOperator<Experiment> experiment,
        UnaryOperator<Profile> profile,
        List<Change> flags,
        List<Parameter> parameters) {
    public static final Rewrite NONE = of("", UnaryOperator.identity());

    /** A number that a rewrite is free to choose from {@code low} to {@code high}; {@code at} gives it with another. */
    public record Parameter(String name, double value, double low, double high, DoubleFunction<Rewrite> at) {}

    public static Rewrite of(String sentence, UnaryOperator<Experiment> change) {
        return new Rewrite(sentence, change, UnaryOperator.identity(), List.of(), List.of());
    }

    public static Rewrite ofNetwork(String sentence, UnaryOperator<Network> change) {
        return of(sentence, experiment -> experiment.with(change.apply(experiment.network())));
    }

    public static Rewrite ofPopulation(String name, String sentence, UnaryOperator<Population> change) {
        return ofNetwork(sentence, network -> network.withPopulation(name, change));
    }

    public static Rewrite ofProjection(String name, String sentence, UnaryOperator<Projection> change) {
        return ofNetwork(sentence, network -> network.withProjection(name, change));
    }

    /** A family of rewrites, at its usual value. Its members may have free parameters too, which stay free. */
    public static Rewrite free(String name, double usual, double low, double high, DoubleFunction<Rewrite> family) {
        Rewrite chosen = family.apply(usual);
        List<Parameter> parameters = new ArrayList<>();
        parameters.add(new Parameter(name, usual, low, high, value -> free(name, value, low, high, family)));
        for (Parameter inner : chosen.parameters) {
            parameters.add(new Parameter(
                    inner.name,
                    inner.value,
                    inner.low,
                    inner.high,
                    value -> free(
                            name, usual, low, high, outer -> family.apply(outer).with(inner.name, value))));
        }
        return new Rewrite(chosen.sentence, chosen.experiment, chosen.profile, chosen.flags, List.copyOf(parameters));
    }

    /** With another value for one free parameter; itself if it has none of that name. */
    public Rewrite with(String parameter, double value) {
        return parameters.stream()
                .filter(free -> free.name.equals(parameter))
                .findFirst()
                .map(free -> free.at.apply(value))
                .orElse(this);
    }

    public Experiment apply(Experiment before) {
        return experiment.apply(before);
    }

    /** This and then the next, under this one's sentence. */
    public Rewrite then(Rewrite next) {
        return new Rewrite(
                sentence,
                before -> next.apply(apply(before)),
                before -> next.profile.apply(profile.apply(before)),
                Stream.concat(flags.stream(), next.flags.stream()).toList(),
                List.of());
    }

    public Rewrite saying(String words) {
        return new Rewrite(words, experiment, profile, flags, parameters);
    }

    public Rewrite spelt(Change flag) {
        return new Rewrite(sentence, experiment, profile, List.of(flag), parameters);
    }

    /** The flags, ready for a shell. */
    public String shellFlags() {
        return flags.stream()
                .map(change -> "--set " + Text.shellWord(change.toString()))
                .distinct()
                .collect(Collectors.joining(" "));
    }
}
