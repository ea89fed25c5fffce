package org.spikefix.fixed;

/**
 * The random bits of stochastic rounding: a hash of seed, step, site and index, in 32-bit operations that C and RTL
 * can repeat. It has no state but the step, so the order of evaluation changes nothing.
 */
public final class Dither {
    public static final int GOLDEN = 0x9E3779B9;
    public static final int MIX_1 = 0x85EBCA6B;
    public static final int MIX_2 = 0xC2B2AE35;

    private final int seedKey;
    private int stepKey;

    public Dither(int seed) {
        seedKey = hash(0, seed);
        stepKey = hash(seedKey, 0);
    }

    public void moveTo(int step) {
        stepKey = hash(seedKey, step);
    }

    /** The key of one operation of one population or projection, in the present step. */
    public int key(int site) {
        return hash(stepKey, site);
    }

    /** MurmurHash3's 32-bit finaliser, applied to a Weyl sequence. */
    public static int hash(int key, int index) {
        int h = key + index * GOLDEN;
        h = (h ^ h >>> 16) * MIX_1;
        h = (h ^ h >>> 13) * MIX_2;
        return h ^ h >>> 16;
    }
}
