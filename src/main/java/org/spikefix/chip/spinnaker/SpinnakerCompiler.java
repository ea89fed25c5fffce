package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Names;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.NeuronRewrites;

/**
 * Turns one population into sPyNNaker's parameters, with a capacitance of 1 nF where the neurons are alike. A LIF's potential is scaled by the power
 * of two that brings its range to between 128 and 256, so a model in mV stays in mV. Weight shifts leave room for all senders at once, or follow {@link ExpectedInput}.
 */
record SpinnakerCompiler(PostPopulation post, Profile profile) {
    private static final double UNIT = 1.0 / S1615.ONE;

    static double tauMs(PostPopulation post, double decay) {
        return -post.plan().layout().dtMs() / StrictMath.log(decay);
    }

    /** The host's table of an exponential; with a shift, of every fourth step. */
    static long[] table(double dtOverTau, int shift) {
        int length = 2 * (int) Math.ceil(StrictMath.log(2048) / dtOverTau / (1 << shift) / 2);
        return IntStream.range(0, length)
                .mapToLong(i -> (long) (2048 * StrictMath.exp(-dtOverTau * (i << shift))))
                .toArray();
    }

    private int code(double value) {
        if (!(Math.abs(value) < 65_536)) {
            throw post.block()
                    .hints()
                    .error(
                            "needs the value " + Names.of(value)
                                    + " on spinnaker1, which s16.15 cannot hold; give the population a larger 'unit'",
                            "unit");
        }
        return (int) Math.rint(value * S1615.ONE);
    }

    private long[] codes(ConstantKey constant, DoubleUnaryOperator formula) {
        return Arrays.stream(post.block().values(constant))
                .map(formula)
                .mapToLong(this::code)
                .toArray();
    }

    int dt() {
        return code(post.plan().layout().dtMs());
    }

    int kind() {
        return Arrays.stream(post.channels()).allMatch(c -> c == Projection.DIRECT)
                ? Core.DELTA
                : Arrays.stream(post.channels())
                                .anyMatch(c -> c != Projection.DIRECT
                                        && post.group().channels().get(c).conductance())
                        ? Core.CONDUCTANCE
                        : Core.EXPONENTIAL;
    }

    /** Whether a projection reaches receptor 0, the excitatory one, or 1. */
    boolean uses(PostPopulation.Feed feed, int receptor) {
        return kind() == Core.CONDUCTANCE
                ? (feed.link().channel() == channel(0)) == (receptor == 0)
                : receptor == 0
                        ? feed.span().getMax() > 0 || feed.span().getMin() == 0
                        : feed.span().getMin() < 0;
    }

    /** The model's receptor that one of the chip's stands for. */
    int channel(int receptor) {
        int[] channels = post.channels();
        if (kind() == Core.CONDUCTANCE) {
            // Two receptors of one reversal must still be told apart.
            return Arrays.stream(channels)
                    .filter(c -> receptor == 0 || channels.length == 1 || c != channel(0))
                    .boxed()
                    .max(Comparator.comparingDouble(c -> (receptor == 0 ? 1 : -1) * Math.rint(reversal(c) * 1e9)))
                    .orElseThrow();
        }
        int last = Arrays.stream(channels).max().orElse(Projection.DIRECT);
        return post.feeds().stream()
                .filter(feed -> uses(feed, receptor))
                .mapToInt(feed -> feed.link().channel())
                .filter(c -> c != Projection.DIRECT)
                .max()
                .orElse(last);
    }

    double reversal(int channel) {
        return channel == Projection.DIRECT
                        || !post.group().channels().get(channel).conductance()
                ? 0
                : post.block().value(ConstantKey.gain(post.channel(channel))) / post.gain(channel, 0);
    }

    /** One for all neurons, or one for each. */
    long[] tauSyn(int receptor) {
        return codes(post.each(i -> tauMs(post, post.decay(channel(receptor), i))));
    }

    private long[] codes(Values values) {
        return Arrays.stream(values.toArray()).mapToLong(this::code).toArray();
    }

