package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.engine.Lanes;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;

/**
 * One sum for each neuron that cannot overflow: in ints where that is provably enough, else in longs. A range of
 * neurons takes one term at a time.
 */
final class Sums {
    final Word word;
    int[] narrow;
    long[] wide = new long[0];
    private final boolean fast;
    private double bound;

    /** With {@code fast}, the twins of {@link Loops} and {@link ReceptorLanes} stand in for the definitions here. */
    Sums(Word word, int size, boolean fast) {
        this.word = word;
        this.fast = fast;
        narrow = new int[size + Lanes.PADDING];
    }

    /** Before the first step: one more term may add this much to a neuron in a step. */
    void expect(double most) {
        bound += most;
        if (bound >= 1 << 30) {
            widen();
        }
    }

    /** Before the first step: one more term comes from this rounder. */
    void expect(Rounder rounder) {
        expect(rounder.fitsLanes(Integer.SIZE) ? (double) rounder.largest() : Double.POSITIVE_INFINITY);
    }

    /** Before the first step: one more term is a code of the word. */
    void expectCode() {
        expect(-(double) word.format().min());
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

    /** Empty sums of the same width, for {@link #copy}. */
    Sums blank() {
        Sums blank = new Sums(word, Math.max(narrow.length, wide.length) - Lanes.PADDING, fast);
        blank.expect(bound);
        return blank;
    }

    void copy(Sums source, int from, int to) {
        System.arraycopy(isWide() ? source.wide : source.narrow, from, isWide() ? wide : narrow, from, to - from);
    }

    void add(int neuron, long term) {
        if (isWide()) {
            wide[neuron] += term;
        } else {
            narrow[neuron] += (int) term;
        }
    }

    /** Whether {@link ReceptorLanes} can start on a range. */
    private boolean suitLanes(int from, int to) {
        return fast && !isWide() && to - from >= Lanes.PADDING;
    }

    void add(int[] terms, int from, int to) {
        int[] ints = narrow;
        long[] longs = wide;
        if (isWide()) {
            for (int i = from; i < to; i++) {
                longs[i] += terms[i];
            }
            return;
        }
        for (int i = suitLanes(from, to) ? ReceptorLanes.add(ints, terms, from, to) : from; i < to; i++) {
            ints[i] += terms[i];
        }
    }

    /** Adds {@code sign * round(x * y)}, where the sign is 1 or -1. */
    void addProducts(int sign, int[] x, int[] y, Rounder rounder, int from, int to) {
        if (fast && isWide() && rounder.isPlain()) {
            Loops.addProducts(wide, sign, x, y, rounder, from, to);
            return;
        }
        boolean lanes = suitLanes(from, to) && rounder.isPlain();
        for (int i = lanes ? ReceptorLanes.addProducts(narrow, sign, x, y, rounder, from, to) : from; i < to; i++) {
            add(i, sign * rounder.round((long) x[i] * y[i], i));
        }
    }

    void addProducts(int[] x, Factor factor, int from, int to) {
        addProducts(1, x, factor.codes(), factor.rounder(), from, to);
    }

    void subtractProducts(int[] x, Factor factor, int from, int to) {
        addProducts(-1, x, factor.codes(), factor.rounder(), from, to);
    }

    /** As {@link #addProducts}, for a factor near 1. */
    void addDecayed(int[] x, Factor factor, int from, int to) {
        if (factor.rounder().isPlain()) {
            addProducts(x, factor, from, to);
            return;
        }
        for (int i = from; i < to; i++) {
            add(i, factor.decay(x[i], i));
        }
    }

    /** Returns a sum, and clears it. */
    long take(int neuron) {
        long sum = isWide() ? wide[neuron] : narrow[neuron];
        add(neuron, -sum);
        return sum;
    }

    /** Fits every narrow sum into the word, and keeps it. */
    void fit(int from, int to) {
        for (int i = suitLanes(from, to) ? ReceptorLanes.skipFitting(narrow, word.format(), from, to) : from;
                i < to;
                i++) {
            narrow[i] = word.fit(narrow[i]);
        }
    }

    /** Fits every sum into the word, and clears it. */
    void drainInto(int[] out, int from, int to) {
        if (fast && isWide() && Loops.narrow(wide, out, word.format(), from, to)) {
            Arrays.fill(wide, from, to, 0);
            return;
        }
        for (int i = suitLanes(from, to) ? ReceptorLanes.drain(narrow, out, word.format(), from, to) : from;
                i < to;
                i++) {
            out[i] = word.fit(take(i));
        }
    }
}
