package org.spikefix.engine;

import org.spikefix.network.Neuron;

/** The neurons that fired in the last step, where their reset is still to come. */
public final class LateReset {
    private static final Spikes NONE = new Spikes();

    private final Neuron.Reset reset;
    private final Spikes waiting = new Spikes();

    public LateReset(Neuron.Reset reset) {
        this.reset = reset;
    }

    /** Those that go to their reset level before this step's integration. */
    public Spikes before() {
        return reset == Neuron.Reset.VALUE_LATE ? waiting : NONE;
    }

    /** Those that lose a threshold after it. */
    public Spikes after() {
        return reset == Neuron.Reset.SUBTRACT_LATE ? waiting : NONE;
    }

    /** Ends a step. */
    public void advance(Spikes fired) {
        if (reset.isLate()) {
            waiting.clear();
            waiting.addAll(fired);
        }
    }

    public void clear() {
        waiting.clear();
    }
}
