package org.spikefix.engine;

/** Takes a population a tile at a time, so that what one pass over it leaves is still in the first cache for the next. */
public final class Tiles {
    /** A multiple of every vector's length. */
    private static final int TILE = 2048;

    private Tiles() {}

    /** Work on the neurons {@code from <= i < to}. */
    @FunctionalInterface
    public interface Pass {
        void run(int from, int to);
    }

    public static Runnable of(int size, Pass pass) {
        return () -> {
            for (int from = 0; from < size; from += TILE) {
                pass.run(from, Math.min(size, from + TILE));
            }
        };
    }

    /** Fills an array up to a size, which is a multiple of the period, with copies of its start. */
    public static void repeat(Object array, int period, int size) {
        for (int at = period; at < size; at += period) {
            System.arraycopy(array, 0, array, at, period);
        }
    }
}
