package org.spikefix.engine.reference;

import static org.spikefix.engine.reference.FloatLanes.COUNT;
import static org.spikefix.engine.reference.FloatLanes.S;

import jdk.incubator.vector.DoubleVector;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.TapLanes;
import org.spikefix.engine.WeightTable;

/** The vector twin of delivery from a {@link WeightTable}. As in {@link FloatLanes}, no vector is passed to a helper. */
final class FloatTableLanes {
    private final WeightTable table;
    private final TapLanes taps;
    private final FloatWeights weights;
    private final double[] copy;
    private final double[] turned;

    FloatTableLanes(WeightTable table, FloatWeights weights) {
        this.table = table;
        taps = new TapLanes(table);
        this.weights = weights;
        copy = new double[table.size];
        turned = new double[table.turnedSize()];
    }

    /** Returns false if it leaves the step to another kernel. */
    boolean deliver(Spikes axons, double[] factors, double[] sums) {
        if (!table.pays(axons.size())) {
            return false;
        }
        if (weights.written) {
            copy();
        }
        if (turned.length > 0) {
            turn(sums);
            int next = 0;
            while (next < axons.size()) {
                next = taps.list(axons.items(), next, axons.size());
                for (int at = 0; at < table.width; at += COUNT) {
                    multiplyTaps(factors, at);
                }
            }
            turnBack(sums);
            return true;
        }
        int at = 0;
        for (; at + 4 * COUNT <= table.width; at += 4 * COUNT) {
            addFour(axons.items(), axons.size(), factors, sums, at);
        }
        for (; at < table.width; at += COUNT) {
            addOne(axons.items(), axons.size(), factors, sums, at);
        }
        return true;
    }

    private void copy() {
        int[] places = table.places();
        for (int k = 0; k < places.length; k++) {
            copy[places[k]] = weights.values[k];
        }
        weights.written = false;
    }

    private void addFour(int[] axons, int count, double[] factors, double[] sums, int at) {
        double[] w = copy;
        int width = table.width;
        DoubleVector a = DoubleVector.fromArray(S, sums, at);
        DoubleVector b = DoubleVector.fromArray(S, sums, at + COUNT);
        DoubleVector c = DoubleVector.fromArray(S, sums, at + 2 * COUNT);
        DoubleVector d = DoubleVector.fromArray(S, sums, at + 3 * COUNT);
        for (int k = 0; k < count; k++) {
            int row = axons[k] * width + at;
            DoubleVector factor = DoubleVector.broadcast(S, factors[k]);
            a = DoubleVector.fromArray(S, w, row).mul(factor).add(a);
            b = DoubleVector.fromArray(S, w, row + COUNT).mul(factor).add(b);
            c = DoubleVector.fromArray(S, w, row + 2 * COUNT).mul(factor).add(c);
            d = DoubleVector.fromArray(S, w, row + 3 * COUNT).mul(factor).add(d);
        }
        DoubleVector.zero(S).add(a).intoArray(sums, at);
        DoubleVector.zero(S).add(b).intoArray(sums, at + COUNT);
        DoubleVector.zero(S).add(c).intoArray(sums, at + 2 * COUNT);
        DoubleVector.zero(S).add(d).intoArray(sums, at + 3 * COUNT);
    }

    private void addOne(int[] axons, int count, double[] factors, double[] sums, int at) {
        double[] w = copy;
        int width = table.width;
        DoubleVector sum = DoubleVector.fromArray(S, sums, at);
        for (int k = 0; k < count; k++) {
            sum = DoubleVector.fromArray(S, w, axons[k] * width + at)
                    .mul(DoubleVector.broadcast(S, factors[k]))
                    .add(sum);
        }
        DoubleVector.zero(S).add(sum).intoArray(sums, at);
    }

    private void multiplyTaps(double[] factors, int at) {
        double[] w = copy;
        double[] sums = turned;
        int[] to = taps.sums;
        int[] from = taps.weights;
        int[] arrivals = taps.arrivals;
        for (int t = 0, count = taps.count; t < count; t++) {
            int place = to[t] + at;
            DoubleVector.fromArray(S, w, from[t] + at)
                    .mul(DoubleVector.broadcast(S, factors[arrivals[t]]))
                    .add(DoubleVector.fromArray(S, sums, place))
                    .intoArray(sums, place);
        }
    }

    private void turn(double[] sums) {
        int[] places = table.turned;
        for (int target = 0; target < places.length; target++) {
            turned[places[target]] = sums[target];
        }
    }

    private void turnBack(double[] sums) {
        int[] places = table.turned;
        for (int target = 0; target < places.length; target++) {
            sums[target] = turned[places[target]];
        }
    }
}
