package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.spikefix.chip.ChipVariable;
import org.spikefix.chip.SenderOrder;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;

/**
 * One population: {@code v = target - k (target - v)} with {@code target = v_rest + R I}, or Izhikevich's model by the
 * midpoint rule. Decay factors are worked out as the chip does, from its s16.15 parameters.
 */
final class Core implements Neurons {
    static final int EXPONENTIAL = 0;
    static final int DELTA = 1;
    static final int CONDUCTANCE = 2;

    final Ring ring;
    final int[] shifts;
    final int[][] synapses;
    /** By receptor and neuron. */
    final long[][] decays = new long[2][];

    final long[][] gains = new long[2][];
    final int[] resistance;
    final int[] kept;
    final int refractorySteps;
    final SenderOrder<SynapticRows> arriving = new SenderOrder<>();
    /** How many of the projections onto it there are, and how many of those have reported this step's spikes. */
    int projections;

    int reported;

    private final boolean izhikevich;
    private final boolean sourceOrder;
    private final int kind;
    private final int substeps;
    private final int dt;
    private final int h0;
    private final int[] reversals;
    private final long[] v;
    private final long[] u;
    private final long[] injected;
    /** What the host multiplies each neuron's injected current by. */
    private final int[] currentShare;

    /** A LIF's refractory count, or the length of an Izhikevich neuron's next substep. */
    private final int[] timers;

    private final boolean[] spiked;
    private final Map<ConstantKey, int[]> parameters = new HashMap<>();
    private final int[] threshold;
    private final int[] offset;
    private final int[] rest;
    private final int[] a;
    private final int[] b;

    Core(int size, CodeBlock block, Simulation.Parts parts) {
        for (ConstantKey name : List.of(
                SpinnakerRegister.TAU_M,
                SpinnakerRegister.CM,
                SpinnakerRegister.V_THRESH,
                SpinnakerRegister.I_OFFSET,
                SpinnakerRegister.V0,
                SpinnakerRegister.U0,
                SpinnakerRegister.V_REST,
                SpinnakerRegister.V_RESET,
                SpinnakerRegister.A,
                SpinnakerRegister.B,
                SpinnakerRegister.C,
                SpinnakerRegister.D)) {
            parameters.put(
                    name,
                    block.constants().containsKey(name) ? block.constant(name).spread(size) : new int[size]);
        }
        izhikevich = block.code(SpinnakerRegister.MODEL) == 1;
        sourceOrder = izhikevich && block.code(SpinnakerRegister.ORDER) == 1;
        kind = (int) block.code(SpinnakerRegister.SYN);
        substeps = Objects.checkIndex((int) block.code(SpinnakerRegister.SUBSTEPS), 1000);
        dt = (int) block.code(SpinnakerRegister.DT);
        h0 = dt / substeps;
        shifts = block.constant(SpinnakerRegister.SHIFT).spread(2);
        reversals =
                kind == CONDUCTANCE ? block.constant(SpinnakerRegister.E_REV).spread(2) : new int[2];
        for (int r = 0; r < 2; r++) {
            int[] taus = kind == DELTA ? new int[size] : tauSyn(block, r, size);
            decays[r] = byTau(taus, tau -> tau == 0 ? 0 : decay(h0, tau));
            gains[r] = byTau(taus, tau -> tau == 0 ? 0 : gain(h0, tau));
        }
        int[] tauM = parameter(SpinnakerRegister.TAU_M);
        int[] cm = parameter(SpinnakerRegister.CM);
        resistance = IntStream.range(0, izhikevich ? 0 : size)
                .map(i -> S1615.div(tauM[i], cm[i]))
                .toArray();
        kept = Arrays.stream(byTau(tauM, tau -> izhikevich ? 0 : kept(h0, tau)))
                .mapToInt(code -> (int) code)
                .toArray();
        currentShare = block.constants().containsKey(SpinnakerRegister.CURRENT_SHARE)
                ? block.constant(SpinnakerRegister.CURRENT_SHARE).spread(size)
                : IntStream.range(0, size).map(i -> S1615.ONE).toArray();
        refractorySteps = izhikevich
                ? 0
                : -Math.floorDiv(-S1615.div((int) block.code(SpinnakerRegister.TAU_REFRAC), h0), S1615.ONE);
        threshold = parameter(SpinnakerRegister.V_THRESH);
        offset = parameter(SpinnakerRegister.I_OFFSET);
        rest = parameter(SpinnakerRegister.V_REST);
        a = parameter(SpinnakerRegister.A);
        b = parameter(SpinnakerRegister.B);
        synapses = new int[2][size];
        v = new long[size];
        u = new long[size];
        injected = new long[size];
        timers = new int[size];
        spiked = new boolean[size];
        ChipVariable.expose(parts, block, VariableKey.V, v, Integer.MIN_VALUE, Integer.MAX_VALUE);
        ChipVariable.expose(parts, block, VariableKey.U, u, Integer.MIN_VALUE, Integer.MAX_VALUE);
        parts.variables()
                .addInput(
                        block.name(),
                        VariableKey.CURRENT,
                        () -> new ChipVariable(
                                injected, block.slot(VariableKey.CURRENT), Integer.MIN_VALUE, Integer.MAX_VALUE));
        Tally saturations = new Tally();
        parts.counters().add(new Backend.Counter(block.name(), VariableKey.INPUT, Quantity.INPUT, saturations));
        ring = new Ring((int) block.code(SpinnakerRegister.DELAY_BITS), size, saturations);
    }

