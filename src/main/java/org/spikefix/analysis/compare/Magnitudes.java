package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.stream.IntStream;

/** How the magnitudes of a variable's values are spread, by powers of two. Zeros are left out, since every format holds them. */
public final class Magnitudes {
    private static final int LEAST_EXPONENT = -100;

    private final long[] counts = new long[1 - 2 * LEAST_EXPONENT];
    private long total;
    private double largest;

    public static Magnitudes of(double[] values) {
        Magnitudes all = new Magnitudes();
        Arrays.stream(values).forEach(all::add);
        return all;
    }

    void add(double value) {
        if (value != 0 && Double.isFinite(value)) {
            counts[Math.max(0, Math.min(counts.length - 1, Math.getExponent(value) - LEAST_EXPONENT))]++;
            total++;
            largest = Math.max(largest, Math.abs(value));
        }
    }

    public double largest() {
        return largest;
    }

    /** The share from {@code 2^exponent} up to twice that. */
    public double share(int exponent) {
        int bin = exponent - LEAST_EXPONENT;
        return bin < 0 || bin >= counts.length || total == 0 ? 0 : (double) counts[bin] / total;
    }

    /** The share below a level. Within a power of two, the logarithms are taken to be evenly spread. */
    public double shareBelow(double level) {
        int exponent = Math.getExponent(level);
        return level > largest
                ? 1
                : IntStream.range(LEAST_EXPONENT, exponent)
                                .mapToDouble(this::share)
                                .sum()
                        + share(exponent) * StrictMath.log(Math.scalb(level, -exponent)) / StrictMath.log(2);
    }
}
