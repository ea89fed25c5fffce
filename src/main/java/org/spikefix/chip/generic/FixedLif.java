package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.ActiveTiles;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.LateReset;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Refractory;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Tiles;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.network.Neuron;

/** {@code v' = fit(round(decay v) + bias + push - round(shunt v))}. */
final class FixedLif implements Neurons {
    private final Layout.Leaky dynamics;
    private final FixedInputs in;
    private final Refractory refractory;
    private final LateReset late;

    /** Empty if there is none. */
    private final int[] lowerBound;

    private final int[] v;
    private final Factor decay;
    private final Rounder shunting;
    private final int[] bias;
    private final int[] threshold;
    /** The least potential that fires, for the vector twin. */
    private final int[] firing;

    private final int[] initial;
    private final int[] reset;
    private final int[] kept;
    private final int peak;
    private final boolean vector;

    /** Whether it is that, and all neurons have the same constants. */
    private final boolean uniform;

    private final boolean vectorLeak;
    private final boolean fitsInts;

    private final Runnable driving;
    private final Tiles.Pass leaking = this::leak;
    private final Tiles.Pass relaxing = this::relax;
    private final ActiveTiles.Threshold testing = this::test;
    private final IntPredicate atRest = this::isAtRest;

    /** Whether, without input, a neuron that is below its threshold stays there. */
    private final boolean settles;

    private final int most;
    private final int margin;

    FixedLif(Layout.Leaky dynamics, Datapath datapath, FixedInputs in) {
        this.dynamics = dynamics;
        this.in = in;
        most = dynamics.mostSpikes();
        margin = dynamics.test() == Neuron.Test.ABOVE ? 1 : 0;
        v = in.v;
        refractory = new Refractory(dynamics, in.size);
        late = new LateReset(dynamics.reset());
        lowerBound =
                dynamics.floored() ? datapath.constant(ConstantKey.LOWER_BOUND).spread(in.size) : new int[0];
        decay = datapath.factor(ConstantKey.DECAY, in.size, Site.DECAY, 0, in.membrane, in.membrane);
        shunting = datapath.rounder(Site.SHUNT, in.membrane, in.conductance.format(), in.membrane.format());
        bias = datapath.constant(ConstantKey.BIAS).spread(in.size);
        threshold = datapath.constant(ConstantKey.THRESHOLD).spread(in.size);
        initial = datapath.constant(ConstantKey.INITIAL).spread(in.size);
        reset = dynamics.reset().subtracts()
                ? new int[0]
                : datapath.constant(ConstantKey.RESET).spread(in.size);
        peak = dynamics.reset() == Neuron.Reset.PEAK
                ? datapath.constant(ConstantKey.PEAK).first()
                : 0;
        kept = new int[in.size];
        vector = datapath.vector()
                && in.size >= Lanes.PADDING
                && Arrays.stream(threshold).allMatch(level -> level < Integer.MAX_VALUE);
        firing = vector ? Arrays.stream(threshold).map(level -> level + margin).toArray() : threshold;
        uniform = vector
                && Stream.of(ConstantKey.DECAY, ConstantKey.BIAS, ConstantKey.THRESHOLD)
                        .allMatch(name -> datapath.constant(name).codes().length == 1);
        in.push.expect(decay.rounder());
        if (in.shunt.length > 0) {
            in.push.expect(shunting);
        }
        // The twins do not test for overflow where there is no input, so the leak alone must stay in the word.
        Format word = in.membrane.format();
        boolean plain = vector && decay.shrinks() && in.directToMembrane.isPlain();
        vectorLeak = plain
                && uniform
                && LongStream.of(word.min(), word.max())
                        .allMatch(end -> word.holds(decay.decay((int) end, 0) + bias[0]));
        // Terms of up to 28 bits cannot overflow an int.
        fitsInts = plain
                && decay.rounder().fitsLanes(Integer.SIZE)
                && in.directToMembrane.fitsLanes(Integer.SIZE)
                && Math.max(word.bits(), in.direct.word.format().bits()) <= 28
                && Math.max(decay.rounder().largest(), in.directToMembrane.largest()) <= 1 << 28;
        if (vectorLeak && !fitsInts) {
            in.direct.widen();
        }
        settles = vectorLeak && !dynamics.floored() && decay.decay(firing[0] - 1, 0) + bias[0] < firing[0];
        driving = Tiles.of(in.size, this::drive);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        for (int k = 0; k < late.before().size(); k++) {
            v[late.before().get(k)] = reset[late.before().get(k)];
        }

        // First, since neurons that skip the step still compete.
        in.prepare();
        Spikes skipping = refractory.skipping(firedFirst);
        for (int k = 0; k < skipping.size(); k++) {
            int i = skipping.get(k);
            kept[k] = dynamics.reset() == Neuron.Reset.PEAK && refractory.holds(i) ? reset[i] : v[i];
            // So that a result that is thrown away counts no overflow.
            v[i] = 0;
            in.direct.take(i);
        }
        if (in.directOnly()) {
            in.tiles.integrate(leaking, relaxing, atRest);
            in.tiles.move(skipping);
        } else {
            driving.run();
            in.tiles.moveAll();
        }
        for (int k = 0; k < skipping.size(); k++) {
            v[skipping.get(k)] = kept[k];
        }
        for (int k = 0; k < late.after().size(); k++) {
            int i = late.after().get(k);
            v[i] = in.membrane.fit((long) v[i] - threshold[i]);
        }
        for (int i = 0; i < lowerBound.length; i++) {
            v[i] = Math.max(v[i], lowerBound[i]);
        }
    }

