package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.Neuron;
import org.spikefix.network.Program;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/**
 * Chooses the unit of one population's potential so that its strongest projection fills its mantissas, with the largest
 * weight exponent that leaves potential, threshold, bias and summed input within their words.
 */
record LoihiCompiler(PostPopulation post, Profile profile, Function<Block, Registers> registers) {
    private static final int MOST_EXPONENT = 7;
    private static final int MOST_THRESHOLD = 131_071;

    static int bits(PostPopulation.Feed feed, Profile profile) {
        return Math.min(
                8,
                feed.block()
                        .hints()
                        .precision(Quantity.WEIGHT)
                        .over(new Precision(profile.setting("weight_bits"), null, null, null))
                        .width());
    }

    private WeightFormat format(PostPopulation.Feed feed, int exponent) {
        return new WeightFormat(
                feed.span().getMin() >= 0
                        ? WeightFormat.EXCITATORY
                        : feed.span().getMax() <= 0 ? WeightFormat.INHIBITORY : WeightFormat.MIXED,
                bits(feed, profile),
                exponent);
    }

    /** What a mantissa of 1 should add to the potential. */
    private double fill(PostPopulation.Feed feed) {
        double mantissa = feed.link().learning() instanceof Layout.Programmed
                ? feed.block().value(ConstantKey.RULE_UNIT)
                : feed.largest()
                        / (feed.link().plastic()
                                ? 255
                                : 256 - (1 << format(feed, 0).step()));
        return mantissa * Math.abs(post.gain(feed.link().channel()));
    }

    void compile() {
        Block block = post.block();
        double reset = block.value(ConstantKey.RESET);
        double unit = post.unit(unit(reset));
        Registers out = registers
                .apply(block)
                .variable(VariableKey.V, Quantity.MEMBRANE, 24, Rounding.TOWARD_ZERO, Overflow.SATURATE, unit, reset);
        long dv = out.nearest(ConstantKey.DECAY, -1.0 / 4096, 1, 0, 4095)[0];
        int channel = LoihiFit.channel(post);
        if (channel == Projection.DIRECT) {
            out.own(LoihiRegister.DU, 4095)
                    .variable(VariableKey.INPUT, Quantity.INPUT, 24, Rounding.TOWARD_ZERO, Overflow.WRAP, unit, 0);
        } else {
            out.own(
                    LoihiRegister.DU,
                    out.nearest(ConstantKey.decay(post.channel(channel)), -1.0 / 4096, 4095.0 / 4096, 0, 4095)[0]);
            // The float engine shows a current after its decay, and the chip before it.
            out.variable(
                    post.group().channels().get(channel).key(),
                    Quantity.INPUT,
                    24,
                    Rounding.TOWARD_ZERO,
                    Overflow.WRAP,
                    unit / post.gain(channel) * Math.max(post.decay(channel), 1e-9),
                    0);
        }
        // The chip resets to 0, so that is where its origin lies.
        double leakAtReset = reset * dv / 4096;
        double bias = Arrays.stream(block.values(ConstantKey.BIAS))
                .map(value -> Math.abs(value - leakAtReset) / unit)
                .max()
                .orElse(0);
        int biasExponent = IntStream.range(0, MOST_EXPONENT)
                .filter(exponent -> bias <= 4095 << exponent)
                .findFirst()
                .orElse(MOST_EXPONENT);
        out.own(LoihiRegister.BIAS_EXP, biasExponent)
                .nearest(ConstantKey.BIAS, Math.scalb(unit, biasExponent), leakAtReset, -4096, 4095);
        boolean inclusive = ((Layout.Leaky) post.group().dynamics()).test() == Neuron.Test.AT_LEAST;
        double steps = (block.value(ConstantKey.THRESHOLD) - reset) / (64 * unit);
        // The chip's test is strict, so a potential that just reaches an inclusive threshold needs one below it.
        out.put(
                ConstantKey.THRESHOLD,
                64 * unit,
                reset,
                Math.max(
                        0,
                        Math.min(
                                MOST_THRESHOLD,
                                inclusive ? (long) Math.ceil(steps - 1e-9) - 1 : Format.nearest(steps))));
        out.own(LoihiRegister.VMIN, 1 - Compartments.LIMIT)
                .own(LoihiRegister.VMAX, Compartments.LIMIT - 1)
                .nearest(ConstantKey.INITIAL, unit, reset, 1 - Compartments.LIMIT, Compartments.LIMIT - 1);
        post.feeds().forEach(feed -> weights(feed, unit));
    }

    private double unit(double reset) {
        Block block = post.block();
        double oneStep = Math.max(
                0,
                post.fanIn(
                        feed -> feed.largest() * Math.abs(post.gain(feed.link().channel()))));
        // Twice the range, since inhibition can take a potential far below anything that the model names.
        double finest = DoubleStream.of(
                        2 * (block.range(VariableKey.V) + Math.abs(reset)) / Compartments.LIMIT,
                        Values.of(block.values(ConstantKey.BIAS)).largestMagnitude() / (4095 << MOST_EXPONENT),
                        Math.min(oneStep, 2 * block.range(VariableKey.V)) / (64 * 32767.0))
                .max()
                .orElseThrow();
        // Bounds are fixed by the scale, so a plastic projection has the first say.
        double fill = post.feeds().stream()
                .max(Comparator.comparing(
                                (PostPopulation.Feed feed) -> feed.link().plastic())
                        .thenComparingDouble(this::fill))
                .map(this::fill)
                .orElse(0.0);
        double strongest = post.feeds().stream().mapToDouble(this::fill).max().orElse(0);
        finest = Math.max(finest, Math.scalb(strongest / 64, -MOST_EXPONENT));
        return fill == 0 ? finest : Math.scalb(fill / 64, (int) Math.ceil(log2(finest * 64 / fill) - 1e-9));
    }

