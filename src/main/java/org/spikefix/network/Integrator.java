package org.spikefix.network;

/** How a linear decay is carried over one step. */
public enum Integrator {
    EXACT,
    EULER;

    /** The share that is left after a step. */
    public double decay(double dtMs, double tauMs) {
        return this == EXACT ? StrictMath.exp(-dtMs / tauMs) : 1 - dtMs / tauMs;
    }
}
