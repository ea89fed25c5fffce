package org.spikefix.fixed;

/** What the arithmetic did to one variable. A meter only: nothing here flows back into a run. */
public final class Tally {
    private long saturations;
    private long wraps;
    private double requestedUp;
    private double realisedUp;
    private double requestedDown;
    private double realisedDown;

    public void overflowed(Overflow rule, long times) {
        if (rule == Overflow.WRAP) {
            wraps += times;
        } else {
            saturations += times;
        }
    }

    /** Notes a signed change before and after rounding, both in units of the variable's format. */
    public void rounded(double requested, double realised) {
        if (requested > 0) {
            requestedUp += requested;
            realisedUp += realised;
        } else if (requested < 0) {
            requestedDown -= requested;
            realisedDown -= realised;
        }
    }

    public void add(Tally other) {
        saturations += other.saturations;
        wraps += other.wraps;
        addRounding(other);
    }

    public void addRounding(Tally other) {
        rounded(other.requestedUp, other.realisedUp);
        rounded(-other.requestedDown, -other.realisedDown);
    }

    public long overflows() {
        return saturations + wraps;
    }

    /** Of the two directions, the survival that lies further from 1; NaN if no change was requested. */
    public double worstSurvival() {
        return Double.isNaN(survivedDown()) || Math.abs(survivedUp() - 1) > Math.abs(survivedDown() - 1)
                ? survivedUp()
                : survivedDown();
    }

    public long saturations() {
        return saturations;
    }

    public long wraps() {
        return wraps;
    }

    /** Realised over requested increase; NaN if none was requested. */
    public double survivedUp() {
        return realisedUp / requestedUp;
    }

    /** Realised over requested decrease; NaN if none was requested. */
    public double survivedDown() {
        return realisedDown / requestedDown;
    }
}
