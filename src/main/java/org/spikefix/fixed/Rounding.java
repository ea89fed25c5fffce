package org.spikefix.fixed;

/** What happens to the bits that a narrower format cannot hold. */
public enum Rounding {
    /** Toward minus infinity: a plain arithmetic shift. */
    FLOOR,
    TOWARD_ZERO,
    /** Ties go away from zero. */
    NEAREST,
    NEAREST_EVEN,
    /** Up, with a probability equal to the fraction that is dropped. */
    STOCHASTIC
}
