package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.Function;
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

/** Turns one population, and the projections onto it, into Loihi's registers. */
record LoihiCompiler(PostPopulation post, Profile profile, Function<Block, Registers> registers) {
    static final int MOST_EXPONENT = 7;
    static final int MOST_THRESHOLD = 131_071;

    /** A graded spike counts in 256ths of its range, which the lowest weight exponent can still take out. */
    private static final int PAYLOAD_FRACTION = 8;

    static int bits(PostPopulation.Feed feed, Profile profile) {
        return Math.min(
                8,
                feed.block()
                        .hints()
                        .precision(Quantity.WEIGHT)
                        .over(new Precision(profile.setting("weight_bits"), null, null, null))
                        .width());
    }

    /** At an exponent of 0. */
    static WeightFormat format(PostPopulation.Feed feed, Profile profile) {
        DoubleSummaryStatistics span = feed.span();
        return new WeightFormat(
                span.getMin() >= 0
                        ? WeightFormat.EXCITATORY
                        : span.getMax() <= 0 ? WeightFormat.INHIBITORY : WeightFormat.MIXED,
                bits(feed, profile),
                0);
    }

    void compile() {
        Block block = post.block();
        double reset = block.value(ConstantKey.RESET);
        LoihiScale scale = new LoihiScale(post, profile);
        double unit = post.unit(scale.unit());
        Registers out = registers
                .apply(block)
                .variable(VariableKey.V, Quantity.MEMBRANE, 24, Rounding.TOWARD_ZERO, Overflow.SATURATE, unit, reset);
        long[] dv = out.nearest(ConstantKey.DECAY, -1.0 / 4096, 1, 0, 4095);
        int channel = LoihiFit.channel(post);
        if (channel == Projection.DIRECT) {
            out.own(LoihiRegister.DU, 4095)
                    .variable(VariableKey.INPUT, Quantity.INPUT, 24, Rounding.TOWARD_ZERO, Overflow.WRAP, unit, 0);
        } else {
            out.own(
                    LoihiRegister.DU,
                    out.nearest(ConstantKey.decay(post.channel(channel)), -1.0 / 4096, 4095.0 / 4096, 0, 4095));
            // The float engine shows a current after its decay, and the chip before it.
            out.variable(
                    post.group().channels().get(channel).key(),
                    Quantity.INPUT,
                    24,
                    Rounding.TOWARD_ZERO,
                    Overflow.WRAP,
                    unit / post.gain(channel, 0) * Math.max(post.decay(channel, 0), 1e-9),
                    0);
        }
        // The chip resets to 0, so that is where its origin lies.
        Values leakAtReset = Values.of(
                Arrays.stream(dv).mapToDouble(code -> reset * code / 4096).toArray());
        bias(out, unit, leakAtReset);
        boolean inclusive = ((Layout.Leaky) post.group().dynamics()).test() == Neuron.Test.AT_LEAST;
        // The chip's test is strict, so a potential that just reaches an inclusive threshold needs one below it.
        out.put(
                ConstantKey.THRESHOLD,
                64 * unit,
                reset,
                Arrays.stream(post.each(ConstantKey.THRESHOLD).toArray())
                        .map(level -> (level - reset) / (64 * unit))
                        .mapToLong(steps -> Math.max(
                                0,
                                Math.min(
                                        MOST_THRESHOLD,
                                        inclusive ? (long) Math.ceil(steps - 1e-9) - 1 : Format.nearest(steps))))
                        .toArray());
        if (((Layout.Leaky) post.group().dynamics()).test() == Neuron.Test.NEVER) {
            // The chip always tests, so the threshold goes to the end of the word, and stands for nothing in the model.
            out.own(LoihiRegister.VTH, MOST_THRESHOLD);
        }
        out.own(LoihiRegister.VMIN, 1 - Compartments.LIMIT)
                .own(LoihiRegister.VMAX, Compartments.LIMIT - 1)
                .nearest(ConstantKey.INITIAL, unit, reset, 1 - Compartments.LIMIT, Compartments.LIMIT - 1);
        post.feeds().forEach(feed -> weights(feed, scale.format(feed, unit), unit));
    }

    private void bias(Registers out, double unit, Values leakAtReset) {
        Values bias = Values.of(post.block().values(ConstantKey.BIAS))
                .with(leakAtReset, (asked, leak) -> (asked - leak) / unit);
        double largest = bias.largestMagnitude();
        int exponent = IntStream.range(0, MOST_EXPONENT)
                .filter(e -> largest <= 4095 << e)
                .findFirst()
                .orElse(MOST_EXPONENT);
        long[] codes = Arrays.stream(bias.toArray())
                .mapToLong(value -> Math.max(-4096, Math.min(4095, Format.nearest(Math.scalb(value, -exponent)))))
                .toArray();
        out.own(LoihiRegister.BIAS_EXP, exponent);
        if (leakAtReset.span().getMin() == leakAtReset.span().getMax()) {
            out.put(ConstantKey.BIAS, Math.scalb(unit, exponent), leakAtReset.at(0), codes);
        } else {
            // No one offset leads from these mantissas to the model's biases.
            out.own(LoihiRegister.BIAS_MANT, codes)
                    .put(
                            ConstantKey.BIAS,
                            unit,
                            0,
                            IntStream.range(0, codes.length)
                                    .mapToLong(i -> (codes[i] << exponent) + Format.nearest(leakAtReset.at(i) / unit))
                                    .toArray());
        }
    }

    private void weights(PostPopulation.Feed feed, WeightFormat format, double potentialUnit) {
        boolean graded = post.plan().layout().isGraded(feed.link().source());
        double range = LoihiScale.payloadRange(post, feed);
        int exponent = format.exponent() - (graded ? PAYLOAD_FRACTION : 0);
        double unit = Math.scalb(64 * potentialUnit, format.exponent())
                / post.gain(feed.link().channel(), 0)
                / range;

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
                                .mapToLong(w -> format.nearest(w / unit))
                                .toArray());
        if (graded) {
            out.variable(
                    VariableKey.PAYLOAD,
                    Quantity.INPUT,
                    24,
                    Rounding.NEAREST,
                    Overflow.SATURATE,
                    Math.scalb(range, -PAYLOAD_FRACTION),
                    0);
        }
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
            PairRates up = rates(ConstantKey.A_PLUS, block, unit, out);
            PairRates down = rates(ConstantKey.A_MINUS, block, unit, out);
            program = PairRates.program(up, down);
            impulses[0] = up.impulse();
            impulses[2] = down.impulse();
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

    private static PairRates rates(ConstantKey amplitude, Block block, double unit, Registers out) {
        PairRates rates = PairRates.of(block.value(amplitude) / unit);
        out.put(amplitude, Math.scalb(unit, rates.exponent()) * rates.impulse(), 0, rates.mantissa());
        return rates;
    }
}
