package org.spikefix.chip;
import org.spikefix.compile.ConstantKey;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Wiring;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;

/** The refusals that several chips share, with their remedies. */
public record FeatureCheck(Fit fit, PostPopulation post) {
    /** What none of the chips has in its stock form. */
    public static List<FeatureCheck> of(Plan plan, Fit fit) {
        for (int e = 0; e < plan.links().size(); e++) {
            Layout.Link link = plan.layout().links().get(e);
            Block block = plan.links().get(e);
            if (link.depressing()) {
                fit.refuse(block, "short-term depression", "it is left out", "short_term", "null");
            }
            if (link.carriesPotential() || plan.layout().isSource(link.target())) {
                fit.refuse(
                        block,
                        link.carriesPotential() ? "potentials in place of spikes" : "a spike source as its target");
            }
        }
        List<FeatureCheck> all =
                PostPopulation.of(plan).stream().map(post -> new FeatureCheck(fit, post)).toList();
        all.forEach(FeatureCheck::common);
        return all;
    }

    private void common() {
        if (post.group().competitive()) {
            refuse("winner-take-all");
        }
        if (post.group().homeostatic()) {
            Fit.Remedy remedy = Fit.remedy(post.block(), "it is left out, with a gain of 1", "homeostasis", "null");
            post.group().channels().forEach(c -> remedy.settings()
                    .put(List.of("populations", post.group().name(), "receptors", c.name(), "scaled"), "null"));
            fit.refuse(post.block(), "homeostasis", remedy);
        }
        if (post.group().channels().stream().anyMatch(channel -> channel.taps() > 0)) {
            refuse("a kernel receptor");
        }
    }

    public void refuse(String feature) {
        fit.refuse(post.block(), feature);
    }

    /** One register, or one scale, serves the whole population for these and for its receptors. */
    public void shared(ConstantKey... names) {
        post.block().constants().forEach((name, constant) -> {
            DoubleSummaryStatistics values = Arrays.stream(constant.values()).summaryStatistics();
            if ((List.of(names).contains(name) || post.group().channels().stream().map(Layout.Channel::name).anyMatch(c -> List.of(ConstantKey.decay(c), ConstantKey.gain(c), ConstantKey.shunt(c)).contains(name)))
                    && values.getMax() - values.getMin() > 1e-6 * Math.abs(values.getMax())) {
                refuse("neurons that differ in " + name + " (give each kind a population of its own)");
            }
        });
    }

    public void noConductance() {
        if (post.group().channels().stream().anyMatch(Layout.Channel::conductance)) {
            refuse("conductances");
        }
    }

    /** A LIF that integrates, tests, and then resets in the given way. */
    public void leaky(Layout.Leaky leaky, Neuron.Reset reset, int longestRefractorySteps) {
        if (leaky.reset() != reset) {
            fit.refuse(
                    post.block(),
                    "the reset '" + Names.of(leaky.reset()) + "'",
                    reset.subtracts() ? "it subtracts the threshold" : "it resets to 0",
                    "neuron.reset",
                    Names.of(reset),
                    "neuron.peak",
                    "null",
                    "neuron.most_spikes",
                    "null",
                    "neuron.reset_to",
                    reset.subtracts() ? "null" : "0");
        }
        if (leaky.refractorySteps() > longestRefractorySteps) {
            fit.refuse(
                    post.block(),
                    "a refractory time of " + leaky.refractorySteps() + " steps",
                    "it becomes " + longestRefractorySteps,
                    "neuron.refractory_ms",
                    ms(longestRefractorySteps));
        }
    }

    public void delays(PostPopulation.Feed feed, int least, int most) {
        Wiring wiring = feed.link().wiring();
        int shortest =
                IntStream.range(0, wiring.axons()).map(wiring::delay).min().orElse(0);
        if (shortest < least || wiring.longestDelay() > most) {
            int low = Math.max(least, Math.min(most, shortest));
            int high = Math.max(least, Math.min(most, wiring.longestDelay()));
            fit.refuseTiming(
                    feed.block(),
                    "a delay of " + (shortest < least ? shortest : wiring.longestDelay()) + " steps, where "
                            + (least == most
                                    ? "it must be " + least
                                    : shortest < least ? "the least is " + least : "the most is " + most),
                    low == high ? "it becomes " + low : "delays are drawn from " + low + " to " + high,
                    "delay_ms",
                    low == high ? ms(low) : "{uniform: [" + ms(low) + ", " + ms(high) + "]}");
        }
    }

    /** Sends a projection to another receptor, with its weights scaled to give the same charge. */
    public void reroute(PostPopulation.Feed feed, String feature, int channel) {
        IntToDoubleFunction charge = c -> post.gain(c) / (1 - post.decay(c));
        fit.refuse(
                feed.block(),
                feature,
                "it goes to "
                        + (channel == Projection.DIRECT
                                ? "the direct input"
                                : "the receptor '" + post.channel(channel) + "'")
                        + ", with the same charge",
                Stream.concat(
                                Stream.of(
                                        "receptor",
                                        channel == Projection.DIRECT
                                                ? "null"
                                                : "'" + post.channel(channel).replace("'", "''") + "'"),
                                rescaled(
                                        feed,
                                        charge.applyAsDouble(feed.link().channel()) / charge.applyAsDouble(channel)))
                        .toArray(String[]::new));
    }

    /** The settings that multiply a projection's weights, with their bounds and learning steps. */
    public static Stream<String> rescaled(PostPopulation.Feed feed, double factor) {
        return Stream.of(
                "weight_scale", Json.number(factor * feed.block().hints().weightScale()));
    }

    public void noLearning(PostPopulation.Feed feed, String feature) {
        fit.refuse(feed.block(), feature, "its weights stay fixed", "plasticity", "null");
    }

    public String ms(double steps) {
        return Json.number(steps * post.plan().layout().dtMs());
    }

    /** A number for each population, which is 0 for sources. */
    public static IntToLongFunction ofNeurons(Plan plan, ToLongFunction<PostPopulation> used) {
        return p -> plan.layout().isSource(p) ? 0 : used.applyAsLong(new PostPopulation(plan, p));
    }
}
