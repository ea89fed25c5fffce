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
    COEFFICIENT,
    /** The values that equations compute on the way. */
    INTERMEDIATE,
    /** Its bits are those of an address in the table of a function. */
    TABLE;

    /** Whether only equations have it, so that a profile may leave it out. */
    public boolean isOptional() {
        return this == INTERMEDIATE || this == TABLE;
    }

    public String plural() {
        return switch (this) {
            case MEMBRANE -> "potentials";
            case EFFICACY -> "efficacies";
            case INTERMEDIATE -> "intermediate values";
            case TABLE -> "function tables";
            default -> name().toLowerCase(Locale.ROOT) + "s";
        };
    }
}
