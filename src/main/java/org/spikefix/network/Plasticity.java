package org.spikefix.network;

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

    /**
     * SpiNNaker's STDP: a weight changes only when its sender fires, first by {@code x (aPlus + a3Plus o2)} for each of
     * the target's last 15 spikes since then, next by {@code -o1 (aMinus + a3Minus r2)}.
     *
     * @param amplitudes aPlus, aMinus, a3Plus and a3Minus; the {@code tausMs} are those of x, o1, r2 and o2
     */
    public record Deferred(Deferral deferral, Values amplitudes, Values tausMs) implements Rule, ChipOnly {}

    /**
     * The form of a deferred rule.
     *
     * @param backprop the whole delay counts as dendritic
     */
    public record Deferral(Pairs pairs, boolean multiplicative, boolean backprop) {}

    /** Which spikes a deferred rule counts. */
    public enum Pairs {
        ALL,
        NEAREST,
        TRIPLET
    }

    /**
     * Loihi's rule: {@code dw = sum of gate * factors}, once in each epoch.
     *
     * @param unit the real value of the weight that the rule calls 1
     * @param impulses of the traces x1, x2, y1, y2 and y3; so are the {@code tausMs}
     */
    public record Programmed(Program program, double unit, Values impulses, Values tausMs) implements Rule, ChipOnly {}

    /** At each event, {@code w += step} if the target is depolarised and {@code w -= step} if not, as its calcium allows. */
    public record Sdsp(double step) implements Rule, ChipOnly {}

    /** What an arrival and a spike in the same step count as. */
    public enum Tie {
        IGNORE,
        PRE_FIRST,
        POST_FIRST
    }
}
