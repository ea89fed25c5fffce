package org.spikefix.engine;

import org.spikefix.network.Convolution;

/** The synapses of one axon of a convolution at a time. */
public final class KernelReach {
    public final int[] targets;
    public final int[] entries;
    private final Convolution wiring;

    public KernelReach(Convolution wiring) {
        this.wiring = wiring;
        targets = new int[wiring.longestAxon()];
        entries = new int[targets.length];
    }

    /** Fills the arrays, and returns how many places are in use. */
    public int select(int axon) {
        return wiring.reach(axon, targets, entries);
    }
}
