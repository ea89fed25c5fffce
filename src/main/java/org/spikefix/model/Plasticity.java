package org.spikefix.model;

import org.jspecify.annotations.Nullable;

/**
 * Spike-timing-dependent plasticity, timed at a spike's arrival. A weight is clamped to its bounds after each write.
 *
 * @param lower one bound for all, or one for each entry of the wiring's pattern; so is {@code upper}
 */
public record Plasticity(Rule rule, Values lower, Values upper) {
    /** How spike times become weight changes. */
    public sealed interface Rule {}

    /**
     * {@code w += aPlus * x} at a target's spike, {@code w -= aMinus * y} at an arrival. The traces gain 1 at each
     * arrival ({@code x}) or spike ({@code y}), so all pairs count, but for those within one step.
     */
    public record Pair(double aPlus, double aMinus, double tauPlusMs, double tauMinusMs) implements Rule {}

    /**
     * {@code w += prePost[lag] + last * triplet[lag]} at a target's spike, {@code w += postPre[lag]} at an arrival,
     * where {@code last} is the size of the synapse's latest depression. Lags are in steps; tables end in zeros.
     *
     * @param triplet null for a rule without that term
     */
    public record Windowed(Values prePost, Values postPre, @Nullable Values triplet, Pairing pairing) implements Rule {}

    /**
     * Which spikes meet, and how their change is written.
     *
     * @param all every earlier partner spike counts, not only the latest
     * @param soft a change is a share of the distance to the bound that it moves toward
     * @param repeatSteps the latest pair writes in every step until its first spike is older than this; 0 for once
     */
    public record Pairing(boolean all, Tie tie, boolean soft, int repeatSteps) {}

    /** What an arrival and a spike in the same step count as. */
    public enum Tie {
        IGNORE,
        PRE_FIRST,
        POST_FIRST
    }
}
