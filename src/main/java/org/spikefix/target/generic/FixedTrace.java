package org.spikefix.target.generic;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Marks;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.image.CodeBlock;

/** {@code x = round(fit(x + impulse * spikes) decay)}. */
final class FixedTrace {
    private static final int SWEEP_STEPS = 32;

    final int[] values;
    /** At least the members whose trace is not zero. */
    final Marks live;

    private final int size;
    private final Word word;
    private final int impulse;
    private final int decay;
    private final Rounder rounder;
    private final boolean vector;
    private final IntPredicate spent;

    FixedTrace(Unit unit, String side, Site site, int size, boolean vector) {
        this.size = size;
        word = unit.word("trace");
        impulse = unit.constant("impulse").first();
        CodeBlock.Codes factor = unit.constant(side + "_decay");
        decay = factor.first();
        rounder = unit.rounder(site, word, word.format(), factor.format());
        // A factor of at most 1 cannot overflow, and a trace that cannot wrap is never negative.
        this.vector = vector
                && !rounder.isStochastic()
                && rounder.fitsLanes(Long.SIZE)
                && factor.realised(0) <= 1
                && word.format().overflow() == Overflow.SATURATE;
        int[] x = new int[size + Lanes.PADDING];
        values = x;
        live = new Marks(size);
        spent = i -> x[i] == 0;
        unit.addState(side + "_trace", new FixedVariable(x, size, word));
    }

    void advance(Spikes spikes, int step) {
        for (int k = 0; k < spikes.size(); k++) {
            int i = spikes.get(k);
            values[i] = word.fit((long) values[i] + impulse);
            live.mark(i);
        }
        if (!vector) {
            for (int i = live.next(0); i >= 0; i = live.next(i + 1)) {
                values[i] = word.fit(rounder.decay(values[i], decay, i));
            }
        } else if (rounder.fitsLanes(Integer.SIZE)) {
            IntLanes.decay(values, size, decay, rounder);
        } else {
            LongLanes.decay(values, size, decay, rounder);
        }
        if (step % SWEEP_STEPS == 0) {
            live.unmarkIf(spent);
        }
    }

    void reset() {
        Arrays.fill(values, 0);
        live.clear();
    }
}
