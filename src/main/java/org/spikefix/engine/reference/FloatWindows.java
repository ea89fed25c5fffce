package org.spikefix.engine.reference;

import java.util.Arrays;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.engine.WindowedRule;
import org.spikefix.network.VariableKey;

/** {@code w += gain * (table[lag] + last * triplet[lag])}, times the room to the bound if bounds are soft. */
final class FloatWindows implements WindowedRule.Writer {
    private final FloatWeights weights;
    private final boolean soft;
    private final double[] prePost;
    private final double[] postPre;
    private final double[] triplet;
    private final double[] last;
    /** For changes at a target's spike, and at an arrival. */
    private final double[] gains = {1, 1};

    private double change;

    FloatWindows(Layout.Windows windows, Block block, FloatWeights weights, Variables variables) {
        this.weights = weights;
        soft = windows.pairing().soft();
        prePost = block.values(ConstantKey.PRE_POST);
        postPre = block.values(ConstantKey.POST_PRE);
        triplet = windows.triplet() ? block.values(ConstantKey.TRIPLET) : new double[0];
        last = new double[windows.triplet() ? weights.size() : 0];
        Variable modulation = new FloatVariable(gains, 2);
        variables.addInput(block.name(), VariableKey.MODULATION, () -> modulation);
    }

    @Override
    public int reach() {
        return Math.max(triplet.length, Math.max(prePost.length, postPre.length));
    }

    @Override
    public void pair(int synapse, int lag, boolean preFirst) {
        double[] table = preFirst ? prePost : postPre;
        change += lag < table.length ? table[lag] : 0;
        if (preFirst && lag < triplet.length) {
            change += last[synapse] * triplet[lag];
        }
    }

    @Override
    public void write(int synapse, int entry, boolean preFirst) {
        double total = change * gains[preFirst ? 0 : 1];
        change = 0;
        if (!preFirst && last.length > 0) {
            last[synapse] = -total;
        }
        weights.add(synapse, entry, soft ? total * weights.room(synapse, entry, total > 0) : total);
    }

    @Override
    public void reset() {
        Arrays.fill(last, 0);
    }
}
