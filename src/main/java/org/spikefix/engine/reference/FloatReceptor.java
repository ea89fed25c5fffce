package org.spikefix.engine.reference;

import java.util.Arrays;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Variables;
import org.spikefix.plan.Block;
import org.spikefix.plan.Layout;

/** {@code g += arrivals}, use {@code g}, then {@code g *= decay}; or {@code g = sum of taps[d] * arrivals[t - d]}. */
final class FloatReceptor {
    final double[] arrived;

    private final Layout.Channel channel;
    private final double[] g;
    private final double[] scaled;
    private final double[] gain;
    private final double[] shuntGain;
    private final double[] decay;
    private final double[] taps;
    private final double[][] past;
    private int now;

    FloatReceptor(Layout.Channel channel, Block block, int size, Variables variables) {
        this.channel = channel;
        String name = channel.name();
        arrived = new double[size + Lanes.PADDING];
        g = new double[size];
        scaled = channel.scaled() ? new double[size] : g;
        gain = block.spread(name + ".gain", size);
        shuntGain = channel.conductance() ? block.spread(name + ".shunt", size) : new double[0];
        decay = channel.taps() == 0 ? block.spread(name + ".decay", size) : new double[0];
        taps = channel.taps() == 0 ? new double[0] : block.values(name + ".taps");
        past = new double[channel.taps()][size];
        variables.addState(block.name(), name, new FloatVariable(g, size));
    }

    void advance() {
        now = (now + 1) % (taps.length > 0 ? taps.length : FloatTrace.SWEEP_STEPS);
    }

    void act(double[] scale, double[] push, double[] shunt, int from, int to) {
        if (taps.length > 0) {
            convolve(from, to);
        } else {
            for (int i = from; i < to; i++) {
                g[i] += arrived[i];
            }
        }
        Arrays.fill(arrived, from, to, 0);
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
            decay(from, to);
        }
    }

    private void accumulate(double[] sums, double[] factors, int from, int to) {
        for (int i = from; i < to; i++) {
            sums[i] += factors[i] * scaled[i];
        }
    }

    private void decay(int from, int to) {
        for (int i = from; i < to; i++) {
            g[i] *= decay[i];
        }
        for (int i = from; now == 0 && i < to; i++) {
            g[i] = Math.abs(g[i]) < FloatTrace.NEGLIGIBLE ? 0 : g[i];
        }
    }

    private void convolve(int from, int to) {
        System.arraycopy(arrived, from, past[now], from, to - from);
        Arrays.fill(g, from, to, 0);
        for (int d = 0; d < taps.length; d++) {
            double[] then = past[Math.floorMod(now - d, taps.length)];
            for (int i = from; i < to; i++) {
                g[i] += taps[d] * then[i];
            }
        }
    }

    void reset() {
        Arrays.fill(g, 0);
        for (double[] then : past) {
            Arrays.fill(then, 0);
        }
    }
}
