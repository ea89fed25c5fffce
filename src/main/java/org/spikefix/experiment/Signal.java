package org.spikefix.experiment;

import java.util.Arrays;

/** A level that varies with the time in a trial. */
public sealed interface Signal {
    Signal ONE = new Constant(1);

    double at(int step, double dtMs);

    /** No level is higher. */
    double peak();

    default boolean isSteady() {
        return this instanceof Constant || (this instanceof Cosine cosine && cosine.amplitude() == 0);
    }

    /** The same level throughout. */
    record Constant(double level) implements Signal {
        @Override
        public double at(int step, double dtMs) {
            return level;
        }

        @Override
        public double peak() {
            return level;
        }
    }

    /** Straight lines between points, and 0 outside them. */
    record Points(double[] timesMs, double[] levels) implements Signal {
        @Override
        public double at(int step, double dtMs) {
            int found = Arrays.binarySearch(timesMs, step * dtMs);
            int next = -found - 1;
            if (found >= 0 || next == 0 || next == timesMs.length) {
                return found >= 0 ? levels[found] : 0;
            }
            double share = (step * dtMs - timesMs[next - 1]) / (timesMs[next] - timesMs[next - 1]);
            return levels[next - 1] * (1 - share) + levels[next] * share;
        }

        @Override
        public double peak() {
            return Arrays.stream(levels).reduce(0, Math::max);
        }
    }

    /** {@code mean + amplitude cos(2 pi (t - peak) / period)}, where t starts anew after {@code restartSteps}. */
    record Cosine(double periodMs, double mean, double amplitude, double peakMs, int restartSteps) implements Signal {
        public static final int NO_RESTART = 1_000_000_000;

        @Override
        public double at(int step, double dtMs) {
            return mean
                    + amplitude * StrictMath.cos(2 * Math.PI * ((step % restartSteps * dtMs - peakMs) / periodMs % 1));
        }

        @Override
        public double peak() {
            return mean + Math.abs(amplitude);
        }
    }
}
