package org.spikefix.engine;

import org.spikefix.network.Wiring;

/** The order of pair STDP, the same in every arithmetic: depress at arrivals, potentiate at the targets' spikes, then advance the traces. */
public abstract class PairRule implements Rule {
    protected final OutgoingRuns rows;
    protected final SynapseSearch finder;

    protected PairRule(Wiring wiring, int targets) {
        rows = new OutgoingRuns(wiring, ActiveSet.WINDOW);
        finder = new SynapseSearch(wiring, targets, rows);
    }

    protected abstract void depress(int axon);

    protected abstract void potentiate(int target);

    protected abstract void advance(Spikes arrivals, Spikes fired, int step);

    @Override
    public final void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        finder.forget();
        for (int k = 0; writing && k < arrivals.size(); k++) {
            depress(arrivals.get(k));
        }
        for (int k = 0; writing && k < fired.size(); k++) {
            potentiate(fired.get(k));
        }
        advance(arrivals, fired, step);
    }
}
