package org.spikefix.run;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.chip.Chips;
import org.spikefix.chip.Fit;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.format.config.Source;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;

/**
 * An experiment, changed as far as its source allows to what a chip can do.
 *
 * @param remedied the refusals whose remedies were applied, in order
 * @param fit of the changed network
 */
public record Adaptation(Experiment experiment, Profile profile, List<Fit.Refusal> remedied, Fit fit) {
    /** One remedy may bring another refusal to light. */
    private static final int MOST_ROUNDS = 32;

    public static Adaptation of(Source source, Experiment experiment, Profile profile) {
        return of(source, experiment, profile, Map.of());
    }

    /** The key of a remedy's free parameter among the choices. */
    public static String key(Fit.Refusal refusal, Rewrite.Parameter parameter) {
        return "'" + refusal.owner().name() + "': " + parameter.name();
    }

    /** @param choices values for free parameters; the others keep their usual ones */
    public static Adaptation of(Source source, Experiment experiment, Profile given, Map<String, Double> choices) {
        Profile profile = given.isGeneric() && !experiment.network().hasEquations() ? given.withoutOptional() : given;
        if (!profile.isGeneric() && experiment.network().hasEquations()) {
            Fit fit = new Fit();
            Plan plan = experiment.plan();
            IntStream.range(0, plan.blocks().size())
                    .filter(b -> plan.layout().routines(b) != null)
                    .forEach(b -> fit.refuse(
                            plan.blocks().get(b),
                            (b < plan.groups().size() ? "neurons" : "synapses")
                                    + " given as equations, which only generic profiles run"));
            return new Adaptation(experiment, profile, List.of(), fit);
        }
        Experiment current = profile.isGeneric()
                        || Chips.of(profile.target()).sharesKernels()
                        || !experiment.network().hasConvolution()
                ? experiment
                : experiment.with(experiment.network().unrolled());
        List<Fit.Refusal> remedied = new ArrayList<>();
        for (int round = 0; ; round++) {
            Fit fit = new Fit();
            Chips.of(profile.target()).examine(current.plan(), profile, fit);
            List<Fit.Refusal> next = independent(
                    current.network(),
                    fit.refusals().stream()
                            .filter(refusal -> refusal.remedy() != null
                                    && (source.adapt() || (refusal.timing() && source.isGraph())))
                            .map(refusal -> chosen(refusal, choices))
                            .toList());
            if (next.isEmpty() || round == MOST_ROUNDS) {
                Chips.of(profile.target()).place(current, profile, fit);
                return new Adaptation(current, profile, remedied, fit);
            }
            for (Fit.Refusal refusal : next) {
                current = Objects.requireNonNull(refusal.remedy()).apply(current);
            }
            remedied.addAll(next);
        }
    }

    private static Fit.Refusal chosen(Fit.Refusal refusal, Map<String, Double> choices) {
        Rewrite remedy = Objects.requireNonNull(refusal.remedy());
        for (int k = 0; k < remedy.parameters().size(); k++) {
            Rewrite.Parameter parameter = remedy.parameters().get(k);
            Double value = choices.get(key(refusal, parameter));
            remedy = value == null ? remedy : parameter.at().apply(value);
        }
        return new Fit.Refusal(refusal.owner(), refusal.feature(), remedy, refusal.timing());
    }

    /** A remedy holds only for the plan that it was made from. So a round changes each part once, and neurons before synapses. */
    private static List<Fit.Refusal> independent(Network network, List<Fit.Refusal> refusals) {
        boolean neurons = refusals.stream()
                .anyMatch(refusal -> network.isPopulation(refusal.owner().name()));
        Set<String> changed = new HashSet<>();
        return refusals.stream()
                .filter(refusal -> network.isPopulation(refusal.owner().name()) == neurons
                        && changed.add(refusal.owner().name()))
                .toList();
    }

    /** A sentence for each remedy. */
    public List<String> changes() {
        return remedied.stream()
                .map(refusal -> refusal.sentence() + ": "
                        + Objects.requireNonNull(refusal.remedy()).sentence())
                .toList();
    }

    void check(boolean adapting) {
        if (!fit.refusals().isEmpty()) {
            boolean adaptable = !adapting && fit.refusals().stream().allMatch(refusal -> refusal.remedy() != null);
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
    }

    /** Those of the fit, and one for each broken limit. */
    Set<String> warnings() {
        Set<String> warnings = new LinkedHashSet<>(fit.warnings());
        fit.limits().stream()
                .filter(Fit.Limit::broken)
                .forEach(limit -> warnings.add(
                        "does not fit the real chip: " + limit.sentence() + ", most by '" + limit.owner() + "'"));
        return warnings;
    }

    Image compile(Map<Variables.Key, MeasuredRange> ranges) {
        Network network = withRepeats(MeasuredRange.pinned(experiment.network(), ranges));
        Plan plan = ranges.isEmpty() && network.equals(experiment.network()) ? experiment.plan() : Plan.of(network);
        return Chips.of(profile.target())
                .compile(plan, profile)
                .withLearnedApart()
                .adapted(changes());
    }

    /** Tells each projection of a Poisson source how many spikes a sender may have in a step: 5 deviations above the mean. */
    private Network withRepeats(Network network) {
        Network told = network;
        for (Projection projection : network.projections()) {
            double mean = experiment.inputs().values().stream()
                    .mapToDouble(input -> input instanceof Input.Poisson poisson
                                    && poisson.repeats()
                                    && poisson.cells().population() == projection.source()
                            ? poisson.peak(network.dtMs())
                            : 0)
                    .sum();
            if (mean > 0) {
                told = told.withHints(
                        projection.name(),
                        hints -> hints.withFallback(VariableKey.SPIKES, Math.ceil(mean + 5 * Math.sqrt(mean))));
            }
        }
        return told;
    }
}
