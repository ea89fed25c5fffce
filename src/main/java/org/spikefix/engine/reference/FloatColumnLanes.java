package org.spikefix.engine.reference;

import static org.spikefix.engine.reference.FloatLanes.COUNT;
import static org.spikefix.engine.reference.FloatLanes.S;
import static org.spikefix.engine.reference.FloatLanes.TYPE;

import jdk.incubator.vector.DoubleVector;
import org.spikefix.engine.SynapseLanes;

/**
 * The vector twin of potentiation on a stencil, where only the upper bound can be met. Nearly each of a target's synapses is a cache
 * miss, so they are listed first, and then read by a loop that is short enough to have many misses under way.
 */
final class FloatColumnLanes {
    private final double[] weights;
    private final double[] pre;
    private final double amplitude;
    private final SynapseLanes column;
    private final double[] upperReversed;
    private final double[] changes;
    private final double[] limits;
    private final double[] values;

    FloatColumnLanes(int pattern, FloatWeights weights, double[] pre, double amplitude) {
        this.weights = weights.values;
        this.pre = pre;
        this.amplitude = amplitude;
        column = new SynapseLanes(pattern);
        upperReversed = new double[pattern + COUNT];
        for (int entry = 0; entry < pattern; entry++) {
            upperReversed[pattern - 1 - entry] = weights.upper[entry];
        }
        changes = new double[pattern + COUNT];
        limits = new double[changes.length];
        values = new double[changes.length];
    }

    void potentiate(int[] runs, int end) {
        int count = column.list(runs, end);
        int[] synapses = column.synapses;
        for (int i = 0; i < count; i++) {
            values[i] = weights[synapses[i]];
        }
        list(runs, end);
        add(count);
        for (int i = 0; i < count; i++) {
            weights[synapses[i]] = values[i];
        }
    }

    private void list(int[] runs, int end) {
        int count = 0;
        for (int r = 0; r < end; r += 3) {
            TYPE.cast(DoubleVector.fromArray(S, pre, runs[r + 1])).intoArray(changes, count);
            TYPE.cast(DoubleVector.fromArray(S, upperReversed, runs[r])).intoArray(limits, count);
            count += runs[r + 2];
        }
    }

    private void add(int count) {
        DoubleVector factor = DoubleVector.broadcast(S, amplitude);
        for (int i = 0; i < count; i += COUNT) {
            TYPE.cast(DoubleVector.fromArray(S, changes, i)
                            .mul(factor)
                            .add(DoubleVector.fromArray(S, values, i))
                            .min(DoubleVector.fromArray(S, limits, i)))
                    .intoArray(values, i);
        }
    }
}
