package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;
import org.spikefix.engine.KernelReach;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.engine.Payloads;
import org.spikefix.engine.Rule;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.Variables;
import org.spikefix.engine.WeightTable;
import org.spikefix.engine.WindowedRule;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Convolution;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** {@code input[target] += w * efficacy}, with the efficacy of {@link Projection.ShortTerm}, or 1. */
final class FloatSynapses implements Synapses {
    private final Wiring wiring;
    private final FloatWeights weights;
    private final double @Nullable [] potentials;
    private final double[] sums;

    /** Null where a kernel or a table serves, or a list's synapses are visited one by one. */
    private final @Nullable OutgoingRuns rows;

    private final boolean vector;
    private final @Nullable KernelReach kernel;
    private final @Nullable FloatDepression depression;
    private final Rule rule;
    private final Payloads payloads;
    private final @Nullable FloatTableLanes table;
    private final Spikes everyAxon = new Spikes();

    /** What each of the step's arrivals carries. */
    private double[] factors = new double[0];

    /** With {@code potentials}, the projection carries those in place of spikes. */
    FloatSynapses(
            Layout layout,
            Layout.Link link,
            Block block,
            double @Nullable [] potentials,
            double[] sums,
            Simulation.Parts parts,
            boolean vector) {
        Variables variables = parts.variables();
        this.potentials = potentials;
        this.sums = sums;
        wiring = link.wiring();
        int targets = layout.groups().get(link.target()).size();
        kernel = wiring instanceof Convolution convolution ? new KernelReach(convolution) : null;

        IntStream.range(0, potentials == null ? 0 : wiring.axons()).forEach(everyAxon::add);
        payloads = new Payloads(layout, link, variables);
        weights = new FloatWeights(link, block);
        this.vector = vector && targets >= Lanes.PADDING && OutgoingRuns.scattered(wiring) == null;
        WeightTable copy = vector && sums.length >= targets + Lanes.PADDING
                ? WeightTable.of(link, targets, FloatLanes.COUNT)
                : null;
        table = copy == null ? null : new FloatTableLanes(copy, weights);
        rows = kernel != null || table != null || OutgoingRuns.scattered(wiring) != null
                ? null
                : new OutgoingRuns(wiring, this.vector ? FloatLanes.COUNT : Integer.MAX_VALUE);
        variables.addState(link.name(), VariableKey.WEIGHT, weights);
        depression = link.depressing() ? new FloatDepression(block, wiring.axons(), variables) : null;
        if (link.learning() instanceof Layout.Windows windows) {
            rule = new WindowedRule(windows, wiring, targets, new FloatWindows(windows, block, weights, variables));
        } else if (link.learning() instanceof Layout.Traces) {
            rule = new FloatPairRule(block, link, targets, weights, parts, this.vector);
        } else if (!link.plastic()) {
            rule = Rule.NONE;
        } else {
            throw new Unhandled(link.learning());
        }
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        Spikes axons = potentials == null ? arrivals : everyAxon;
        if (factors.length < axons.size()) {
            factors = new double[2 * axons.size()];
            Arrays.fill(factors, 1);
        }
        boolean graded = potentials != null || depression != null || payloads.isOpen();
        for (int k = 0; graded && k < axons.size(); k++) {
            int axon = axons.get(k);
            factors[k] = potentials != null
                    ? potentials[wiring.sender(axon)]
                    : payloads.real(axon, 0) * (depression == null ? 1 : depression.spike(axon, step));
        }
        if (axons.size() > 0 && (table == null || !table.deliver(axons, factors, sums))) {
            for (int k = 0; k < axons.size(); k++) {
                add(axons.get(k), factors[k]);
            }
        }
    }

    private void add(int axon, double factor) {
        if (kernel != null) {
            for (int k = 0, count = kernel.select(axon); k < count; k++) {
                sums[kernel.targets[k]] += weights.values[kernel.entries[k]] * factor;
            }
            return;
        } else if (rows == null) {
            scatter(((Wiring.Listed) wiring).targets(), axon, factor);
            return;
        } else if (vector) {
            FloatLanes.deliver(rows, axon, weights.values, factor, sums);
            return;
        }
        double[] w = weights.values;
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int synapse = base + rows.entry[r];
            int target = rows.target(r, shift);
            for (int left = rows.length[r]; left > 0; left--, synapse++, target++) {
                sums[target] += w[synapse] * factor;
            }
        }
    }

    private void scatter(int[] targets, int axon, double factor) {
        double[] w = weights.values;

        for (int synapse = wiring.start(axon), end = wiring.start(axon + 1); synapse < end; synapse++) {
            sums[targets[synapse]] += w[synapse] * factor;
        }
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        rule.learn(arrivals, fired, step, writing);
        payloads.advance();
    }

    @Override
    public void reset() {
        rule.reset();
        if (depression != null) {
            depression.reset();
        }
    }
}
