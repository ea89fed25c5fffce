package org.spikefix.target.generic;

import java.util.Arrays;
import org.spikefix.engine.Lanes;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;

/**
 * One sum for each neuron that cannot overflow: in ints where that is provably enough, else in longs. Whole arrays
 * are added one term at a time, since the JIT turns such short loops into vector code.
 */
final class Sums {
    final Word word;
    int[] narrow;
    long[] wide = new long[0];

    private final int size;
    private final boolean fast;
    private double bound;

    /** With {@code fast}, the twins of {@link Loops} stand in for the definitions here. */
    Sums(Word word, int size, boolean fast) {
        this.word = word;
        this.size = size;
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

    void add(int[] terms) {
        int[] ints = narrow;
        long[] longs = wide;
        for (int i = 0, n = isWide() ? 0 : size; i < n; i++) {
            ints[i] += terms[i];
        }
        for (int i = 0, n = isWide() ? size : 0; i < n; i++) {
            longs[i] += terms[i];
        }
    }

    /** Adds {@code round(x * y)}. */
    void addProducts(int[] x, int[] y, Rounder rounder) {
        if (!addFast(x, y, rounder)) {
            for (int i = 0; i < size; i++) {
                add(i, rounder.round((long) x[i] * y[i], i));
            }
        }
    }

    void addProducts(int[] x, Factor factor) {
        addProducts(x, factor.codes(), factor.rounder());
    }

    /** The same, for a factor near 1. */
    void addDecayed(int[] x, Factor factor) {
        if (!addFast(x, factor.codes(), factor.rounder())) {
            for (int i = 0; i < size; i++) {
                add(i, factor.decay(x[i], i));
            }
        }
    }

    private boolean addFast(int[] x, int[] y, Rounder rounder) {
        if (!fast || !rounder.isPlain()) {
            return false;
        } else if (isWide()) {
            Loops.addProducts(wide, x, y, size, rounder);
        } else {
            Loops.addProducts(narrow, x, y, size, rounder);
        }
        return true;
    }

    long get(int neuron) {
        return isWide() ? wide[neuron] : narrow[neuron];
    }

    /** Returns a sum, and clears it. */
    long take(int neuron) {
        long sum = get(neuron);
        add(neuron, -sum);
        return sum;
    }

    void clear() {
        Arrays.fill(narrow, 0);
        Arrays.fill(wide, 0);
    }

    /** Fits every sum into the word, and clears it. */
    void drainInto(int[] out) {
        if (fast && isWide() && Loops.narrow(wide, out, size, word.format())) {
            Arrays.fill(wide, 0, size, 0);
        } else if (fast && !isWide() && size >= Lanes.PADDING && IntLanes.allFit(narrow, size, word.format())) {
            System.arraycopy(narrow, 0, out, 0, size);
            Arrays.fill(narrow, 0, size, 0);
        } else {
            for (int i = 0; i < size; i++) {
                out[i] = word.fit(take(i));
            }
        }
    }
}
