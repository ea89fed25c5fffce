package org.spikefix.network;

import java.util.Arrays;

/**
 * Random numbers keyed by what they are for, so that two runs share them whatever else differs. SplitMix64, with
 * samplers on {@link StrictMath}: library samplers do not promise the same values across releases and machines.
 */
public final class Draws {
    private static final long GOLDEN = 0x9E3779B97F4A7C15L;
    private static final int LAYERS = 256;
    private static final double TAIL = 3.654152885361009;
    private static final double LAYER_AREA = 0.00492867323399;
    private static final double[] EDGE = new double[LAYERS + 1];
    private static final double[] HEIGHT = new double[LAYERS + 1];

    static {
        // The ziggurat of Marsaglia and Tsang (2000): layers of equal area under the density.
        EDGE[0] = LAYER_AREA / density(TAIL);
        EDGE[1] = TAIL;
        for (int i = 2; i < LAYERS; i++) {
            EDGE[i] = Math.sqrt(-2 * StrictMath.log(LAYER_AREA / EDGE[i - 1] + density(EDGE[i - 1])));
        }
        Arrays.setAll(HEIGHT, i -> density(EDGE[i]));
    }

    private final long key;
    private long state;

    public Draws(long seed, String purpose) {
        long hash = mix(seed + GOLDEN);
        for (int i = 0; i < purpose.length(); i++) {
            hash = mix(hash + GOLDEN * purpose.charAt(i));
        }
        key = hash;
        state = hash;
    }

    /** Moves to the numbers of one step of one trial. */
    public Draws at(int trial, int step) {
        state = mix(key + GOLDEN * ((long) trial << Integer.SIZE | Integer.toUnsignedLong(step)));
        return this;
    }

    /** In [0, 1). */
    public double uniform() {
        return (next() >>> 11) * 0x1p-53;
    }

    public int below(int bound) {
        return (int) (uniform() * bound);
    }

    /** The number of failures before the next success; {@code logMiss} is {@code log(1 - p)}. */
    public double gap(double logMiss) {
        return Math.floor(StrictMath.log(1 - uniform()) / logMiss);
    }

    /** A Poisson count, from one uniform number; {@code none} is {@code exp(-mean)}. */
    public int poisson(double mean, double none) {
        int count = 0;
        double chance = none;
        // Rounding can leave the chances a little short of 1, so the search ends where they no longer count.
        for (double left = uniform() - chance; left >= 0 && (count < mean || chance > 0x1p-60); left -= chance) {
            chance *= mean / ++count;
        }
        return count;
    }

    /** What {@link #uniform} would give after so many others, without moving on. */
    public double uniformAhead(int skipped) {
        return (mix(state + (skipped + 1L) * GOLDEN) >>> 11) * 0x1p-53;
    }

    public double gaussian() {
        long bits = next();
        int layer = (int) bits & (LAYERS - 1);
        double x = (bits >> 11) * 0x1p-52 * EDGE[layer];
        return Math.abs(x) < EDGE[layer + 1] ? x : rim(layer, x);
    }

    /** Adds {@code centre + sd * gaussian()} to each of some values. */
    public void addGaussians(double[] values, int from, int to, double centre, double sd) {
        for (int i = addFromCore(values, from, to, centre, sd);
                i < to;
                i = addFromCore(values, i + 1, to, centre, sd)) {
            values[i] += centre + sd * gaussian();
        }
    }

    /** Stops before the first draw that falls on the rim, so that this loop holds no call. */
    private int addFromCore(double[] values, int from, int to, double centre, double sd) {
        long position = state;
        int i = from;
        for (; i < to; i++, position += GOLDEN) {
            long bits = mix(position + GOLDEN);
            int layer = (int) bits & (LAYERS - 1);
            double x = (bits >> 11) * 0x1p-52 * EDGE[layer];
            if (Math.abs(x) >= EDGE[layer + 1]) {
                break;
            }
            values[i] += centre + sd * x;
        }
        state = position;
        return i;
    }

    private double rim(int layer, double x) {
        if (layer > 0) {
            double height = HEIGHT[layer] + uniform() * (HEIGHT[layer + 1] - HEIGHT[layer]);
            // The fast exponential differs between machines in its last bit, so it settles only clear cases.
            double rough = Math.exp(-x * x / 2);
            return height < (Math.abs(height - rough) > 1e-12 ? rough : density(x)) ? x : gaussian();
        }
        double beyond;
        do {
            beyond = -StrictMath.log(1 - uniform()) / TAIL;
        } while (-2 * StrictMath.log(1 - uniform()) < beyond * beyond);
        return Math.copySign(TAIL + beyond, x);
    }

    /** The numbers below {@code size} in a random order. */
    public int[] permutation(int size) {
        int[] order = new int[size];
        for (int i = 0; i < size; i++) {
            int j = below(i + 1);
            order[i] = order[j];
            order[j] = i;
        }
        return order;
    }

    private long next() {
        state += GOLDEN;
        return mix(state);
    }

    private static long mix(long value) {
        long z = (value ^ value >>> 30) * 0xBF58476D1CE4E5B9L;
        z = (z ^ z >>> 27) * 0x94D049BB133111EBL;
        return z ^ z >>> 31;
    }

    private static double density(double x) {
        return StrictMath.exp(-x * x / 2);
    }
}
