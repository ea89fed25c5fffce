package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.stream.IntStream;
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

    final @Nullable Learning learning;

    private final boolean lava;
    private final Wiring wiring;
    private final OutgoingRuns rows;
    private final WeightFormat format;
    private final Payloads payloads;
    private final long[] weights;
    private final long[] input;
    private final long[] sums;
    /** A learning group sums a step ahead, before its weights change. */
    private final long[] next;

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
        payloads = new Payloads(layout, link, parts.variables());
        // Weights that were learned have left the grid, and stay as they are.
        boolean asStored = block.constants().containsKey(ConstantKey.TRAINED);
        weights = IntStream.range(0, wiring.synapses())
                .mapToLong(block.weights()::at)
                .map(w -> asStored
                        ? w
                        : format.grid(lava && !link.plastic() ? format.clamp(w) : w, lava || link.plastic()))
                .toArray();
        sums = new long[input.length];
        next = new long[input.length];
        Tally tally = ChipVariable.expose(parts, block, VariableKey.WEIGHT, weights, format.least(), format.most());
        learning = link.plastic() ? new Learning(block, wiring, input.length, weights, chance, tally) : null;
    }

    @Override
    public Timing timing() {
        return learning == null ? Timing.ARRIVAL : Timing.STEP_BEFORE;
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        if (learning == null) {
            sum(arrivals, 0, input);
        } else {
            Arrays.setAll(input, i -> input[i] + next[i]);
        }
    }

    private void sum(Spikes axons, int ahead, long[] into) {
        boolean whole = format.exponent() < 0 && (lava || learning != null);
        for (int k = 0; k < axons.size(); k++) {
            int axon = axons.get(k);
            add(axon, payloads.of(axon, ahead), whole ? sums : into, whole);
            if (whole && (k + 1 == axons.size() || wiring.delay(axons.get(k + 1)) != wiring.delay(axon))) {
                for (int i = 0; i < sums.length; i++) {
                    into[i] += format.shift(sums[i]);
                    sums[i] = 0;
                }
            }
        }
    }

    private void add(int axon, long payload, long[] into, boolean unshifted) {
        long factor = unshifted || !lava ? payload : format.shift(payload);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, rows.shift(axon));
            int synapse = rows.base(axon) + rows.entry[r];
            for (int i = 0; i < rows.length[r]; i++) {
                long weight = weights[synapse + i];
                into[target + i] += lava || unshifted
                        ? weight * factor
                        : Math.max(-LARGEST, Math.min(LARGEST, format.shift(weight)));
            }
        }
    }

    @Override
    public void learn(Spikes axons, Spikes fired, int step, boolean writing) {
        if (learning != null) {
            Arrays.fill(next, 0);
            sum(axons, 1, next);
            learning.step(axons, fired, writing);
        }
        payloads.advance();
    }

    @Override
    public void reset() {
        Arrays.fill(next, 0);
        if (learning != null) {
            learning.reset();
        }
    }
}
