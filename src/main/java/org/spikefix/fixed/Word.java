package org.spikefix.fixed;

/** A format at work: it fits wide results into the word, and counts those that overflow. */
public final class Word {
    private final Format format;
    private final long min;
    private final long max;
    private final double unit;
    private final double scale;
    private final double largest;
    private final Tally tally = new Tally();

    public Word(Format format) {
        this.format = format;
        min = format.min();
        max = format.max();
        unit = format.unit();
        scale = 1 / unit;
        largest = (double) max;
    }

    public int fit(long code) {
        return code >= min && code <= max ? (int) code : overflow(code);
    }

    private int overflow(long code) {
        tally.overflowed(format.overflow(), 1);
        return format.fit(code);
    }

    /** For the host's side of an engine. */
    public double value(int code) {
        return code * unit;
    }

    /** For the host's side of an engine: it rounds to nearest and saturates. */
    public int encode(double value) {
        double units = value * scale;
        if (Math.abs(units) < largest) {
            return (int) (units + Math.copySign(Format.JUST_UNDER_HALF, units));
        }
        long code = Format.nearest(units);
        if (code >= min && code <= max) {
            return (int) code;
        }
        int stored = format.saturate(code);
        if (Math.abs(code - stored) > 1) {
            tally.overflowed(Overflow.SATURATE, 1);
        }
        return stored;
    }

    public Format format() {
        return format;
    }

    public Tally tally() {
        return tally;
    }
}
