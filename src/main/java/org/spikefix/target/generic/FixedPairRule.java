package org.spikefix.target.generic;

import java.util.Arrays;
import org.spikefix.engine.Columns;
import org.spikefix.engine.Rows;
import org.spikefix.engine.Rule;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.model.Wiring;
import org.spikefix.plan.Layout;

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
    private final boolean rising;
    private final boolean falling;
    /** The sums of the traces that one arrival or spike met, and of the changes that it made. */
    private final long[] totals = new long[2];

    FixedPairRule(Unit unit, Layout.Link link, int targets, FixedWeights weights, boolean vector) {
        Wiring wiring = link.wiring();
        this.weights = weights;
        this.rows = new Rows(wiring, Long.SIZE);
        columns = new Columns(wiring, targets);
        post = new FixedTrace(unit, "post", Site.POST_DECAY, targets);
        boolean shared = link.mirrors()
                && wiring.axons() == targets
                && unit.constant("pre_decay").realised(0)
                        == unit.constant("post_decay").realised(0);
        pre = shared ? post : new FixedTrace(unit, "pre", Site.PRE_DECAY, wiring.axons());
        unit.addState("pre_trace", new FixedVariable(pre.values, wiring.axons(), unit.word("trace")));
        unit.addState("post_trace", new FixedVariable(post.values, targets, unit.word("trace")));
        aPlus = unit.constant("a_plus").first();
        aMinus = unit.constant("a_minus").first();
        Format trace = unit.word("trace").format();
        up = unit.rounder(Site.AT_SPIKE, weights.word, unit.constant("a_plus").format(), trace);
        down = unit.rounder(
                Site.AT_ARRIVAL, weights.word, unit.constant("a_minus").format(), trace);
        rising = vector
                && weights.bounded
                && aPlus >= 0
                && trace.overflow() == Overflow.SATURATE
                && up.fitsLanes(Long.SIZE)
                && up.largest()
                        <= Math.min(
                                1 << 30,
                                (long) Arrays.stream(weights.upper).min().orElse(0) - Integer.MIN_VALUE);
        falling = vector
                && weights.bounded
                && aMinus >= 0
                && trace.overflow() == Overflow.SATURATE
                && down.fitsLanes(Long.SIZE)
                && down.largest()
                        <= Math.min(
                                1 << 30,
                                (long) Integer.MAX_VALUE
                                        - Arrays.stream(weights.lower).max().orElse(0));

        double longestRow = wiring instanceof Wiring.Stencil ? wiring.pattern() : targets;
        this.vector = vector
                && rows.suitVectors()
                && weights.bounded
                && aMinus >= 0
                && trace.overflow() == Overflow.SATURATE
                && weights.word.format().bits() <= 30
                && down.fitsLanes(Integer.SIZE)
                && longestRow * (double) Math.max(down.largest(), -trace.min()) < Integer.MAX_VALUE;
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        for (int k = 0; writing && k < arrivals.size(); k++) {
            if (vector && down.isStochastic()) {
                IntLanes.depressAtRandom(rows, arrivals.get(k), weights, post, aMinus, down, totals);
            } else if (vector) {
                IntLanes.depress(rows, arrivals.get(k), weights, post, aMinus, down, totals);
            } else if (falling) {
                depressFalling(arrivals.get(k));
            } else {
                depress(arrivals.get(k));
            }
            weights.word.tally().rounded(-aMinus * down.units(totals[0]), (double) totals[1]);
        }
        for (int k = 0; writing && k < fired.size(); k++) {
            columns.select(fired.get(k), pre.live);
            if (rising) {
                potentiateRising();
            } else {
                potentiate();
            }
            weights.word.tally().rounded(aPlus * up.units(totals[0]), (double) totals[1]);
        }
        if (pre != post) {
            pre.advance(arrivals, step);
        }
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

    /** The same, where only the lower bound can be met. */
    private void depressFalling(int axon) {
        int[] w = weights.values;
        int[] x = post.values;
        int[] lower = weights.lower;
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        int drop = down.drop();
        long factor = (long) aMinus << down.lift();
        long bias = down.bias();
        boolean stochastic = down.isStochastic();
        int key = down.key();
        long traces = 0;
        long changes = 0;
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            for (long bits = post.live.bits(target, rows.length[r]); bits != 0; bits &= bits - 1) {
                int i = Long.numberOfTrailingZeros(bits);
                int entry = rows.entry[r] + i;
                int change =
                        (int) ((x[target + i] * factor + (stochastic ? Rounder.draw(key, base + entry, drop) : bias))
                                >> drop);
                w[base + entry] = Math.max(lower[entry] + change, w[base + entry]) - change;
                traces += x[target + i];
                changes -= change;
            }
        }
        totals[0] = traces;
        totals[1] = changes;
    }

    private void potentiate() {
        long traces = 0;
        long changes = 0;
        for (int c = columns.from, to = columns.to; c < to; c++) {
            long trace = pre.values[columns.axon[c]];
            traces += trace;
            changes += weights.add(columns.synapse(c), columns.entry[c], trace * aPlus, up);
        }
        totals[0] = traces;
        totals[1] = changes;
    }

    /** The same, where only the upper bound can be met. A column has no neighbours in memory, so it is not vectorised. */
    private void potentiateRising() {
        int[] w = weights.values;
        int drop = up.drop();
        long factor = (long) aPlus << up.lift();
        long bias = up.bias();
        boolean stochastic = up.isStochastic();
        int key = up.key();
        long traces = 0;
        long changes = 0;
        for (int c = columns.from, to = columns.to; c < to; c++) {
            int trace = pre.values[columns.axon[c]];
            int synapse = columns.synapse(c);
            int change = (int) ((trace * factor + (stochastic ? Rounder.draw(key, synapse, drop) : bias)) >> drop);
            // In this order nothing can overflow, even at 32 bits.
            w[synapse] = Math.min(weights.upper[columns.entry[c]] - change, w[synapse]) + change;
            traces += trace;
            changes += change;
        }
        totals[0] = traces;
        totals[1] = changes;
    }

    @Override
    public void reset() {
        pre.reset();
        post.reset();
    }
}
