package org.spikefix.engine.reference;

import java.util.Arrays;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Tiles;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.network.VariableKey;

/** {@code v = push}; fires if {@code draw < (v - threshold) slope}. The draws are an input, so engines share them. */
final class FloatEscape implements Neurons {
    private final FloatInputs in;
    private final double[] draw;
    private final double[] threshold;
    private final double[] slope;
    private final Runnable integrating;

    FloatEscape(Block block, FloatInputs in, Variables variables) {
        this.in = in;
        integrating = Tiles.of(in.size, (from, to) -> {
            in.gather(from, to);
            System.arraycopy(in.push, from, in.v, from, to - from);
        });
        draw = new double[in.size];
        threshold = block.spread(ConstantKey.THRESHOLD, in.size);
        slope = block.spread(ConstantKey.SLOPE, in.size);
        Variable draws = new FloatVariable(draw, in.size);
        variables.addInput(block.name(), VariableKey.DRAW, () -> draws);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        in.prepare();
        integrating.run();
    }

    @Override
    public void test(Spikes fired) {
        for (int i = 0; i < in.size; i++) {
            if (draw[i] < (in.v[i] - threshold[i]) * slope[i]) {
                fired.add(i);
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        in.afterSpikes(fired);
    }

    @Override
    public void reset() {
        Arrays.fill(in.v, 0);
        in.reset();
    }
}
