package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.ActiveTiles;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.LateReset;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Refractory;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Tiles;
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
    /** The least potential that fires, for the vector twin. */
    private final double[] firing;

    private final double[] initial;
    private final double[] reset;
    private final double[] kept;
    private final double peak;
    private final boolean vector;

    /** Whether it is that, and all neurons have the same constants. */
    private final boolean uniform;

    private final Runnable driving;
    private final Tiles.Pass leaking = this::leak;
    private final Tiles.Pass relaxing = this::relax;
    private final ActiveTiles.Threshold testing = this::test;
    private final IntPredicate atRest = this::isAtRest;

    /** Whether, without input, a neuron that is below its threshold stays there. */
    private final boolean settles;

    private final int most;
    private final boolean inclusive;

    FloatLif(Layout.Leaky dynamics, Block block, FloatInputs in, boolean vector) {
        this.dynamics = dynamics;
        this.in = in;
        most = dynamics.mostSpikes();
        inclusive = dynamics.test() == Neuron.Test.AT_LEAST;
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
        this.vector = vector && in.size >= Lanes.PADDING;
        firing = inclusive
                ? threshold
                : Arrays.stream(threshold).map(Math::nextUp).toArray();
        uniform = this.vector
                && Stream.of(ConstantKey.DECAY, ConstantKey.BIAS, ConstantKey.THRESHOLD)
                        .allMatch(name -> block.values(name).length == 1);

        settles = uniform
                && !dynamics.floored()
                && decay[0] >= 0
                && decay[0] * Math.nextDown(firing[0]) + bias[0] < firing[0];
        driving = Tiles.of(in.size, this::drive);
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
            in.tiles.integrate(leaking, relaxing, atRest);
            in.tiles.move(skipping);
        } else {
            in.prepare();
            driving.run();
            in.tiles.moveAll();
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
                uniform && in.currentsOnly() ? FloatLanes.drive(v, in.receptors, decay[0], bias[0], first, to) : first;
        if (from == to) {
            return;
        }
        in.gather(from, to);
        for (int i = from; i < to; i++) {
            v[i] = decay[i] * v[i] + bias[i] + in.push[i] - in.shunt[i] * v[i];
        }
    }

    private boolean isAtRest(int i) {
        return decay[0] * v[i] + bias[0] == v[i];
    }

    private void relax(int from, int to) {
        // As the input of 0 would, this makes the two zeros one.
        double constant = bias[0] + 0.0;
        for (int i = FloatLanes.relax(v, decay[0], constant, from, to); i < to; i++) {
            v[i] = decay[0] * v[i] + constant;
        }
    }

    private void leak(int first, int to) {
        int from = uniform
                ? FloatLanes.leak(v, in.direct, decay[0], bias[0], first, to)
                : vector ? FloatLanes.leakEach(v, in.direct, decay, bias, first, to) : first;
        for (int i = from; i < to; i++) {
            v[i] = decay[i] * v[i] + bias[i] + in.direct[i];
            in.direct[i] = 0;
        }
    }

    @Override
    public void test(Spikes fired) {
        if (dynamics.test() == Neuron.Test.NEVER) {
            return;
        }
        in.tiles.test(testing, fired);
        refractory.dropHeld(fired);
    }

    private void test(int from, int to, Spikes fired) {
        int i = from;
        while (vector) {
            i = uniform ? FloatLanes.skipBelow(v, threshold[0], i, to) : i;
            if (i + Integer.SIZE > to) {
                break;
            }
            int bits = FloatLanes.reaching(v, firing, i);
            if (most == 1) {
                fired.addBits(i, bits);
            }
            for (; most > 1 && bits != 0; bits &= bits - 1) {
                test(i + Integer.numberOfTrailingZeros(bits), fired);
            }
            i += Integer.SIZE;
        }
        for (; i < to; i++) {
            test(i, fired);
        }
    }

    private void test(int i, Spikes fired) {
        double left = v[i];
        for (int n = 0; left >= threshold[i] && (inclusive || left > threshold[i]); left -= threshold[i]) {
            fired.add(i);
            if (++n == most) {
                return;
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; !dynamics.reset().isLate() && k < fired.size(); k++) {
            int i = fired.get(k);
            v[i] = switch (dynamics.reset()) {
                case VALUE -> reset[i];
                case PEAK -> peak;
                case VALUE_LATE, SUBTRACT_LATE -> v[i];
                case SUBTRACT, SUBTRACT_AND_SKIP -> v[i] - threshold[i];
            };
        }
        in.tiles.move(fired);
        refractory.advance(fired);
        late.advance(fired);
        in.afterSpikes(fired);
    }

    @Override
    public void reset() {
        System.arraycopy(initial, 0, v, 0, v.length);
        in.tiles.moveAll();
        refractory.reset();
        late.clear();
        in.reset();
    }

    @Override
    public @Nullable ActiveTiles tiles() {
        return settles ? in.tiles : null;
    }
}
