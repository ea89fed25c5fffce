package org.spikefix.engine;

/**
 * The neurons, or axons, that one thread may write to. They are dealt out in bands, in turn, so that activity in one
 * corner of a sheet still falls on every thread.
 *
 * @param bands bit b says whether it owns bands b, b + 64, and so on
 */
public record Share(int index, long bands) {
    public static final Share ALL = new Share(0, -1);

    private static final int SHIFT = 11;

    /** A multiple of every vector's length, and small enough for a band's state to stay in the first cache. */
    static final int BAND = 1 << SHIFT;

    static Share of(int index, int shares) {
        long bands = 0;
        for (int band = index; band < Long.SIZE; band += shares) {
            bands |= 1L << band;
        }
        return new Share(index, bands);
    }

    public boolean isAll() {
        return bands == -1;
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
}
