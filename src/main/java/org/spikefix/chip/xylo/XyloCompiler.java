package org.spikefix.chip.xylo;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
import org.spikefix.chip.WeightGrid;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.Neuron;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/**
 * The input, recurrent and readout weights each share one shift: the least with which they fit when potentials have
 * four times their range. Each population's unit is then made to fill its strongest projection.
 */
final class XyloCompiler {
    private static final int LONGEST_SHIFT = 7;

    private final int[] shifts = new int[3];

    XyloCompiler(Plan plan) {
        for (PostPopulation post : PostPopulation.of(plan)) {
            for (PostPopulation.Feed feed : post.feeds()) {
                double excess = feed.largest() * Math.abs(push(post, feed)) / Byte.MAX_VALUE / post.unit(finest(post));
                int matrix = matrix(post, feed);
                shifts[matrix] = Math.max(
                        shifts[matrix],
                        Math.min(LONGEST_SHIFT, excess <= 1 ? 0 : Math.getExponent(Math.nextDown(excess)) + 1));
            }
        }
    }

    private static double finest(PostPopulation post) {
        return 4 * post.block().range(VariableKey.V) / Short.MAX_VALUE;
    }

    private static int matrix(PostPopulation post, PostPopulation.Feed feed) {
        Layout layout = post.plan().layout();
        return layout.isSource(feed.link().source()) ? 0 : Xylo.isReadout(layout, post.index()) ? 2 : 1;
    }

    /** The shift whose loss per step is nearest in ratio. For a current, 0 would erase the input. */
    private static int dash(double decay, int least) {
        return (int) Math.max(least, Math.min(15, Math.rint(-StrictMath.log(1 - decay) / StrictMath.log(2))));
    }

    private static double kept(int dash) {
        return 1 - Math.scalb(1.0, -dash);
    }

    /** The chip's current for a weight of 1, in the model's unit of potential: fresh input decays once before it is used. */
    private static double push(PostPopulation post, PostPopulation.Feed feed) {
        return post.gain(feed.link().channel(), 0) / kept(post, feed.link().channel(), 0);
    }

    /** The share of a current that the chip keeps in a step. */
    static double kept(PostPopulation post, int channel, int neuron) {
        return kept(dash(post.decay(channel, neuron), 1));
    }

    /** Shifts for a decay, and what they keep, for the float side. */
    private static void decay(Registers out, ConstantKey register, ConstantKey name, Values decay, int least) {
        long[] dashes = Arrays.stream(decay.toArray())
                .mapToLong(kept -> dash(kept, least))
                .toArray();
        out.own(register, dashes);
        if (dashes.length == 1) {
            out.put(name, kept((int) dashes[0]) / Math.max(1, dashes[0]), 0, dashes);
        } else {
            out.put(
                    name,
                    0x1p-15,
                    0,
                    Arrays.stream(dashes)
                            .map(dash -> (1 << 15) - (1 << 15 >> dash))
                            .toArray());
        }
    }

    private double unit(PostPopulation post) {
        ToDoubleFunction<PostPopulation.Feed> factor =
                feed -> Math.scalb(push(post, feed), -shifts[matrix(post, feed)]);
        Values weights = Values.of(post.feeds().stream()
                .flatMapToDouble(feed -> {
                    double times = factor.applyAsDouble(feed);
                    return Arrays.stream(feed.block().values(ConstantKey.WEIGHT))
                            .map(w -> w * times);
                })
                .toArray());
        double filled = weights.largestMagnitude() / Byte.MAX_VALUE;
        // Weak weights, and those that fit exactly, may have some of the potential's headroom.
        double usual = Math.max(
                filled,
                Math.min(finest(post) / 2, Math.max(finest(post) / 4, filled == 0 ? finest(post) : 8 * filled)));
        double least = Math.max(
                finest(post) / 8,
                Math.max(
                        weights.span().getMax() / Byte.MAX_VALUE, weights.span().getMin() / Byte.MIN_VALUE));
        return post.unit(
                WeightGrid.unit(usual, least, weights.toArray(), post.block().values(ConstantKey.THRESHOLD)));
    }

    void compile(PostPopulation post, Function<Block, Registers> registers) {
        double unit = unit(post);
        Registers out = registers
                .apply(post.block())
                .variable(VariableKey.V, Quantity.MEMBRANE, 16, Rounding.FLOOR, Overflow.SATURATE, unit, 0);
        decay(out, XyloRegister.DASH_MEM, ConstantKey.DECAY, post.each(ConstantKey.DECAY), 0);
        out.nearest(ConstantKey.BIAS, unit, 0, Short.MIN_VALUE, Short.MAX_VALUE);
        out.nearest(ConstantKey.THRESHOLD, unit, 0, 1, Short.MAX_VALUE);
        if (((Layout.Leaky) post.group().dynamics()).test() == Neuron.Test.NEVER) {
            out.put(ConstantKey.THRESHOLD, unit, 0, Short.MAX_VALUE);
        }
        for (int k = 0; k < post.group().channels().size(); k++) {
            ConstantKey name = ConstantKey.decay(post.channel(k));
            decay(out, XyloRegister.DASH_SYN.get(k), name, post.each(name), 1);
            // The float engine shows a current after its next decay.
            out.variable(
                    post.group().channels().get(k).key(),
                    Quantity.INPUT,
                    16,
                    Rounding.FLOOR,
                    Overflow.SATURATE,
                    unit * kept(post, k, 0) / post.gain(k, 0),
                    0);
        }
        for (PostPopulation.Feed feed : post.feeds()) {
            int shift = shifts[matrix(post, feed)];
            double weightUnit = Math.scalb(unit, shift) / push(post, feed);
            registers
                    .apply(feed.block())
                    .variable(
                            VariableKey.WEIGHT, Quantity.WEIGHT, 8, Rounding.NEAREST, Overflow.SATURATE, weightUnit, 0)
                    .own(XyloRegister.WEIGHT_SHIFT, shift)
                    .nearest(ConstantKey.WEIGHT, weightUnit, 0, Byte.MIN_VALUE, Byte.MAX_VALUE);
        }
    }
}
