package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spikefix.engine.Variable;

/** An even sample of a projection's weights, before and after a run. */
public record Weights(double[] start, double[] end) {
    private static final int MOST = 1 << 16;

    /** At most {@code most} indices, spread so that they fall on every place of a repeating pattern. */
    static int[] sampleOf(int size, int most) {
        return size <= most
                ? IntStream.range(0, size).toArray()
                : IntStream.range(0, most)
                        .map(k -> (int) ((k + k * 0.6180339887498949 % 1) * size / most))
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
}
