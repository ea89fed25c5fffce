package org.spikefix.chip;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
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
import org.spikefix.network.Values;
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
    public double decay(int channel, int neuron) {
        return channel == Projection.DIRECT || group().channels().get(channel).taps() > 0
                ? 0
                : block().at(ConstantKey.decay(channel(channel)), neuron);
    }

    /** What a weight of 1 adds in the step of its arrival: to the potential, or for a conductance to the shunt. */
    public double gain(int channel, int neuron) {
        if (channel == Projection.DIRECT) {
            return group().dynamics() instanceof Layout.Quadratic ? block().at(ConstantKey.CURRENT_GAIN, neuron) : 1;
        }
        return block().at(
                        isConductance(channel)
                                ? ConstantKey.shunt(channel(channel))
                                : ConstantKey.gain(channel(channel)),
                        neuron);
    }

    public boolean isConductance(int channel) {
        return channel != Projection.DIRECT && group().channels().get(channel).conductance();
    }

    /** As {@link #gain}, over all steps. */
    public double charge(int channel, int neuron) {
        return gain(channel, neuron) / (1 - decay(channel, neuron));
    }

    /** A number for each neuron, or a single one where they agree but for the last digits of a float32. */
    public Values each(IntToDoubleFunction number) {
        Values all = Values.of(IntStream.range(0, isUniform() ? 1 : group().size())
                .mapToDouble(number)
                .toArray());
        return differ(all, 1e-6) ? all : Values.of(all.at(0));
    }

    private boolean isUniform() {
        return block().constants().values().stream().allMatch(constant -> constant.values().length == 1);
    }

    public Values each(ConstantKey constant) {
        return each(i -> block().at(constant, i));
    }

    /** Whether they span more than a share of the largest. */
    public static boolean differ(Values values, double share) {
        return values.span().getMax() - values.span().getMin() > share * values.largestMagnitude();
    }

    /**
     * The most that one neuron gets in a step if all its senders fire, from weights of one sign, as a magnitude.
     *
     * @param factor multiplies the weights of a projection
     */
    public double volley(int sign, ToDoubleFunction<Feed> factor) {
        double[] sums = new double[group().size()];
        for (Feed feed : feeds()) {
            Wiring wiring = feed.link().wiring();
            double times = sign * factor.applyAsDouble(feed);
            double[] weights = feed.block()
                    .values(
                            !feed.link().plastic()
                                    ? ConstantKey.WEIGHT
                                    : times > 0 ? ConstantKey.UPPER : ConstantKey.LOWER);
            if (wiring instanceof Wiring.Stencil) {
                double sum = IntStream.range(0, wiring.pattern())
                        .mapToDouble(s -> Math.max(0, times * weights[s % weights.length]))
                        .sum();
                Arrays.setAll(sums, i -> sums[i] + sum);
            } else {
                IntStream.range(0, wiring.synapses())
                        .forEach(s -> sums[wiring.target(s)] += Math.max(0, times * weights[s % weights.length]));
            }
        }
        return Arrays.stream(sums).max().orElse(0);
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

    /** The user's unit of the potential, or else the given one. */
    public double unit(double chosen) {
        return Double.isNaN(block().hints().unit()) ? chosen : block().hints().unit();
    }

    public boolean learns() {
        return feeds().stream().anyMatch(feed -> feed.link().plastic());
    }
}
