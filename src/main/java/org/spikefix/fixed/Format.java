package org.spikefix.fixed;

/**
 * {@code value = code * 2^-fraction}, where the code is a two's complement integer of {@code bits} bits. The binary
 * point may lie outside the word, on either side.
 */
public record Format(int bits, int fraction, Rounding rounding, Overflow overflow) {
    public static final int MIN_BITS = 2;
    public static final int MAX_BITS = 32;
    public static final int MAX_FRACTION = 96;

    /** Adding it and cutting rounds as {@link Math#round} does, several times as fast. */
    static final double JUST_UNDER_HALF = Math.nextDown(0.5);

    public Format {
        if (bits < MIN_BITS || bits > MAX_BITS || Math.abs(fraction) > MAX_FRACTION) {
            throw new IllegalArgumentException("no format has " + bits + " bits with " + fraction + " after the point");
        }
    }

    /** The most fraction bits with which a word still spans {@code -range <= x < range}. */
    public static int fractionSpanning(int bits, double range) {
        int integerBits = Math.getExponent(Math.nextDown(range)) + 1;
        return Math.max(-MAX_FRACTION, Math.min(MAX_FRACTION, bits - 1 - integerBits));
    }

    /** The most fraction bits with which every value, rounded to nearest, fits a word. */
    public static int fractionHolding(int bits, double[] values) {
        double low = 0;
        double high = 0;
        for (double value : values) {
            low = Math.min(low, value);
            high = Math.max(high, value);
        }
        int fraction = fractionSpanning(bits, low == high ? 1 : Math.max(-low, high));
        boolean fits = nearest(Math.scalb(high, fraction)) < 1L << (bits - 1);
        return fits ? fraction : Math.max(-MAX_FRACTION, fraction - 1);
    }

    /** Of whole numbers. */
    public static Format whole(int bits) {
        return new Format(bits, 0, Rounding.NEAREST, Overflow.SATURATE);
    }

    public long min() {
        return -(1L << (bits - 1));
    }

    public long max() {
        return (1L << (bits - 1)) - 1;
    }

    /** The value of the code 1. */
    public double unit() {
        return Math.scalb(1.0, -fraction);
    }

    public double value(long code) {
        return code * unit();
    }

    /** The code nearest to a value, as a host computes it before loading. It may lie beyond the word. */
    public long code(double value) {
        return nearest(Math.scalb(value, fraction));
    }

    /** Rounds to nearest with ties away from zero, and stops at the end of the wide range. */
    public static long nearest(double units) {
        // Without a branch on the sign, which noise makes impossible to predict.
        return Math.max(-Rounder.WIDE, Math.min(Rounder.WIDE, (long) (units + Math.copySign(JUST_UNDER_HALF, units))));
    }

    public boolean holds(long code) {
        return code >= min() && code <= max();
    }

    public int saturate(long code) {
        return (int) Math.max(min(), Math.min(max(), code));
    }

    /** Brings a code into the word by this format's overflow rule. */
    public int fit(long code) {
        return overflow == Overflow.WRAP ? (int) (code << (Long.SIZE - bits) >> (Long.SIZE - bits)) : saturate(code);
    }
}
