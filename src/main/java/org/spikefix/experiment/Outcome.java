package org.spikefix.experiment;

import java.util.Map;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;

/**
 * The measure that a comparison judges by.
 *
 * @param tolerance how far a median may lie from the float median, as a share of it, and still count as the same
 * @param origin where the measure was named, for messages
 */
public record Outcome(String measure, double tolerance, String origin) {
    public Outcome(String measure, double tolerance) {
        this(measure, tolerance, "outcome.measure");
    }

    /** Its value in a run; NaN if the run has none. */
    public double of(Run run) {
        Map<String, Double> scalars = run.measures().scalars();
        if (!scalars.containsKey(measure) && run.runaway() == null) {
            throw new BadInputException(origin + ": " + Text.quote(measure) + " is not measured; "
                    + Text.suggest(measure, scalars.keySet()));
        }
        return scalars.getOrDefault(measure, Double.NaN);
    }

    public boolean keeps(double reference, double value) {
        return Double.compare(reference, value) == 0 || Math.abs(value - reference) <= tolerance * Math.abs(reference);
    }
}
