package org.spikefix.engine;

/** The learning part of a projection's kernel. */
public interface Rule {
    /** For weights that never change. */
    Rule NONE = new Rule() {
        @Override
        public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {}

        @Override
        public void reset() {}
    };

    /** See {@link Synapses#learn}. */
    void learn(Spikes arrivals, Spikes fired, int step, boolean writing);

    void reset();
}
