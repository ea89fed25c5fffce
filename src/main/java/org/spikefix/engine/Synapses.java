package org.spikefix.engine;

/** The kernel of one projection. */
public interface Synapses {
    /** Adds to the target's input what the arriving axons carry, with the weights from before this step. */
    void deliver(Spikes arrivals, int step);

    /** Notes the step's arrivals and target spikes; if {@code writing}, changes weights by them. */
    void learn(Spikes arrivals, Spikes fired, int step, boolean writing);

    void reset();
}
