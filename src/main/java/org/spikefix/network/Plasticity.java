package org.spikefix.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Spike-timing-dependent plasticity, timed at a spike's arrival. A weight is clamped to its bounds after each write.
 *
 * @param lower one bound for all, or one for each entry of the wiring's pattern; so is {@code upper}
 */
public record Plasticity(Rule rule, Values lower, Values upper) {
    /** How spike times become weight changes. */
    public sealed interface Rule {
        /** The same rule for weights that are this many times as large. */
        Rule scaled(double factor);
    }

    Plasticity scaled(double factor) {
        return new Plasticity(rule.scaled(factor), lower.map(w -> w * factor), upper.map(w -> w * factor));
    }

    /**
     * {@code w += aPlus * x} at a target's spike, {@code w -= aMinus * y} at an arrival. The traces gain 1 at each
     * arrival ({@code x}) or spike ({@code y}), so all pairs count, but for those within one step.
     */
    public record Pair(double aPlus, double aMinus, double tauPlusMs, double tauMinusMs) implements Rule {
        @Override
        public Rule scaled(double factor) {
            return new Pair(aPlus * factor, aMinus * factor, tauPlusMs, tauMinusMs);
        }
    }

    /**
     * {@code w += prePost[lag] + last * triplet[lag]} at a target's spike, {@code w += postPre[lag]} at an arrival,
     * where {@code last} is the size of the synapse's latest depression. Lags are in steps; tables end in zeros.
     */
    public sealed interface Windowed extends Rule {
        Tables tables(double dtMs);
    }

    /** The tables of a {@link Windowed} rule; {@code triplet} is null for one without that term. */
    public record Tables(Values prePost, Values postPre, @Nullable Values triplet, Pairing pairing) {}

    /**
     * The window of a {@link Pair}, for the latest partner only.
     *
     * @param window in steps; longer lags change nothing
     * @param tripletGain NaN for no such term
     */
    public record Nearest(Pair pair, Integrator integrator, int window, double tripletGain, Pairing pairing)
            implements Windowed {
        public static final int NO_WINDOW = 1_000_000_000;

        @Override
        public Tables tables(double dtMs) {
            return new Tables(
                    decaying(pair.aPlus(), dtMs / pair.tauPlusMs()),
                    decaying(-pair.aMinus(), dtMs / pair.tauMinusMs()),
                    Double.isNaN(tripletGain) ? null : decaying(tripletGain, dtMs / pair.tauPlusMs()),
                    pairing);
        }

        private Values decaying(double amplitude, double rate) {
            double[] table = Values.decaying(
                            amplitude, integrator == Integrator.EULER ? -StrictMath.log1p(-rate) : rate)
                    .toArray();
            return Values.of(Arrays.copyOf(table, Math.min(table.length, window + 1)));
        }

        @Override
        public Rule scaled(double factor) {
            return pairing.soft()
                    ? this
                    : new Nearest((Pair) pair.scaled(factor), integrator, window, tripletGain, pairing);
        }
    }

    /** Any window, by lag. */
    public record Tabulated(Values prePost, Values postPre, Pairing pairing) implements Windowed {
        @Override
        public Tables tables(double dtMs) {
            return new Tables(prePost, postPre, null, pairing);
        }

        @Override
        public Rule scaled(double factor) {
            return new Tabulated(prePost.map(x -> x * factor), postPre.map(x -> x * factor), pairing);
        }
    }

    /** A symmetric step: {@code near} below {@code nearSteps}, then {@code far} up to and including {@code farSteps}. */
    public record Inhibitory(double near, int nearSteps, double far, int farSteps, Tie tie) implements Windowed {
        @Override
        public Tables tables(double dtMs) {
            Values table = Values.of(IntStream.rangeClosed(0, farSteps)
                    .mapToDouble(lag -> lag < nearSteps ? near : far)
                    .toArray());
            return new Tables(table, table, null, new Pairing(false, tie, false, 0));
        }

        @Override
        public Rule scaled(double factor) {
            return new Inhibitory(near * factor, nearSteps, far * factor, farSteps, tie);
        }
    }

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
    public record Deferred(Deferral deferral, Values amplitudes, Values tausMs) implements Rule, ChipOnly {
        @Override
        public Rule scaled(double factor) {
            return deferral.multiplicative() ? this : new Deferred(deferral, amplitudes.map(a -> a * factor), tausMs);
        }
    }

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
    public record Programmed(Program program, double unit, Values impulses, Values tausMs) implements Rule, ChipOnly {
        @Override
        public Rule scaled(double factor) {
            return new Programmed(program, unit * factor, impulses, tausMs);
        }
    }

    /** At each event, {@code w += step} if the target is depolarised and {@code w -= step} if not, as its calcium allows. */
    public record Sdsp(double step) implements Rule, ChipOnly {
        @Override
        public Rule scaled(double factor) {
            return new Sdsp(step * factor);
        }
    }

    /** What an arrival and a spike in the same step count as. */
    public enum Tie {
        IGNORE,
        PRE_FIRST,
        POST_FIRST
    }
}
