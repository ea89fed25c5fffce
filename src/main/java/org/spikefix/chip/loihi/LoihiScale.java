package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.WeightGrid;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/**
 * Chooses the unit of one population's potential, and the exponents of its weights. The unit is never so fine that the
 * levels, or one volley of all senders, overflow. It is made coarser still, toward holding input that never lets up, for as
 * long as every projection keeps all its bits.
 */
final class LoihiScale {
    /** A sum of weights counts this many units of the potential. */
    private static final int SUM_UNIT = 64;

    private static final double MOST_SUM = 32_767;
    private static final double LEAST_THRESHOLD = 1024;
    private static final double LONGEST_MEMORY = 1000;

    private final PostPopulation post;
    private final Profile profile;
    private final List<Part> parts;

    /**
     * A projection's weights, as what they add to the potential.
     *
     * @param fill the finest value of a mantissa of 1 at which they fit
     * @param leastExponent the chip floors what a lower one leaves over; graded spikes need the negative ones for their own fraction
     */
    private record Part(
            PostPopulation.Feed feed, WeightFormat format, double[] weights, double fill, int leastExponent) {}

    LoihiScale(PostPopulation post, Profile profile) {
        this.post = post;
        this.profile = profile;
        parts = post.feeds().stream().map(this::part).toList();
    }

    private double gain(PostPopulation.Feed feed) {
        return post.gain(feed.link().channel(), 0) * payloadRange(post, feed);
    }

    /** What the weights count as being multiplied by: 1, or for a graded source a power of two that its values stay within. */
    static double payloadRange(PostPopulation post, PostPopulation.Feed feed) {
        Layout layout = post.plan().layout();
        int source = feed.link().source();
        double range = IntStream.range(0, layout.links().size())
                .filter(e -> layout.isGraded(source) && layout.links().get(e).source() == source)
                .mapToDouble(e -> post.plan().links().get(e).range(VariableKey.PAYLOAD))
                .max()
                .orElse(1);
        return Math.scalb(1.0, Math.getExponent(Math.nextDown(range)) + 1);
    }

    private Part part(PostPopulation.Feed feed) {
        WeightFormat format = LoihiCompiler.format(feed, profile);
        double gain = Math.abs(gain(feed));
        double most = 256 - (1 << format.step());
        double fill = feed.link().learning() instanceof Layout.Programmed
                ? feed.block().value(ConstantKey.RULE_UNIT)
                : feed.link().plastic()
                        ? feed.largest() / 255
                        : Math.max(
                                feed.span().getMax() / most,
                                -feed.span().getMin() / (format.signMode() == WeightFormat.MIXED ? 256 : most));
        return new Part(
                feed,
                format,
                Arrays.stream(feed.block().values(ConstantKey.WEIGHT))
                        .map(w -> w * gain)
                        .toArray(),
                fill * gain,
                feed.link().plastic()
                                || post.plan().layout().isGraded(feed.link().source())
                        ? 0
                        : -format.step());
    }

    WeightFormat format(PostPopulation.Feed feed, double unit) {
        return format(
                parts.stream()
                        .filter(part -> part.feed.block() == feed.block())
                        .findFirst()
                        .orElseThrow(),
                unit);
    }

    private static WeightFormat format(Part part, double unit) {
        double wanted = log2(Math.max(Double.MIN_NORMAL, part.fill) / (SUM_UNIT * unit));
        double exponent = part.feed.link().plastic()
                ? Math.max(-8, Math.rint(wanted))
                : Math.max(part.leastExponent, Math.ceil(wanted - 1e-6));
        return new WeightFormat(
                part.format.signMode(), part.format.bits(), (int) Math.min(LoihiCompiler.MOST_EXPONENT, exponent));
    }

    private static double log2(double value) {
        return StrictMath.log(value) / StrictMath.log(2);
    }

    private double fromReset(ConstantKey level) {
        double reset = post.block().value(ConstantKey.RESET);
        return Values.of(post.block().values(level)).map(value -> value - reset).largestMagnitude();
    }

    private boolean fires() {
        return ((Layout.Leaky) post.group().dynamics()).test() != Neuron.Test.NEVER;
    }

    /** The steps over which a decay sums its input. */
    private static double memory(Values decay) {
        return Math.min(LONGEST_MEMORY, 1 / (1 - decay.span().getMax()));
    }

    private double currentMemory() {
        int channel = LoihiFit.channel(post);
        return memory(post.each(i -> post.decay(channel, i)));
    }

    private Values bias() {
        double reset = post.block().value(ConstantKey.RESET);
        return post.each(i ->
                post.block().at(ConstantKey.BIAS, i) - reset * (1 - post.block().at(ConstantKey.DECAY, i)));
    }

    /** How far from the reset level input that never lets up takes the potential, in one direction. */
    private double drift(int sign) {
        return (post.volley(sign, this::gain) * currentMemory()
                        + bias().map(bias -> Math.max(0, sign * bias)).largestMagnitude())
                * memory(post.each(ConstantKey.DECAY));
    }

