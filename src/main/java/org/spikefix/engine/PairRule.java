package org.spikefix.engine;

import java.util.Arrays;
import org.spikefix.model.Wiring;

/**
 * The order of pair STDP, the same in every arithmetic: depress at arrivals, potentiate at the targets' spikes, then
 * advance the traces. Each thread writes only the weights of the axons that it owns.
 */
public abstract class PairRule implements Rule {
    protected final Rows rows;
    private final Team team;
    private final Finder[] finders;
    private final Team.Job job = this::write;
    private Spikes arrivals = new Spikes();
    private Spikes fired = arrivals;

    protected PairRule(Wiring wiring, int targets, Team team) {
        this.team = wiring instanceof Wiring.Stencil ? team : Team.ALONE;
        rows = new Rows(wiring, Marks.WINDOW);
        finders = new Finder[this.team.size()];
        Arrays.setAll(finders, share -> new Finder(wiring, targets, rows));
    }

    /** Without {@code roomy}, no weight beyond the axon's own may be rewritten, as a vector's spare lanes do. */
    protected abstract void depress(int axon, Finder finder, boolean roomy, Share share);

    protected abstract void potentiate(int target, Finder finder, Share share);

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

    private void write(Share share) {
        Finder finder = finders[share.index()];
        finder.forget();
        for (int k = 0; k < arrivals.size(); k++) {
            int axon = arrivals.get(k);
            if (share.owns(axon)) {
                depress(axon, finder, share.owns(axon + Lanes.PADDING), share);
            }
        }
        for (int k = 0; k < fired.size(); k++) {
            potentiate(fired.get(k), finder, share);
        }
    }
}
