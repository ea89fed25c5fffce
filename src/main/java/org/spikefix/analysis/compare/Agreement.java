package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.experiment.Recording;
import org.spikefix.network.Network;

/**
 * How alike the spikes of two runs are. Trials are aligned at their starts. A share is twice the matched spikes over
 * the spikes of both runs, and 1 if neither has any.
 *
 * @param vanRossum the root of the sum over neurons of {@code D^2}, scaled so that one unmatched spike gives 1
 */
public record Agreement(double identical, double withinTolerance, double vanRossum) {
    private static final int SHORT_GAPS = 1024;

    /** The time scales of a comparison. */
    public record Scales(double toleranceMs, double vanRossumMs) {
        public static final double VAN_ROSSUM_MS = 10;

        public static Scales usual(Network network) {
            return new Scales(2 * network.dtMs(), VAN_ROSSUM_MS);
        }
    }

    /** Of the populations that pass the test. */
    public static Agreement of(Recording a, Recording b, Network network, IntPredicate counted, Scales scales) {
        int[] starts = new int[Math.max(1, Math.max(a.trials(), b.trials()))];
        for (int t = 1; t < starts.length; t++) {
            starts[t] = starts[t - 1]
                    + Math.max(a.trialStart(t) - a.trialStart(t - 1), b.trialStart(t) - b.trialStart(t - 1));
        }
        long[] x = byNeuron(a, starts, network, counted);
        long[] y = byNeuron(b, starts, network, counted);
        long tolerance = (long) Math.min(Integer.MAX_VALUE, scales.toleranceMs() / network.dtMs() + 1e-9);
        return new Agreement(
                matched(x, y, 0), matched(x, y, tolerance), vanRossum(x, y, network.dtMs() / scales.vanRossumMs()));
    }

    /** Each spike as its neuron in the high half and its aligned step in the low half, sorted. */
    private static long[] byNeuron(Recording spikes, int[] starts, Network network, IntPredicate counted) {
        int[] first = new int[network.populations().size() + 1];
        for (int p = 1; p < first.length; p++) {
            first[p] = first[p - 1] + network.populations().get(p - 1).size();
        }
        // They come in the order of their steps, so it is enough to deal them out.
        int[] next = new int[first[first.length - 1] + 1];
        spikes.forEach((step, population, neurons, from, to) -> {
            for (int k = counted.test(population) ? from : to; k < to; k++) {
                next[first[population] + neurons[k] + 1]++;
            }
        });
        for (int neuron = 1; neuron < next.length; neuron++) {
            next[neuron] += next[neuron - 1];
        }
        long[] keys = new long[next[next.length - 1]];
        int[] trial = {0};
        spikes.forEach((step, population, neurons, from, to) -> {
            while (trial[0] + 1 < spikes.trials() && step >= spikes.trialStart(trial[0] + 1)) {
                trial[0]++;
            }
            long aligned = (long) starts[trial[0]] + step - spikes.trialStart(trial[0]);
            for (int k = counted.test(population) ? from : to; k < to; k++) {
                int neuron = first[population] + neurons[k];
                keys[next[neuron]++] = ((long) neuron << Integer.SIZE) + aligned;
            }
        });
        return keys;
    }

    /** On a line, matching the earliest pair that fits is never worse than another choice. */
    private static double matched(long[] x, long[] y, long tolerance) {
        int pairs = 0;
        for (int i = 0, j = 0; i < x.length && j < y.length; ) {
            long gap = x[i] - y[j];
            pairs += Math.abs(gap) <= tolerance ? 1 : 0;
            i += gap <= tolerance ? 1 : 0;
            j += gap >= -tolerance ? 1 : 0;
        }
        return x.length + y.length == 0 ? 1 : 2.0 * pairs / (x.length + y.length);
    }

    /** The double sum over all pairs, in one pass: {@code trace} is the difference of the two filtered trains. */
    private static double vanRossum(long[] x, long[] y, double decayPerStep) {
        // Java 17's StrictMath is a call into native code.
        double[] decays = new double[SHORT_GAPS];
        Arrays.setAll(decays, gap -> StrictMath.exp(-gap * decayPerStep));
        double sum = 0;
        double trace = 0;
        long last = 0;
        for (int i = 0, j = 0; i < x.length || j < y.length; ) {
            boolean fromX = j == y.length || (i < x.length && x[i] <= y[j]);
            long key = fromX ? x[i++] : y[j++];
            int sign = fromX ? 1 : -1;
            trace = key >> Integer.SIZE == last >> Integer.SIZE
                    ? trace
                            * (key - last < SHORT_GAPS
                                    ? decays[(int) (key - last)]
                                    : StrictMath.exp((last - key) * decayPerStep))
                    : 0;
            sum += 1 + 2 * sign * trace;
            trace += sign;
            last = key;
        }
        return Math.sqrt(Math.max(0, sum));
    }
}