    /** The most input in one step; a range that the author gave is taken at its word. */
    private double volley() {
        int channel = LoihiFit.channel(post);
        Double stated = post.block()
                .hints()
                .ranges()
                .get(
                        channel == Projection.DIRECT
                                ? VariableKey.INPUT
                                : post.group().channels().get(channel).key());
        return stated != null
                ? stated * Math.abs(post.gain(channel, 0))
                : Math.max(post.volley(1, this::gain), post.volley(-1, this::gain));
    }

    /** The finest unit at which one volley does not wrap. Lava sums in the current's word, and Loihi 1 in 16 bits. */
    double finestForInput() {
        return 1.01 * volley() / (profile.target().equals("loihi1") ? SUM_UNIT * MOST_SUM : Compartments.LIMIT);
    }

    private double finest() {
        double levels = Math.max(fires() ? fromReset(ConstantKey.THRESHOLD) : 0, fromReset(ConstantKey.INITIAL));
        Double stated = post.block().hints().ranges().get(VariableKey.V);
        double range = stated != null
                ? stated + Math.abs(post.block().value(ConstantKey.RESET))
                : fires()
                        ? Math.max(1.25 * levels, Math.min(4 * levels, drift(-1)))
                        : Math.max(levels, Math.max(drift(1), drift(-1)) / 8);
        return DoubleStream.of(
                        Double.MIN_NORMAL,
                        range / Compartments.LIMIT,
                        finestForInput(),
                        fires() ? 1.01 * fromReset(ConstantKey.THRESHOLD) / Compartments.LIMIT : 0,
                        bias().largestMagnitude() / (4095 << LoihiCompiler.MOST_EXPONENT),
                        Math.scalb(
                                parts.stream().mapToDouble(Part::fill).max().orElse(0) / SUM_UNIT,
                                -LoihiCompiler.MOST_EXPONENT))
                .max()
                .orElseThrow();
    }

    double unit() {
        double finest = finest();
        double safe = DoubleStream.of(
                                fires()
                                        ? 4 * fromReset(ConstantKey.THRESHOLD)
                                        : post.block().range(VariableKey.V),
                                volley() * currentMemory(),
                                4 * volley(),
                                drift(-1),
                                fires() ? 0 : drift(1))
                        .max()
                        .orElseThrow()
                / Compartments.LIMIT;
        double span = fires() ? fromReset(ConstantKey.THRESHOLD) : 0;
        double coarsest = Math.min(
                span > 0 ? span / SUM_UNIT / LEAST_THRESHOLD : Double.MAX_VALUE,
                parts.stream()
                        .filter(part -> part.fill > 0)
                        .mapToDouble(part -> Math.scalb(part.fill, spareBits(part) - part.leastExponent) / SUM_UNIT)
                        .min()
                        .orElse(Double.MAX_VALUE));
        return anchors(SUM_UNIT * finest)
                .map(anchor -> anchor / SUM_UNIT)
                .map(anchor -> Math.scalb(anchor, (int) Math.max(
                        Math.ceil(log2(finest / anchor) - 1e-9),
                        Math.min(Math.ceil(log2(safe / anchor)), Math.floor(log2(coarsest) - log2(anchor) + 1e-6)))))
                .boxed()
                .min(Comparator.comparingDouble(this::error))
                .orElse(Math.max(finest, Math.min(safe, coarsest)));
    }

    /** A lone synapse beside others, such as a bias, need not keep all its bits: its error is not multiplied. */
    private int spareBits(Part part) {
        return parts.size() > 1
                        && !part.feed.link().plastic()
                        && part.feed.link().wiring().largestFanIn() == 1
                ? 3
                : 0;
    }

    /** Values that a sum's unit may be a power of two away from, the likeliest first. */
    private DoubleStream anchors(double least) {
        List<Part> used = parts.stream()
                .filter(part -> part.fill > 0)
                .sorted(Comparator.comparingDouble(part -> -part.fill))
                .toList();
        // Bounds are fixed by the scale, so a plastic projection has the only say.
        if (post.learns()) {
            return used.stream()
                    .filter(part -> part.feed.link().plastic())
                    .limit(1)
                    .mapToDouble(Part::fill);
        }
        double[] all = used.stream()
                .flatMapToDouble(part -> Arrays.stream(part.weights))
                .toArray();
        double[] threshold = {fires() ? fromReset(ConstantKey.THRESHOLD) : 0};
        Stream<OptionalDouble> exact = Stream.concat(
                Stream.of(WeightGrid.step(least, all, threshold), WeightGrid.step(least, all)),
                used.stream().map(part -> WeightGrid.step(Math.max(least, part.fill), part.weights)));
        return DoubleStream.concat(
                        exact.flatMapToDouble(OptionalDouble::stream),
                        used.stream().limit(1).mapToDouble(Part::fill))
                .filter(anchor -> anchor > 0);
    }

    /** The sum over projections of their squared rounding errors, as a share of their squared weights; 0 if all are exact. */
    private double error(double unit) {
        double total = 0;
        for (Part part : parts) {
            WeightFormat format = format(part, unit);
            double mantissa = Math.scalb(SUM_UNIT * unit, format.exponent());
            double errors = 0;
            double squares = Double.MIN_NORMAL;
            for (double weight : part.weights) {
                double error = format.nearest(weight / mantissa) * mantissa - weight;
                errors += error * error;
                squares += weight * weight;
            }
            total += errors / squares < 1e-12 ? 0 : errors / squares;
        }
        return total;
    }
}
