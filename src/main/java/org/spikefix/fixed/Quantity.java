package org.spikefix.fixed;

import java.util.Locale;

/** The kinds of number to which a profile gives a width. */
public enum Quantity {
    /** Potentials, recovery variables, and the constants added to or compared with them. */
    MEMBRANE,
    /** Summed input, synaptic currents and conductances, injected current. */
    INPUT,
    /** Weights and their bounds. Its rounding mode is that of weight changes. */
    WEIGHT,
    /** Spike traces, and the tabulated windows that stand in for them. */
    TRACE,
    /** Short-term depression and other gains on synapses. */
    EFFICACY,
    /** Factors that never change: decays, amplitudes, gains. */
    COEFFICIENT;

    public String plural() {
        return switch (this) {
            case MEMBRANE -> "potentials";
            case EFFICACY -> "efficacies";
            default -> name().toLowerCase(Locale.ROOT) + "s";
        };
    }
}
