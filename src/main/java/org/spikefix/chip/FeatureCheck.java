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
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.NeuronRewrites;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.SynapseRewrites;

/** The refusals that several chips share, with their remedies. */
public record FeatureCheck(Fit fit, PostPopulation post) {
    /** The share of a neuron's neighbours that is taken to fire with it. It was chosen on a sheet of travelling waves. */
    private static final double FIRING_TOGETHER = 0.375;

    /** What none of the chips has in its stock form. */
    public static List<FeatureCheck> of(Plan plan, Fit fit) {
        return of(plan, fit, false);
    }

    /** {@code graded} tells whether the chip's spikes can carry values. */
    public static List<FeatureCheck> of(Plan plan, Fit fit, boolean graded) {
        return of(plan, fit, graded, false);
    }

    /** {@code floors} tells whether its potentials can have a lower bound. */
    public static List<FeatureCheck> of(Plan plan, Fit fit, boolean graded, boolean floors) {
        for (int e = 0; e < plan.links().size(); e++) {
            Layout.Link link = plan.layout().links().get(e);
            Block block = plan.links().get(e);
            if (link.depressing()) {
                fit.refuse(block, "short-term depression", new SynapseRewrites(link.name()).withoutShortTerm());
            }
            if (plan.layout().isGraded(link.source()) && !graded) {
                fit.refuse(block, "graded spikes, which carry real values (encode the input as spikes, or use loihi2)");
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
        all.forEach(features -> features.common(floors));
        return all;
    }

    private void common(boolean floors) {
        if (post.group().competitive()) {
            refuse("winner-take-all");
        }
        if (post.group().dynamics() instanceof Layout.Leaky leaky && leaky.floored() && !floors) {
            refuse(
                    "a lower bound on its potential",
                    post.rewrites().lif("it is left out", lif -> lif.lowerBound = null));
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
     *
     * @param injects whether the chip takes injected currents, whose effect a change of resistance would spoil
     */
    public void evenGains(NeuronRewrites.ByReceptor own, double tolerance, boolean injects) {
        int[] channels = post.channels();
        if (Arrays.stream(channels)
                .noneMatch(c -> PostPopulation.differ(post.each(i -> post.gain(c, i) / own.at(c, i)), tolerance))) {
            return;
        }
        int[] filtered =
                Arrays.stream(channels).filter(c -> c != Projection.DIRECT).toArray();
        boolean foldable = !injects
                && filtered.length > 0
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
        leaky(leaky, reset, longestRefractorySteps, post.rewrites().resetToValue());
    }

    /** The same, with the chip's own remedy for a reset that subtracts. */
    public void leaky(Layout.Leaky leaky, Neuron.Reset reset, int longestRefractorySteps, Rewrite forSubtraction) {
        String feature = "the reset '" + Names.of(leaky.reset()) + "'";
        if (!reset.subtracts() && leaky.mostSpikes() > 1) {
            refuse("several spikes in a step", post.rewrites().fewerSpikes(1));
        }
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
                    leaky.reset().subtracts() ? forSubtraction : post.rewrites().withoutPeak());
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

    /** A guess, in thresholds, at what a neuron gets as it fires, from the neighbours that excite it at once. */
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
        return volley > 0
                ? FIRING_TOGETHER * volley / post.each(ConstantKey.THRESHOLD).largestMagnitude()
                : 0;
    }

    public void delays(PostPopulation.Feed feed, int least, int most) {
        Wiring wiring = feed.link().wiring();
        int shortest = wiring.shortestDelay();
        if (shortest < least || wiring.longestDelay() > most) {
            boolean bias = post.plan()
                    .layout()
                    .groups()
                    .get(feed.link().source())
                    .name()
                    .equals(Population.BIAS);
            int nearest = shortest >= least
                    ? most
                    : bias && wiring.longestDelay() == 0 ? Math.min(most, least + hopsWithoutDelay()) : least;

            fit.refuseTiming(
                    feed.block(),
                    "a delay of " + (shortest < least ? shortest : wiring.longestDelay()) + " steps, where "
                            + (least == most
                                    ? "it must be " + least
                                    : shortest < least ? "the least is " + least : "the most is " + most),
                    shortest == wiring.longestDelay()
                            ? feed.rewrites()
                                    .delaysWithin(nearest, nearest)
                                    .saying("it becomes " + nearest
                                            + (bias && nearest > least
                                                    ? ", so that it starts with the input"
                                                    : !bias
                                                                    && shortest < least
                                                                    && feed.link()
                                                                                    .source()
                                                                            < post.index()
                                                            ? " (a classifier runs that much longer)"
                                                            : ""))
                            : feed.rewrites().delaysWithin(least, most));
        }
    }

    /** The most projections between neurons, each without a delay, that lead to it in a row. Each will take a step on the chip. */
    private int hopsWithoutDelay() {
        Layout layout = post.plan().layout();
        int[] hops = new int[post.index() + 1];
        for (int p = 0; p < hops.length; p++) {
            for (int e : layout.linksInto(p)) {
                Layout.Link link = layout.links().get(e);
                if (link.source() < p
                        && !layout.isSource(link.source())
                        && link.wiring().shortestDelay() == 0) {
                    hops[p] = Math.max(hops[p], hops[link.source()] + 1);
                }
            }
        }
        return hops[post.index()];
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
