package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.FeatureCheck;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.io.Names;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** What sPyNNaker's stock builds cannot do, their traps, and what a network takes of one chip. */
record SpinnakerFit(Profile profile, Fit fit) {
    /** Each neuron's capacitance evens out one receptor's gain; this much may be left at the other. */
    private static final double UNEVEN_GAIN = 0.005;

    private static final double LONGEST_TAU_MS = 30_000;

    private static boolean holdsTimeConstants(PostPopulation post, Values decay) {
        return decay.span().getMin() > 0
                && decay.span().getMax() < 1
                && SpinnakerCompiler.tauMs(post, decay.span().getMax()) < LONGEST_TAU_MS;
    }

    void examine(Plan plan) {
        for (FeatureCheck features : FeatureCheck.of(plan, fit)) {
            PostPopulation post = features.post();
            Layout.Dynamics dynamics = post.group().dynamics();
            if (dynamics instanceof Layout.Leaky leaky) {
                features.leaky(leaky, Neuron.Reset.VALUE, 30_000);
                double dt = plan.layout().dtMs();
                double slowest =
                        Values.of(post.block().values(ConstantKey.DECAY)).span().getMax();
                if (2 * dt < LONGEST_TAU_MS
                        && slowest > 0
                        && (slowest == 1 || SpinnakerCompiler.tauMs(post, slowest) >= LONGEST_TAU_MS)) {
                    features.refuse(
                            slowest == 1 ? "no leak" : "next to no leak",
                            post.rewrites().slowLeak(dt, LONGEST_TAU_MS));
                } else if (!holdsTimeConstants(post, post.each(ConstantKey.DECAY))) {
                    features.refuse("a membrane without a time constant that s16.15 can hold");
                }
            } else if (!(dynamics instanceof Layout.Quadratic quadratic)
                    || !(quadratic.sequential() || quadratic.midpoint())) {
                features.refuse("neurons other than lif and izhikevich");
                continue;
            } else if (!quadratic.midpoint()) {
                fit.refuse(
                        post.block(),
                        "Euler steps for Izhikevich neurons",
                        post.rewrites().izhikevichMethod(true));
            }
            receptors(features);
            // Gains can be judged only once every time constant and receptor is one that the chip has.
            if (fit.refusals().stream()
                    .noneMatch(refusal -> refusal.owner() == post.block()
                            || post.feeds().stream().anyMatch(feed -> feed.block() == refusal.owner()))) {
                features.evenGains(new SpinnakerCompiler(post, profile).gains(), UNEVEN_GAIN, true);
            }
            post.feeds().forEach(feed -> learning(features, feed));
        }
        Layout layout = plan.layout();

        fit.total(
                "synapse memory, bytes",
                profile.setting("sdram_bytes"),
                layout,
                FeatureCheck.ofNeurons(plan, post -> post.feeds().stream()
                        .mapToLong(feed -> 4L * feed.link().wiring().synapses())
                        .sum()));
        PostPopulation.of(plan).stream()
                .map(post -> new Fit.Limit(
                        "longest delay, steps",
                        post.longestDelay(),
                        longestDelay(post),
                        post.group().name()))
                .max(Comparator.comparingDouble(Fit.Limit::share))
                .ifPresent(fit.limits()::add);
    }

    /** A delay core holds a spike for up to eight turns of the ring. */
    private int longestDelay(PostPopulation post) {
        return 9 * CoreCount.ringSlots(post.group(), profile);
    }