    /** The image has the excitatory receptor's, and then the inhibitory one's: one for all neurons, or one for each. */
    private static int[] tauSyn(CodeBlock block, int receptor, int size) {
        CodeBlock.Codes taus = block.constant(SpinnakerRegister.TAU_SYN);
        int count = Math.max(1, taus.codes().length / 2);
        return IntStream.range(0, size)
                .map(i -> (int) taus.at(receptor * count + i % count))
                .toArray();
    }

    /** Works out each distinct value once, since the chip's exponential is slow. */
    private static long[] byTau(int[] taus, IntToLongFunction formula) {
        Map<Integer, Long> known = new HashMap<>();
        return Arrays.stream(taus)
                .mapToLong(tau -> known.computeIfAbsent(tau, formula::applyAsLong))
                .toArray();
    }

    private int[] parameter(ConstantKey name) {
        return Objects.requireNonNull(parameters.get(name));
    }

    static int kept(int h, int tau) {
        return S1615.exp15(-S1615.div(h, tau));
    }

    static long decay(int h, int tau) {
        return S1615.exp32(-S1615.div(h, tau));
    }

    /** Just under 1 by design, but it can pass 1 and wrap to nearly 0. */
    static long gain(int h, int tau) {
        return S1615.div(tau, h) * (0xFFFFFFFFL - decay(h, tau)) >> 15 & 0xFFFFFFFFL;
    }

    @Override
    public void integrate(Spikes firedFirst) {
        ring.advance();
        for (int i = 0; i < v.length; i++) {
            for (int r = 0; r < 2; r++) {
                int arrived = ring.take(r, i) << shifts[r];
                synapses[r][i] += kind == DELTA ? arrived : S1615.frac(arrived, gains[r][i]);
            }
            spiked[i] = false;
            for (int substep = 1; substep <= substeps; substep++) {
                advance(i, current(i) + offset[i] + S1615.mul((int) injected[i], currentShare[i]));
                // The last substep's test is left to the step's own, where a referee can see it.
                if (substep < substeps && v[i] >= threshold[i]) {
                    spiked[i] = true;
                    fire(i);
                }
                synapses[0][i] = S1615.frac(synapses[0][i], decays[0][i]);
                synapses[1][i] = S1615.frac(synapses[1][i], decays[1][i]);
            }
        }
    }

    private int current(int i) {
        int excitation = synapses[0][i];
        int inhibition = synapses[1][i];
        return switch (kind) {
            case EXPONENTIAL -> excitation - inhibition;
            case DELTA ->
                S1615.mul(excitation, S1615.div(S1615.ONE, h0)) - S1615.mul(inhibition, S1615.div(S1615.ONE, h0));
            default ->
                S1615.mul(excitation >> 10, reversals[0] - (int) v[i])
                        - S1615.mul(-(inhibition >> 10), reversals[1] - (int) v[i]);
        };
    }

    private void advance(int i, int current) {
        int x = (int) v[i];
        if (izhikevich) {
            int h = timers[i];
            int y = (int) u[i];
            int base = 140 * S1615.ONE + current - y;
            int middle = x + (S1615.mul(h, base + parabola(x)) >> 1);
            int pull = S1615.mul(b[i], x) - y;
            int half = (sourceOrder ? S1615.mul(S1615.mul(h, pull), a[i]) : S1615.mul(S1615.mul(h, a[i]), pull)) >> 1;
            v[i] = (int) (v[i] + S1615.mul(h, base - half + parabola(middle)));
            u[i] = (int) (u[i] + S1615.mul(S1615.mul(a[i], h), S1615.mul(b[i], middle) - y - half));
            timers[i] = h0;
        } else if (timers[i] > 0) {
            timers[i]--;
        } else {
            int target = S1615.mul(current, resistance[i]) + rest[i];
            v[i] = (int) ((long) target - S1615.mul(kept[i], target - x));
        }
    }

    private static int parabola(int x) {
        return S1615.mul(5 * S1615.ONE + S1615.mul(1311, x), x);
    }

    private void fire(int i) {
        v[i] = parameter(izhikevich ? SpinnakerRegister.C : SpinnakerRegister.V_RESET)[i];
        u[i] = (int) (u[i] + parameter(SpinnakerRegister.D)[i]);
        // 1.85 times the step, by which sPyNNaker corrects the timing of a spike.
        timers[i] = izhikevich ? S1615.mul(h0, 60_620) : refractorySteps;
    }

    @Override
    public void test(Spikes fired) {
        for (int i = 0; i < v.length; i++) {
            if (spiked[i] || v[i] >= threshold[i]) {
                fired.add(i);
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        fired.stream().filter(i -> !spiked[i] || v[i] >= threshold[i]).forEach(this::fire);
    }

    @Override
    public void reset() {
        Arrays.setAll(v, i -> parameter(SpinnakerRegister.V0)[i]);
        Arrays.setAll(u, i -> parameter(SpinnakerRegister.U0)[i]);
        Arrays.fill(timers, izhikevich ? dt : 0);
        Arrays.stream(synapses).forEach(receptor -> Arrays.fill(receptor, 0));
        ring.reset();
    }
}
