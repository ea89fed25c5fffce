package org.spikefix.engine;

import java.util.Arrays;
import org.spikefix.network.Wiring;

/**
 * The order of pair STDP, the same in every arithmetic: depress at arrivals, potentiate at the targets' spikes, then
 * advance the traces. Each thread writes only the weights of the axons that it owns.
 */
public abstract class PairRule implements Rule {
    protected final OutgoingRuns rows;
    private final StepThreads team;
    private final SynapseSearch[] finders;
    private final StepThreads.Job job = this::write;
    private Spikes arrivals = new Spikes();
    private Spikes fired = arrivals;

    protected PairRule(Wiring wiring, int targets, StepThreads team) {
        this.team = wiring instanceof Wiring.Stencil ? team : StepThreads.ALONE;
        rows = new OutgoingRuns(wiring, ActiveSet.WINDOW);
        finders = new SynapseSearch[this.team.size()];
        Arrays.setAll(finders, partition -> new SynapseSearch(wiring, targets, rows));
    }

    /** Without {@code roomy}, no weight beyond the axon's own may be rewritten, as a vector's spare lanes do. */
    protected abstract void depress(int axon, SynapseSearch finder, boolean roomy, Partition partition);

    protected abstract void potentiate(int target, SynapseSearch finder, Partition partition);

    protected abstract void advance(Spikes arrivals, Spikes fired, int step);

    @Override
    public final void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
        if (writing && arrivals.size() + fired.size() > 0) {
            this.arrivals = arrivals;
            this.fired = fired;
            team.run(job);
        }
        advance(arrivals, fired, step);
    }

    private void write(Partition partition) {
        SynapseSearch finder = finders[partition.index()];
        finder.forget();
        for (int k = 0; k < arrivals.size(); k++) {
            int axon = arrivals.get(k);
            if (partition.owns(axon)) {
                depress(axon, finder, partition.owns(axon + Lanes.PADDING), partition);
            }
        }
        for (int k = 0; k < fired.size(); k++) {
            potentiate(fired.get(k), finder, partition);
        }
    }
}