    private void receptors(FeatureCheck features) {
        PostPopulation post = features.post();
        SpinnakerCompiler compiler = new SpinnakerCompiler(post, profile);
        boolean conductances = compiler.kind() == Core.CONDUCTANCE;
        for (PostPopulation.Feed feed : post.feeds()) {
            int channel = feed.link().channel();
            features.delays(feed, 1, longestDelay(post));
            if (conductances) {
                conductance(features, compiler, feed);
            } else if (features.currentsOnly()) {
                IntStream.range(0, 2)
                        .filter(r -> compiler.uses(feed, r) && compiler.channel(r) != channel)
                        .findFirst()
                        .ifPresent(r -> features.reroute(
                                feed,
                                "a second time constant for weights of one sign, or direct input beside a current",
                                compiler.channel(r)));
            }
            Wiring wiring = feed.link().wiring();
            if (feed.link().plastic()
                    && IntStream.range(0, wiring.axons())
                            .anyMatch(axon ->
                                    wiring.delay(axon) > 0 && wiring.delay(axon) % (1 << compiler.delayBits()) == 0)) {
                fit.warnings()
                        .add("'" + feed.link().name() + "': plastic synapses whose delay equals the ring size of "
                                + (1 << compiler.delayBits())
                                + " steps learn but deliver nothing; choose another delay");
            }
        }
        for (int r = 0; r < 2 && compiler.kind() != Core.DELTA && compiler.channel(r) != Projection.DIRECT; r++) {
            int channel = compiler.channel(r);
            if (!holdsTimeConstants(post, post.each(i -> post.decay(channel, i)))) {
                features.refuse("a receptor without a time constant that s16.15 can hold");
                continue;
            }
            int dt = compiler.dt();
            Arrays.stream(compiler.tauSyn(r))
                    .filter(tau -> tau > 1.5 * dt && Core.gain(dt, (int) tau) < 1L << 30)
                    .findFirst()
                    .ifPresent(
                            tau -> fit.warnings()
                                    .add(
                                            "'" + post.group().name() + "': at a synaptic time constant of "
                                                    + Names.of((double) tau / S1615.ONE)
                                                    + " ms the chip's input gain wraps to nearly 0, which mutes the receptor; change it slightly"));
        }
    }

    /** The chip has one conductance for each sign. A third can join one of the same reversal. */
    private void conductance(FeatureCheck features, SpinnakerCompiler compiler, PostPopulation.Feed feed) {
        PostPopulation post = features.post();
        int channel = feed.link().channel();
        if (!post.isConductance(channel)) {
            fit.refuse(feed.block(), "a current or direct input beside conductances");
        } else if (feed.span().getMin() < 0) {
            fit.refuse(feed.block(), "a negative conductance");
        } else if (channel != compiler.channel(0)
                && channel != compiler.channel(1)
                && Arrays.stream(post.channels()).allMatch(post::isConductance)) {
            String feature = "a third conductance, '" + post.channel(channel) + "', beside '"
                    + post.channel(compiler.channel(0)) + "' and '" + post.channel(compiler.channel(1)) + "'";
            IntStream.of(compiler.channel(0), compiler.channel(1))
                    .filter(kept -> Math.abs(compiler.reversal(kept) - compiler.reversal(channel)) < 1e-9)
                    .findFirst()
                    .ifPresentOrElse(
                            kept -> features.reroute(feed, feature, kept), () -> fit.refuse(feed.block(), feature));
        }
    }

    private void learning(FeatureCheck features, PostPopulation.Feed feed) {
        Block block = feed.block();
        Layout.Learning rule = feed.link().learning();
        if (!feed.link().plastic()) {
            return;
        } else if (feed.span().getMin() < 0) {
            features.noLearning(feed, "plastic weights below zero");
        } else if (block.values(ConstantKey.LOWER).length > 1 || block.values(ConstantKey.UPPER).length > 1) {

            fit.refuse(
                    block,
                    "bounds for each synapse",
                    feed.rewrites()
                            .bounds(
                                    "all share the widest",
                                    feed.span().getMin(),
                                    feed.span().getMax()));
        } else if (rule instanceof Layout.Traces) {
            fit.refuse(block, "STDP that writes at every spike", feed.rewrites().deferred());
        } else if (!(rule instanceof Layout.Deferred)) {
            features.noLearning(feed, "a learning rule other than deferred");
        } else if (features.post().feeds().stream()
                .anyMatch(other -> other.link().plastic()
                        && (!other.link().learning().equals(rule)
                                || Stream.of(
                                                ConstantKey.AMPLITUDES,
                                                ConstantKey.TAUS,
                                                ConstantKey.LOWER,
                                                ConstantKey.UPPER)
                                        .anyMatch(name -> !Arrays.equals(
                                                block.values(name),
                                                other.block().values(name)))))) {
            fit.refuse(block, "another rule than a second plastic projection onto the same population");
        }
    }
}
