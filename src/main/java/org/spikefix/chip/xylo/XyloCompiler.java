package org.spikefix.chip.xylo;

import java.util.function.Function;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.Neuron;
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
        return post.gain(feed.link().channel())
                / kept(dash(post.decay(feed.link().channel()), 1));
    }

    void compile(PostPopulation post, Function<Block, Registers> registers) {
        double filled = post.feeds().stream()
                .mapToDouble(feed ->
                        feed.largest() * Math.abs(push(post, feed)) / (Byte.MAX_VALUE << shifts[matrix(post, feed)]))
                .max()
                .orElse(0);
        double unit = post.unit(Math.max(finest(post) / 2, filled));
        int dash = dash(post.block().value(ConstantKey.DECAY), 0);
        Registers out = registers
                .apply(post.block())
                .variable(VariableKey.V, Quantity.MEMBRANE, 16, Rounding.FLOOR, Overflow.SATURATE, unit, 0)
                .own(XyloRegister.DASH_MEM, dash)
                .put(ConstantKey.DECAY, kept(dash) / Math.max(1, dash), 0, dash);
        out.nearest(ConstantKey.BIAS, unit, 0, Short.MIN_VALUE, Short.MAX_VALUE);
        out.nearest(ConstantKey.THRESHOLD, unit, 0, 1, Short.MAX_VALUE);
        if (((Layout.Leaky) post.group().dynamics()).test() == Neuron.Test.NEVER) {
            out.put(ConstantKey.THRESHOLD, unit, 0, Short.MAX_VALUE);
        }
        for (int k = 0; k < post.group().channels().size(); k++) {
            int own = dash(post.decay(k), 1);
            // The float engine shows a current after its next decay.
            out.own(XyloRegister.DASH_SYN.get(k), own)
                    .put(ConstantKey.decay(post.channel(k)), kept(own) / own, 0, own)
                    .variable(
                            post.group().channels().get(k).key(),
                            Quantity.INPUT,
                            16,
                            Rounding.FLOOR,
                            Overflow.SATURATE,
                            unit * kept(own) / post.gain(k),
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
