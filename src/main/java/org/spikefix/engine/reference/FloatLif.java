package org.spikefix.engine.reference;

import java.util.function.Consumer;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.LateReset;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Refractory;
import org.spikefix.engine.Spikes;
import org.spikefix.network.Neuron;

/** {@code v' = decay v + bias + push - shunt v}. */
final class FloatLif implements Neurons {
    private final Layout.Leaky dynamics;
    private final FloatInputs in;
    private final Refractory refractory;
    private final LateReset late;

    /** Empty if there is none. */
    private final double[] lowerBound;

    private final double[] v;
    private final double[] decay;
    private final double[] bias;
    private final double[] threshold;
    private final double[] initial;
    private final double[] reset;
    private final double[] kept;
    private final double peak;
    private final boolean vector;
    private final Runnable leaking;
    private final Runnable driving;
    private final Consumer<Spikes> testing;

    FloatLif(Layout.Leaky dynamics, Block block, FloatInputs in, boolean vector) {
        this.dynamics = dynamics;
        this.in = in;
        v = in.v;
        refractory = new Refractory(dynamics, in.size);
        late = new LateReset(dynamics.reset());
        lowerBound = dynamics.floored() ? block.spread(ConstantKey.LOWER_BOUND, in.size) : new double[0];
        decay = block.spread(ConstantKey.DECAY, in.size);
        bias = block.spread(ConstantKey.BIAS, in.size);
        threshold = block.spread(ConstantKey.THRESHOLD, in.size);
        initial = block.spread(ConstantKey.INITIAL, in.size);
        reset = dynamics.reset().subtracts() ? new double[0] : block.spread(ConstantKey.RESET, in.size);
        peak = dynamics.reset() == Neuron.Reset.PEAK ? block.value(ConstantKey.PEAK) : 0;
        kept = new double[in.size];
        this.vector = vector
                && in.size >= Lanes.PADDING
                && Stream.of(ConstantKey.DECAY, ConstantKey.BIAS, ConstantKey.THRESHOLD)
                        .allMatch(name -> block.values(name).length == 1);
        leaking = in.team.sweep(in.size, this::leak);
        driving = in.team.sweep(in.size, this::drive);
        testing = in.team.search(in.size, this::test);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        for (int k = 0; k < late.before().size(); k++) {
            v[late.before().get(k)] = reset[late.before().get(k)];
        }

        Spikes skipping = refractory.skipping(firedFirst);
        for (int k = 0; k < skipping.size(); k++) {
            int i = skipping.get(k);
            kept[k] = dynamics.reset() == Neuron.Reset.PEAK && refractory.holds(i) ? reset[i] : v[i];
        }
        if (in.directOnly()) {
            leaking.run();
        } else {
            in.prepare();
            driving.run();
        }
        for (int k = 0; k < skipping.size(); k++) {
            v[skipping.get(k)] = kept[k];
        }
        for (int k = 0; k < late.after().size(); k++) {
            int i = late.after().get(k);
            v[i] = v[i] - threshold[i];
        }
        for (int i = 0; i < lowerBound.length; i++) {
            v[i] = Math.max(v[i], lowerBound[i]);
        }
    }

    private void drive(int first, int to) {
        int from =
                vector && in.currentsOnly() ? FloatLanes.drive(v, in.receptors, decay[0], bias[0], first, to) : first;
        if (from == to) {
            return;
        }
        in.gather(from, to);
        for (int i = from; i < to; i++) {
            v[i] = decay[i] * v[i] + bias[i] + in.push[i] - in.shunt[i] * v[i];
        }
    }

    private void leak(int from, int to) {
        for (int i = vector ? FloatLanes.leak(v, in.direct, decay[0], bias[0], from, to) : from; i < to; i++) {
            v[i] = decay[i] * v[i] + bias[i] + in.direct[i];
            in.direct[i] = 0;
        }
    }

    @Override
    public void test(Spikes fired) {
        testing.accept(fired);
        refractory.dropHeld(fired);
    }

    private void test(int from, int to, Spikes fired) {
        boolean inclusive = dynamics.test() == Neuron.Test.AT_LEAST;
        int most = dynamics.test() == Neuron.Test.NEVER ? 0 : dynamics.mostSpikes();
        int i = from;
        while (i < to) {
            i = vector ? FloatLanes.skipBelow(v, threshold[0], i, to) : i;
            for (int end = vector ? Math.min(to, i + FloatLanes.COUNT) : to; i < end; i++) {
                double left = v[i];
                for (int n = 0; n < most && left >= threshold[i] && (inclusive || left > threshold[i]); n++) {
                    fired.add(i);
                    left -= threshold[i];
                }
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; k < fired.size(); k++) {
            int i = fired.get(k);
            v[i] = switch (dynamics.reset()) {
                case VALUE -> reset[i];
                case PEAK -> peak;
                case VALUE_LATE, SUBTRACT_LATE -> v[i];
                case SUBTRACT, SUBTRACT_AND_SKIP -> v[i] - threshold[i];
            };
        }
        refractory.advance(fired);
        late.advance(fired);
        in.afterSpikes(fired);
    }

    @Override
    public void reset() {
        System.arraycopy(initial, 0, v, 0, v.length);
        refractory.reset();
        late.clear();
        in.reset();
    }
}
