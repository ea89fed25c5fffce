package org.spikefix.engine;

/**
 * The neurons, or axons, that one thread may write to. They are dealt out in bands, in turn, so that activity in one
 * corner of a sheet still falls on every thread.
 *
 * @param bands bit b says whether it owns bands b, b + 64, and so on
 */
public record Partition(int index, long bands) {
    public static final Partition ALL = new Partition(0, -1);
    private static final Partition NONE = new Partition(0, 0);

    private static final int SHIFT = 14;

    private static final int BAND = 1 << SHIFT;

    /** A multiple of every vector's length, and small enough for a tile's state to stay in the first cache. */
    private static final int TILE = 2048;

    static Partition of(int index, int shares) {
        long bands = 0;
        for (int band = index; band < Long.SIZE; band += shares) {
            bands |= 1L << band;
        }
        return new Partition(index, bands);
    }

    public boolean isAll() {
        return bands == -1;
    }

    public boolean isEmpty() {
        return bands == 0;
    }

    public boolean owns(int member) {
        return (bands >> (member >> SHIFT) & 1) != 0;
    }

    /** The end of a member's band. */
    public static int bandEnd(int member) {
        return (member | (BAND - 1)) + 1;
    }

    /** Where work from a member on must stop, at the latest at {@code last}: at once, or at the end of its band. */
    public int stop(int member, int last) {
        return owns(member) ? Math.min(last, bandEnd(member)) : member;
    }

    void forTiles(int size, StepThreads.Pass pass) {
        for (int from = 0; from < size; from += TILE) {
            if (owns(from)) {
                pass.run(from, Math.min(size, from + TILE));
            }
        }
    }

    /** {@link #ALL} or {@link #NONE} where those say the same of the members {@code first} to {@code last}; else itself. */
    Partition within(int first, int last) {
        return first >> SHIFT != last >> SHIFT ? this : owns(first) ? ALL : NONE;
    }
}
