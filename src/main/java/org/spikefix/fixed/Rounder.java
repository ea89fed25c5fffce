package org.spikefix.fixed;

import org.jspecify.annotations.Nullable;

/**
 * {@code round(product * 2^-shift)}: moves an exact product onto the grid of a format. The result is wide, so that
 * several can be summed before one {@link Word#fit}.
 */
public final class Rounder {
    /** Results stop at plus or minus this, which leaves room to sum millions of them. */
    public static final long WIDE = 1L << 40;

    private static final int WIDE_BITS = 40;
    private static final int LONGEST_SHIFT = 62;

    private final int shift;
    private final int lift;
    private final int drop;
    private final int productBits;
    private final Rounding rounding;
    private final long bias;
    private final long negativeBias;
    private final long oddBias;
    private final boolean plain;
    private final Dither dither;
    private final int site;
    private final @Nullable Tally meter;

    /**
     * @param productBits no product's magnitude exceeds two to this power, which is at most 62
     * @param site tells this operation's random bits from those of all others
     * @param meter hears of every rounding, which is slow; null for none
     */
    public Rounder(int shift, int productBits, Rounding rounding, Dither dither, int site, @Nullable Tally meter) {
        this.shift = shift;
        lift = Math.max(0, -shift);
        drop = Math.max(0, shift);
        this.productBits = productBits;
        this.rounding = rounding;
        this.dither = dither;
        this.site = site;
        this.meter = meter;
        // One branch-free formula serves the four deterministic modes. Vector code leaves out the odd bias.
        long half = shift > 0 ? 1L << (Math.min(shift, LONGEST_SHIFT) - 1) : 0;
        boolean drops = shift > 0;
        bias = rounding == Rounding.NEAREST ? half : drops && rounding == Rounding.NEAREST_EVEN ? half - 1 : 0;
        negativeBias =
                !drops ? 0 : rounding == Rounding.TOWARD_ZERO ? 2 * half - 1 : rounding == Rounding.NEAREST ? -1 : 0;
        oddBias = drops && rounding == Rounding.NEAREST_EVEN ? 1 : 0;
        plain = meter == null && !isStochastic() && shift <= LONGEST_SHIFT && productBits - shift <= WIDE_BITS;
    }

    /** Rounds a product; {@code index} is the neuron or synapse that it belongs to. */
    public long round(long product, int index) {
        return plain ? biased(product << lift, drop) : metered(product, index, 0);
    }

    /** Rounds {@code code * factor}, where the factor is near 1: the meter hears of the change, not the product. */
    public long decay(int code, int factor, int index) {
        long product = (long) code * factor;
        return plain ? biased(product << lift, drop) : metered(product, index, code);
    }

    private long biased(long product, int by) {
        return (product + bias + (product >> 63 & negativeBias) + (product >> by & oddBias)) >> by;
    }

    private long metered(long product, int index, int before) {
        if (product == 0 && before == 0) {
            return 0;
        }
        long result = clampWide(shift <= 0 ? widened(product) : narrowed(product, index));
        if (meter != null) {
            meter.rounded(units(product) - before, (double) (result - before));
        }
        return result;
    }

    private long widened(long product) {
        long limit = WIDE >> Math.min(-shift, WIDE_BITS + 1);
        return Math.abs(product) > limit ? Long.signum(product) * WIDE : product << -shift;
    }

    private long narrowed(long product, int index) {
        int by = Math.min(shift, LONGEST_SHIFT);
        int excess = Math.min(shift - by, LONGEST_SHIFT + 1);
        // Bits beyond the longest shift matter only in whether any is set.
        long kept = excess == 0 ? product : product >> excess | ((product & ~(-1L << excess)) == 0 ? 0 : 1);
        if (rounding != Rounding.STOCHASTIC) {
            return biased(kept, by);
        }
        return (kept + draw(key(), index, by)) >> by;
    }

    /** The bias of stochastic rounding: the hash as a fraction of one unit, in {@code bits} bits. */
    public static long draw(int key, int index, int bits) {
        return (long) Dither.hash(key, index) << Integer.SIZE >>> (Long.SIZE - bits);
    }

    private static long clampWide(long code) {
        return Math.max(-WIDE, Math.min(WIDE, code));
    }

    /** A product in units of the result, unrounded; for meters. */
    public double units(long product) {
        return product * Double.longBitsToDouble((long) (Double.MAX_EXPONENT - shift) << 52);
    }

    public boolean isStochastic() {
        return rounding == Rounding.STOCHASTIC && shift > 0;
    }

    /** Whether the formula {@code (p + bias + (p < 0 ? negativeBias : 0)) >> drop} on longs gives its results. */
    public boolean isPlain() {
        return plain && oddBias == 0 && productBits + lift <= LONGEST_SHIFT;
    }

    /** Whether lanes of this many bits, using the accessors below, get this rounder's results. */
    public boolean fitsLanes(int laneBits) {
        return meter == null
                && oddBias == 0
                && drop <= laneBits - 2
                && productBits + lift <= laneBits - 2
                && productBits - shift <= WIDE_BITS;
    }

    /** No result's magnitude exceeds this. */
    public long largest() {
        return 1L << Math.max(0, Math.min(WIDE_BITS, productBits - shift));
    }

    /** The left shift before rounding, where the result's grid is the finer one. */
    public int lift() {
        return lift;
    }

    /** The right shift after the biases are added. */
    public int drop() {
        return drop;
    }

    public long bias() {
        return bias;
    }

    public long negativeBias() {
        return negativeBias;
    }

    public int key() {
        return dither.key(site);
    }
}
