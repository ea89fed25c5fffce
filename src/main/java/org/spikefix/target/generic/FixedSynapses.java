package org.spikefix.target.generic;

import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Rows;
import org.spikefix.engine.Rule;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.WindowedRule;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.model.Wiring;
import org.spikefix.plan.Layout;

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
    private boolean vector;
    private Rows rows;

    /**
     * @param potentials the sender, if the projection carries its potentials in place of spikes
     * @param target null for a spike source, which takes no input
     */
    FixedSynapses(Layout layout, Layout.Link link, Unit unit, @Nullable FixedInputs potentials, @Nullable Sums target) {
        this.potentials = potentials;
        wiring = link.wiring();
        weights = new FixedWeights(link, unit);
        sums = target != null ? target : new Sums(weights.word, 0, false);
        unit.addState("weight", weights);
        depression = link.depressing() ? new FixedDepression(unit, wiring.axons()) : null;
        Format weight = weights.word.format();
        Word payload = potentials != null ? potentials.membrane : link.depressing() ? unit.word("efficacy") : null;
        delivery = payload == null
                ? unit.rounder(Site.DELIVERY, sums.word, weight)
                : unit.rounder(Site.DELIVERY, sums.word, weight, payload.format());
        int targets = layout.groups().get(link.target()).size();
        Layout.Group source = layout.groups().get(link.source());
        double senders = wiring instanceof Wiring.Stencil ? wiring.pattern() : wiring.axons();
        double repeats = source.dynamics() instanceof Layout.Passive ? Backend.MAX_REPEATS : 1;
        sums.expect(senders * repeats * (double) delivery.largest());
        boolean roomy = unit.vector() && targets >= Lanes.PADDING;
        fast = unit.vector() && delivery.isPlain();
        if (fast && !(roomy && delivery.fitsLanes(Integer.SIZE))) {
            sums.widen();
        }
        rows = new Rows(wiring, roomy ? IntLanes.COUNT : Integer.MAX_VALUE);
        if (link.learning() instanceof Layout.Windows windows) {
            rule = new WindowedRule(windows, wiring, targets, new FixedWindows(windows, unit, weights));
        } else {
            rule = link.plastic() ? new FixedPairRule(unit, link, targets, weights, roomy) : Rule.NONE;
        }
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        if (potentials != null) {
            for (int axon = 0; axon < wiring.axons(); axon++) {
                int v = potentials.v[wiring.sender(axon)];
                if (v != 0) {
                    add(axon, v);
                }
            }
            return;
        }
        for (int k = 0; k < arrivals.size(); k++) {
            int axon = arrivals.get(k);
            add(axon, depression == null ? 1 : depression.spike(axon, step));
        }
    }

    private void add(int axon, int factor) {
        if (vector) {
            IntLanes.deliver(rows, axon, weights.values, factor, delivery, sums.narrow);
        } else if (fast && sums.isWide()) {
            Loops.deliver(rows, axon, weights.values, factor, delivery, sums.wide);
        } else {
            addScalar(axon, factor);
        }
    }

    private void addScalar(int axon, long factor) {
        int[] w = weights.values;
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int synapse = base + rows.entry[r];
            int target = rows.target(r, shift);
            for (int left = rows.length[r]; left > 0; left--, synapse++) {
                sums.add(target++, delivery.round(w[synapse] * factor, synapse));
            }
        }
    }

    /** Chooses the kernel, once every projection onto the target has said how wide its sums must be. */
    void chooseKernel() {
        if (sums.isWide()) {
            rows = new Rows(wiring, Integer.MAX_VALUE);
        }
        vector = fast && !sums.isWide() && rows.suitVectors();
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        rule.learn(arrivals, fired, step, writing);
    }

    @Override
    public void reset() {
        rule.reset();
        if (depression != null) {
            depression.reset();
        }
    }
}
