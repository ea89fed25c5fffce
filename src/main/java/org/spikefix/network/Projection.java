package org.spikefix.network;

import org.jspecify.annotations.Nullable;

/**
 * Synapses from one population to another, both given by their place in the network.
 *
 * @param receptor the target's receptor, by its place; {@link #DIRECT} for none
 * @param weights one for each entry of the wiring's pattern
 * @param carriesPotential delivers {@code w * v} of the sender in every step, not {@code w} for each spike
 */
public record Projection(
        String name,
        int source,
        int target,
        int receptor,
        Wiring wiring,
        Values weights,
        boolean carriesPotential,
        @Nullable Plasticity plasticity,
        @Nullable ShortTerm shortTerm,
        Hints hints) {
    public static final int DIRECT = -1;

    /**
     * {@code u' = U + u (1 - U) exp(-g / F)}, {@code r' = 1 + (r - r u - 1) exp(-g / D)} at a spike that follows the
     * last by {@code g}; it delivers {@code w * scale * u' * r'} (Tsodyks and Markram).
     */
    public record ShortTerm(double utilisation, double facilitationMs, double depressionMs, double scale) {}
}
