package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.KernelReach;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.engine.Payloads;
import org.spikefix.engine.Rule;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.WeightTable;
import org.spikefix.engine.WindowedRule;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Convolution;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** {@code input[target] += round(w * efficacy)}: each product is rounded to the input's grid, and the sum stays wide. */
final class FixedSynapses implements Synapses {
    private final Wiring wiring;
    private final FixedWeights weights;
    private final @Nullable FixedInputs potentials;
    private final Sums sums;
    private final Rounder delivery;
    private final @Nullable FixedDepression depression;
    private final Rule rule;
    private final boolean fast;
    private final boolean roomy;

    private final Spikes senders = new Spikes();

    /** What each of the step's arrivals carries. */
    private int[] factors = new int[0];

    private @Nullable TableLanes table;

    private final @Nullable KernelReach kernel;
    private final @Nullable Payloads payloads;
    private boolean vector;
    private final Wiring.@Nullable Listed scattered;
    private @Nullable OutgoingRuns rows;

    /**
     * @param potentials the sender, if the projection carries its potentials in place of spikes
     * @param target null for a spike source, which takes no input
     */
    FixedSynapses(
            Layout layout,
            Layout.Link link,
            Datapath datapath,
            @Nullable FixedInputs potentials,
            @Nullable Sums target) {
        this.potentials = potentials;
        wiring = link.wiring();
        weights = new FixedWeights(link, datapath);
        sums = target != null ? target : new Sums(weights.word, 0, false);
        datapath.addState(VariableKey.WEIGHT, weights);
        depression = link.depressing() ? new FixedDepression(datapath, wiring.axons()) : null;
        Format weight = weights.word.format();
        Word carried = datapath.has(VariableKey.PAYLOAD) ? datapath.word(VariableKey.PAYLOAD) : null;
        payloads = carried == null
                ? null
                : new Payloads(
                        layout,
                        link,
                        datapath.variables(),
                        carried::encode,
                        carried.format().saturate(carried.format().code(1)));
        Word payload = potentials != null
                ? potentials.membrane
                : link.depressing() ? datapath.word(VariableKey.EFFICACY) : carried;
        delivery = payload == null
                ? datapath.rounder(Site.DELIVERY, sums.word, weight)
                : datapath.rounder(Site.DELIVERY, sums.word, weight, payload.format());
        int targets = layout.groups().get(link.target()).size();
        kernel = wiring instanceof Convolution convolution ? new KernelReach(convolution) : null;

        WeightTable copy = datapath.vector() && delivery.isPlain() && delivery.fitsLanes(Integer.SIZE)
                ? WeightTable.of(link, targets, IntLanes.COUNT)
                : null;
        table = copy == null ? null : new TableLanes(copy, weights, delivery, payload != null);
        Layout.Group source = layout.groups().get(link.source());

        double repeats = source.dynamics() instanceof Layout.Passive
                ? Backend.MAX_REPEATS
                : source.dynamics() instanceof Layout.Leaky leaky ? leaky.mostSpikes() : 1;
        sums.expect(wiring.largestFanIn() * repeats * (double) delivery.largest());
        roomy = datapath.vector() && targets >= Lanes.PADDING;
        fast = kernel == null && datapath.vector() && delivery.isPlain();
        scattered = fast ? OutgoingRuns.scattered(wiring) : null;
        if (fast
                && table == null
                && scattered == null
                && !(roomy && weights.isNarrow() && delivery.fitsLanes(Integer.SIZE))) {
            sums.widen();
        }

        if (link.learning() instanceof Layout.Windows windows) {
            rule = new WindowedRule(windows, wiring, targets, new FixedWindows(windows, datapath, weights));
        } else if (link.learning() instanceof Layout.Traces) {
            FixedPairRule pairs = new FixedPairRule(datapath, link, targets, weights, roomy);
            if (fast && scattered == null && pairs.suitsLongs() && !pairs.suitsInts() && weights.widen()) {
                sums.widen();
            }
            rule = pairs;
        } else if (!link.plastic()) {
            rule = Rule.NONE;
        } else {
            throw new Unhandled(link.learning());
        }
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        Spikes axons = potentials == null ? arrivals : senders;
        int most = potentials == null ? arrivals.size() : wiring.axons();
        if (factors.length < most) {
            factors = new int[2 * most];
            Arrays.fill(factors, 1);
        }
        if (potentials != null) {
            senders.clear();
            for (int axon = 0; axon < wiring.axons(); axon++) {
                int v = potentials.v[wiring.sender(axon)];
                if (v != 0) {
                    factors[senders.size()] = v;
                    senders.add(axon);
                }
            }
        } else if (payloads != null) {
            for (int k = 0; k < most; k++) {
                factors[k] = payloads.of(arrivals.get(k), 0);
            }
        } else if (depression != null) {
            for (int k = 0; k < most; k++) {
                factors[k] = depression.spike(arrivals.get(k), step);
            }
        }
        if (axons.size() > 0 && (table == null || !table.deliver(axons, factors, sums.narrow))) {
            add(axons);
        }
    }

