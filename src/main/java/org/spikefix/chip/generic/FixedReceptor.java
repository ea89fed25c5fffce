package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/** {@code g += arrivals}, use {@code g}, then {@code g *= decay}; or {@code g = sum of taps[d] * arrivals[t - d]}. */
final class FixedReceptor {
    final Sums arrived;

    private final Word word;
    final int[] g;
    private final Sums scaled;
    private final int[] used;
    final Factor gain;
    private final @Nullable Factor shuntGain;
    private final @Nullable Rounder scaling;
    /** The decay of each neuron, or the taps. */
    final Factor filter;

    private final boolean fastDecay;
    private final boolean uniform;
    private final int[][] past;
    private int now;

    FixedReceptor(Layout.Channel channel, int place, Datapath datapath, int size, Sums push, Sums shunt) {
        String name = channel.name();
        word = datapath.word(channel.key());
        arrived = new Sums(word, size, datapath.vector());
        // While the sums are narrow, arrivals are added straight to g.
        g = channel.taps() == 0 ? arrived.narrow : new int[size];
        scaled = new Sums(word, channel.scaled() ? size : 0, datapath.vector());
        used = channel.scaled() ? new int[size] : g;
        past = new int[channel.taps()][size];
        gain = datapath.factor(
                ConstantKey.gain(name), size, Site.RECEPTOR_GAIN, place, word, datapath.word(VariableKey.V));
        shuntGain = channel.conductance()
                ? datapath.factor(
                        ConstantKey.shunt(name),
                        size,
                        Site.RECEPTOR_SHUNT,
                        place,
                        word,
                        datapath.word(VariableKey.CONDUCTANCE))
                : null;
        scaling = channel.scaled()
                ? datapath.rounder(
                        Site.RECEPTOR_SCALE,
                        place,
                        word,
                        word.format(),
                        datapath.word(VariableKey.SCALE).format())
                : null;
        filter = channel.taps() > 0
                ? datapath.factor(ConstantKey.taps(name), channel.taps(), Site.RECEPTOR_TAP, place, word, word)
                : datapath.factor(ConstantKey.decay(name), size, Site.RECEPTOR_DECAY, place, word, word);
        fastDecay = datapath.vector() && filter.shrinks();
        uniform = fastDecay
                && size >= Lanes.PADDING
                && channel.taps() == 0
                && filter.rounder().fitsLanes(Integer.SIZE)
                && Stream.of(gain, filter, shuntGain == null ? gain : shuntGain)
                        .allMatch(
                                factor -> factor.isUniform() && factor.rounder().isPlain());
        arrived.expectCode();
        push.expect(gain.rounder());
        if (shuntGain != null) {
            shunt.expect(shuntGain.rounder());
        }
        if (scaling != null) {
            scaled.expect(scaling);
        }
        datapath.addState(channel.key(), new FixedVariable(g, size, word));
    }

    /** Whether it is a decaying current that is the same in all neurons, in narrow sums of so many bits. */
    boolean isPlain(int bits) {
        return uniform
                && scaling == null
                && shuntGain == null
                && gain.codes()[0] >= 0
                && !arrived.isWide()
                && word.format().bits() == bits;
    }

    void advance() {
        now = now + 1 < past.length ? now + 1 : 0;
    }

    void act(int[] scale, Sums push, Sums shunt, int first, int to) {
        boolean lanes = uniform && !arrived.isWide() && !push.isWide() && !shunt.isWide();
        int from =
                lanes && scaling == null && shuntGain == null ? ReceptorLanes.act(this, push.narrow, first, to) : first;
        if (from == to) {
            return;
        } else if (past.length > 0) {
            convolve(from, to);
        } else if (arrived.isWide()) {
            arrived.add(g, from, to);
            arrived.drainInto(g, from, to);
        } else {
            arrived.fit(from, to);
        }
        if (scaling != null) {
            scaled.addProducts(1, g, scale, scaling, from, to);
            scaled.drainInto(used, from, to);
        }
        from = lanes && shuntGain != null
                ? ReceptorLanes.conduct(this, used, shuntGain, push.narrow, shunt.narrow, from, to)
                : from;
        if (from < to) {
            use(push, shunt, from, to);
        }
    }

    private void use(Sums push, Sums shunt, int from, int to) {
        push.addProducts(used, gain, from, to);
        if (shuntGain != null) {
            shunt.addProducts(used, shuntGain, from, to);
        }
        if (past.length == 0 && fastDecay) {
            Loops.decay(g, filter.codes(), filter.rounder(), from, to);
        } else if (past.length == 0) {
            for (int i = from; i < to; i++) {
                g[i] = word.fit(filter.decay(g[i], i));
            }
        }
    }

    private void convolve(int from, int to) {
        for (int i = from; i < to; i++) {
            past[now][i] = word.fit(arrived.take(i));
            long sum = 0;
            for (int d = 0; d < past.length; d++) {
                long product = (long) past[now - d < 0 ? now - d + past.length : now - d][i] * filter.codes()[d];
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
