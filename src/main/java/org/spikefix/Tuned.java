package org.spikefix;

import java.util.List;
import org.spikefix.analysis.tune.Tuning;

/** What {@code spikefix tune} finds. Its outcomes are medians, on samples or seeds that tuning did not see. */
public final class Tuned {
    private final Tuning tuning;
    private final Experiment experiment;

    Tuned(Tuning tuning, Experiment experiment) {
        this.tuning = tuning;
        this.experiment = experiment;
    }

    /** The tuned network; or the adapted one, if tuning could not help. */
    public Experiment experiment() {
        return experiment;
    }

    public double inFloat() {
        return tuning.reference().median();
    }

    public double before() {
        return tuning.before().median();
    }

    public double after() {
        return tuning.after().median();
    }

    /** A sentence for each change to the network. */
    public List<String> changes() {
        return tuning.changes();
    }
}
