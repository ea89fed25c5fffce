package org.spikefix.target.generic;

import org.spikefix.engine.Lanes;
import org.spikefix.fixed.Word;

/** A step's input to each neuron, summed without overflow: in ints where that is provably enough, else in longs. */
final class Sums {
    final Word word;
    int[] narrow;
    long[] wide = new long[0];

    private double bound;

    Sums(Word word, int size) {
        this.word = word;
        narrow = new int[size + Lanes.PADDING];
    }

    /** Before the first step: one more projection may add this much to a neuron in a step. */
    void expect(double most) {
        bound += most;
        if (bound >= 1 << 30) {
            widen();
        }
    }

    /** Before the first step. */
    void widen() {
        if (!isWide()) {
            wide = new long[narrow.length];
            narrow = new int[0];
        }
    }

    boolean isWide() {
        return wide.length > 0;
    }

    void add(int neuron, long term) {
        if (isWide()) {
            wide[neuron] += term;
        } else {
            narrow[neuron] += (int) term;
        }
    }

    /** Returns a sum, and clears it. */
    long take(int neuron) {
        long sum;
        if (isWide()) {
            sum = wide[neuron];
            wide[neuron] = 0;
        } else {
            sum = narrow[neuron];
            narrow[neuron] = 0;
        }
        return sum;
    }
}
