package org.spikefix.engine;

import java.util.BitSet;
import java.util.function.IntPredicate;
import org.spikefix.network.Wiring;

/**
 * Where on a sheet something has happened. A tile that no spike reaches only relaxes, so its sums need not be read, and once it has
 * come to rest it is left alone. Relaxing must carry no neuron over its threshold: then such a tile need not be tested either.
 */
public final class ActiveTiles {
    /** A tile is a multiple of every vector's length. */
    private static final int SHIFT = 6;

    private static final int STEPS_BETWEEN_LOOKS = 16;

    private final int size;
    private final int tiles;
    private final BitSet reached = new BitSet();
    private final BitSet moved = new BitSet();
    private final BitSet relaxing = new BitSet();
    private final Spikes found = new Spikes();
    private boolean followed;
    private int steps;

    /** Appends those of the neurons {@code from <= i < to} that reach their thresholds. */
    @FunctionalInterface
    public interface Threshold {
        void test(int from, int to, Spikes fired);
    }

    public ActiveTiles(int size) {
        this.size = size;
        tiles = (size - 1 >> SHIFT) + 1;
    }

    /** Before the first step: promises that {@link #reach} will hear of all input. */
    void follow() {
        followed = true;
        moveAll();
    }

    /** Notes the rows of the sheet that lie within so many of an arrival's. */
    void reach(Wiring.Stencil sheet, int rows, Spikes arrivals) {
        int width = sheet.width();
        int end = -1;
        for (int k = 0, start = -1; k < arrivals.size(); k++) {
            if (arrivals.get(k) < start || arrivals.get(k) >= end) {
                start = arrivals.get(k) / width * width;
                end = start + width;
                long from = start - (long) rows * width;
                long to = end + (long) rows * width;
                mark(reached, from, to);
                mark(reached, from + size, to + size);
                mark(reached, from - size, to - size);
            }
        }
    }

    private void mark(BitSet set, long from, long to) {
        if (from < size && to > 0 && from < to) {
            set.set((int) Math.max(0, from) >> SHIFT, ((int) Math.min(size, to) - 1 >> SHIFT) + 1);
        }
    }

    /** Notes potentials that were set by anything but {@link #integrate}. */
    public void move(Spikes neurons) {
        for (int k = 0; followed && k < neurons.size(); k++) {
            moved.set(neurons.get(k) >> SHIFT);
        }
    }

    public void moveAll() {
        if (followed) {
            moved.set(0, tiles);
        }
    }

    /** @param atRest whether a step without input would leave a neuron's potential as it is */
    public void integrate(Tiles.Pass fed, Tiles.Pass unfed, IntPredicate atRest) {
        if (!followed) {
            fed.run(0, size);
            return;
        }
        relaxing.or(moved);
        relaxing.andNot(reached);
        pass(reached, fed);
        pass(relaxing, unfed);
        if (++steps % STEPS_BETWEEN_LOOKS == 0) {
            for (int tile = relaxing.nextSetBit(0); tile >= 0; tile = relaxing.nextSetBit(tile + 1)) {
                int end = Math.min(size, tile + 1 << SHIFT);
                int neuron = tile << SHIFT;
                while (neuron < end && atRest.test(neuron)) {
                    neuron++;
                }
                relaxing.set(tile, neuron < end);
            }
        }
        moved.or(reached);
        reached.clear();
    }

    /** Appends the neurons that reach their thresholds, ascending. */
    public void test(Threshold threshold, Spikes fired) {
        if (!followed) {
            threshold.test(0, size, fired);
            return;
        }
        found.clear();
        pass(moved, (from, to) -> threshold.test(from, to, found));
        relaxing.or(moved);
        moved.clear();
        // One that is then kept from firing must be found again.
        move(found);
        fired.addAll(found);
    }

    private void pass(BitSet set, Tiles.Pass pass) {
        for (int from = set.nextSetBit(0), to; from >= 0; from = set.nextSetBit(to)) {
            to = set.nextClearBit(from);
            pass.run(from << SHIFT, Math.min(size, to << SHIFT));
        }
    }

    /** The potentials as the host must see them, so that what it writes is tested. */
    public Variable watching(Variable v) {
        return new Variable() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public double get(int index) {
                return v.get(index);
            }

            @Override
            public void set(int index, double value) {
                v.set(index, value);
                moved.set(index >> SHIFT);
            }

            @Override
            public void fill(int from, int to, double value) {
                v.fill(from, to, value);
                mark(moved, from, to);
            }

            @Override
            public boolean isFinite() {
                return v.isFinite();
            }
        };
    }
}
