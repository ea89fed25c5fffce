package org.spikefix.run;

import org.spikefix.experiment.Session;

/** Hears how much of a job is done, from any thread. */
public interface Progress {
    Progress NONE = new Progress() {
        @Override
        public void start(String stage, long units) {}

        @Override
        public void advance(long units) {}
    };

    void start(String stage, long units);

    void advance(long units);

    /** Advances by one at each trial of a run. */
    default Session.Observer perTrial() {
        return session -> {
            if (session.stepInTrial() == 1) {
                advance(1);
            }
        };
    }
}
