package org.spikefix.engine.reference;

import java.util.Arrays;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Tiles;
import org.spikefix.engine.Variables;
import org.spikefix.network.VariableKey;

/** {@code v' = v + (square v + linear) v + bias - coupling u + push - shunt v}; see {@link Layout.Quadratic}. */
final class FloatQuadratic implements Neurons {
    private final Layout.Quadratic dynamics;
    private final Block block;
    private final FloatInputs in;
    private final double[] v;
    private final double[] u;
    private final double[] old;
    private final double[] free;
    private final boolean[] justFired;
    private final double[] square;
    private final double[] linear;
    private final double[] bias;
    private final double[] coupling;
    private final double[] sensitivity;
    private final double[] recovery;
    private final double[] uBias;
    private final double[] uJump;
    private final double[] reset;
    private final double peak;
    private final Runnable integrating;

    private final boolean vector;

    FloatQuadratic(Layout.Quadratic dynamics, Block block, FloatInputs in, Variables variables, boolean vector) {
        this.dynamics = dynamics;
        this.block = block;
        this.in = in;
        v = in.v;
        this.vector = vector && in.size >= Lanes.PADDING;
        u = new double[in.size];
        old = new double[in.size];
        free = new double[in.size];
        justFired = new boolean[in.size];
        square = block.spread(ConstantKey.SQUARE, in.size);
        linear = block.spread(ConstantKey.LINEAR, in.size);
        bias = block.spread(ConstantKey.BIAS, in.size);
        coupling = block.spread(ConstantKey.COUPLING, in.size);
        sensitivity = block.spread(ConstantKey.SENSITIVITY, in.size);
        recovery = block.spread(ConstantKey.RECOVERY, in.size);
        uBias = block.spread(ConstantKey.U_BIAS, in.size);
        uJump = block.spread(ConstantKey.U_JUMP, in.size);
        reset = block.spread(ConstantKey.RESET, in.size);
        peak = block.value(ConstantKey.THRESHOLD);
        variables.addState(block.name(), VariableKey.U, new FloatVariable(u, in.size));
        integrating = Tiles.of(in.size, this::integrate);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        in.prepare();
        integrating.run();
    }

    private void integrate(int from, int to) {
        in.gather(from, to);
        if (dynamics.midpoint()) {
            midpoint(from, to);
            return;
        }
        System.arraycopy(v, from, old, from, to - from);
        for (int substep = 0; substep < dynamics.substeps(); substep++) {
            substep(in.push, in.shunt, from, to);
        }
        double[] seen = dynamics.sequential() ? v : old;
        for (int i = from; i < to; i++) {
            u[i] += sensitivity[i] * seen[i] + uBias[i] - recovery[i] * u[i];
        }
    }

    /** Every coefficient is for one step, so a longer step is a factor on all of them. */
    private void midpoint(int from, int to) {
        for (int i = from; i < to; i++) {
            double h = justFired[i] ? 1.85 : 1;
            double drive = bias[i] - coupling[i] * u[i] + in.push[i] - in.shunt[i] * v[i];
            double middle = v[i] + h / 2 * (drive + (square[i] * v[i] + linear[i]) * v[i]);
            double half = h / 2 * (sensitivity[i] * v[i] - recovery[i] * u[i]);
            v[i] += h * (drive - coupling[i] * half + (square[i] * middle + linear[i]) * middle);
            u[i] += h * (sensitivity[i] * middle - recovery[i] * (u[i] + half));
            justFired[i] = false;
        }
    }

    private void substep(double[] push, double[] shunt, int from, int to) {
        // Several short loops, since the JIT vectorises only those.
        for (int i = from; i < to; i++) {
            free[i] = v[i] + (square[i] * v[i] + linear[i]) * v[i];
        }
        for (int i = from; i < to; i++) {
            free[i] = free[i] + bias[i] - coupling[i] * u[i] + push[i];
        }
        if (dynamics.implicit()) {
            for (int i = from; i < to; i++) {
                v[i] = free[i] / (1 + shunt[i]);
            }
        } else {
            for (int i = from; i < to; i++) {
                v[i] = free[i] - shunt[i] * v[i];
            }
        }
        for (int i = from; dynamics.sequential() && i < to; i++) {
            v[i] = v[i] > peak ? peak : v[i];
        }
    }

    @Override
    public void test(Spikes fired) {
        test(0, in.size, fired);
    }

    private void test(int from, int to, Spikes fired) {
        int i = from;
        while (i < to) {
            i = vector ? FloatLanes.skipBelow(v, peak, i, to) : i;
            for (int end = vector ? Math.min(to, i + FloatLanes.COUNT) : to; i < end; i++) {
                if (v[i] >= peak) {
                    fired.add(i);
                }
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; k < fired.size(); k++) {
            int i = fired.get(k);
            v[i] = reset[i];
            u[i] += uJump[i];
            justFired[i] = true;
        }
        in.afterSpikes(fired);
    }

    @Override
    public void reset() {
        System.arraycopy(block.spread(ConstantKey.INITIAL, v.length), 0, v, 0, v.length);
        System.arraycopy(block.spread(ConstantKey.U_INITIAL, v.length), 0, u, 0, v.length);
        Arrays.fill(justFired, false);
        in.reset();
    }
}
