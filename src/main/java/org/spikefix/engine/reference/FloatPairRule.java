package org.spikefix.engine.reference;

import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.IncomingSynapses;
import org.spikefix.engine.PairRule;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** {@code w -= a_minus * post trace} at an arrival, then {@code w += a_plus * pre trace} at a target's spike. */
final class FloatPairRule extends PairRule {
    private final FloatWeights weights;
    private final FloatTrace pre;
    private final FloatTrace post;
    private final double aPlus;
    private final double aMinus;
    private final boolean vector;
    private final @Nullable FloatColumnLanes raise;

    FloatPairRule(
            Block block, Layout.Link link, int targets, FloatWeights weights, Simulation.Parts parts, boolean vector) {
        super(link.wiring(), targets);
        Wiring wiring = link.wiring();

        this.weights = weights;
        post = new FloatTrace(targets, block.value(ConstantKey.POST_DECAY), vector);
        boolean shared = link.mirrors()
                && wiring.axons() == targets
                && block.value(ConstantKey.PRE_DECAY) == block.value(ConstantKey.POST_DECAY);
        pre = shared ? post : new FloatTrace(wiring.axons(), block.value(ConstantKey.PRE_DECAY), vector);
        aPlus = block.value(ConstantKey.A_PLUS);
        aMinus = block.value(ConstantKey.A_MINUS);
        this.vector = vector && aMinus >= 0;
        raise = vector && aPlus >= 0 && wiring instanceof Wiring.Stencil
                ? new FloatColumnLanes(wiring.pattern(), weights, pre.values, aPlus)
                : null;
        parts.variables().addState(block.name(), VariableKey.PRE_TRACE, new FloatVariable(pre.values, wiring.axons()));
        parts.variables().addState(block.name(), VariableKey.POST_TRACE, new FloatVariable(post.values, targets));
    }

    @Override
    protected void depress(int axon) {
        int base = rows.base(axon);
        if (vector) {
            int count = finder.targets(axon, post.live, FloatLanes.COUNT);
            FloatLanes.depress(finder.runs, count, base, weights, post.values, aMinus);
            return;
        }
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            for (int i = 0, entry = rows.entry[r]; i < rows.length[r]; i++, entry++) {
                if (post.values[target + i] != 0) {
                    weights.add(base + entry, entry, post.values[target + i] * -aMinus);
                }
            }
        }
    }

    @Override
    protected void potentiate(int target) {
        if (raise != null) {
            int count = finder.senders(target, pre.live, FloatLanes.COUNT);
            raise.potentiate(finder.runs, count);
            return;
        }
        IncomingSynapses column = finder.columns;
        column.select(target, pre.live);
        if (aPlus >= 0) {
            // Only the upper bound can be met. Weights sit at it too often for a branch to be predicted.
            double[] w = weights.values;
            for (int c = column.from, to = column.to; c < to; c++) {
                int synapse = column.synapse(c);
                w[synapse] = Math.min(weights.upper[column.entry[c]], w[synapse] + aPlus * pre.values[column.axon[c]]);
            }
            return;
        }
        for (int c = column.from, to = column.to; c < to; c++) {
            weights.add(column.synapse(c), column.entry[c], aPlus * pre.values[column.axon[c]]);
        }
    }

    @Override
    protected void advance(Spikes arrivals, Spikes fired, int step) {
        if (pre != post) {
            pre.advance(arrivals, step);
        }
        post.advance(fired, step);
    }

    @Override
    public void reset() {
        pre.reset();
        post.reset();
    }
}
