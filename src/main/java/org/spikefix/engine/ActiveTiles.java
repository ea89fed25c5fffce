package org.spikefix.engine;

import java.util.BitSet;
import org.spikefix.network.Wiring;

/**
 * Where on a sheet something has happened. A tile that no spike reaches only relaxes, and its sums need not be read. If relaxing
 * carries no neuron over its threshold, it need not be tested either, until something else moves one of its potentials.
 */
public final class ActiveTiles {
    /** A tile is a multiple of every vector's length. */
    private static final int SHIFT = 6;

    private final int size;
    private final int tiles;
    private final BitSet reached = new BitSet();
    private final BitSet moved = new BitSet();
    private boolean followed;

    public ActiveTiles(int size) {
        this.size = size;
        tiles = (size - 1 >> SHIFT) + 1;
        moveAll();
    }

    /** Before the first step: promises that {@link #reach} will hear of all input. */
    void follow() {
        followed = true;
    }

    public boolean isFollowed() {
        return followed;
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

    /** Notes potentials that were set by anything but {@link #integrate}, or that have reached their thresholds. */
    public void move(Spikes neurons) {
        for (int k = 0; followed && k < neurons.size(); k++) {
            moved.set(neurons.get(k) >> SHIFT);
        }
    }

    public void moveAll() {
        moved.set(0, tiles);
    }

    public void integrate(Tiles.Pass fed, Tiles.Pass relaxing) {
        for (int from = 0, to; from < tiles; from = to) {
            boolean input = reached.get(from);
            to = input ? reached.nextClearBit(from) : reached.nextSetBit(from);
            to = to < 0 ? tiles : to;
            (input ? fed : relaxing).run(from << SHIFT, Math.min(size, to << SHIFT));
        }
        moved.or(reached);
        reached.clear();
    }

    /** Passes over the tiles that may fire, in order, and forgets them. */
    public void test(Tiles.Pass pass) {
        for (int from = moved.nextSetBit(0), to; from >= 0; from = moved.nextSetBit(to)) {
            to = moved.nextClearBit(from);
            pass.run(from << SHIFT, Math.min(size, to << SHIFT));
        }
        moved.clear();
    }

    /** The potentials as the host must see them, so that what it writes is tested. */
    public Variable watching(Variable v) {
        return new Variable() {
            @Override
            public int size() { return size; }

            @Override
            public double get(int index) { return v.get(index); }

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
            public boolean isFinite() { return v.isFinite(); }
        };
    }
}
