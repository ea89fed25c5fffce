package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Variable;
import org.spikefix.engine.WindowedRule;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/**
 * {@code change = round(gain * fit(table[lag] + round(last * triplet[lag])))}; the weight gains the change, or its
 * product with the room to the bound, rounded once.
 */
final class FixedWindows implements WindowedRule.Writer {
    private final FixedWeights weights;
    private final Word word;
    private final boolean soft;
    private final int[] prePost;
    private final int[] postPre;
    private final int[] triplet;
    private final int[] last;
    /** For changes at a target's spike, and at an arrival. */
    private final int[] gains = new int[2];

    private final Rounder tripling;
    private final Rounder modulating;
    private final Rounder atSpike;
    private final Rounder atArrival;
    private boolean modulated;
    private long change;

    FixedWindows(Layout.Windows windows, Datapath datapath, FixedWeights weights) {
        this.weights = weights;
        word = datapath.word(VariableKey.CHANGE);
        Format format = word.format();
        soft = windows.pairing().soft();
        prePost = datapath.constant(ConstantKey.PRE_POST).toInts();
        postPre = datapath.constant(ConstantKey.POST_PRE).toInts();
        triplet = windows.triplet() ? datapath.constant(ConstantKey.TRIPLET).toInts() : new int[0];
        last = new int[windows.triplet() ? weights.size() : 0];
        tripling = datapath.rounder(
                Site.TRIPLET,
                word,
                format,
                windows.triplet() ? datapath.constant(ConstantKey.TRIPLET).format() : format);
        modulating = datapath.rounder(
                Site.MODULATION,
                word,
                format,
                datapath.word(VariableKey.MODULATION).format());
        // The room between two bounds needs one bit more than a weight.
        Format weight = weights.word.format();
        int fraction = format.fraction() + (soft ? weight.fraction() : 0);
        int bits = Math.min(62, format.bits() - 1 + (soft ? weight.bits() : 0));
        atSpike = datapath.rounder(Site.AT_SPIKE, 0, weights.word, fraction, bits);
        atArrival = datapath.rounder(Site.AT_ARRIVAL, 0, weights.word, fraction, bits);
        Variable modulation = new FixedVariable(gains, 2, datapath.word(VariableKey.MODULATION));
        modulation.fill(0, 2, 1);
        datapath.addInput(VariableKey.MODULATION, () -> {
            modulated = true;
            return modulation;
        });
    }

    @Override
    public int reach() {
        return Math.max(triplet.length, Math.max(prePost.length, postPre.length));
    }

    @Override
    public void pair(int synapse, int lag, boolean preFirst) {
        int[] table = preFirst ? prePost : postPre;
        change += lag < table.length ? table[lag] : 0;
        if (preFirst && lag < triplet.length) {
            change += tripling.round((long) last[synapse] * triplet[lag], synapse);
        }
    }

    @Override
    public void write(int synapse, int entry, boolean preFirst) {
        long total = word.fit(change);
        change = 0;
        if (modulated) {
            total = word.fit(modulating.round(total * gains[preFirst ? 0 : 1], synapse));
        }
        if (!preFirst && last.length > 0) {
            last[synapse] = word.fit(-total);
        }
        if (total != 0) {
            Rounder rounder = preFirst ? atSpike : atArrival;
            long product = soft ? total * weights.room(synapse, entry, total > 0) : total;
            long realised = weights.add(synapse, entry, product, rounder);
            weights.word.tally().rounded(rounder.units(product), (double) realised);
        }
    }

    @Override
    public void reset() {
        Arrays.fill(last, 0);
    }
}
