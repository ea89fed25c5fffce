package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Tiles;
import org.spikefix.engine.Variable;
import org.spikefix.network.VariableKey;

/** {@code v = fit(push)}; fires if {@code draw < round((v - threshold) slope)}. */
final class FixedEscape implements Neurons {
    private final FixedInputs in;
    private final int[] draw;
    private final int[] threshold;
    private final Factor slope;
    private final Runnable integrating;

    FixedEscape(Datapath datapath, FixedInputs in) {
        this.in = in;
        integrating = Tiles.of(in.size, (from, to) -> {
            in.gather(from, to);
            in.push.drainInto(in.v, from, to);
        });
        draw = new int[in.size];
        threshold = datapath.constant(ConstantKey.THRESHOLD).spread(in.size);
        slope = datapath.factor(
                ConstantKey.SLOPE, in.size, Site.CHANCE, 0, in.membrane, datapath.word(VariableKey.DRAW));
        Variable draws = new FixedVariable(draw, in.size, datapath.word(VariableKey.DRAW));
        datapath.addInput(VariableKey.DRAW, () -> draws);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        in.prepare();
        integrating.run();
    }

    @Override
    public void test(Spikes fired) {
        for (int i = 0; i < in.size; i++) {
            if (draw[i] < slope.times(in.membrane.format().saturate((long) in.v[i] - threshold[i]), i)) {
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
