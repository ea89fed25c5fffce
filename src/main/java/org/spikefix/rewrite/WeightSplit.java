package org.spikefix.rewrite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.io.Names;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Network;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * For a chip whose only bounds are the ends of a word: each weight becomes a fixed part, and a part that learns from 0 up
 * to the width of its band. Widths are rounded to powers of two of the widest, and each width gets a projection.
 *
 * @param name of a projection with pair STDP
 * @param onChip gives the chip's own form of that rule, for weights from 0 to a width
 */
public record WeightSplit(String name, BiFunction<Plasticity.Pair, Double, Plasticity.Rule> onChip) {
    private static final int USUAL_WIDTHS = 7;

    public Rewrite rewrite() {
        return Rewrite.free(
                "the bands, as a share of those asked for",
                1,
                0.5,
                1.5,
                share -> Rewrite.free(
                        "the learning rate, as a share of that asked for",
                        1,
                        0.5,
                        2,
                        rate -> Rewrite.of(
                                "each weight becomes a fixed part, which keeps the name, and a part that learns in '"
                                        + name
                                        + "-learning-N' by the chip's form of the rule, with its band rounded to 1/2^N of the widest; bands under 1/"
                                        + (1 << USUAL_WIDTHS - 1) + " of that do not learn"
                                        + (share == 1 ? "" : "; bands are " + Names.of(share) + " times as wide")
                                        + (rate == 1 ? "" : "; it learns " + Names.of(rate) + " times as fast"),
                                experiment -> experiment
                                        .with(split(experiment.network(), share, rate))
                                        .without(name, SynapseRewrites.OF_RULES))));
    }

    private Network split(Network network, double share, double rate) {
        Projection whole = network.projection(name);
        Plasticity rule = Objects.requireNonNull(whole.plasticity());
        Wiring wiring = whole.wiring();
        Values widths = rule.upper().with(rule.lower(), (high, low) -> high - low);
        double widest = widths.largestMagnitude();
        int pattern = wiring.pattern();
        double[] fixed = new double[Math.max(pattern, whole.weights().size())];
        Arrays.setAll(fixed, whole.weights()::at);
        List<Projection> parts = new ArrayList<>();
        for (int n = 0; n < USUAL_WIDTHS; n++) {
            int halvings = n;
            int[] entries = IntStream.range(0, pattern)
                    .filter(s -> Math.rint(StrictMath.log(widest / widths.at(s)) / StrictMath.log(2)) == halvings)
                    .toArray();
            double width = Math.scalb(share * widest, -n);
            double[] learning = new double[fixed.length / pattern * entries.length];
            for (int k = 0; k < learning.length; k++) {
                int entry = entries[k % entries.length];
                int synapse = k / entries.length * pattern + entry;
                double centre = (rule.lower().at(entry) + rule.upper().at(entry)) / 2;
                learning[k] = Math.max(0, Math.min(width, fixed[synapse] - centre + width / 2));
                fixed[synapse] -= learning[k];
            }
            if (entries.length > 0) {
                parts.add(part(
                        whole,
                        freeName(network, name + "-learning-" + n),
                        entries,
                        Values.of(learning),
                        new Plasticity(
                                onChip.apply((Plasticity.Pair) rule.rule().scaled(rate), width),
                                Values.of(0),
                                Values.of(width))));
            }
        }
        Network kept = network.withProjection(name, p -> p.withPlasticity(null).with(Values.of(fixed)));
        return new Network(
                network.dtMs(),
                network.populations(),
                Stream.concat(kept.projections().stream(), parts.stream()).toList());
    }

    static String freeName(Network network, String wanted) {
        return network.isPopulation(wanted)
                        || network.projections().stream().anyMatch(p -> p.name().equals(wanted))
                ? freeName(network, wanted + "b")
                : wanted;
    }

    private static Projection part(Projection whole, String name, int[] entries, Values weights, Plasticity rule) {
        return new Projection(
                name,
                whole.source(),
                whole.target(),
                whole.receptor(),
                subset(whole.wiring(), entries),
                weights,
                whole.carriesPotential(),
                rule,
                whole.shortTerm(),
                whole.hints().withoutRanges(SynapseRewrites.OF_RULES).withoutRanges(List.of(VariableKey.WEIGHT)));
    }

    /** Some entries of a wiring's pattern, in their order. */
    private static Wiring subset(Wiring wiring, int[] entries) {
        UnaryOperator<int[]> some =
                all -> Arrays.stream(entries).map(entry -> all[entry]).toArray();
        if (wiring instanceof Wiring.Stencil stencil) {
            return new Wiring.Stencil(
                    stencil.height(),
                    stencil.width(),
                    some.apply(stencil.dy()),
                    some.apply(stencil.dx()),
                    stencil.delaySteps());
        } else if (wiring instanceof Wiring.Listed listed) {
            return Wiring.Listed.of(
                    some.apply(wiring.bySynapse(wiring::sender)),
                    some.apply(listed.targets()),
                    some.apply(wiring.bySynapse(wiring::delay)),
                    IntStream.range(0, entries.length).toArray());
        }
        throw new Unhandled(wiring);
    }
}