    private static double log2(double value) {
        return StrictMath.log(value) / StrictMath.log(2);
    }

    private void weights(PostPopulation.Feed feed, double potentialUnit) {
        double wanted = log2(Math.max(Double.MIN_NORMAL, fill(feed)) / (64 * potentialUnit));
        int exponent = (int) Math.max(
                -8, Math.min(MOST_EXPONENT, feed.link().plastic() ? Math.rint(wanted) : Math.ceil(wanted - 1e-9)));
        WeightFormat format = format(feed, exponent);
        double unit =
                Math.scalb(64 * potentialUnit, exponent) / post.gain(feed.link().channel());
        long grid = 1L << format.step();
        Registers out = registers
                .apply(feed.block())
                .variable(
                        VariableKey.WEIGHT,
                        Quantity.WEIGHT,
                        9,
                        feed.link().plastic() ? Rounding.STOCHASTIC : Rounding.NEAREST,
                        Overflow.SATURATE,
                        unit,
                        0)
                .own(LoihiRegister.SIGN_MODE, format.signMode())
                .own(LoihiRegister.WEIGHT_BITS, format.bits())
                .own(LoihiRegister.WEIGHT_EXP, exponent)
                .put(
                        ConstantKey.WEIGHT,
                        unit,
                        0,
                        Arrays.stream(feed.block().values(ConstantKey.WEIGHT))
                                .mapToLong(w -> format.clamp(Format.nearest(w / unit / grid) * grid) / grid * grid)
                                .toArray());
        if (feed.link().plastic()) {
            out.put(ConstantKey.LOWER, unit, 0, format.least()).put(ConstantKey.UPPER, unit, 0, format.most());
            learning(feed, unit, out);
        }
    }

    private static void learning(PostPopulation.Feed feed, double unit, Registers out) {
        Block block = feed.block();
        double[] impulses = new double[5];
        double[] fades = new double[5];
        Program program;
        if (feed.link().learning() instanceof Layout.Programmed rule) {
            program = rule.program();
            impulses = block.values(ConstantKey.IMPULSES);
            fades = Arrays.stream(block.values(ConstantKey.TAUS))
                    .map(tau -> tau == 0 ? 0 : StrictMath.exp(-1 / tau))
                    .toArray();
        } else {
            Program.Term up =
                    term(ConstantKey.A_PLUS, 1, Program.Symbol.Y0, Program.Symbol.X1, block, unit, impulses, out);
            Program.Term down =
                    term(ConstantKey.A_MINUS, -1, Program.Symbol.X0, Program.Symbol.Y1, block, unit, impulses, out);
            program = new Program(List.of(List.of(up, down), List.of(), List.of()), 1);
            fades[0] = block.value(ConstantKey.PRE_DECAY);
            fades[2] = block.value(ConstantKey.POST_DECAY);
        }
        out.own(LoihiRegister.PROGRAM, Learning.encode(program))
                .own(
                        LoihiRegister.TRACE_IMPULSES,
                        Arrays.stream(impulses)
                                .mapToLong(impulse -> (long) impulse)
                                .toArray())
                // Lava counts the fraction in 256ths, but draws from 128.
                .own(
                        LoihiRegister.TRACE_FRACTIONS,
                        Arrays.stream(impulses)
                                .mapToLong(impulse -> Math.round(impulse % 1 * 256))
                                .toArray())
                .own(
                        LoihiRegister.TRACE_FADES,
                        Arrays.stream(fades)
                                .mapToLong(fade -> Math.round(Math.scalb(fade, Learning.FADE_BITS)))
                                .toArray());
    }

    /** The rate and impulse whose product is nearest to an amplitude. An impulse near 24 leaves room for five spikes. */
    private static Program.Term term(
            ConstantKey name,
            int sign,
            Program.Symbol gate,
            Program.Symbol trace,
            Block block,
            double unit,
            double[] impulses,
            Registers out) {
        double wanted = Math.abs(block.value(name) / unit);
        int[] best = IntStream.rangeClosed(-7, 8)
                .boxed()
                .flatMap(
                        exponent -> IntStream.rangeClosed(0, 7).boxed().flatMap(mantissa -> IntStream.rangeClosed(1, 32)
                                .mapToObj(impulse -> new int[] {mantissa, exponent, impulse})))
                .min(Comparator.comparingDouble(c -> Math.abs(Math.scalb((double) c[0] * c[2], c[1]) - wanted)
                        + 0.002 * wanted * Math.abs(c[2] - 24)))
                .orElseThrow();
        int mantissa = best[0] * (int) Math.signum(block.value(name) / unit);
        impulses[trace.trace()] = best[2];
        out.put(name, Math.scalb(unit, best[1]) * best[2], 0, mantissa);
        return new Program.Term(gate, 0, sign * mantissa, best[1], List.of(new Program.Factor(trace, 0, false)));
    }
}