    int delayBits() {
        return CoreCount.bits(Math.min(post.longestDelay(), CoreCount.ringSlots(post.group(), profile)));
    }

    private boolean isLif() {
        return post.group().dynamics() instanceof Layout.Leaky;
    }

    /** The chip's mV for one unit of the model. */
    private double scale() {
        return isLif()
                ? UNIT
                        / post.unit(Math.scalb(
                                UNIT, -Format.fractionSpanning(9, post.block().range(VariableKey.V))))
                : 1;
    }

    /** The mV that 1 nA adds in a step, at 1 nF. */
    private double perCurrent(int neuron) {
        double decay = isLif() ? post.block().at(ConstantKey.DECAY, neuron) : 0;
        return isLif() ? (1 - decay) * tauMs(post, decay) : post.plan().layout().dtMs();
    }

    /** What a weight of 1 adds in its first step, at 1 nF. The chip spreads a weight's charge over that step. */
    private double response(int channel, int neuron) {
        double dt = post.plan().layout().dtMs();
        double decay = post.decay(channel, neuron);
        return perCurrent(neuron) * (decay == 0 ? 1 / dt : tauMs(post, decay) / dt * (1 - decay));
    }

    /** In nF: 1 for the first neuron, and for each other one such that a weight at the first receptor does what the model says. */
    private Values capacitance() {
        int channel = channel(0);
        return post.each(i -> isLif() && post.gain(channel, 0) * post.gain(channel, i) > 0
                ? response(channel, i) / response(channel, 0) * post.gain(channel, 0) / post.gain(channel, i)
                : 1);
    }

    /** What the chip makes of a weight in each neuron, but for a factor. */
    NeuronRewrites.ByReceptor gains() {
        Values capacitance = capacitance();
        return (channel, neuron) -> response(channel, neuron) / capacitance.at(neuron);
    }

    /** The nA, or nS over 1.024, for a weight of 1. */
    private double perWeight(int channel) {
        return (kind() == Core.CONDUCTANCE ? 1024 : scale()) * post.gain(channel, 0) / response(channel, 0);
    }

    private int shift(int receptor) {
        List<PostPopulation.Feed> feeds =
                post.feeds().stream().filter(feed -> uses(feed, receptor)).toList();
        ToDoubleFunction<PostPopulation.Feed> largest = feed -> feeds.contains(feed)
                ? perWeight(feed.link().channel())
                        * feed.block().hints().fallbacks().getOrDefault(VariableKey.SPIKES, 1.0)
                        * (kind() == Core.CONDUCTANCE || receptor == 0
                                ? feed.span().getMax()
                                : -feed.span().getMin())
                : 0;
        double most = profile.setting("spynnaker_shifts", 0) == 0
                ? post.fanIn(largest)
                : ExpectedInput.of(
                        feeds,
                        kind() == Core.CONDUCTANCE || receptor == 0 ? 1 : -1,
                        feed -> perWeight(feed.link().channel()),
                        kind() == Core.CONDUCTANCE ? 1024 : 1,
                        post.plan().layout().dtMs());
        Optional<Integer> stated = feeds.stream()
                .flatMap(feed -> Stream.ofNullable(
                        feed.block().hints().precision(Quantity.WEIGHT).fraction()))
                .min(Integer::compare);
        return Math.max(
                0,
                Math.min(15, stated.map(fraction -> 15 - fraction).orElse(most < 1 ? 0 : Math.getExponent(most) + 1)));
    }

