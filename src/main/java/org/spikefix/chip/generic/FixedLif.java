package org.spikefix.chip.generic;

import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.LateReset;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Refractory;
import org.spikefix.engine.Spikes;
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
    private final int[] initial;
    private final int[] reset;
    private final int[] kept;
    private final int peak;
    private final boolean vectorTest;
    private final boolean vectorLeak;
    private final Runnable leaking;
    private final Runnable driving;
    private final Consumer<Spikes> testing;

    FixedLif(Layout.Leaky dynamics, Datapath datapath, FixedInputs in) {
        this.dynamics = dynamics;
        this.in = in;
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
        vectorTest = datapath.vector()
                && in.size >= Lanes.PADDING
                && Stream.of(ConstantKey.DECAY, ConstantKey.BIAS, ConstantKey.THRESHOLD)
                        .allMatch(name -> datapath.constant(name).codes().length == 1);
        in.push.expect(decay.rounder());
        if (in.shunt.length > 0) {
            in.push.expect(shunting);
        }
        // The twins do not test for overflow where there is no input, so the leak alone must stay in the word.
        Format word = in.membrane.format();
        vectorLeak = vectorTest
                && decay.shrinks()
                && in.directToMembrane.isPlain()
                && LongStream.of(word.min(), word.max())
                        .allMatch(end -> word.holds(decay.decay((int) end, 0) + bias[0]));
        // Terms of up to 28 bits cannot overflow an int.
        if (vectorLeak
                && !(decay.rounder().fitsLanes(Integer.SIZE)
                        && in.directToMembrane.fitsLanes(Integer.SIZE)
                        && Math.max(
                                        in.membrane.format().bits(),
                                        in.direct.word.format().bits())
                                <= 28
                        && Math.max(decay.rounder().largest(), in.directToMembrane.largest()) <= 1 << 28)) {
            in.direct.widen();
        }
        leaking = in.team.sweep(in.size, this::leak);
        driving = in.team.sweep(in.size, this::drive);
        testing = in.team.search(in.size, this::test);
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
        (in.directOnly() ? leaking : driving).run();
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
                boolean wide = in.direct.isWide();
                i = wide ? Loops.leak(in, decay, bias[0], i, to) : IntLanes.leak(in, decay, bias[0], i, to);
                end = Math.min(end, i + IntLanes.COUNT);
            }
            for (; i < end; i++) {
                v[i] = in.membrane.fit(decay.decay(v[i], i) + bias[i] + in.takeDirect(i));
            }
        }
    }

    private void drive(int start, int to) {
        boolean lanes = vectorTest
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
        testing.accept(fired);
        refractory.dropHeld(fired);
    }

    private void test(int from, int to, Spikes fired) {
        long margin =
                switch (dynamics.test()) {
                    case AT_LEAST -> 0;
                    case ABOVE -> 1;
                    case NEVER -> Rounder.WIDE;
                };
        int most = dynamics.mostSpikes();
        int i = from;
        while (i < to) {
            i = vectorTest ? IntLanes.skipBelow(v, threshold[0], i, to) : i;
            for (int end = vectorTest ? Math.min(to, i + IntLanes.COUNT) : to; i < end; i++) {
                for (long n = 1; n <= most && v[i] >= n * threshold[i] + margin; n++) {
                    fired.add(i);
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
                case SUBTRACT, SUBTRACT_AND_SKIP -> in.membrane.fit((long) v[i] - threshold[i]);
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
