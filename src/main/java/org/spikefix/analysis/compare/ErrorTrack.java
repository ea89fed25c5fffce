package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;

/** The error of one variable in lockstep, follower less leader, in up to 100 stretches of time. */
public final class ErrorTrack {
    private static final int BINS = 100;
    private static final int MOST_ENTRIES = 4096;
    /** A large variable is read less often, so that none costs more than this many reads in a step. */
    private static final int READS_PER_STEP = 64;

    private final Variables.Key key;
    private final int[] entries;
    private final int period;
    private final int binSteps;
    private final double[] counts = new double[BINS];
    private final double[] errors = new double[BINS];
    private final double[] squares = new double[BINS];
    private double levels;
    private double levelSquares;
    private double outward;
    private final Magnitudes magnitudes = new Magnitudes();

    ErrorTrack(Variables.Key key, int size, int steps) {
        this.key = key;
        entries = Weights.sampleOf(size, MOST_ENTRIES);
        binSteps = (Math.max(1, steps) - 1) / BINS + 1;
        period = Math.min(binSteps, entries.length / READS_PER_STEP | 1);
    }

    void sample(int step, Variable leader, Variable follower) {
        int bin = Math.min(BINS - 1, step / binSteps);
        for (int k = 0; step % period == 0 && k < entries.length; k++) {
            double level = leader.get(entries[k]);
            double error = follower.get(entries[k]) - level;
            counts[bin]++;
            errors[bin] += error;
            squares[bin] += error * error;
            levels += level;
            levelSquares += level * level;
            outward += Math.abs(level + error) - Math.abs(level);
            magnitudes.add(level);
        }
    }

    public Variables.Key key() {
        return key;
    }

    /** The mean error. */
    public double bias() {
        return mean(Arrays.stream(errors).sum());
    }

    /** How much further from zero the follower lies, on average. */
    public double outwardBias() {
        return mean(outward);
    }

    /** Of the leader's values. */
    public Magnitudes magnitudes() {
        return magnitudes;
    }

    public double rms() {
        return Math.sqrt(mean(Arrays.stream(squares).sum()));
    }

    /** What an error is to be set against: the leader's standard deviation, or its level where that is steady. */
    public double scale() {
        double level = mean(levels);
        return Math.max(Math.sqrt(Math.max(0, mean(levelSquares) - level * level)), Math.abs(level) / 10);
    }

    private double mean(double sum) {
        return sum / Arrays.stream(counts).sum();
    }

    /** The first step of each stretch. */
    public double[] steps() {
        return overTime(bin -> (double) bin * binSteps);
    }

    public double[] biasOverTime() {
        return overTime(bin -> errors[bin] / counts[bin]);
    }

    public double[] rmsOverTime() {
        return overTime(bin -> Math.sqrt(squares[bin] / counts[bin]));
    }

    private double[] overTime(IntToDoubleFunction value) {
        return IntStream.range(0, BINS)
                .filter(bin -> counts[bin] > 0)
                .mapToDouble(value)
                .toArray();
    }
}
