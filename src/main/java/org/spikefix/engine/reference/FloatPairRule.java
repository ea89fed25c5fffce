package org.spikefix.engine.reference;

import org.spikefix.engine.Columns;
import org.spikefix.engine.Rows;
import org.spikefix.engine.Rule;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variables;
import org.spikefix.model.Wiring;
import org.spikefix.plan.Block;
import org.spikefix.plan.Layout;

/** {@code w -= a_minus * post trace} at an arrival, then {@code w += a_plus * pre trace} at a target's spike. */
final class FloatPairRule implements Rule {
    private final FloatWeights weights;
    private final Rows rows;
    private final Columns columns;
    private final FloatTrace pre;
    private final FloatTrace post;
    private final double aPlus;
    private final double aMinus;
    private final boolean vector;

    FloatPairRule(
            Block block, Layout.Link link, int targets, FloatWeights weights, Variables variables, boolean vector) {
        Wiring wiring = link.wiring();
        this.weights = weights;
        rows = new Rows(wiring, Long.SIZE);
        columns = new Columns(wiring, targets);
        post = new FloatTrace(targets, block.value("post_decay"), vector);
        boolean shared =
                link.mirrors() && wiring.axons() == targets && block.value("pre_decay") == block.value("post_decay");
        pre = shared ? post : new FloatTrace(wiring.axons(), block.value("pre_decay"), vector);
        aPlus = block.value("a_plus");
        aMinus = block.value("a_minus");
        this.vector = vector && aMinus >= 0;
        variables.addState(block.name(), "pre_trace", new FloatVariable(pre.values, wiring.axons()));
        variables.addState(block.name(), "post_trace", new FloatVariable(post.values, targets));
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        for (int k = 0; writing && k < arrivals.size(); k++) {
            if (vector) {
                FloatLanes.depress(rows, arrivals.get(k), weights, post, aMinus);
            } else {
                depress(arrivals.get(k));
            }
        }
        for (int k = 0; writing && k < fired.size(); k++) {
            potentiate(fired.get(k));
        }
        if (pre != post) {
            pre.advance(arrivals, step);
        }
        post.advance(fired, step);
    }

    private void depress(int axon) {
        int base = rows.base(axon);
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

    private void potentiate(int target) {
        columns.select(target, pre.live);
        if (aPlus >= 0) {
            // Only the upper bound can be met. Weights sit at it too often for a branch to be predicted.
            double[] w = weights.values;
            for (int c = columns.from, to = columns.to; c < to; c++) {
                int synapse = columns.synapse(c);
                w[synapse] =
                        Math.min(weights.upper[columns.entry[c]], w[synapse] + aPlus * pre.values[columns.axon[c]]);
            }
            return;
        }
        for (int c = columns.from, to = columns.to; c < to; c++) {
            weights.add(columns.synapse(c), columns.entry[c], aPlus * pre.values[columns.axon[c]]);
        }
    }

    @Override
    public void reset() {
        pre.reset();
        post.reset();
    }
}
