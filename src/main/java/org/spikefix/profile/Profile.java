package org.spikefix.profile;

import java.util.EnumMap;
import java.util.Map;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;

/**
 * The arithmetic of a generic chip.
 *
 * @param checkedAgainst what its results have been compared with
 */
public record Profile(String name, String description, String checkedAgainst, Map<Quantity, Precision> precisions) {
    public Profile {
        precisions = Map.copyOf(precisions);
    }

    public Precision precision(Quantity quantity) {
        return precisions.getOrDefault(quantity, Precision.UNSTATED);
    }

    /** The same, with one quantity replaced. */
    public Profile with(Quantity quantity, Precision precision) {
        Map<Quantity, Precision> changed = new EnumMap<>(Quantity.class);
        changed.putAll(precisions);
        changed.put(quantity, precision);
        return new Profile(name, description, checkedAgainst, changed);
    }

    /** The same, with one quantity at another width and its binary point left to the compiler. */
    public Profile withBits(Quantity quantity, int bits) {
        Precision old = precision(quantity);
        return with(quantity, new Precision(bits, null, old.rounding(), old.overflow()));
    }
}
