package org.spikefix.engine;

import org.jspecify.annotations.Nullable;

/** The kernel of one population. A step calls all three stages; neurons that fire first are tested first. */
public interface Neurons {
    /** Spike sources: nothing to compute. */
    Neurons PASSIVE = new Neurons() {
        @Override
        public void integrate(Spikes firedFirst) {}

        @Override
        public void test(Spikes fired) {}

        @Override
        public void afterSpikes(Spikes fired) {}

        @Override
        public void reset() {}
    };

    /** Takes the step's input. */
    void integrate(Spikes firedFirst);

    /** Appends the neurons that fire, ascending, and changes nothing. */
    void test(Spikes fired);

    void afterSpikes(Spikes fired);

    void reset();

    /** Null unless it can save work by knowing where input arrives. */
    default @Nullable ActiveTiles tiles() {
        return null;
    }
}
