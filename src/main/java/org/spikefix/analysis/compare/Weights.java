package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Stats;

/** An even sample of a projection's weights, before and after a run. */
public record Weights(double[] start, double[] end) {
    /** Every measure of learning starts so. */
    static final String CHANGE = "weight_change_";

    private static final int MOST = 1 << 16;
    private static final double GOLDEN = 0.6180339887498949;

    /** At most {@code most} indices, spread so that they fall on every place of a repeating pattern. */
    static int[] sampleOf(int size, int most) {
        return size <= most
                ? IntStream.range(0, size).toArray()
                : IntStream.range(0, most)
                        .map(k -> (int) ((k + (k * GOLDEN - Math.floor(k * GOLDEN))) * size / most))
                        .toArray();
    }

    static double[] sample(Variable weights) {
        return Arrays.stream(sampleOf(weights.size(), MOST))
                .mapToDouble(weights::get)
                .toArray();
    }

    public double[] change() {
        return IntStream.range(0, end.length)
                .mapToDouble(k -> end[k] - start[k])
                .toArray();
    }

    /** The measure that says how much a projection learned: the mean magnitude of its changes. */
    public static String amountLearned(String projection) {
        return CHANGE + "abs_" + projection;
    }

    /** The measure of their signed mean. */
    public static String netLearned(String projection) {
        return CHANGE + "mean_" + projection;
    }

    static Map<String, Double> statistics(String projection, double[] changes) {
        Map<String, Double> measures = new LinkedHashMap<>();
        measures.put(netLearned(projection), Stats.mean(changes));
        measures.put(CHANGE + "sd_" + projection, Stats.deviation(changes));
        measures.put(
                amountLearned(projection),
                Stats.mean(Arrays.stream(changes).map(Math::abs).toArray()));
        return measures;
    }
}
