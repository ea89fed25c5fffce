package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;

/**
 * Fixed point less float, from pairs that share their noise, with an interval and what that interval shows.
 *
 * @param low with {@code high} and {@code confidence}: NaN where one pair is all there is
 * @param margin the tolerance, in the outcome's own unit
 */
public record Difference(
        Verdict verdict, double estimate, double low, double high, double confidence, double margin, int pairs) {
    /** The share of the seeds at either end that the estimate leaves out, so that one dead seed does not decide. */
    private static final double TRIMMED = 0.2;

    /**
     * How sure an interval must be. A wrong "kept" needs the whole interval to stray by a tolerance and still be narrow,
     * which is rarer than a wrong "lost"; so it takes less confidence for the same rate of error.
     */
    public enum Look {
        /** At seeds whose number was fixed beforehand. */
        ONLY(0.8, 0.95),
        /** One of several, with seeds added in between; each is a further chance to err. */
        REPEATED(0.95, 0.99);

        private final double toKeep;
        private final double toLose;

        Look(double toKeep, double toLose) {
            this.toKeep = toKeep;
            this.toLose = toLose;
        }

        /** The surer interval, unless only the other one lies within the tolerance. */
        private Difference decide(DoubleFunction<Difference> at) {
            Difference sure = at.apply(toLose);
            return sure.verdict == Verdict.UNDECIDED && at.apply(toKeep).verdict == Verdict.KEPT
                    ? at.apply(toKeep)
                    : sure;
        }
    }

    /**
     * Over seeds: the trimmed mean of the differences, with Yuen's interval. Below five seeds that is the
     * mean with Student's. NaN stands for an outcome that did not occur.
     *
     * @param margin see {@link #margin(double[], double)}
     */
    public static Difference ofSeeds(double[] reference, double[] fixed, double margin, Look look) {
        double[] sorted = IntStream.range(0, fixed.length)
                .mapToDouble(k -> between(reference[k], fixed[k], margin))
                .sorted()
                .toArray();
        int n = sorted.length;
        int cut = (int) (TRIMMED * n);
        double estimate = Stats.mean(sorted, cut, n - cut);
        if (n == 1) {
            return new Difference(Verdict.UNDECIDED, estimate, Double.NaN, Double.NaN, Double.NaN, margin, 1);
        }
        double[] winsorised = Arrays.stream(sorted)
                .map(d -> Math.max(sorted[cut], Math.min(sorted[n - 1 - cut], d)))
                .toArray();
        int inner = n - 2 * cut;
        double error = Math.sqrt(squares(winsorised) / inner / (inner - 1));
        Difference best =
                look.decide(confidence -> of(estimate, error * t(confidence, inner - 1), confidence, margin, n));
        return best.verdict == Verdict.KEPT && tailMatters(sorted, margin, look)
                ? best.judged(Verdict.UNDECIDED)
                : best;
    }

    /**
     * The seeds that were trimmed off still count once they take the plain mean beyond the tolerance. Where seeds can be
     * added, its interval must also rule out twice the tolerance.
     */
    private static boolean tailMatters(double[] differences, double margin, Look look) {
        int n = differences.length;
        double mean = Math.abs(Stats.mean(differences));
        double half = Math.sqrt(squares(differences) / n / (n - 1)) * t(look.toKeep, n - 1);
        return mean > margin || (look == Look.REPEATED && mean + half > 2 * margin);
    }

    /** Where nothing is random, one pair decides. */
    public static Difference ofOnlyRun(double reference, double fixed, double margin) {
        double difference = between(reference, fixed, margin);
        return new Difference(
                Math.abs(difference) <= margin ? Verdict.KEPT : Verdict.LOST,
                difference,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                margin,
                1);
    }

    /**
     * Over a classifier's samples, each scored from 0 for wrong to 1 for right: the change in accuracy, with Agresti and
     * Min's interval. That adds half a sample to each of the four kinds of pair, so that it never has no width.
     */
    public static Difference ofSamples(double[] reference, double[] fixed, double margin) {
        double sum = 0;
        double squares = 1;
        for (int k = 0; k < fixed.length; k++) {
            sum += fixed[k] - reference[k];
            squares += (fixed[k] - reference[k]) * (fixed[k] - reference[k]);
        }
        double n = fixed.length + 2;
        double centre = sum / n;
        double error = Math.sqrt(squares - sum * sum / n) / n;
        Difference shrunk =
                Look.ONLY.decide(confidence -> of(centre, error * z(confidence), confidence, margin, fixed.length));
        return new Difference(
                shrunk.verdict,
                sum / fixed.length,
                Math.max(-1, shrunk.low),
                Math.min(1, shrunk.high),
                shrunk.confidence,
                margin,
                fixed.length);
    }

    /** A tolerance is a share of the float median. */
    public static double margin(double[] reference, double tolerance) {
        return tolerance * Math.abs(Stats.median(reference));
    }

    private static Difference of(double estimate, double half, double confidence, double margin, int pairs) {
        double size = Math.abs(estimate);
        Verdict verdict =
                size + half <= margin ? Verdict.KEPT : size - half > margin ? Verdict.LOST : Verdict.UNDECIDED;
        return new Difference(verdict, estimate, estimate - half, estimate + half, confidence, margin, pairs);
    }

    /** An outcome that only one side has counts in full, and always beyond the tolerance. */
    static double between(double reference, double fixed, double margin) {
        if (Double.isNaN(reference) == Double.isNaN(fixed)) {
            return Double.compare(reference, fixed) == 0 ? 0 : fixed - reference;
        }
        double whole = Math.max(2 * margin, Math.abs(Double.isNaN(fixed) ? reference : fixed));
        return Double.isNaN(fixed) ? -whole : whole;
    }

    private static double z(double confidence) {
        return NormalDistribution.of(0, 1).inverseCumulativeProbability((1 + confidence) / 2);
    }

    private static double t(double confidence, int freedom) {
        return TDistribution.of(freedom).inverseCumulativeProbability((1 + confidence) / 2);
    }

    private static double squares(double[] values) {
        double mean = Stats.mean(values);
        return Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
    }

    Difference judged(Verdict other) {
        return new Difference(other, estimate, low, high, confidence, margin, pairs);
    }

    /** Whether the estimate itself lies within the tolerance, however unsure it is. */
    public boolean looksKept() {
        return Math.abs(estimate) <= margin;
    }

    /** Roughly the pairs at which the interval would clear the tolerance, if the estimate stayed where it is. */
    public double pairsToDecide() {
        double ratio = (high - low) / 2 / Math.abs(margin - Math.abs(estimate));
        // With few pairs, much of the width is doubt about the variance, which more pairs remove as well.
        double settled = z(confidence) / t(confidence, Math.max(1, pairs - 2 * (int) (TRIMMED * pairs) - 1));
        return Math.max(2.0 * pairs, Math.ceil(pairs * ratio * ratio * settled * settled));
    }

    /** The estimate, with its interval if it has one. */
    @Override
    public String toString() {
        return (estimate > 0 ? "+" : "")
                + Names.of(estimate)
                + (low < high ? " (" + Names.of(low) + " to " + Names.of(high) + ")" : "");
    }
}