    private void add(Spikes axons) {
        for (int k = 0; vector && rows != null && k < axons.size(); k++) {
            weights.fetch(wiring.start(axons.get(k)), wiring.start(axons.get(k) + 1));
        }
        for (int k = 0; k < axons.size(); k++) {
            if (kernel != null) {
                add(kernel, axons.get(k), factors[k]);
            } else if (rows == null) {
                Loops.scatter(Objects.requireNonNull(scattered), axons.get(k), weights, factors[k], delivery, sums);
            } else if (vector && sums.isWide()) {
                LongLanes.deliver(rows, axons.get(k), weights.wide, factors[k], delivery, sums.wide);
            } else if (vector) {
                IntLanes.deliver(rows, axons.get(k), weights.narrow, factors[k], delivery, sums.narrow);
            } else if (fast && sums.isWide()) {
                Loops.deliver(rows, axons.get(k), weights, factors[k], delivery, sums.wide);
            } else {
                add(rows, axons.get(k), factors[k]);
            }
        }
    }

    private void add(OutgoingRuns rows, int axon, long factor) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int synapse = base + rows.entry[r];
            int target = rows.target(r, shift);
            for (int left = rows.length[r]; left > 0; left--, synapse++, target++) {
                sums.add(target, delivery.round(weights.code(synapse) * factor, synapse));
            }
        }
    }

    private void add(KernelReach reach, int axon, long factor) {
        int first = wiring.start(axon);
        for (int k = 0, count = reach.select(axon); k < count; k++) {
            sums.add(reach.targets[k], delivery.round(weights.code(reach.entries[k]) * factor, first + k));
        }
    }

    /** Chooses the kernel, once every projection onto the target has said how wide its sums must be. */
    void chooseKernel() {
        table = sums.isWide() ? null : table;
        boolean runs = kernel == null && scattered == null && table == null;
        // Short weights stay so for a rule that has vector twins only for them.
        boolean keep = rule instanceof FixedPairRule pairs && pairs.suitsInts() && !pairs.suitsLongs();
        vector = fast
                && runs
                && (!sums.isWide() || (roomy && LongLanes.PAY && (!weights.isNarrow() || (!keep && weights.widen()))));
        rows = runs
                ? new OutgoingRuns(
                        wiring, !vector ? Integer.MAX_VALUE : sums.isWide() ? LongLanes.COUNT : IntLanes.COUNT)
                : null;
        if (rule instanceof FixedPairRule pairs) {
            pairs.chooseKernel();
        }
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        rule.learn(arrivals, fired, step, writing);
        if (payloads != null) {
            payloads.advance();
        }
    }

    @Override
    public void reset() {
        rule.reset();
        if (depression != null) {
            depression.reset();
        }
    }
}
