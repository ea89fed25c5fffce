package org.spikefix.io;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Puts times into steps, and counts those that fall between two. */
public final class TimeGrid {
    public static final int MAX_STEPS = 1_000_000_000;

    private final double dtMs;
    private long binned;

    /** How a time was saved. */
    public enum Stamp {
        /** As a real number, perhaps of float32. */
        START,
        /** As a whole number of ticks, so without rounding. */
        EXACT,
        /** As a real number, and with the end of its step, as by NEST. */
        END
    }

    public TimeGrid(double dtMs) {
        this.dtMs = dtMs;
    }

    public int step(double ms, Stamp stamp, Function<String, BadInputException> error) {
        double steps = ms / dtMs;
        if (!(steps >= 0 && steps < MAX_STEPS)) {
            throw error.apply("the time " + Names.of(ms)
                    + " ms must lie between 0 and a billion steps; count from the start of the trial");
        }
        double margin = Math.max(1e-6, stamp == Stamp.EXACT ? 0 : Math.min(0.25, steps * Math.ulp(1f)));
        if (Math.abs(steps - Math.rint(steps)) <= margin) {
            return (int) Math.max(0, Math.rint(steps) - (stamp == Stamp.END ? 1 : 0));
        }
        binned++;
        return (int) steps;
    }

    public List<String> cautions(Path file) {
        return binned == 0
                ? List.of()
                : List.of(file + ": " + binned + " times are no whole number of steps of " + Names.of(dtMs)
                        + " ms; each counts in the step that it falls into");
    }
}
