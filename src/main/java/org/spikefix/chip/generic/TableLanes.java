package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static org.spikefix.chip.generic.IntLanes.COUNT;
import static org.spikefix.chip.generic.IntLanes.S;

import java.util.Arrays;
import jdk.incubator.vector.IntVector;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.TapLanes;
import org.spikefix.engine.WeightTable;
import org.spikefix.fixed.Rounder;

/** The vector twin of delivery from a {@link WeightTable}, into narrow sums. See {@link IntLanes} for why formulas are spelt out. */
final class TableLanes {
    private final WeightTable table;
    private final TapLanes taps;
    private final FixedWeights weights;
    private final Rounder rounder;

    /** Whether spikes carry nothing, so that the copy can hold the rounded terms. */
    private final boolean rounded;

    private final int[] codes;
    private final int[] turned;

    TableLanes(WeightTable table, FixedWeights weights, Rounder rounder, boolean graded) {
        this.table = table;
        taps = new TapLanes(table);
        this.weights = weights;
        this.rounder = rounder;
        rounded = !graded;
        codes = new int[table.size];
        turned = new int[table.turnedSize()];
    }

    /** Returns false if it leaves the step to another kernel. */
    boolean deliver(Spikes axons, int[] factors, int[] sums) {
        if (!table.pays(axons.size())) {
            return false;
        }
        if (weights.written) {
            copy();
        }
        if (turned.length > 0) {
            int next = 0;
            while (next < axons.size()) {
                next = taps.list(axons.items(), next, axons.size());
                for (int at = 0; at < table.width; at += COUNT) {
                    if (rounded) {
                        addTaps(at);
                    } else {
                        multiplyTaps(factors, at);
                    }
                }
            }
            turnBack(sums);
            return true;
        }
        int at = 0;
        for (; rounded && at + 4 * COUNT <= table.width; at += 4 * COUNT) {
            addFour(axons.items(), axons.size(), sums, at);
        }
        for (; at < table.width; at += COUNT) {
            if (rounded) {
                addOne(axons.items(), axons.size(), sums, at);
            } else {
                addProducts(axons.items(), axons.size(), factors, sums, at);
            }
        }
        return true;
    }

    private void copy() {
        int[] places = table.places();
        for (int k = 0; k < places.length; k++) {
            codes[places[k]] = rounded ? (int) rounder.round(weights.code(k), k) : weights.code(k) << rounder.lift();
        }
        weights.written = false;
    }

    private void addFour(int[] axons, int count, int[] sums, int at) {
        int[] w = codes;
        int width = table.width;
        IntVector a = IntVector.fromArray(S, sums, at);
        IntVector b = IntVector.fromArray(S, sums, at + COUNT);
        IntVector c = IntVector.fromArray(S, sums, at + 2 * COUNT);
        IntVector d = IntVector.fromArray(S, sums, at + 3 * COUNT);
        for (int k = 0; k < count; k++) {
            int row = axons[k] * width + at;
            a = IntVector.fromArray(S, w, row).add(a);
            b = IntVector.fromArray(S, w, row + COUNT).add(b);
            c = IntVector.fromArray(S, w, row + 2 * COUNT).add(c);
            d = IntVector.fromArray(S, w, row + 3 * COUNT).add(d);
        }
        IntVector.zero(S).add(a).intoArray(sums, at);
        IntVector.zero(S).add(b).intoArray(sums, at + COUNT);
        IntVector.zero(S).add(c).intoArray(sums, at + 2 * COUNT);
        IntVector.zero(S).add(d).intoArray(sums, at + 3 * COUNT);
    }

    private void addOne(int[] axons, int count, int[] sums, int at) {
        int[] w = codes;
        int width = table.width;
        IntVector sum = IntVector.zero(S);
        for (int k = 0; k < count; k++) {
            sum = IntVector.fromArray(S, w, axons[k] * width + at).add(sum);
        }
        IntVector.fromArray(S, sums, at).add(sum).intoArray(sums, at);
    }

    private void addProducts(int[] axons, int count, int[] factors, int[] sums, int at) {
        int[] w = codes;
        int width = table.width;
        int drop = rounder.drop();
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector negative = IntVector.broadcast(S, (int) rounder.negativeBias());
        IntVector sum = IntVector.zero(S);
        for (int k = 0; k < count; k++) {
            IntVector p = IntVector.fromArray(S, w, axons[k] * width + at).mul(IntVector.broadcast(S, factors[k]));
            sum = p.add(bias)
                    .add(p.lanewise(ASHR, 31).and(negative))
                    .lanewise(ASHR, drop)
                    .add(sum);
        }
        IntVector.fromArray(S, sums, at).add(sum).intoArray(sums, at);
    }

    private void addTaps(int at) {
        int[] w = codes;
        int[] sums = turned;
        int[] to = taps.sums;
        int[] from = taps.weights;
        for (int t = 0, count = taps.count; t < count; t++) {
            int place = to[t] + at;
            IntVector.fromArray(S, w, from[t] + at)
                    .add(IntVector.fromArray(S, sums, place))
                    .intoArray(sums, place);
        }
    }

    private void multiplyTaps(int[] factors, int at) {
        int drop = rounder.drop();
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector negative = IntVector.broadcast(S, (int) rounder.negativeBias());
        for (int t = 0; t < taps.count; t++) {
            int place = taps.sums[t] + at;
            IntVector p = IntVector.fromArray(S, codes, taps.weights[t] + at)
                    .mul(IntVector.broadcast(S, factors[taps.arrivals[t]]));
            p.add(bias)
                    .add(p.lanewise(ASHR, 31).and(negative))
                    .lanewise(ASHR, drop)
                    .add(IntVector.fromArray(S, turned, place))
                    .intoArray(turned, place);
        }
    }

    private void turnBack(int[] sums) {
        int[] places = table.turned;
        for (int target = 0; target < places.length; target++) {
            sums[target] += turned[places[target]];
        }
        Arrays.fill(turned, 0);
    }
}
