package org.spikefix.target.generic;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Marks;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;

/** {@code x = round(fit(x + impulse * spikes) decay)}. */
final class FixedTrace {
    private static final int SWEEP_STEPS = 32;

    final int[] values;
    /** At least the members whose trace is not zero. */
    final Marks live;

    private final Word word;
    private final int impulse;
    private final Factor decay;
    private final boolean fast;
    private final IntPredicate spent;

    FixedTrace(Unit unit, String side, Site site, int size) {
        word = unit.word("trace");
        impulse = unit.constant("impulse").first();
        decay = unit.factor(side + "_decay", 1, site, 0, word, word);
        // A trace that cannot wrap is never negative.
        fast = unit.vector() && decay.shrinks() && word.format().overflow() == Overflow.SATURATE;
        int[] x = new int[size + Lanes.PADDING];
        values = x;
        live = new Marks(size);
        spent = i -> x[i] == 0;
    }

    void advance(Spikes spikes, int step) {
        for (int k = 0; k < spikes.size(); k++) {
            int i = spikes.get(k);
            values[i] = word.fit((long) values[i] + impulse);
            live.mark(i);
        }
        if (fast) {
            decayLive(decay.codes()[0], decay.rounder());
        } else {
            for (int i = live.next(0); i >= 0; i = live.next(i + 1)) {
                values[i] = word.fit(decay.rounder().decay(values[i], decay.codes()[0], i));
            }
        }
        if (step % SWEEP_STEPS == 0) {
            live.unmarkIf(spent);
        }
    }

    private void decayLive(long factor, Rounder rounder) {
        if (rounder.fitsLanes(Integer.SIZE)) {
            IntLanes.decay(values, live, (int) factor, rounder);
            return;
        }
        int[] x = values;
        long bias = rounder.bias();
        int drop = rounder.drop();
        for (int w = 0; w < live.words(); w++) {
            for (long bits = live.word(w); bits != 0; bits &= bits - 1) {
                int i = w * Long.SIZE + Long.numberOfTrailingZeros(bits);
                x[i] = (int) ((x[i] * factor + bias) >> drop);
            }
        }
    }

    void reset() {
        Arrays.fill(values, 0);
        live.clear();
    }
}
