package org.spikefix.engine;

/** The kernel of one projection. */
public interface Synapses {
    /** When its learning sees a sender's spike. */
    enum Timing {
        ARRIVAL,
        /** One step before the arrival, as on Loihi. */
        STEP_BEFORE,
        /** As it is fired; {@link #learn} then gets senders in place of axons. */
        SENDING
    }

    default Timing timing() {
        return Timing.ARRIVAL;
    }

    /** Adds to the target's input what the arriving axons carry, with the weights from before this step. */
    void deliver(Spikes arrivals, int step);

    /** Notes the step's arrivals and target spikes; if {@code writing}, changes weights by them. */
    void learn(Spikes arrivals, Spikes fired, int step, boolean writing);

    void reset();
}
