package org.spikefix.chip;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.ToLongFunction;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.io.Names;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.NeuronRewrites;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.SynapseRewrites;

/** The refusals that several chips share, with their remedies. */
public record FeatureCheck(Fit fit, PostPopulation post) {
    /** What none of the chips has in its stock form. */
    public static List<FeatureCheck> of(Plan plan, Fit fit) {
        for (int e = 0; e < plan.links().size(); e++) {
            Layout.Link link = plan.layout().links().get(e);
            Block block = plan.links().get(e);
            if (link.depressing()) {
                fit.refuse(block, "short-term depression", new SynapseRewrites(link.name()).withoutShortTerm());
            }
            if (link.carriesPotential() || plan.layout().isSource(link.target())) {
                fit.refuse(
                        block,
                        link.carriesPotential() ? "potentials in place of spikes" : "a spike source as its target");
            }
        }
        List<FeatureCheck> all = PostPopulation.of(plan).stream()
                .map(post -> new FeatureCheck(fit, post))
                .toList();
        all.forEach(FeatureCheck::common);
        return all;
    }

    private void common() {
        if (post.group().competitive()) {
            refuse("winner-take-all");
        }
        if (post.group().homeostatic()) {
            refuse("homeostasis", post.rewrites().withoutHomeostasis());
        }
        if (post.group().channels().stream().anyMatch(channel -> channel.taps() > 0)) {
            refuse("a kernel receptor");
        }
    }

    public void refuse(String feature) {
        fit.refuse(post.block(), feature);
    }

    public void refuse(String feature, Rewrite remedy) {
        fit.refuse(post.block(), feature, remedy);
    }

    /**
     * A projection's weights share one unit on a chip, so a weight must do the same in each neuron, but for the factor that
     * the chip itself gives it there.
     */
    public void evenGains(NeuronRewrites.ByReceptor own, double tolerance) {
        int[] channels = post.channels();
        if (Arrays.stream(channels)
                .noneMatch(c -> PostPopulation.differ(post.each(i -> post.gain(c, i) / own.at(c, i)), tolerance))) {
            return;
        }
        int[] filtered =
                Arrays.stream(channels).filter(c -> c != Projection.DIRECT).toArray();
        boolean foldable = filtered.length > 0
                && !post.learns()
                && post.group().dynamics() instanceof Layout.Leaky
                && Arrays.stream(filtered)
                        .noneMatch(c -> PostPopulation.differ(
                                post.each(i -> own.at(c, i) / own.at(filtered[0], i)), tolerance));
        refuse(
                "neurons that differ in what a weight does to them",
                foldable
                        ? post.rewrites()
                                .gainsIntoWeights(post.each(i -> own.at(filtered[0], i) / own.at(filtered[0], 0)))
                        : post.rewrites().sharedTimeConstants());
    }

    public void noConductance() {
        if (post.group().channels().stream().anyMatch(Layout.Channel::conductance)) {
            refuse("conductances");
        }
    }

    /** A LIF that integrates, tests, and then resets in the given way. */
    public void leaky(Layout.Leaky leaky, Neuron.Reset reset, int longestRefractorySteps) {
        String feature = "the reset '" + Names.of(leaky.reset()) + "'";
        if (leaky.reset() != reset && reset.subtracts()) {
            refuse(
                    feature,
                    post.rewrites()
                            .resetBySubtraction(!leaky.reset().subtracts()
                                    && Values.of(post.block().values(ConstantKey.RESET))
                                                    .largestMagnitude()
                                            > 0));
        } else if (leaky.reset() != reset && leaky.reset() == Neuron.Reset.SUBTRACT_AND_SKIP) {
            refuse(
                    feature,
                    leaky.refractorySteps() < longestRefractorySteps
                            ? post.rewrites().resetAndHold()
                            : post.rewrites().resetBelow(skippedInput()));
        } else if (leaky.reset() != reset) {
            refuse(
                    feature,
                    leaky.reset().subtracts()
                            ? post.rewrites().resetToValue(leaky.mostSpikes() > 1)
                            : post.rewrites().withoutPeak());
        }
        if (leaky.refractorySteps() > longestRefractorySteps) {
            refuse(
                    "a refractory time of " + leaky.refractorySteps() + " steps",
                    post.rewrites()
                            .lif(
                                    "it becomes " + longestRefractorySteps,
                                    lif -> lif.refractorySteps = longestRefractorySteps));
        }
    }

    /** A guess, in thresholds, at what a neuron gets as it fires: half of the neighbours that excite it at once fire with it. */
    private double skippedInput() {
        double volley = 0;
        for (PostPopulation.Feed feed : post.feeds()) {
            Wiring wiring = feed.link().wiring();
            double[] weights = feed.block().values(ConstantKey.WEIGHT);
            if (feed.link().source() == post.index() && wiring.longestDelay() == 0) {
                volley += Arrays.stream(weights)
                                .map(w -> Math.max(0, w))
                                .average()
                                .orElse(0)
                        * wiring.synapses()
                        / post.group().size()
                        * post.gain(feed.link().channel(), 0);
            }
        }
        return volley > 0 ? volley / 2 / post.each(ConstantKey.THRESHOLD).largestMagnitude() : 0;
    }

    public void delays(PostPopulation.Feed feed, int least, int most) {
        Wiring wiring = feed.link().wiring();
        int shortest = wiring.shortestDelay();
        if (shortest < least || wiring.longestDelay() > most) {

            fit.refuseTiming(
                    feed.block(),
                    "a delay of " + (shortest < least ? shortest : wiring.longestDelay()) + " steps, where "
                            + (least == most
                                    ? "it must be " + least
                                    : shortest < least ? "the least is " + least : "the most is " + most),
                    shortest == wiring.longestDelay()
                            ? feed.rewrites()
                                    .delaysWithin(least, most)
                                    .saying("it becomes " + (shortest < least ? least : most))
                            : feed.rewrites().delaysWithin(least, most));
        }
    }

    /** Sends a projection to another receptor, with its weights scaled to give the same charge. */
    public void reroute(PostPopulation.Feed feed, String feature, int channel) {
        fit.refuse(
                feed.block(),
                feature,
                feed.rewrites()
                        .toReceptor(
                                channel,
                                channel == Projection.DIRECT
                                        ? "the direct input"
                                        : "the receptor '" + post.channel(channel) + "'",
                                post.each(i -> post.charge(feed.link().channel(), i) / post.charge(channel, i))));
    }

    /** Whether every receptor is a decaying current, so that weights can move from one to another. */
    public boolean currentsOnly() {
        return post.group().channels().stream().noneMatch(channel -> channel.conductance() || channel.taps() > 0);
    }

    public void noLearning(PostPopulation.Feed feed, String feature) {
        fit.refuse(feed.block(), feature, feed.rewrites().withoutLearning());
    }

    /** A number for each population, which is 0 for sources. */
    public static IntToLongFunction ofNeurons(Plan plan, ToLongFunction<PostPopulation> used) {
        return p -> plan.layout().isSource(p) ? 0 : used.applyAsLong(new PostPopulation(plan, p));
    }
}
