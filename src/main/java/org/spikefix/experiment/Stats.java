package org.spikefix.experiment;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.statistics.descriptive.Median;

/** Summaries that skip NaN, which stands for "did not occur", and give NaN where nothing is left. */
public final class Stats {
    private Stats() {}

    public static DoubleStream defined(double[] values) {
        return Arrays.stream(values).filter(value -> !Double.isNaN(value));
    }

    public static double mean(double[] values) {
        return mean(values, 0, values.length);
    }

    /** Of the entries from {@code from} up to {@code to}, as far as there are any. */
    public static double mean(double[] values, int from, int to) {
        double sum = 0;
        int count = 0;
        for (int i = Math.max(0, from); i < Math.min(to, values.length); i++) {
            if (!Double.isNaN(values[i])) {
                sum += values[i];
                count++;
            }
        }
        return sum / count;
    }

    /** The standard deviation, dividing by the count. */
    public static double deviation(double[] values) {
        double mean = mean(values);
        return Math.sqrt(mean(Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .toArray()));
    }

    public static double median(double[] values) {
        return Median.withDefaults().evaluate(defined(values).toArray());
    }

    /** The place, counted from 1, of the first entry that passes a test. */
    public static double first(double[] values, DoublePredicate test) {
        return IntStream.range(0, values.length)
                .filter(i -> test.test(values[i]))
                .mapToDouble(i -> i + 1)
                .findFirst()
                .orElse(Double.NaN);
    }

    /** The first place of the largest entry. */
    public static int largest(double[] values) {
        int best = 0;
        for (int i = 1; i < values.length; i++) {
            best = values[i] > values[best] ? i : best;
        }
        return best;
    }

    /** Pearson's. */
    public static double correlation(double[] x, double[] y) {
        return cosine(x, mean(x), y, mean(y));
    }

    public static double cosine(double[] x, double[] y) {
        return cosine(x, 0, y, 0);
    }

    private static double cosine(double[] x, double xCentre, double[] y, double yCentre) {
        double xy = 0;
        double xx = 0;
        double yy = 0;
        for (int i = 0; i < x.length; i++) {
            xy += (x[i] - xCentre) * (y[i] - yCentre);
            xx += (x[i] - xCentre) * (x[i] - xCentre);
            yy += (y[i] - yCentre) * (y[i] - yCentre);
        }
        return xy / Math.sqrt(xx * yy);
    }
}
