package org.spikefix.chip.generic;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.IncomingSynapses;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.engine.PairRule;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * {@code w -= round(a_minus * post trace)} at an arrival, then {@code w += round(a_plus * pre trace)} at a target's
 * spike. Each product is formed at full width and rounded once, to the weight grid.
 */
final class FixedPairRule extends PairRule {
    /** Places in the totals: of the traces met and the changes made, downward and upward. */
    static final int DOWN = 0;

    static final int UP = DOWN + 2;

    private final FixedWeights weights;
    private final FixedTrace pre;
    private final FixedTrace post;
    private final int aPlus;
    private final int aMinus;
    private final Rounder up;
    private final Rounder down;
    private final Wiring wiring;
    private boolean vector;
    private final boolean rising;
    private final boolean falling;

    private final long[] sums = new long[UP + 2];

    private @Nullable ColumnLanes raise;
    private int lanes;

    FixedPairRule(Datapath datapath, Layout.Link link, int targets, FixedWeights weights, boolean fast) {
        super(link.wiring(), targets);
        wiring = link.wiring();
        this.weights = weights;

        post = new FixedTrace(datapath, ConstantKey.POST_DECAY, Site.POST_DECAY, targets);
        boolean shared = link.mirrors()
                && wiring.axons() == targets
                && datapath.constant(ConstantKey.PRE_DECAY).realised(0)
                        == datapath.constant(ConstantKey.POST_DECAY).realised(0);
        pre = shared ? post : new FixedTrace(datapath, ConstantKey.PRE_DECAY, Site.PRE_DECAY, wiring.axons());
        datapath.addState(
                VariableKey.PRE_TRACE, new FixedVariable(pre.values, wiring.axons(), datapath.word(VariableKey.TRACE)));
        datapath.addState(
                VariableKey.POST_TRACE, new FixedVariable(post.values, targets, datapath.word(VariableKey.TRACE)));
        aPlus = datapath.constant(ConstantKey.A_PLUS).first();
        aMinus = datapath.constant(ConstantKey.A_MINUS).first();
        Format trace = datapath.word(VariableKey.TRACE).format();
        up = datapath.rounder(
                Site.AT_SPIKE,
                weights.word,
                datapath.constant(ConstantKey.A_PLUS).format(),
                trace);
        down = datapath.rounder(
                Site.AT_ARRIVAL,
                weights.word,
                datapath.constant(ConstantKey.A_MINUS).format(),
                trace);
        // A trace that cannot wrap is never negative, so a change can meet only one bound.
        boolean oneSided = fast && weights.bounded && trace.overflow() == Overflow.SATURATE;
        long roomAbove = (long) Arrays.stream(weights.upper).min().orElse(0) - Integer.MIN_VALUE;
        long roomBelow =
                (long) Integer.MAX_VALUE - Arrays.stream(weights.lower).max().orElse(0);
        rising = oneSided && aPlus >= 0 && up.fitsLanes(Long.SIZE) && up.largest() <= Math.min(1 << 30, roomAbove);
        falling =
                oneSided && aMinus >= 0 && down.fitsLanes(Long.SIZE) && down.largest() <= Math.min(1 << 30, roomBelow);
    }

    /** Whether {@link LongLanes} could serve it, on wide weights. */
    boolean suitsLongs() {
        return rising && falling && LongLanes.PAY && !up.isStochastic() && !down.isStochastic();
    }

    /** Whether {@link IntLanes} can, on narrow ones. */
    boolean suitsInts() {
        return rising && falling && fitsInts(up) && fitsInts(down);
    }

    private boolean fitsInts(Rounder rounder) {
        return rounder.fitsLanes(Integer.SIZE)
                && rows.longestAxon()
                                * (double) Math.max(
                                        rounder.largest(), -post.word.format().min())
                        < Integer.MAX_VALUE;
    }

    /** Before the first step, once it is settled how the weights are kept. */
    void chooseKernel() {
        boolean narrow = weights.isNarrow();
        vector = OutgoingRuns.scattered(wiring) == null && (narrow ? falling && fitsInts(down) : suitsLongs());
        boolean columns = wiring instanceof Wiring.Stencil && rising && (fitsInts(up) || !up.isStochastic());
        raise = columns ? new ColumnLanes(wiring.pattern(), weights, pre.values, aPlus, up, fitsInts(up)) : null;
        lanes = vector && !narrow ? LongLanes.COUNT : vector || columns ? IntLanes.COUNT : 0;
    }

    @Override
    protected void depress(int axon) {

        if (vector) {
            int count = finder.targets(axon, post.live, lanes);
            if (!weights.isNarrow()) {
                LongLanes.depress(finder.runs, count, rows.base(axon), weights, post.values, aMinus, down, sums);
            } else if (down.isStochastic()) {
                IntLanes.depressAtRandom(finder.runs, count, rows.base(axon), weights, post.values, aMinus, down, sums);
            } else {
                IntLanes.depress(finder.runs, count, rows.base(axon), weights, post.values, aMinus, down, sums);
            }
        } else if (falling) {
            Loops.depress(rows, axon, weights, post, aMinus, down, sums);
        } else {
            depressEach(axon);
        }
    }

    private void depressEach(int axon) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            for (long bits = post.live.bits(target, rows.length[r]); bits != 0; bits &= bits - 1) {
                int i = Long.numberOfTrailingZeros(bits);
                int entry = rows.entry[r] + i;
                long trace = post.values[target + i];
                sums[DOWN] += trace;
                sums[DOWN + 1] += trace == 0 ? 0 : weights.add(base + entry, entry, -trace * aMinus, down);
            }
        }
    }

    @Override
    protected void potentiate(int target) {

        if (raise != null) {
            int count = finder.senders(target, pre.live, lanes);
            raise.potentiate(finder.runs, count, sums);
            return;
        }
        IncomingSynapses column = finder.columns;
        column.select(target, pre.live);
        if (rising) {
            Loops.potentiate(column, weights, pre.values, aPlus, up, sums);
            return;
        }
        for (int c = column.from; c < column.to; c++) {
            long trace = pre.values[column.axon[c]];
            sums[UP] += trace;
            sums[UP + 1] += weights.add(column.synapse(c), column.entry[c], trace * aPlus, up);
        }
    }

    @Override
    protected void advance(Spikes arrivals, Spikes fired, int step) {
        if (arrivals.size() + fired.size() > 0) {
            weights.word.tally().rounded(-aMinus * down.units(take(DOWN)), (double) take(DOWN + 1));
            weights.word.tally().rounded(aPlus * up.units(take(UP)), (double) take(UP + 1));
        }
        if (pre != post) {
            pre.advance(arrivals, step);
        }
        post.advance(fired, step);
    }

    private long take(int place) {
        long sum = sums[place];
        sums[place] = 0;
        return sum;
    }

    @Override
    public void reset() {
        pre.reset();
        post.reset();
    }
}