    void compile(Function<Block, Registers> registers) {
        Block block = post.block();
        double unit = UNIT / scale();
        int[] shifts = {shift(0), shift(1)};
        Registers out = registers
                .apply(block)
                .variable(VariableKey.V, Quantity.MEMBRANE, 32, Rounding.FLOOR, Overflow.WRAP, unit, 0)
                .variable(
                        VariableKey.CURRENT,
                        Quantity.INPUT,
                        32,
                        Rounding.NEAREST,
                        Overflow.SATURATE,
                        unit * perCurrent(0) / block.value(ConstantKey.CURRENT_GAIN),
                        0)
                .variable(
                        VariableKey.INPUT,
                        Quantity.INPUT,
                        17,
                        Rounding.NEAREST,
                        Overflow.SATURATE,
                        Math.scalb(UNIT, shifts[0]) / perWeight(channel(0)),
                        0)
                .own(SpinnakerRegister.MODEL, isLif() ? 0 : 1)
                .own(SpinnakerRegister.SYN, kind())
                .own(SpinnakerRegister.SUBSTEPS, 1)
                .own(SpinnakerRegister.DT, dt())
                .own(SpinnakerRegister.SHIFT, shifts[0], shifts[1])
                .own(SpinnakerRegister.DELAY_BITS, delayBits())
                .own(SpinnakerRegister.I_OFFSET, 0);
        Map.of(
                        ConstantKey.THRESHOLD,
                        SpinnakerRegister.V_THRESH,
                        ConstantKey.INITIAL,
                        SpinnakerRegister.V0,
                        ConstantKey.RESET,
                        isLif() ? SpinnakerRegister.V_RESET : SpinnakerRegister.C)
                .entrySet()
                .stream()
                .sorted(Comparator.comparing(names -> names.getKey().name()))
                .forEach(names -> {
                    long[] codes = codes(names.getKey(), value -> value * scale());
                    out.put(names.getKey(), unit, 0, codes).own(names.getValue(), codes);
                });
        if (kind() != Core.DELTA) {
            long[][] taus = {tauSyn(0), tauSyn(1)};
            int count = Math.max(taus[0].length, taus[1].length);
            out.own(
                            SpinnakerRegister.TAU_SYN,
                            IntStream.range(0, 2 * count)
                                    .mapToLong(k -> taus[k / count][k % taus[k / count].length])
                                    .toArray())
                    .own(
                            SpinnakerRegister.E_REV,
                            code(scale() * reversal(channel(0))),
                            code(scale() * reversal(channel(1))));
            IntStream.range(0, 2)
                    .forEach(r -> out.put(
                            ConstantKey.decay(post.channel(channel(r))),
                            0x1p-32,
                            0,
                            Arrays.stream(taus[r])
                                    .map(tau -> Core.decay(dt(), (int) tau))
                                    .toArray()));
        }
        if (post.group().dynamics() instanceof Layout.Leaky leaky) {
            lif(leaky, out, unit);
        } else {
            izhikevich(out);
        }
        post.feeds().forEach(feed -> weights(feed, shifts, registers.apply(feed.block())));
    }

    private void lif(Layout.Leaky leaky, Registers out, double unit) {
        Values decay = post.each(ConstantKey.DECAY);
        long[] tau = codes(decay.map(kept -> tauMs(post, kept)));
        long[] kept =
                Arrays.stream(tau).map(code -> Core.kept(dt(), (int) code)).toArray();
        long[] rest = codes(Values.of(post.block().values(ConstantKey.BIAS))
                .with(decay, (bias, left) -> scale() * bias / (1 - left)));
        Values capacitance = capacitance();
        out.own(SpinnakerRegister.TAU_M, tau)
                .own(SpinnakerRegister.CM, codes(capacitance))
                .own(SpinnakerRegister.TAU_REFRAC, (long) leaky.refractorySteps() * dt())
                .own(SpinnakerRegister.V_REST, rest)
                .put(ConstantKey.DECAY, UNIT, 0, kept);
        if (kept.length == 1) {
            out.put(ConstantKey.BIAS, unit * (1 - kept[0] * UNIT), 0, rest);
        } else {
            out.put(
                    ConstantKey.BIAS,
                    unit,
                    0,
                    IntStream.range(0, kept.length)
                            .mapToLong(i -> Math.round(rest[i] * (1 - kept[i] * UNIT)))
                            .toArray());
        }
        Values shares =
                post.each(i -> post.block().at(ConstantKey.CURRENT_GAIN, i) * capacitance.at(i) / perCurrent(i));
        if (shares.size() > 1 && shares.at(0) != 0) {
            out.own(SpinnakerRegister.CURRENT_SHARE, codes(shares.map(share -> share / shares.at(0))));
        }
        if (leaky.test() == Neuron.Test.NEVER) {
            out.own(SpinnakerRegister.V_THRESH, Integer.MAX_VALUE);
        }
    }

