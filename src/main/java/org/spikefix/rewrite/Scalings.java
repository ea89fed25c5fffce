package org.spikefix.rewrite;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.spikefix.engine.Variables;
import org.spikefix.io.Names;
import org.spikefix.network.Hints;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** Rewrites that change magnitudes. Each free parameter counts doublings, so 0 changes nothing. */
public final class Scalings {
    private Scalings() {}

    private static Rewrite doublings(String name, double low, double high, DoubleFunction<Rewrite> byFactor) {
        return Rewrite.free(name, 0, low, high, doublings -> byFactor.apply(StrictMath.pow(2, doublings)));
    }

    /** Moves a LIF's threshold away from its reset level, or toward it. */
    public static Rewrite threshold(String population, double low, double high) {
        return doublings("the threshold of '" + population + "'", low, high, factor -> threshold(population, factor));
    }

    /** The same for several at once, which keeps their balance. */
    public static Rewrite thresholds(List<String> populations, double low, double high) {
        return doublings("all thresholds", low, high, factor -> populations.stream()
                .map(population -> threshold(population, factor))
                .reduce(Rewrite.NONE, Rewrite::then)
                .saying("all thresholds lie " + Names.of(factor) + " times as far from their resets"));
    }

    private static Rewrite threshold(String population, double factor) {
        return new NeuronRewrites(population)
                .lif(
                        "the threshold of '" + population + "' lies " + Names.of(factor)
                                + " times as far from its reset",
                        lif -> lif.threshold = lif.reset.subtracts()
                                ? lif.threshold.map(v -> v * factor)
                                : lif.threshold.with(lif.resetTo, (v, reset) -> reset + (v - reset) * factor));
    }

    public static Rewrite weights(String projection) {
        return doublings(
                "the weights of '" + projection + "'",
                -1,
                1,
                factor -> Rewrite.ofProjection(
                        projection,
                        "the weights of '" + projection + "' are " + Names.of(factor) + " times as strong",
                        p -> p.scaled(factor)));
    }

    /** Of every rule whose steps are not the chip's own. */
    public static Rewrite learningSteps() {
        return doublings(
                "the learning steps",
                -1,
                3,
                factor -> Rewrite.ofNetwork(
                        "learning steps are " + Names.of(factor) + " times as large",
                        network -> new Network(
                                network.dtMs(),
                                network.populations(),
                                network.projections().stream()
                                        .map(p -> {
                                            Plasticity old = p.plasticity();
                                            return old == null || !hasFreeSteps(p)
                                                    ? p
                                                    : p.withPlasticity(new Plasticity(
                                                            old.rule().scaled(factor), old.lower(), old.upper()));
                                        })
                                        .toList())));
    }

    public static boolean hasFreeSteps(Projection projection) {
        Plasticity plasticity = projection.plasticity();
        return plasticity != null
                && !(plasticity.rule() instanceof Plasticity.Programmed
                        || plasticity.rule() instanceof Plasticity.Sdsp);
    }

    /** From the present range, by whole doublings. Weights beyond a narrower one are clipped. */
    public static Rewrite range(Variables.Key key, double present, int low, int high) {
        return Rewrite.free("whole doublings of the range of " + key, 0, low, high, doublings -> {
            double range = Math.scalb(present, (int) Math.rint(doublings));
            boolean clips = key.name().equals(VariableKey.WEIGHT) && range < present;
            return Rewrite.ofNetwork(
                    key + " spans " + Names.of(range) + " in place of " + Names.of(present)
                            + (clips ? ", and stronger weights are clipped" : ""),
                    network -> (clips ? network.withProjection(key.owner(), p -> clipped(p, range)) : network)
                            .withHints(key.owner(), hints -> hints.withRange(key.name(), range)));
        });
    }

    private static Projection clipped(Projection projection, double range) {
        DoubleUnaryOperator clip = w -> Math.max(-range, Math.min(range, w));
        Plasticity old = projection.plasticity();
        return projection
                .with(projection.weights().map(clip))
                .withPlasticity(
                        old == null
                                ? null
                                : new Plasticity(
                                        old.rule(),
                                        old.lower().map(clip),
                                        old.upper().map(clip)));
    }

    /** Multiplies each neuron's levels and bias by a factor of its own, as its incoming weights have been. It then fires as before. */
    public static Population levels(Population population, Values factors) {
        UnaryOperator<Values> times =
                values -> values.largestMagnitude() == 0 ? values : values.with(factors, (v, factor) -> v * factor);
        Hints hints = population.hints();
        for (Map.Entry<VariableKey, Double> range : population.hints().ranges().entrySet()) {
            hints = hints.withRange(range.getKey(), range.getValue() * factors.largestMagnitude());
        }
        return population.with(hints).with(((Neuron.Lif) population.neuron()).with(lif -> {
                    lif.threshold = times.apply(lif.threshold);
                    lif.rest = times.apply(lif.rest);
                    lif.initial = times.apply(lif.initial);
                    lif.resetTo = times.apply(lif.resetTo);
                    lif.bias = times.apply(lif.bias);
                    lif.lowerBound = lif.lowerBound == null ? null : times.apply(lif.lowerBound);
                }));
    }
}
