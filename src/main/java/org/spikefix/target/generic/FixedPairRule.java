package org.spikefix.target.generic;

import org.spikefix.engine.Columns;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.engine.Rows;
import org.spikefix.engine.Rule;
import org.spikefix.engine.Spikes;
import org.spikefix.model.Wiring;
/**
 * {@code w -= round(a_minus * post trace)} at an arrival, then {@code w += round(a_plus * pre trace)} at a target's
 * spike. Each product is formed at full width and rounded once, to the weight grid.
 */
final class FixedPairRule implements Rule {
    private final FixedWeights weights;
    private final Rows rows;
    private final Columns columns;
    private final FixedTrace pre;
    private final FixedTrace post;
    private final int aPlus;
    private final int aMinus;
    private final Rounder up;
    private final Rounder down;
    private final boolean vector;
    /** The sums of the traces that one arrival met, and of the changes that it made. */
    private final long[] totals = new long[2];

    FixedPairRule(Unit unit, Wiring wiring, int targets, FixedWeights weights, Rows rows, boolean vector) {
        this.weights = weights;
        this.rows = rows;
        columns = new Columns(wiring, targets);
        pre = new FixedTrace(unit, "pre", Site.PRE_DECAY, wiring.axons(), vector);
        post = new FixedTrace(unit, "post", Site.POST_DECAY, targets, vector);
        aPlus = unit.constant("a_plus").first();
        aMinus = unit.constant("a_minus").first();
        Format trace = unit.word("trace").format();
        up = unit.rounder(Site.AT_SPIKE, weights.word, unit.constant("a_plus").format(), trace);
        down = unit.rounder(Site.AT_ARRIVAL, weights.word, unit.constant("a_minus").format(), trace);
        double longestRow = wiring instanceof Wiring.Stencil ? wiring.pattern() : targets;
        this.vector = vector
                && rows.suitVectors()
                && weights.bounded
                && weights.word.format().bits() <= 30
                && down.fitsLanes(Integer.SIZE)
                && longestRow * (double) Math.max(down.largest(), -trace.min()) < Integer.MAX_VALUE;
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        for (int k = 0; writing && k < arrivals.size(); k++) {
            if (vector) {
                IntLanes.depress(rows, arrivals.get(k), weights, post, -aMinus, down, totals);
            } else {
                depress(arrivals.get(k));
            }
            weights.word.tally().rounded(-aMinus * down.units(totals[0]), (double) totals[1]);
        }
        for (int k = 0; writing && k < fired.size(); k++) {
            potentiate(fired.get(k));
        }
        pre.advance(arrivals, step);
        post.advance(fired, step);
    }

    private void depress(int axon) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        long traces = 0;
        long changes = 0;
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            int entry = rows.entry[r];
            for (int done = 0; done < rows.length[r]; done += Long.SIZE) {
                for (long bits = post.live.bits(target + done, rows.length[r] - done); bits != 0; bits &= bits - 1) {
                    int i = done + Long.numberOfTrailingZeros(bits);
                    long trace = post.values[target + i];
                    traces += trace;
                    changes += trace == 0 ? 0 : weights.add(base + entry + i, entry + i, -trace * aMinus, down);
                }
            }
        }
        totals[0] = traces;
        totals[1] = changes;
    }

    private void potentiate(int target) {
        columns.select(target, pre.live);
        long traces = 0;
        long changes = 0;
        for (int c = columns.from, to = columns.to; c < to; c++) {
            long trace = pre.values[columns.axon[c]];
            traces += trace;
            changes += trace == 0 ? 0 : weights.add(columns.synapse(c), columns.entry[c], trace * aPlus, up);
        }
        weights.word.tally().rounded(aPlus * up.units(traces), (double) changes);
    }

    @Override
    public void reset() {
        pre.reset();
        post.reset();
    }
}