    /** The vector twins stop at a vector in which something overflows, and the scalar code counts it. */
    private void leak(int from, int to) {
        int i = from;
        while (i < to) {
            int end = to;
            if (vectorLeak) {
                i = !in.direct.isWide()
                        ? IntLanes.leak(in, decay, bias[0], i, to)
                        : LongLanes.PAY
                                ? LongLanes.leak(in, decay, bias[0], i, to)
                                : Loops.leak(in, decay, bias[0], i, to);
                end = Math.min(end, i + IntLanes.COUNT);
            } else if (fitsInts && !in.direct.isWide()) {
                i = IntLanes.leakEach(in, decay, bias, i, to);
                end = Math.min(end, i + IntLanes.COUNT);
            }
            for (; i < end; i++) {
                v[i] = in.membrane.fit(decay.decay(v[i], i) + bias[i] + in.takeDirect(i));
            }
        }
    }

    private boolean isAtRest(int i) {
        return decay.decay(v[i], 0) + bias[0] == v[i];
    }

    private void relax(int from, int to) {
        int first = decay.rounder().fitsLanes(Integer.SIZE)
                ? IntLanes.relax(v, decay, bias[0], from, to)
                : LongLanes.PAY ? LongLanes.relax(v, decay, bias[0], from, to) : from;
        for (int i = first; i < to; i++) {
            v[i] = (int) decay.decay(v[i], i) + bias[i];
        }
    }

    private void drive(int start, int to) {
        boolean lanes = uniform
                && in.shunt.length == 0
                && !in.push.isWide()
                && decay.rounder().isPlain();
        int first = lanes && in.twoCurrentsOnly()
                ? ReceptorLanes.driveTwo(in, in.receptors[0], in.receptors[1], decay, bias[0], start, to)
                : start;
        if (first == to) {
            return;
        }
        in.gather(first, to);
        int from = lanes ? ReceptorLanes.drive(in, decay, bias[0], first, to) : first;
        in.push.addDecayed(v, decay, from, to);
        in.push.add(bias, from, to);
        if (in.shunt.length > 0) {
            in.push.addProducts(-1, in.shunt, v, shunting, from, to);
        }
        in.push.drainInto(v, from, to);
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
            i = uniform ? IntLanes.skipBelow(v, threshold[0], i, to) : i;
            if (i + Integer.SIZE > to) {
                break;
            }
            int bits = IntLanes.reaching(v, firing, i);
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
        long left = (long) v[i] - threshold[i] - margin;
        if (left >= 0) {
            fired.add(i);
            for (int n = 1; n < most && left >= (long) n * threshold[i]; n++) {
                fired.add(i);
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
                case SUBTRACT, SUBTRACT_AND_SKIP -> in.membrane.fit((long) v[i] - threshold[i]);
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
