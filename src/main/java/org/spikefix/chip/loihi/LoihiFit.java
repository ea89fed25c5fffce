package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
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
import org.spikefix.rewrite.SubtractionBySynapse;
import org.spikefix.rewrite.WeightSplit;

/** What Loihi cannot do, and what a network takes of its cores. */
record LoihiFit(boolean second, Profile profile, Fit fit) {
    /** In one population. Each is counted as having cores of its own, so a few populations of more would fill a chip. */
    private static final int MOST_GROUPS = 16;

    void examine(Plan plan) {
        for (FeatureCheck features : FeatureCheck.of(plan, fit, second)) {
            PostPopulation post = features.post();
            if (post.group().dynamics() instanceof Layout.Leaky leaky) {
                boolean bySynapse = subtractsBySynapse(post, leaky);
                // Time constants are grouped while they are still the membrane's, whose input then keeps its size.
                if (bySynapse) {
                    groupTimeConstants(features);
                }
                features.leaky(
                        leaky,
                        Neuron.Reset.VALUE,
                        second ? 0 : 63,
                        bySynapse
                                ? new SubtractionBySynapse(post.block(), 4096).rewrite()
                                : post.rewrites().resetToValue());
                if (leaky.reset() == Neuron.Reset.VALUE) {
                    groups(features);
                }
                features.noConductance();
                post.feeds().forEach(feed -> feed(features, feed));
            } else {
                features.refuse("neurons other than LIF"
                        + (second ? ", which need microcode (loihi2-like has the chip's widths)" : ""));
            }
        }
        if (fit.refusals().isEmpty()) {
            PostPopulation.of(plan).forEach(this::scale);
        }
        limits(plan);
    }

    /** It takes the compartment's one current, and is worth that only where a step can overshoot the threshold by much. */
    private static boolean subtractsBySynapse(PostPopulation post, Layout.Leaky leaky) {
        return leaky.reset().subtracts()
                && !leaky.reset().firesFirst()
                && leaky.test() != Neuron.Test.NEVER
                && leaky.refractorySteps() == 0
                && post.group().channels().isEmpty()
                && post.each(ConstantKey.THRESHOLD).span().getMin() > 0
                && post.each(ConstantKey.DECAY).span().getMin() > 0
                && post.volley(1, feed -> 1)
                        >= post.each(ConstantKey.THRESHOLD).span().getMin() / 2;
    }

    private static void groupTimeConstants(FeatureCheck features) {
        if (groupSizes(features.post(), Values.of(0)).size() > MOST_GROUPS) {
            features.refuse(
                    "more than " + MOST_GROUPS + " groups of neurons with time constants of their own",
                    features.post().rewrites().groupedTimeConstants(MOST_GROUPS));
        }
    }

    private static boolean secondCurrent(PostPopulation post, int channel, int kept) {
        return post.each(i -> post.decay(channel, i) - post.decay(kept, i)).largestMagnitude() > 0;
    }

    /** The sizes of the groups of neurons that share their decays and their threshold. */
    private static Collection<Long> groupSizes(PostPopulation post) {
        return groupSizes(post, post.each(ConstantKey.THRESHOLD));
    }

