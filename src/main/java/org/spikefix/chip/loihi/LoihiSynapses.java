package org.spikefix.chip.loihi;

import org.jspecify.annotations.Nullable;
import org.spikefix.chip.ChipVariable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.engine.Payloads;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** Lava shifts the sum of a group's weights for each delay; brian2_loihi shifts and clamps each weight. */
final class LoihiSynapses implements Synapses {
    private static final long LARGEST = 32767;

    /** What a visit to a scattered target costs, in visits to neighbouring ones. */
    private static final int SCATTER_COST = 4;

    final @Nullable Learning learning;

    private final boolean lava;
    private final Wiring wiring;
    private final OutgoingRuns rows;
    private final WeightFormat format;
    private final Payloads payloads;
    final short[] weights;
    private final long[] input;
    private final long[] sums;

    LoihiSynapses(
            boolean lava,
            Layout layout,
            Layout.Link link,
            CodeBlock block,
            long[] input,
            Simulation.Parts parts,
            Learning.Chance chance) {
        this.lava = lava;
        this.input = input;
        wiring = link.wiring();
        rows = new OutgoingRuns(wiring, Integer.MAX_VALUE);
        format = WeightFormat.of(block);
        CodeBlock.Slot payload = block.variables().get(VariableKey.PAYLOAD);
        payloads = payload == null
                ? new Payloads(layout, link, parts.variables())
                : new Payloads(
                        layout,
                        link,
                        parts.variables(),
                        value -> payload.format().saturate(payload.code(value)),
                        payload.code(1));
        // Weights that were learned have left the grid, and stay as they are.
        boolean asStored = block.constants().containsKey(ConstantKey.TRAINED);
        weights = new short[wiring.synapses()];
        long[] pattern = block.weights().codes();
        for (int s = 0; s < weights.length; s++) {
            if (s < pattern.length) {
                long loaded = asStored
                        ? pattern[s]
                        : format.grid(
                                lava && !link.plastic() ? format.clamp(pattern[s]) : pattern[s],
                                lava || link.plastic());
                weights[s] = (short) Math.max(-LARGEST, Math.min(LARGEST, loaded));
            } else {
                weights[s] = weights[s - pattern.length];
            }
        }
        sums = new long[input.length];
        Tally tally =
                ChipVariable.expose(parts, block, VariableKey.WEIGHT, slot -> new Mantissas(weights, slot, format));
        learning = link.plastic() ? new Learning(block, wiring, input.length, weights, chance, tally) : null;
    }

    @Override
    public Timing timing() {
        return learning == null ? Timing.ARRIVAL : Timing.STEP_BEFORE;
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        if (learning == null) {
            sum(arrivals, 0);
        }
    }

    private void sum(Spikes axons, int ahead) {
        boolean whole = format.exponent() < 0 && (lava || learning != null);
        int first = 0;
        for (int k = 0; k < axons.size(); k++) {
            int axon = axons.get(k);
            long payload = payloads.of(axon, ahead);
            if (whole || lava) {
                add(axon, whole ? payload : format.shift(payload), whole ? sums : input);
            } else {
                addClamped(axon);
            }
            if (whole && (k + 1 == axons.size() || wiring.delay(axons.get(k + 1)) != wiring.delay(axon))) {
                passOn(axons, first, k + 1);
                first = k + 1;
            }
        }
    }

    /** Shifts the sums that some axons have made into the input, by whichever way visits fewer targets. */
    private void passOn(Spikes axons, int from, int to) {
        if ((long) (to - from) * rows.longestAxon() * SCATTER_COST > sums.length) {
            passOn(0, sums.length);
            return;
        }
        for (int k = from; k < to; k++) {
            int axon = axons.get(k);
            for (int r = rows.first(axon), end = rows.end(axon), shift = rows.shift(axon); r < end; r++) {
                passOn(rows.target(r, shift), rows.length[r]);
            }
        }
    }

    private void passOn(int first, int count) {
        int shift = -format.exponent();
        for (int i = first; i < first + count; i++) {
            input[i] += sums[i] >> shift;
            sums[i] = 0;
        }
    }

    private void add(int axon, long factor, long[] into) {
        int base = rows.base(axon);
        for (int r = rows.first(axon), end = rows.end(axon), shift = rows.shift(axon); r < end; r++) {
            int target = rows.target(r, shift);
            // A loop that the compiler cannot count is not unrolled, which short runs would pay for.
            int synapse = base + rows.entry[r];
            for (long left = rows.length[r]; left != 0; left--) {
                into[target++] += weights[synapse++] * factor;
            }
        }
    }

    private void addClamped(int axon) {
        for (int s = wiring.start(axon), end = wiring.start(axon + 1); s < end; s++) {
            input[wiring.target(s)] += Math.max(-LARGEST, Math.min(LARGEST, format.shift(weights[s])));
        }
    }

    @Override
    public void learn(Spikes axons, Spikes fired, int step, boolean writing) {
        if (learning != null) {
            // A learning group sums a step ahead, before its weights change. Its target has used up this step's input.
            sum(axons, 1);
            learning.step(axons, fired, writing);
        }
        payloads.advance();
    }

    @Override
    public void reset() {

        if (learning != null) {
            learning.reset();
        }
    }
}
