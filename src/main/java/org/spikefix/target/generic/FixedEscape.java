package org.spikefix.target.generic;

import java.util.Arrays;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;

/** {@code v = fit(push)}; fires if {@code draw < round((v - threshold) slope)}. */
final class FixedEscape implements Neurons {
    private final FixedInputs in;
    private final int[] draw;
    private final int[] threshold;
    private final Factor slope;
    private final Runnable integrating;

    FixedEscape(Unit unit, FixedInputs in) {
        this.in = in;
        integrating = in.team.sweep(in.size, (from, to) -> {
            in.gather(from, to);
            in.push.drainInto(in.v, from, to);
        });
        draw = new int[in.size];
        threshold = unit.constant("threshold").spread(in.size);
        slope = unit.factor("slope", in.size, Site.CHANCE, 0, in.membrane, unit.word("draw"));
        Variable draws = new FixedVariable(draw, in.size, unit.word("draw"));
        unit.addInput("draw", () -> draws);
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