    private static Collection<Long> groupSizes(PostPopulation post, Values threshold) {
        int channel = channel(post);
        Values dv = post.each(ConstantKey.DECAY);
        Values du = post.each(i -> post.decay(channel, i));

        return dv.size() + du.size() + threshold.size() == 3
                ? List.of((long) post.group().size())
                : IntStream.range(0, post.group().size())
                        .mapToObj(i -> List.of(Math.rint(4096 * dv.at(i)), Math.rint(4096 * du.at(i)), threshold.at(i)))
                        .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()))
                        .values();
    }

    private static void groups(FeatureCheck features) {
        PostPopulation post = features.post();
        boolean tooMany = groupSizes(post).size() > MOST_GROUPS;
        if (post.each(ConstantKey.RESET).size() > 1
                || (tooMany && post.each(ConstantKey.THRESHOLD).size() > 1)) {
            boolean scalable = !post.learns()
                    && post.each(i -> post.block().at(ConstantKey.THRESHOLD, i)
                                            - post.block().at(ConstantKey.RESET, i))
                                    .span()
                                    .getMin()
                            > 0;
            features.refuse(
                    "neurons that differ in their "
                            + (post.each(ConstantKey.RESET).size() > 1
                                    ? "reset level"
                                    : "threshold, in more than " + MOST_GROUPS + " groups"),
                    scalable ? post.rewrites().sharedLevels() : post.rewrites().medianLevels());
        } else if (tooMany) {
            groupTimeConstants(features);
        } else {
            features.evenGains((channel, neuron) -> 1, 1e-6, false);
        }
    }

    private void scale(PostPopulation post) {
        LoihiScale scale = new LoihiScale(post, profile);
        double stated = post.block().hints().unit();
        if (stated < scale.finestForInput() / 1.01) {
            fit.warnings()
                    .add("'" + post.group().name()
                            + "': its input wraps if most of its senders fire at once; a unit of "
                            + Names.of(scale.finestForInput()) + " or more holds that");
        }
        if (post.learns()) {
            double unit = post.unit(scale.unit());
            if (post.feeds().stream()
                    .anyMatch(feed ->
                            feed.link().plastic() && scale.format(feed, unit).exponent() < -1)) {
                fit.warnings()
                        .add("'" + post.group().name()
                                + "': its finest plastic weights act only in sum, since the chip floors what a projection delivers in a step to a multiple of "
                                + Names.of(64 * unit));
            }
        }
    }

    /** A compartment has one current, which is that of the last receptor in use. */
    static int channel(PostPopulation post) {
        return Arrays.stream(post.channels()).max().orElse(Projection.DIRECT);
    }

    private void feed(FeatureCheck features, PostPopulation.Feed feed) {
        PostPopulation post = features.post();
        Layout.Link link = feed.link();
        boolean external = !second && !link.plastic() && post.plan().layout().isSource(link.source());
        features.delays(feed, external ? 0 : 1, link.plastic() ? 1 : second ? 64 : external ? 62 : 63);
        if (feed.span().getMin() < 0 && feed.span().getMax() > 0 && LoihiCompiler.bits(feed, profile) < 2) {
            fit.refuse(
                    feed.block(),
                    "weights of both signs in one bit, which holds only the sign (give them two bits or more)");
        }
        if (features.currentsOnly() && secondCurrent(post, link.channel(), channel(post))) {
            features.reroute(feed, "a second synaptic time constant", channel(post));
        }
        if (link.plastic() && post.plan().layout().isGraded(link.source())) {
            features.noLearning(feed, "learning from graded spikes");
            return;
        }
        if (link.learning() instanceof Layout.Programmed rule) {
            rule.program().rules().stream().flatMap(List::stream).forEach(term -> {
                int excess = term.factors().stream()
                                .mapToInt(factor -> Learning.width(factor.symbol()))
                                .sum()
                        + 4
                        - 15;
                if (excess > 0) {
                    fit.warnings()
                            .add("'" + link.name() + "': Lava weakens the term '" + term + "' by 2^" + excess
                                    + ", since its factors need more than 15 bits");
                }
            });
        } else if (link.learning() instanceof Layout.Traces) {
            fit.warnings()
                    .add(
                            "'" + post.group().name()
                                    + "': Loihi times the STDP of its synapses a step before a spike arrives, and lets spikes of one step see each other; 'rule: program' does so in float too");
        } else if (link.plastic()) {
            features.noLearning(feed, "a learning rule other than pair or program");
            return;
        }
        if (link.plastic()) {
            bounds(feed);
        }
    }

    /** The only bounds are the ends of the mantissa's range. */
    private void bounds(PostPopulation.Feed feed) {
        Block block = feed.block();
        if (feed.link().learning() instanceof Layout.Traces
                && Stream.of(ConstantKey.LOWER, ConstantKey.UPPER)
                        .anyMatch(bound -> PostPopulation.differ(Values.of(block.values(bound)), 0.005))) {
            fit.refuse(
                    block,
                    "bounds for each synapse",
                    new WeightSplit(feed.link().name(), PairRates::rule).rewrite());
            return;
        }
        double top = feed.link().learning() instanceof Layout.Programmed
                ? 255 * block.value(ConstantKey.RULE_UNIT)
                : feed.largest();
        double low = feed.span().getMin() < 0 ? -top : 0;
        double high = feed.span().getMax() > 0 ? top : 0;
        if (Arrays.stream(block.values(ConstantKey.LOWER)).anyMatch(bound -> Math.abs(bound - low) > top / 200)
                || Arrays.stream(block.values(ConstantKey.UPPER))
                        .anyMatch(bound -> Math.abs(bound - high) > top / 200)) {

            fit.refuse(
                    block,
                    "weight bounds other than the ends of its 8 bits",
                    feed.rewrites().bounds("they become " + Names.of(low) + " to " + Names.of(high), low, high));
        }
    }

    private void limits(Plan plan) {
        Layout layout = plan.layout();
        long bytes = profile.setting("bytes_per_core");
        fit.total("cores", profile.setting("cores"), layout, FeatureCheck.ofNeurons(plan, post -> LongStream.of(
                        (post.group().dynamics() instanceof Layout.Leaky
                                        ? groupSizes(post)
                                        : List.of((long) post.group().size()))
                                .stream()
                                        .mapToLong(size -> atLeast(size, profile.setting("neurons_per_core")))
                                        .sum(),
                        atLeast(bytes(post), bytes),
                        second
                                ? 1
                                : atLeast(
                                        post.feeds().stream()
                                                .mapToLong(feed ->
                                                        feed.link().wiring().axons())
                                                .sum(),
                                        profile.setting("axons_per_core")))
                .max()
                .orElse(1)));
        fit.total(
                "neurons",
                (long) profile.setting("cores") * profile.setting("neurons_per_core"),
                layout,
                FeatureCheck.ofNeurons(plan, post -> post.group().size()));
        fit.total(
                "synapse memory, bytes",
                profile.setting("cores") * bytes,
                layout,
                FeatureCheck.ofNeurons(plan, this::bytes));
        if (!second) {
            fit.each(
                    "fan-in",
                    profile.setting("axons_per_core"),
                    layout,
                    FeatureCheck.ofNeurons(plan, PostPopulation::fanIn));
        }
        fit.each(
                "longest delay, steps",
                second ? 64 : 63,
                layout,
                FeatureCheck.ofNeurons(plan, PostPopulation::longestDelay));
    }

    private static long atLeast(long needed, long each) {
        return (needed + each - 1) / each;
    }

    /** By nengo-loihi's rule: blocks of up to 64 synapses with a 10-bit header, in whole words. Loihi 2 keeps its neurons there too. */
    private long bytes(PostPopulation post) {
        long words = 0;
        for (PostPopulation.Feed feed : post.feeds()) {
            Wiring wiring = feed.link().wiring();
            int delayBits = Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(0, wiring.longestDelay() - 1));
            int indexBits = Math.max(
                    6,
                    Math.min(
                            12,
                            Integer.SIZE
                                    - Integer.numberOfLeadingZeros(post.group().size() - 1)));
            for (int axon = 0; axon < wiring.axons(); axon++) {
                int count = wiring.start(axon + 1) - wiring.start(axon);
                int bits = LoihiCompiler.bits(feed, profile)
                        + delayBits
                        + (count >= post.group().size() - 1 ? 0 : indexBits);
                words += count / 64 * atLeast(10 + 64L * bits, 64)
                        + (count % 64 == 0 ? 0 : atLeast(10 + (long) (count % 64) * bits, 64));
            }
        }
        return Long.BYTES * (words + (second ? post.group().size() : 0));
    }
}
