package org.spikefix.network;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Digest;

/**
 * What the author of a population or projection tells a compiler. Float runs ignore it.
 *
 * @param ranges by variable, the magnitude that it must be able to reach
 * @param fallbacks by variable, a range that takes the place of the worst-case rule
 * @param precisions wishes that override the profile's
 * @param unit on a chip, the real value of one unit of the potential; NaN to have it chosen
 *
 * @param probability of each synapse, where a projection was drawn at random; else NaN. Vendors' tools reserve by it
 * @param origins by key, where the author wrote it, for messages; the empty key is the whole
 */
public record Hints(
        Map<VariableKey, Double> ranges,
        Map<VariableKey, Double> fallbacks,
        Map<Quantity, Precision> precisions,
        double unit,
        double probability,
        Map<String, String> origins)
        implements Digest.Part {
    public static final Hints NONE = new Hints(Map.of(), Map.of(), Map.of(), Double.NaN, Double.NaN, Map.of());

    public Hints {
        ranges = Collections.unmodifiableMap(new TreeMap<>(ranges));
        precisions = Collections.unmodifiableMap(new TreeMap<>(precisions));
        fallbacks = Collections.unmodifiableMap(new TreeMap<>(fallbacks));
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

    public Hints withRange(VariableKey variable, double range) {
        Map<VariableKey, Double> changed = new HashMap<>(ranges);
        changed.put(variable, range);
        return new Hints(changed, fallbacks, precisions, unit, probability, origins);
    }

    public Hints withFallback(VariableKey variable, double range) {
        Map<VariableKey, Double> changed = new HashMap<>(fallbacks);
        changed.put(variable, range);
        return new Hints(ranges, changed, precisions, unit, probability, origins);
    }

    public Hints withoutRanges(Collection<VariableKey> variables) {
        Map<VariableKey, Double> changed = new HashMap<>(ranges);
        variables.forEach(changed::remove);
        Map<VariableKey, Double> others = new HashMap<>(fallbacks);
        variables.forEach(others::remove);
        return new Hints(changed, others, precisions, unit, probability, origins);
    }

    public Hints with(Quantity quantity, Precision precision) {
        Map<Quantity, Precision> changed = new HashMap<>(precisions);
        changed.put(quantity, precision);
        return new Hints(ranges, fallbacks, changed, unit, probability, origins);
    }

    /** Where a key was written, and how synapses were drawn, changes no result. */
    @Override
    public Object content() {
        return List.of(ranges, fallbacks, precisions, unit);
    }

    public Hints withUnit(double changed) {
        return new Hints(ranges, fallbacks, precisions, changed, probability, origins);
    }
}
