package org.spikefix.fixed;

import org.jspecify.annotations.Nullable;

/** A wish for a format. What it leaves null is taken from a more general wish, or chosen by the compiler. */
public record Precision(
        @Nullable Integer bits, @Nullable Integer fraction, @Nullable Rounding rounding, @Nullable Overflow overflow) {
    public static final Precision UNSTATED = new Precision(null, null, null, null);

    /** This wish, with its gaps filled from another. */
    public Precision over(Precision general) {
        return new Precision(
                bits != null ? bits : general.bits,
                fraction != null ? fraction : general.fraction,
                rounding != null ? rounding : general.rounding,
                overflow != null ? overflow : general.overflow);
    }

    /** The width; the widest if none is stated. */
    public int width() {
        return bits != null ? bits : Format.MAX_BITS;
    }

    /** The format, with the given binary point unless one is stated. */
    public Format format(int automaticFraction) {
        return new Format(
                width(),
                fraction != null ? fraction : automaticFraction,
                rounding != null ? rounding : Rounding.NEAREST,
                overflow != null ? overflow : Overflow.SATURATE);
    }

    public Precision withBits(int changed) {
        return new Precision(changed, fraction, rounding, overflow);
    }

    public Precision withRounding(Rounding changed) {
        return new Precision(bits, fraction, changed, overflow);
    }

    public Precision withOverflow(Overflow changed) {
        return new Precision(bits, fraction, rounding, changed);
    }

    /** Leaves the binary point to the compiler. */
    public Precision withoutFraction() {
        return new Precision(bits, null, rounding, overflow);
    }
}
