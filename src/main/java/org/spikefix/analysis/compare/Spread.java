package org.spikefix.analysis.compare;

import java.util.Arrays;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.inference.MannWhitneyUTest;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;

/** One measure over several seeds. NaN stands for a run in which the measure did not occur. */
public record Spread(double[] values) {
    private static final double CONFIDENCE = 0.95;

    /** An interval that holds the true median with the given probability, whatever the distribution. */
    public record Interval(double low, double high, double confidence) {}

    /** NaN where most runs have no value: the rest would flatter. */
    public double median() {
        return 2 * sorted().length < values.length ? Double.NaN : Stats.median(values);
    }

    public double low() {
        return Stats.defined(values).min().orElse(Double.NaN);
    }

    public double high() {
        return Stats.defined(values).max().orElse(Double.NaN);
    }

    /** The narrowest pair of order statistics with 95 % confidence; with fewer than six seeds, the range. */
    public Interval interval() {
        double[] sorted = sorted();
        if (sorted.length == 0) {
            return new Interval(Double.NaN, Double.NaN, 0);
        }
        var below = BinomialDistribution.of(sorted.length, 0.5);
        int rank = 0;
        while (1 - 2 * below.cumulativeProbability(rank + 1) >= CONFIDENCE) {
            rank++;
        }
        return new Interval(sorted[rank], sorted[sorted.length - 1 - rank], 1 - 2 * below.cumulativeProbability(rank));
    }

    /** The chance that seeds alone give such a difference (Mann-Whitney, two-sided); NaN without two values each. */
    public double chanceOfDifference(Spread other) {
        double[] mine = sorted();
        double[] theirs = other.sorted();
        return Math.min(mine.length, theirs.length) < 2
                ? Double.NaN
                : MannWhitneyUTest.withDefaults().test(mine, theirs).getPValue();
    }

    private double[] sorted() {
        return Stats.defined(values).sorted().toArray();
    }

    /** Only the first value: for seeds that all made the same run. */
    public Spread once() {
        return new Spread(Arrays.copyOf(values, 1));
    }

    /** The median, with the range if there is one. */
    @Override
    public String toString() {
        return Names.of(median()) + (low() < high() ? " (" + Names.of(low()) + " to " + Names.of(high()) + ")" : "");
    }
}
