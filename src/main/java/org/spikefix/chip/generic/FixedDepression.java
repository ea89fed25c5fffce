package org.spikefix.chip.generic;

import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.History;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/**
 * {@code u' = U + u (1 - U) F[g]}, {@code r' = 1 + (r - r u - 1) D[g]}, {@code efficacy = scale (u' r')}, with every
 * product rounded to the efficacy format. Beyond a table's end the synapse has recovered.
 */
final class FixedDepression {
    private final Word word;
    private final int one;
    private final int utilisation;
    private final Factor unused;
    private final Factor facilitation;
    private final Factor depression;
    private final Factor scale;
    private final Rounder used;
    private final Rounder release;
    private final int[] u;
    private final int[] r;
    private final int[] efficacy;
    private final History history;

    FixedDepression(Datapath datapath, int axons) {
        word = datapath.word(VariableKey.EFFICACY);
        one = datapath.constant(ConstantKey.ONE).first();
        utilisation = datapath.constant(ConstantKey.UTILISATION).first();
        unused = table(datapath, ConstantKey.UNUSED, Site.UNUSED);
        facilitation = table(datapath, ConstantKey.FACILITATION, Site.FACILITATION);
        depression = table(datapath, ConstantKey.DEPRESSION, Site.DEPRESSION);
        scale = table(datapath, ConstantKey.EFFICACY_SCALE, Site.EFFICACY);
        used = datapath.rounder(Site.USED, word, word.format(), word.format());
        release = datapath.rounder(Site.RELEASE, word, word.format(), word.format());
        u = new int[axons];
        r = new int[axons];
        efficacy = new int[axons];
        history = new History(axons, 0);
        datapath.addState(VariableKey.EFFICACY, new FixedVariable(efficacy, axons, word));
    }

    private static Factor table(Datapath datapath, ConstantKey constant, Site site) {
        Word word = datapath.word(VariableKey.EFFICACY);
        return datapath.factor(constant, datapath.constant(constant).codes().length, site, 0, word, word);
    }

    int spike(int axon, int step) {
        int gap = history.age(axon, step);
        history.note(axon, step);
        long lack = 0;
        if (gap < depression.codes().length) {
            lack = r[axon] - used.round((long) r[axon] * u[axon], axon) - one;
        }
        long rest = gap < facilitation.codes().length ? times(unused, 0, u[axon], axon) : 0;
        r[axon] = word.fit(one + times(depression, gap, lack, axon));
        u[axon] = word.fit(utilisation + times(facilitation, gap, rest, axon));
        efficacy[axon] = word.fit(times(scale, 0, release.round((long) u[axon] * r[axon], axon), axon));
        return efficacy[axon];
    }

    private long times(Factor table, int entry, long operand, int axon) {
        return operand == 0 ? 0 : table.rounder().round((long) word.fit(operand) * table.codes()[entry], axon);
    }

    void reset() {
        history.clear();
    }
}
