package org.spikefix.rewrite;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;
import org.spikefix.io.Yaml;
import org.spikefix.network.Convolution;
import org.spikefix.network.Network;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** Changes to one projection. Each keeps all that its sentence does not name. */
public record SynapseRewrites(String name) {
    static final List<VariableKey> OF_RULES = List.of(
            VariableKey.TRACE,
            VariableKey.PRE_TRACE,
            VariableKey.POST_TRACE,
            VariableKey.CHANGE,
            VariableKey.MODULATION);

    private Rewrite dropping(List<VariableKey> variables) {
        return Rewrite.of("", experiment -> experiment.without(name, variables));
    }

    private Rewrite plasticity(String sentence, UnaryOperator<Plasticity> change) {
        return Rewrite.ofProjection(
                name, sentence, p -> p.withPlasticity(change.apply(Objects.requireNonNull(p.plasticity()))));
    }

    public Rewrite withoutShortTerm() {
        return Rewrite.free("the steady efficacy", 1, 0.5, 1.25, efficacy -> Rewrite.ofProjection(
                        name,
                        "it is left out" + (efficacy == 1 ? "" : ", with the weights times " + Names.of(efficacy)),
                        p -> p.withoutShortTerm().scaled(efficacy))
                .then(dropping(List.of(VariableKey.EFFICACY))));
    }

    public Rewrite withoutLearning() {
        return Rewrite.ofProjection(name, "its weights stay fixed", p -> p.withPlasticity(null))
                .then(dropping(OF_RULES));
    }

    /** Moves only the delays that lie outside the limits. A classifier gets the steps by which its answer then comes later. */
    public Rewrite delaysWithin(int least, int most) {
        return Rewrite.of(
                least == most
                        ? "all become " + least
                        : "those beyond " + least + " to " + most + " move to the nearer end",
                before -> {
                    Experiment after = before.with(before.network()
                            .withProjection(name, p -> p.withDelays(delay -> Math.max(least, Math.min(most, delay)))));
                    // Another protocol may not yet suit a network that is only half adapted.
                    if (!before.procedure().keys().get("kind").text("").equals("classify")
                            || !(before.protocol() instanceof Classification task)) {
                        return after;
                    }
                    int later = latency(after.network(), task) - latency(before.network(), task);
                    int extra = before.procedure().keys().get("extra_steps").integer(0, Integer.MAX_VALUE, 0) + later;
                    return later <= 0
                            ? after
                            : after.with(after.procedure().with("extra_steps", Yaml.value("" + extra, "--adapt")));
                });
    }

    /** The fewest steps in which the input reaches the output. */
    private static int latency(Network network, Classification task) {
        int[] steps = new int[network.populations().size()];
        Arrays.fill(steps, Integer.MAX_VALUE / 2);
        steps[task.samples().input()] = 0;
        for (int round = 0; round < steps.length; round++) {
            network.projections()
                    .forEach(p -> steps[p.target()] = Math.min(
                            steps[p.target()], steps[p.source()] + p.wiring().shortestDelay()));
        }
        return steps[task.output()];
    }

    /** The {@code factors}, by target, keep the charge that a spike delivers. */
    public Rewrite toReceptor(int receptor, String called, Values factors) {
        return Rewrite.free(
                "the share of the charge",
                1,
                0.5,
                2,
                share -> Rewrite.ofProjection(
                        name,
                        "it goes to " + called + ", with "
                                + (share == 1 ? "the same charge" : Names.of(share) + " times the charge"),
                        p -> scaled(p.withReceptor(receptor), factors.map(factor -> factor * share))));
    }

    /** Weights beyond the new bounds move to them. */
    public Rewrite bounds(String sentence, double lower, double upper) {
        return plasticity(sentence, old -> new Plasticity(old.rule(), Values.of(lower), Values.of(upper)))
                .then(Rewrite.ofProjection(
                        name, "", p -> p.with(p.weights().map(w -> Math.max(lower, Math.min(upper, w))))));
    }

    public Rewrite rule(Plasticity.Rule rule) {
        return plasticity("", old -> new Plasticity(rule, old.lower(), old.upper()));
    }

    /** For a {@link Plasticity.Pair}. */
    public Rewrite deferred() {
        return plasticity("its updates wait for the sender's next spike", old -> {
                    Plasticity.Pair pair = (Plasticity.Pair) old.rule();
                    return new Plasticity(
                            new Plasticity.Deferred(
                                    new Plasticity.Deferral(Plasticity.Pairs.ALL, false, true),
                                    Values.of(pair.aPlus(), pair.aMinus(), 0, 0),
                                    Values.of(pair.tauPlusMs(), pair.tauMinusMs(), 20, 20)),
                            old.lower(),
                            old.upper());
                })
                .then(dropping(OF_RULES));
    }

    /** Multiplies each weight by its target's factor. Weights that learn share a rule, so they all get the mean. */
    static Projection scaled(Projection projection, Values factors) {
        if (factors.span().getMin() == factors.span().getMax() || projection.plasticity() != null) {
            return projection.scaled(
                    factors.span().getMin() == factors.span().getMax()
                            ? factors.at(0)
                            : factors.span().getAverage());
        }
        Wiring wiring = projection.wiring();
        Values weights = projection.weights();
        if (wiring instanceof Convolution kernel) {
            // A map's neurons share their weights.
            int area = kernel.y().outputs() * kernel.x().outputs();
            double[] all = factors.toArray();
            double[] byMap = IntStream.range(0, kernel.maps())
                    .mapToDouble(map -> Stats.mean(all, map * area, (map + 1) * area))
                    .toArray();
            return projection
                    .scaled(factors.largestMagnitude())
                    .with(Values.of(IntStream.range(0, kernel.pattern())
                            .mapToDouble(
                                    e -> weights.at(e % weights.size()) * byMap[e / (kernel.pattern() / kernel.maps())])
                            .toArray()));
        }
        return projection
                .scaled(factors.largestMagnitude())
                .with(Values.of(IntStream.range(0, wiring.synapses())
                        .mapToDouble(s -> weights.at(s % weights.size()) * factors.at(wiring.target(s)))
                        .toArray()));
    }
}
