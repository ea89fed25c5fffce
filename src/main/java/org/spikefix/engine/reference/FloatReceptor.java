package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Variables;

/** {@code g += arrivals}, use {@code g}, then {@code g *= decay}; or {@code g = sum of taps[d] * arrivals[t - d]}. */
final class FloatReceptor {
    /** What projections add to: {@link #g} itself, unless there are taps. */
    final double[] arrived;

    private final Layout.Channel channel;
    final double[] g;
    final double[] scaled;
    final double[] gain;
    final double[] shuntGain;
    final double[] decay;
    private final double[] taps;
    private final double[][] past;
    private final boolean uniform;
    private final boolean vector;
    private int now;

    FloatReceptor(Layout.Channel channel, Block block, int size, Variables variables, boolean vector) {
        this.channel = channel;
        String name = channel.name();
        g = new double[size + Lanes.PADDING];
        arrived = channel.taps() == 0 ? g : new double[g.length];
        scaled = channel.scaled() ? new double[size] : g;
        uniform = channel.taps() == 0
                && Stream.of(
                                ConstantKey.gain(name),
                                ConstantKey.decay(name),
                                channel.conductance() ? ConstantKey.shunt(name) : ConstantKey.gain(name))
                        .allMatch(key -> block.values(key).length == 1);
        this.vector = vector && uniform && size >= Lanes.PADDING;
        gain = block.spread(ConstantKey.gain(name), size);
        shuntGain = channel.conductance() ? block.spread(ConstantKey.shunt(name), size) : new double[0];
        decay = channel.taps() == 0 ? block.spread(ConstantKey.decay(name), size) : new double[0];
        taps = channel.taps() == 0 ? new double[0] : block.values(ConstantKey.taps(name));
        past = new double[channel.taps()][size];
        variables.addState(block.name(), channel.key(), new FloatVariable(g, size));
    }

    void advance() {
        now = (now + 1) % (taps.length > 0 ? taps.length : FloatTrace.SWEEP_STEPS);
        for (int i = 0; now == 0 && i < decay.length; i++) {
            g[i] = Math.abs(g[i]) < FloatTrace.NEGLIGIBLE ? 0 : g[i];
        }
    }

    /** Whether it is a decaying current that is the same in all neurons. */
    boolean isPlain() {
        return uniform && !channel.scaled() && !channel.conductance();
    }

    void act(double[] scale, double[] push, double[] shunt, int first, int to) {
        int from = vector ? FloatLanes.act(this, channel.scaled() ? scale : null, push, shunt, first, to) : first;
        if (taps.length > 0) {
            convolve(from, to);
        }
        if (channel.scaled()) {
            for (int i = from; i < to; i++) {
                scaled[i] = scale[i] * g[i];
            }
        }
        accumulate(push, gain, from, to);
        if (channel.conductance()) {
            accumulate(shunt, shuntGain, from, to);
        }
        if (taps.length == 0) {
            for (int i = from; i < to; i++) {
                g[i] *= decay[i];
            }
        }
    }

    private void accumulate(double[] sums, double[] factors, int from, int to) {
        for (int i = from; i < to; i++) {
            sums[i] += factors[i] * scaled[i];
        }
    }

    private void convolve(int from, int to) {
        System.arraycopy(arrived, from, past[now], from, to - from);
        Arrays.fill(arrived, from, to, 0);
        Arrays.fill(g, from, to, 0);
        for (int d = 0; d < taps.length; d++) {
            double[] then = past[Math.floorMod(now - d, taps.length)];
            for (int i = from; i < to; i++) {
                g[i] += taps[d] * then[i];
            }
        }
    }

    void reset() {
        now = 0;
        Arrays.fill(g, 0);
        for (double[] then : past) {
            Arrays.fill(then, 0);
        }
    }
}
