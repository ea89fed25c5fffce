package org.spikefix.experiment;

import java.util.Map;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;

/**
 * The measure that a comparison judges by.
 *
 * @param tolerance how large a difference still counts as none, as a share of the float median
 * @param origin where the measure was named, for messages
 */
public record Outcome(String measure, double tolerance, String origin) {
    public Outcome(String measure, double tolerance) {
        this(measure, tolerance, "outcome.measure");
    }

    /** Its value in a run; NaN if the run has none. */
    public double of(Run run) {
        Map<String, Double> scalars = run.measures().scalars();
        return run.runaway() == null ? among(scalars) : scalars.getOrDefault(measure, Double.NaN);
    }

    /** Its value among some measures, which must hold it. */
    public double among(Map<String, Double> measures) {
        Double value = measures.get(measure);
        if (value == null) {
            throw new BadInputException(origin + ": " + Text.quote(measure) + " is not measured; "
                    + Text.suggest(measure, measures.keySet()));
        }
        return value;
    }
}
