package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/** {@code x = round(fit(x + impulse * spikes) decay)}. */
final class FixedTrace {
    private static final int SWEEP_STEPS = 32;

    final int[] values;
    /** At least the members whose trace is not zero. */
    final ActiveSet live;

    final Word word;
    private final int impulse;
    private final Factor decay;
    private final boolean fast;
    private final IntPredicate spent;
    private final int size;

    FixedTrace(Datapath datapath, ConstantKey constant, Site site, int size) {
        word = datapath.word(VariableKey.TRACE);
        impulse = datapath.constant(ConstantKey.IMPULSE).first();
        decay = datapath.factor(constant, 1, site, 0, word, word);
        // A trace that cannot wrap is never negative.
        fast = datapath.vector() && decay.shrinks() && word.format().overflow() == Overflow.SATURATE;
        int[] x = new int[size + Lanes.PADDING];
        values = x;
        live = new ActiveSet(size);
        spent = i -> x[i] == 0;
        this.size = size;
    }

    void advance(Spikes spikes, int step) {
        for (int k = 0; k < spikes.size(); k++) {
            int i = spikes.get(k);
            values[i] = word.fit((long) values[i] + impulse);
            live.mark(i);
        }
        decay(0, size);
        if (step % SWEEP_STEPS == 0) {
            live.unmarkIf(spent);
        }
    }

    private void decay(int from, int to) {
        Rounder rounder = decay.rounder();
        int factor = decay.codes()[0];
        if (fast && rounder.fitsLanes(Integer.SIZE)) {
            IntLanes.decay(values, live, factor, rounder, from, to);
            return;
        } else if (fast && LongLanes.PAY && size >= Lanes.PADDING) {
            LongLanes.decay(values, live, factor, rounder, from, to);
            return;
        }
        int[] x = values;
        long bias = rounder.bias();
        int drop = rounder.drop();
        for (int first = from; first < to; first += Long.SIZE) {
            for (long bits = live.word(first); bits != 0; bits &= bits - 1) {
                int i = first + Long.numberOfTrailingZeros(bits);
                x[i] = fast ? (int) (((long) x[i] * factor + bias) >> drop) : word.fit(rounder.decay(x[i], factor, i));
            }
        }
    }

    void reset() {
        Arrays.fill(values, 0);
        live.clear();
    }
}
