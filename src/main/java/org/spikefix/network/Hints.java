package org.spikefix.network;
import org.spikefix.io.BadInputException;

import java.util.Arrays;
import java.util.Map;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;

/**
 * What the author of a population or projection tells a compiler. Float runs ignore it.
 *
 * @param ranges by variable, the magnitude that it must be able to reach
 * @param precisions wishes that override the profile's
 * @param unit on a chip, the real value of one unit of the potential; NaN to have it chosen
 * @param weightScale what a projection's weights, bounds and steps have been multiplied by
 * @param origins by key, where the author wrote it, for messages; the empty key is the whole
 */
public record Hints(
        Map<VariableKey, Double> ranges,
        Map<Quantity, Precision> precisions,
        double unit,
        double weightScale,
        Map<String, String> origins) {
    public static final Hints NONE = new Hints(Map.of(), Map.of(), Double.NaN, 1, Map.of());

    public Hints {
        ranges = Map.copyOf(ranges);
        precisions = Map.copyOf(precisions);
        origins = Map.copyOf(origins);
    }

    public Precision precision(Quantity quantity) {
        return precisions.getOrDefault(quantity, Precision.UNSTATED);
    }

    /** A mistake at the first of these keys that the author wrote. */
    public BadInputException error(String message, String... keys) {
        String origin = Arrays.stream(keys)
                .filter(origins::containsKey)
                .findFirst()
                .map(origins::get)
                .orElse(origins.getOrDefault("", "network"));
        return new BadInputException(origin + ": " + message);
    }
}
