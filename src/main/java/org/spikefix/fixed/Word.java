package org.spikefix.fixed;

/** A format at work: it fits wide results into the word, and counts those that overflow. */
public final class Word {
    private final Format format;
    private final long min;
    private final long max;
    private final Tally tally = new Tally();

    public Word(Format format) {
        this.format = format;
        min = format.min();
        max = format.max();
    }

    public int fit(long code) {
        return code >= min && code <= max ? (int) code : overflow(code);
    }

    private int overflow(long code) {
        tally.overflowed(format.overflow(), 1);
        return format.fit(code);
    }

    public Format format() {
        return format;
    }

    public Tally tally() {
        return tally;
    }
}
