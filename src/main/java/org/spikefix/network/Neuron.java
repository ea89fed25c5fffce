package org.spikefix.network;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.equations.Equations;

/** A neuron model. {@code I} is the sum of receptor currents and injected current. */
public sealed interface Neuron {
    /** Whether it tests its threshold before it takes a step's input, which lets a cycle have no delay. */
    default boolean firesFirst() {
        return false;
    }

    /** Has no state, and fires only when told to. If it is {@code graded}, each spike carries a real number that multiplies its weights. */
    record Source(boolean graded) implements Neuron {
        public Source() {
            this(false);
        }

        @Override
        public boolean firesFirst() {
            return true;
        }
    }

    /**
     * {@code tau dv/dt = rest - v + resistance * I}; direct input is added to {@code v} as it is.
     *
     * @param tauMs infinite for no leak: then {@code dv/dt = resistance * I}
     * @param bias a constant current
     * @param mostSpikes in one step; one for each whole threshold in {@code v}
     * @param lowerBound {@code v} stays at or above it; null for none
     * @param refractorySteps steps after a spike in which {@code v} is held and direct input is lost
     */
    record Lif(
            Values tauMs,
            Values rest,
            Values threshold,
            Values resistance,
            Values initial,
            Integrator integrator,
            Test test,
            Reset reset,
            Values resetTo,
            double peak,
            int refractorySteps,
            Values bias,
            int mostSpikes,
            @Nullable Values lowerBound)
            implements Neuron {
        @Override
        public boolean firesFirst() {
            return reset.firesFirst();
        }

        public boolean leaks() {
            return Double.isFinite(tauMs.at(0));
        }

        /** A copy, with the fields that {@code change} sets. */
        public Lif with(Consumer<Draft> change) {
            Draft draft = new Draft(this);
            change.accept(draft);
            return new Lif(
                    draft.tauMs,
                    draft.rest,
                    draft.threshold,
                    draft.resistance,
                    draft.initial,
                    draft.integrator,
                    draft.test,
                    draft.reset,
                    draft.resetTo,
                    draft.peak,
                    draft.refractorySteps,
                    draft.bias,
                    draft.mostSpikes,
                    draft.lowerBound);
        }

        /** The fields of a copy in the making. */
        public static final class Draft {
            public Values tauMs;
            public Values rest;
            public Values threshold;
            public Values resistance;
            public Values initial;
            public Integrator integrator;
            public Test test;
            public Reset reset;
            public Values resetTo;
            public double peak;
            public int refractorySteps;
            public Values bias;
            public int mostSpikes;
            public @Nullable Values lowerBound;

            private Draft(Lif lif) {
                tauMs = lif.tauMs;
                rest = lif.rest;
                threshold = lif.threshold;
                resistance = lif.resistance;
                initial = lif.initial;
                integrator = lif.integrator;
                test = lif.test;
                reset = lif.reset;
                resetTo = lif.resetTo;
                peak = lif.peak;
                refractorySteps = lif.refractorySteps;
                bias = lif.bias;
                mostSpikes = lif.mostSpikes;
                lowerBound = lif.lowerBound;
            }
        }
    }

    /**
     * {@code dv/dt = 0.04 v^2 + 5 v + 140 - u + I}, {@code du/dt = a (b v - u)}; at {@code v >= peak}, {@code v = c}
     * and {@code u += d} (Izhikevich 2003). {@code v} takes Euler substeps, each clamped at the peak; {@code u} takes
     * one step, from the new {@code v}. Direct input is a current that lasts one step.
     *
     * @param midpoint SpiNNaker's method in its place: the midpoint rule, with 1.85 times the step after a spike
     */
    record Izhikevich(Recovery recovery, double peak, int substeps, Values initial, boolean midpoint)
            implements Neuron {}

    /**
     * {@code C dv/dt = k (v - rest)(v - threshold) - u + I}, {@code du/dt = a (b (v - rest) - u)}, with the same reset
     * (Izhikevich 2007). Both take one Euler step from the old values.
     *
     * @param implicit conductances act on the new {@code v}, which is stable at any size but needs a division
     */
    record Izhikevich2007(
            Values capacitance,
            Values k,
            Values rest,
            Values threshold,
            Recovery recovery,
            double peak,
            boolean implicit,
            Values initial)
            implements Neuron {}

    /** {@code v = I}; fires with probability {@code clamp((v - silent) / (certain - silent), 0, 1)}. No memory. */
    record Stochastic(Values silent, Values certain) implements Neuron {}

    /**
     * {@code v += w} at each event, and {@code v} moves toward 0 by {@code leak} once a step; at {@code v >= threshold},
     * {@code v = 0} (Frenkel et al. 2019).
     *
     * @param sumFirst tests only after the leak, not after every event
     * @param floored {@code v} stays at or above 0
     */
    record Linear(
            Values threshold, Values leak, Values initial, boolean sumFirst, boolean floored, @Nullable Calcium calcium)
            implements Neuron, ChipOnly {}

    /** Whatever its equations say. */
    record Custom(Equations equations) implements Neuron {}

    /** Gains 1 at a spike, up to 7, and loses 1 in every {@code period} steps. Its thresholds steer {@link Plasticity.Sdsp}. */
    record Calcium(double thetaV, int theta1, int theta2, int theta3, int period) {}

    /** When a LIF fires. */
    enum Test {
        AT_LEAST,
        ABOVE,
        NEVER
    }

    /** The four parameters that both Izhikevich forms share. */
    record Recovery(Values a, Values b, Values c, Values d) {}

    /** What a spike does to a LIF. */
    enum Reset {
        /** Integrate, test, then {@code v = resetTo}. */
        VALUE,
        /** Integrate, test, then {@code v -= threshold}. */
        SUBTRACT,
        /** Test first; a cell that fires only subtracts the threshold, and skips leak and input. */
        SUBTRACT_AND_SKIP,
        /** Test first; a cell that fires shows {@code peak} for that step and {@code resetTo} in the next. */
        PEAK,
        /** As {@link #VALUE}, but at the start of the next step, so {@code v} still shows what fired. */
        VALUE_LATE,
        /** The threshold is subtracted after the next step's leak and input, so it does not decay (snnTorch). */
        SUBTRACT_LATE;

        public boolean isLate() {
            return this == VALUE_LATE || this == SUBTRACT_LATE;
        }

        public boolean firesFirst() {
            return this == SUBTRACT_AND_SKIP || this == PEAK;
        }

        public boolean subtracts() {
            return this == SUBTRACT || this == SUBTRACT_AND_SKIP || this == SUBTRACT_LATE;
        }
    }
}
