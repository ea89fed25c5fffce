package org.spikefix.run;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.spikefix.io.Change;
import org.spikefix.format.config.Source;
import org.spikefix.chip.Chips;
import org.spikefix.compile.Image;
import org.spikefix.io.Yaml;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.chip.Fit;

/**
 * A network, changed as far as its source allows to what a target can do.
 *
 * @param changes a sentence for each
 * @param fit of the changed network
 */
public record Adaptation(Source source, Experiment experiment, Profile profile, List<String> changes, Fit fit) {
    /** One remedy may bring another refusal to light. */
    private static final int MOST_ROUNDS = 6;

    public static Adaptation of(Source source, Experiment experiment, Profile profile) {
        Source changed = source;
        Experiment current = experiment;
        List<String> sentences = new ArrayList<>();
        for (int round = 0; ; round++) {
            Fit fit = new Fit();
            Chips.of(profile.target()).examine(current.plan(), profile, fit);
            List<Change> changes = new ArrayList<>();
            for (Fit.Refusal refusal : fit.refusals()) {
                Fit.Remedy remedy = refusal.remedy();
                if (round < MOST_ROUNDS
                        && remedy != null
                        && (source.adapt() || (remedy.timing() && Source.hasEnding(source.file(), ".nir")))) {
                    sentences.add(refusal.sentence() + ": " + remedy.what());
                    remedy.settings()
                            .forEach((path, value) -> changes.add(new Change(path, Yaml.value(value, "--adapt"))));
                }
            }
            if (changes.isEmpty()) {
                return new Adaptation(changed, current, profile, sentences, fit);
            }
            changed = changed.with(changes);
            current = changed.load();
        }
    }

    Image compile() {
        if (!fit.refusals().isEmpty()) {
            boolean adaptable =
                    !source.adapt() && fit.refusals().stream().allMatch(refusal -> refusal.remedy() != null);
            throw fit.refusals()
                    .get(0)
                    .owner()
                    .hints()
                    .error(profile.name() + " cannot run this network: "
                            + fit.refusals().stream()
                                    .limit(3)
                                    .map(Fit.Refusal::sentence)
                                    .collect(Collectors.joining("; "))
                            + (fit.refusals().size() > 3 ? "; and more" : "") + ". "
                            + (adaptable ? "--adapt allows the nearest thing that it can do; " : "")
                            + "'spikefix check' lists all");
        }
        fit.limits().stream().filter(Fit.Limit::broken).forEach(limit -> fit.warnings()
                .add("does not fit the real chip: " + limit.name() + " " + limit.used() + " of " + limit.available()
                        + ", most by '" + limit.owner() + "'"));
        return Chips.of(profile.target()).compile(experiment.plan(), profile).adapted(changes);
    }
}
