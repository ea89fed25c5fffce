package org.spikefix.target.generic;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.plan.Layout;

/** {@code g += arrivals}, use {@code g}, then {@code g *= decay}; or {@code g = sum of taps[d] * arrivals[t - d]}. */
final class FixedReceptor {
    final Sums arrived;

    private final Word word;
    private final int[] g;
    private final Factor gain;
    private final @Nullable Factor shuntGain;
    private final @Nullable Rounder scaling;
    /** The decay of each neuron, or the taps. */
    private final Factor filter;

    private final int[][] past;
    private int now;

    FixedReceptor(Layout.Channel channel, int place, Unit unit, int size) {
        String name = channel.name();
        word = unit.word(name);
        arrived = new Sums(word, size);
        g = new int[size];
        past = new int[channel.taps()][size];
        gain = unit.factor(name + ".gain", size, Site.RECEPTOR_GAIN, place, word, unit.word("v"));
        shuntGain = channel.conductance()
                ? unit.factor(name + ".shunt", size, Site.RECEPTOR_SHUNT, place, word, unit.word("conductance"))
                : null;
        scaling = channel.scaled()
                ? unit.rounder(
                        Site.RECEPTOR_SCALE,
                        place,
                        word,
                        word.format(),
                        unit.word("scale").format())
                : null;
        filter = channel.taps() > 0
                ? unit.factor(name + ".taps", channel.taps(), Site.RECEPTOR_TAP, place, word, word)
                : unit.factor(name + ".decay", size, Site.RECEPTOR_DECAY, place, word, word);
        unit.addState(name, new FixedVariable(g, size, word));
    }

    void act(int[] scale, long[] push, long[] shunt) {
        boolean decays = past.length == 0;
        if (!decays) {
            convolve();
        }
        for (int i = 0; i < g.length; i++) {
            int state = decays ? word.fit(g[i] + arrived.take(i)) : g[i];
            int used = scaling == null ? state : word.fit(scaling.round((long) state * scale[i], i));
            push[i] += gain.times(used, i);
            if (shuntGain != null) {
                shunt[i] += shuntGain.times(used, i);
            }
            g[i] = decays ? word.fit(filter.decay(state, i)) : state;
        }
    }

    private void convolve() {
        now = (now + 1) % past.length;
        for (int i = 0; i < g.length; i++) {
            past[now][i] = word.fit(arrived.take(i));
            long sum = 0;
            for (int d = 0; d < past.length; d++) {
                long product = (long) past[Math.floorMod(now - d, past.length)][i] * filter.codes()[d];
                sum += filter.rounder().round(product, i * past.length + d);
            }
            g[i] = word.fit(sum);
        }
    }

    void reset() {
        Arrays.fill(g, 0);
        for (int[] then : past) {
            Arrays.fill(then, 0);
        }
    }
}