    private void izhikevich(Registers out) {
        Block block = post.block();
        double dt = post.plan().layout().dtMs();
        long[] a = codes(ConstantKey.RECOVERY, value -> value / dt);
        out.variable(VariableKey.U, Quantity.MEMBRANE, 32, Rounding.FLOOR, Overflow.WRAP, UNIT, 0)
                .own(SpinnakerRegister.ORDER, profile.setting("izhikevich_order"))
                .own(SpinnakerRegister.A, a)
                .put(ConstantKey.RECOVERY, UNIT * dt, 0, a)
                .own(
                        SpinnakerRegister.B,
                        IntStream.range(0, block.values(ConstantKey.SENSITIVITY).length)
                                .mapToLong(i -> block.at(ConstantKey.RECOVERY, i) == 0
                                        ? 0
                                        : code(block.at(ConstantKey.SENSITIVITY, i)
                                                / block.at(ConstantKey.RECOVERY, i)))
                                .toArray())
                .own(SpinnakerRegister.D, codes(ConstantKey.U_JUMP, value -> value))
                .own(SpinnakerRegister.U0, codes(ConstantKey.U_INITIAL, value -> value))
                .put(ConstantKey.SQUARE, UNIT * dt, 0, 1311);
    }

    private void weights(PostPopulation.Feed feed, int[] shifts, Registers out) {
        int receptor = uses(feed, 0) ? 0 : 1;
        int finest = IntStream.range(0, 2)
                .filter(r -> uses(feed, r))
                .map(r -> shifts[r])
                .min()
                .orElse(0);
        double perWeight = perWeight(feed.link().channel());
        double unit = Math.scalb(UNIT, finest) / perWeight;
        out.variable(
                        VariableKey.WEIGHT,
                        Quantity.WEIGHT,
                        17 + Math.max(shifts[0], shifts[1]) - finest,
                        Rounding.FLOOR,
                        Overflow.SATURATE,
                        unit,
                        0)
                .own(SpinnakerRegister.RECEPTOR, receptor)
                .own(SpinnakerRegister.WORD_SHIFT, finest)
                .put(
                        ConstantKey.WEIGHT,
                        unit,
                        0,
                        Arrays.stream(feed.block().values(ConstantKey.WEIGHT))
                                .mapToLong(w -> {
                                    int coarser = shifts[w < 0 ? 1 : receptor] - finest;
                                    return (long) (Math.signum(w)
                                                    * Math.min(
                                                            65_535,
                                                            Math.rint(Math.scalb(Math.abs(w) / unit, -coarser))))
                                            << coarser;
                                })
                                .toArray());
        if (feed.link().learning() instanceof Layout.Deferred rule) {
            Block block = feed.block();
            double perAmplitude = rule.deferral().multiplicative() ? 1 : perWeight;
            long[] amplitudes = Arrays.stream(block.values(ConstantKey.AMPLITUDES))
                    .mapToLong(amplitude -> code(amplitude * perAmplitude))
                    .toArray();
            int lowest = code(block.value(ConstantKey.LOWER) * perWeight);
            int highest = code(block.value(ConstantKey.UPPER) * perWeight);
            out.put(ConstantKey.AMPLITUDES, UNIT / perAmplitude, 0, amplitudes)
                    .own(SpinnakerRegister.W_MIN, lowest)
                    .own(SpinnakerRegister.W_MAX, highest)
                    .put(ConstantKey.LOWER, unit, 0, lowest >> finest)
                    .put(ConstantKey.UPPER, unit, 0, highest >> finest);
            IntStream.range(0, 4)
                    .forEach(k ->
                            out.own(Stdp.TABLES.get(k), table(1 / block.values(ConstantKey.TAUS)[k], k < 2 ? 0 : 2)));
        }
    }
}
