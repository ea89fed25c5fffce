package org.spikefix.fixed;

/** What happens to a value beyond its format's range. */
public enum Overflow {
    SATURATE,
    /** Keeps the low bits, as two's complement. */
    WRAP
}
