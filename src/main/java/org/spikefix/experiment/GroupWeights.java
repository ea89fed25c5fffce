package org.spikefix.experiment;

import java.util.function.IntUnaryOperator;
import org.spikefix.network.Wiring;

/** The mean weight from each group of neurons to each other. */
public final class GroupWeights {
    private final double[][] sums;
    private final int[][] counts;

    /** {@code groupOf} gives the group of a sender or target, or -1 for none. */
    public GroupWeights(Wiring wiring, double[] weights, int groups, IntUnaryOperator groupOf) {
        sums = new double[groups][groups];
        counts = new int[groups][groups];
        for (int axon = 0; axon < wiring.axons(); axon++) {
            int from = groupOf.applyAsInt(wiring.sender(axon));
            for (int s = wiring.start(axon); from >= 0 && s < wiring.start(axon + 1); s++) {
                int to = groupOf.applyAsInt(wiring.target(s));
                if (to >= 0) {
                    sums[from][to] += weights[s];
                    counts[from][to]++;
                }
            }
        }
    }

    /** NaN where there is no synapse. */
    public double mean(int from, int to) {
        return sums[from][to] / counts[from][to];
    }
}
