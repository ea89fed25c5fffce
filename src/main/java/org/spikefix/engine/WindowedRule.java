package org.spikefix.engine;

import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Wiring;

/** Finds the pairs of spikes of a {@link Plasticity.Windowed} rule; a {@link Writer} does the arithmetic. */
public final class WindowedRule implements Rule {
    private final Plasticity.Pairing pairing;
    private final boolean triplet;
    private final Writer writer;
    private final int targets;
    private final int reach;
    private final Wiring wiring;

    /** Null for a list whose synapses are visited one by one. */
    private final @Nullable OutgoingRuns rows;

    private final IncomingSynapses columns;
    private final History arrived;
    private final History spiked;
    private final Spikes lags = new Spikes();
    private int lastSpike = -1;

    /** Changes one synapse; {@code entry} is its place in the wiring's pattern. */
    public interface Writer {
        /** The length of the longest table: lags from here on change nothing. */
        int reach();

        /** Adds a lag to the change that the next write makes. */
        void pair(int synapse, int lag, boolean preFirst);

        void write(int synapse, int entry, boolean preFirst);

        void reset();
    }

    public WindowedRule(Layout.Windows learning, Wiring wiring, int targets, Writer writer) {
        this.writer = writer;
        this.targets = targets;
        pairing = learning.pairing();
        triplet = learning.triplet();
        reach = writer.reach();
        this.wiring = wiring;
        rows = OutgoingRuns.scattered(wiring) == null ? new OutgoingRuns(wiring, Integer.MAX_VALUE) : null;
        columns = new IncomingSynapses(wiring, targets);
        arrived = new History(wiring.axons(), pairing.all() ? reach : 0);
        spiked = new History(targets, pairing.all() ? reach : 0);
    }

    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        boolean once = writing && pairing.repeatSteps() == 0;
        if (pairing.tie() == Plasticity.Tie.POST_FIRST) {
            atSpikes(fired, step, once);
            atArrivals(arrivals, step, once);
            note(arrived, arrivals, step);
        } else {
            atArrivals(arrivals, step, once);
            boolean seen = pairing.tie() == Plasticity.Tie.PRE_FIRST;
            if (seen) {
                note(arrived, arrivals, step);
            }
            atSpikes(fired, step, once);
            if (!seen) {
                note(arrived, arrivals, step);
            }
        }
        if (writing && !once && lastSpike >= 0 && step - lastSpike <= pairing.repeatSteps()) {
            repeat(step);
        }
    }

    private static void note(History history, Spikes spikes, int step) {
        for (int k = 0; k < spikes.size(); k++) {
            history.note(spikes.get(k), step);
        }
    }

    private void atSpikes(Spikes fired, int step, boolean writing) {
        for (int k = 0; k < fired.size(); k++) {
            if (writing) {
                columns.select(fired.get(k), arrived.everFired());
                for (int c = columns.from; c < columns.to; c++) {
                    change(arrived, columns.axon[c], step, columns.synapse(c), columns.entry[c], true);
                }
            }
            spiked.note(fired.get(k), step);
            lastSpike = step;
        }
    }

    private void atArrivals(Spikes arrivals, int step, boolean writing) {
        for (int k = 0; writing && k < arrivals.size(); k++) {
            int axon = arrivals.get(k);
            if (rows == null) {
                for (int synapse = wiring.start(axon), end = wiring.start(axon + 1); synapse < end; synapse++) {
                    change(spiked, wiring.target(synapse), step, synapse, synapse, false);
                }
                continue;
            }
            int base = rows.base(axon);
            int shift = rows.shift(axon);
            for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
                int target = rows.target(r, shift);
                for (int i = 0, entry = rows.entry[r]; i < rows.length[r]; i++, entry++) {
                    change(spiked, target + i, step, base + entry, entry, false);
                }
            }
        }
    }

    private void change(History partners, int partner, int step, int synapse, int entry, boolean preFirst) {
        int age = partners.age(partner, step);
        // Even a depression of zero replaces the one that the triplet term remembers.
        if (age >= reach && (preFirst || !triplet)) {
            return;
        }
        if (pairing.all()) {
            partners.ages(partner, step, lags);
            for (int k = 0; k < lags.size(); k++) {
                writer.pair(synapse, lags.get(k), preFirst);
            }
        } else {
            writer.pair(synapse, age, preFirst);
        }
        writer.write(synapse, entry, preFirst);
    }

    private void repeat(int step) {
        for (int target = 0; target < targets; target++) {
            int postAge = spiked.age(target, step);
            if (postAge > pairing.repeatSteps()) {
                continue;
            }
            columns.select(target, arrived.everFired());
            for (int c = columns.from; c < columns.to; c++) {
                int preAge = arrived.age(columns.axon[c], step);
                boolean tie = preAge == postAge;
                if (preAge <= pairing.repeatSteps() && !(tie && pairing.tie() == Plasticity.Tie.IGNORE)) {
                    boolean preFirst = tie ? pairing.tie() == Plasticity.Tie.PRE_FIRST : preAge > postAge;
                    writer.pair(columns.synapse(c), Math.abs(preAge - postAge), preFirst);
                    writer.write(columns.synapse(c), columns.entry[c], preFirst);
                }
            }
        }
    }

    @Override
    public void reset() {
        arrived.clear();
        spiked.clear();
        writer.reset();
        lastSpike = -1;
    }
}
