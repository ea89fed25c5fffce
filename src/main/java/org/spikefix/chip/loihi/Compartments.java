package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.ChipVariable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Tally;
import org.spikefix.network.Neuron;
import org.spikefix.network.VariableKey;

/** {@code u = decay(u, du + 1) + 64 a}, {@code v = decay(v, dv) + u + bias}; fires at {@code v > 64 vth}, then {@code v = 0}. */
final class Compartments implements Neurons {
    static final long LIMIT = 1 << 23;

    /** They differ in what happens at the ends of a word. */
    enum Emulator {
        LAVA,
        NENGO,
        /** brian2_loihi, in which nothing overflows. */
        UNBOUNDED
    }

    final long[] input;

    private final Emulator emulator;
    private final long[] u;
    private final long[] v;
    private final long[] bias;
    private final long[] initial;
    private final int[] hold;
    private final long[] keptU;
    private final long[] keptV;
    private final long[] threshold;
    private final long lowest;
    private final long highest;
    private final int refractorySteps;
    private final boolean plain;
    private final Spikes above = new Spikes();
    private final Tally uTally;
    private final Tally vTally;

    Compartments(Emulator emulator, Layout.Group group, CodeBlock block, Simulation.Parts parts) {
        this.emulator = emulator;
        int size = group.size();
        input = new long[size];
        u = new long[size];
        v = new long[size];
        hold = new int[size];
        bias = IntStream.range(0, size)
                .mapToLong(i -> block.constants()
                                .getOrDefault(LoihiRegister.BIAS_MANT, block.constant(ConstantKey.BIAS))
                                .at(i)
                        << block.code(LoihiRegister.BIAS_EXP))
                .toArray();
        initial = IntStream.range(0, size)
                .mapToLong(block.constant(ConstantKey.INITIAL)::at)
                .toArray();
        keptU = IntStream.range(0, size)
                .mapToLong(block.constant(LoihiRegister.DU)::at)
                .map(du -> 4095 - du)
                .toArray();
        keptV = IntStream.range(0, size)
                .mapToLong(block.constant(ConstantKey.DECAY)::at)
                .map(dv -> 4096 - dv)
                .toArray();
        Layout.Leaky leaky = (Layout.Leaky) group.dynamics();
        threshold = IntStream.range(0, size)
                .mapToLong(block.constant(ConstantKey.THRESHOLD)::at)
                .map(vth -> leaky.test() == Neuron.Test.NEVER ? Long.MAX_VALUE : 64 * vth)
                .toArray();
        lowest = emulator == Emulator.UNBOUNDED ? Long.MIN_VALUE : block.code(LoihiRegister.VMIN);
        highest = emulator == Emulator.UNBOUNDED ? Long.MAX_VALUE : block.code(LoihiRegister.VMAX);
        refractorySteps = leaky.refractorySteps();
        plain = emulator == Emulator.LAVA
                && refractorySteps == 0
                && Stream.of(keptU, keptV, threshold)
                        .allMatch(codes -> Arrays.stream(codes).allMatch(code -> code == codes[0]));
        vTally = ChipVariable.expose(parts, block, VariableKey.V, v, lowest, highest);
        uTally = ChipVariable.expose(
                parts,
                block,
                block.variables().keySet().stream()
                        .filter(name -> !name.equals(VariableKey.V))
                        .findFirst()
                        .orElse(VariableKey.U),
                u,
                -LIMIT,
                LIMIT);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        above.clear();
        if (plain) {
            integratePlainly();
        } else {
            integrate(0, v.length);
        }
    }

    /** For alike neurons. Leaves each one that is near its threshold, or the end of a word, to the full rule. */
    private void integratePlainly() {
        long reach = Math.min(LIMIT - 1, -lowest);
        long top = Math.min(highest, threshold[0]);
        long ofU = keptU[0];
        long ofV = keptV[0];
        for (int i = 0; i < v.length; i++) {
            long current = (ofU == 0 ? 0 : u[i] * ofU / 4096) + 64 * input[i];
            long next = v[i] * ofV / 4096 + current + bias[i];
            if ((reach - current | reach + current | top - next | reach + next) < 0) {
                integrate(i, i + 1);
            } else {
                input[i] = 0;
                u[i] = current;
                v[i] = next;
            }
        }
    }

    private void integrate(int from, int to) {
        for (int i = from; i < to; i++) {
            long arrived = 64 * input[i];
            input[i] = 0;
            long current = u[i] * keptU[i] / 4096 + (emulator == Emulator.NENGO ? wrap(arrived, 22) : arrived);
            if (emulator == Emulator.NENGO) {
                current = wrap(current, 24);
            } else if (emulator == Emulator.LAVA && (current > LIMIT || current <= -LIMIT)) {
                // Lava corrects once, however far out it is.
                current -= Long.signum(current) * 2 * LIMIT;
                uTally.overflowed(Overflow.WRAP, 1);
            }
            u[i] = current;
            long next = v[i] * keptV[i] / 4096
                    + (emulator == Emulator.NENGO ? wrap(current + bias[i], 24) : current + bias[i]);
            if (hold[i] > 0) {
                hold[i]--;
                next = 0;
            } else if (next < lowest || next > highest) {
                next = next < lowest ? lowest : highest;
                vTally.overflowed(Overflow.SATURATE, 1);
            }
            v[i] = next;
            if (next > threshold[i]) {
                above.add(i);
            }
        }
    }

    private long wrap(long value, int bits) {
        long wrapped = value << (Long.SIZE - bits) >> (Long.SIZE - bits);
        uTally.overflowed(Overflow.WRAP, wrapped == value ? 0 : 1);
        return wrapped;
    }

    @Override
    public void test(Spikes fired) {
        fired.addAll(above);
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; k < fired.size(); k++) {
            v[fired.get(k)] = 0;
            hold[fired.get(k)] = refractorySteps;
        }
    }

    @Override
    public void reset() {
        System.arraycopy(initial, 0, v, 0, v.length);
        Arrays.fill(u, 0);
        Arrays.fill(input, 0);
        Arrays.fill(hold, 0);
    }
}
