package org.spikefix.chip;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.network.Projection;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.NeuronRewrites;
import org.spikefix.rewrite.SynapseRewrites;

/** One population with the projections onto it, as a chip's compiler sees them. */
public record PostPopulation(Plan plan, int index) {
    /** A projection onto it. */
    public record Feed(Layout.Link link, Block block) {
        public SynapseRewrites rewrites() {
            return new SynapseRewrites(link.name());
        }

        /** Of its weights, and of their bounds if they learn. */
        public DoubleSummaryStatistics span() {
            return (link.plastic()
                            ? Stream.of(ConstantKey.WEIGHT, ConstantKey.LOWER, ConstantKey.UPPER)
                            : Stream.of(ConstantKey.WEIGHT))
                    .flatMapToDouble(name -> Arrays.stream(block.values(name)))
                    .summaryStatistics();
        }

        public double largest() {
            return Math.max(-span().getMin(), span().getMax());
        }
    }

    /** All but the sources. */
    public static List<PostPopulation> of(Plan plan) {
        return IntStream.range(0, plan.groups().size())
                .filter(p -> !plan.layout().isSource(p))
                .mapToObj(p -> new PostPopulation(plan, p))
                .toList();
    }

    /** An image whose blocks the compiler fills in, population by population. */
    public static Image compile(
            Plan plan, Profile profile, BiConsumer<PostPopulation, Function<Block, Registers>> compiler) {
        Map<Block, Registers> all = new HashMap<>();
        Function<Block, Registers> registers = block -> all.computeIfAbsent(block, Registers::new);
        of(plan).forEach(post -> compiler.accept(post, registers));
        return new Image(
                profile,
                plan.layout(),
                plan.groups().stream().map(registers).map(Registers::build).toList(),
                plan.links().stream().map(registers).map(Registers::build).toList());
    }

    public NeuronRewrites rewrites() {
        return new NeuronRewrites(group().name());
    }

    public Layout.Group group() {
        return plan.layout().groups().get(index);
    }

    public Block block() {
        return plan.groups().get(index);
    }

    public List<Feed> feeds() {
        return Arrays.stream(plan.layout().linksInto(index))
                .mapToObj(
                        e -> new Feed(plan.layout().links().get(e), plan.links().get(e)))
                .toList();
    }

    /** The receptors that something arrives at, by their places; direct input is among them. */
    public int[] channels() {
        return feeds().stream()
                .mapToInt(feed -> feed.link().channel())
                .distinct()
                .sorted()
                .toArray();
    }

    public String channel(int channel) {
        return group().channels().get(channel).name();
    }

    /** The share of a receptor's state that is left after a step; 0 for direct input. */
    public double decay(int channel) {
        return channel == Projection.DIRECT || group().channels().get(channel).taps() > 0
                ? 0
                : block().value(ConstantKey.decay(channel(channel)));
    }

    /** What a weight of 1 adds to the potential in the step of its arrival. */
    public double gain(int channel) {
        return channel != Projection.DIRECT
                ? block().value(ConstantKey.gain(channel(channel)))
                : group().dynamics() instanceof Layout.Quadratic ? block().value(ConstantKey.CURRENT_GAIN) : 1;
    }

    public boolean isConductance(int channel) {
        return channel != Projection.DIRECT && group().channels().get(channel).conductance();
    }

    /** What a weight of 1 delivers over all steps: to the potential, or for a conductance to the shunt. */
    public double charge(int channel) {
        return (isConductance(channel) ? block().value(ConstantKey.shunt(channel(channel))) : gain(channel))
                / (1 - decay(channel));
    }

    /** In steps; 0 if nothing feeds it. */
    public int longestDelay() {
        return feeds().stream()
                .mapToInt(feed -> feed.link().wiring().longestDelay())
                .max()
                .orElse(0);
    }

    /** The largest fan-in of any neuron. */
    public long fanIn() {
        return (long) fanIn(feed -> 1);
    }

    /** The largest sum, over a neuron's synapses, of a number for each projection. */
    public double fanIn(ToDoubleFunction<Feed> each) {
        double[] sums = new double[group().size()];
        for (Feed feed : feeds()) {
            Wiring wiring = feed.link().wiring();
            double amount = each.applyAsDouble(feed);
            if (wiring instanceof Wiring.Stencil) {
                Arrays.setAll(sums, i -> sums[i] + amount * wiring.pattern());
            } else {
                IntStream.range(0, wiring.synapses()).forEach(s -> sums[wiring.target(s)] += amount);
            }
        }
        return Arrays.stream(sums).max().orElse(0);
    }

    /** The largest fan-out of any neuron. */
    public long fanOut() {
        long[] counts = new long[group().size()];
        plan.layout().links().stream()
                .filter(link -> link.source() == index)
                .map(Layout.Link::wiring)
                .forEach(wiring -> IntStream.range(0, wiring.axons())
                        .forEach(axon -> counts[wiring.sender(axon)] += wiring.start(axon + 1) - wiring.start(axon)));
        return Arrays.stream(counts).max().orElse(0);
    }

    /** The user's unit of the potential, or else the given one. */
    public double unit(double chosen) {
        return Double.isNaN(block().hints().unit()) ? chosen : block().hints().unit();
    }
}
