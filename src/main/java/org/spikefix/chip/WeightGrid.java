package org.spikefix.chip;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Finds the step that a set of numbers are whole multiples of, so that what came quantised is not rounded a second time. */
public final class WeightGrid {
    /** Of the largest value; enough for numbers that were stored in 32 bits. */
    private static final double TOLERANCE = 3e-7;

    private WeightGrid() {}

    /** The largest step that is at least {@code least}, if there is one. */
    public static OptionalDouble step(double least, double[]... sets) {
        double largest = Arrays.stream(sets)
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .max()
                .orElse(0);
        long most = (long) Math.min(1 << 17, largest / least * (1 + TOLERANCE));
        long steps = 1;
        for (double[] values : sets) {
            for (double value : values) {
                long finer = steps;
                while (finer <= most && Math.abs(Math.IEEEremainder(value / largest * finer, 1)) > TOLERANCE * finer) {
                    finer += steps;
                }
                if (finer > most) {
                    return OptionalDouble.empty();
                }
                steps = finer;
            }
        }
        return steps > most ? OptionalDouble.empty() : OptionalDouble.of(largest / steps);
    }

    /**
     * The unit nearest above {@code usual} that holds the weights exactly, and the levels too if it can; failing that, one
     * down to {@code least}; else {@code usual}.
     */
    public static double unit(double usual, double least, double[] weights, double[] levels) {
        OptionalDouble step = Stream.of(step(least, weights, levels), step(least, weights))
                .filter(OptionalDouble::isPresent)
                .findFirst()
                .orElse(OptionalDouble.empty());
        return step.isEmpty()
                ? usual
                : step.getAsDouble() / Math.max(1, Math.floor(step.getAsDouble() / usual * (1 + TOLERANCE)));
    }
}
