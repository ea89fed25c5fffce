package org.spikefix.analysis.compare;

/** How many seeds a verdict starts with, and how many it may go on to while it is undecided. */
public record Seeds(int least, int most) {
    public static final int CAP = 40;
    /** Fewer would too often miss a failure that only some seeds show. */
    public static final int FEWEST_TO_KEEP = 5;

    public static Seeds exactly(int count) {
        return new Seeds(count, count);
    }

    public static Seeds from(int least) {
        return new Seeds(least, Math.max(least, CAP));
    }

    /** The next of 5, 10, 20 and so on. */
    public int after(int count) {
        int next = FEWEST_TO_KEEP;
        while (next <= count) {
            next *= 2;
        }
        return Math.min(most, next);
    }

    public Difference.Look look() {
        return least == most ? Difference.Look.ONLY : Difference.Look.REPEATED;
    }
}
