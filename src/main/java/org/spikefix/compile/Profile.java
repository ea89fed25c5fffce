package org.spikefix.compile;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Json;
import org.spikefix.io.Names;

/**
 * An arithmetic: the widths of a generic design, or the settings of a real chip.
 *
 * @param energy null where no figure has been published
 */
public record Profile(
        String name,
        String target,
        About about,
        Map<Quantity, Precision> precisions,
        Map<String, Integer> settings,
        @Nullable Energy energy) {
    public static final String GENERIC = "generic";

    /** Words for its users. The caveat, if there is one, goes with every result. */
    public record About(String description, String checkedAgainst, String caveat) {}

    /** Picojoules for each synapse and each axon that a spike passes, neuron update, spike, and weight update. */
    public record Energy(String source, double synapse, double axon, double neuron, double spike, double learning) {}

    public Profile {
        precisions = Map.copyOf(precisions);
        settings = Map.copyOf(settings);
    }

    public boolean isGeneric() {
        return target.equals(GENERIC);
    }

    public Precision precision(Quantity quantity) {
        return precisions.getOrDefault(quantity, Precision.UNSTATED);
    }

    public int setting(String key) {
        return Objects.requireNonNull(settings.get(key), key);
    }

    public int setting(String key, int usual) {
        return settings.getOrDefault(key, usual);
    }

    public Profile renamed(String newName, String description, String checkedAgainst) {
        return new Profile(
                newName, target, new About(description, checkedAgainst, about.caveat()), precisions, settings, energy);
    }

    /** The lines of {@link #text} that decide results. Sweep folders store their hash, so they must never change. */
    public String arithmetic() {
        StringBuilder text = new StringBuilder(isGeneric() ? "" : "chip: " + target + "\n");
        new TreeMap<>(settings).forEach((key, value) -> text.append(key + ": " + value + "\n"));
        new TreeMap<>(precisions).forEach((quantity, precision) -> {
            Format format = precision.format(0);
            text.append(Names.of(quantity) + ": {bits: " + format.bits()
                    + (precision.fraction() == null ? "" : ", fraction_bits: " + format.fraction()) + ", rounding: "
                    + Names.of(format.rounding()) + ", overflow: " + Names.of(format.overflow()) + "}\n");
        });
        return text.toString();
    }

    /** A file that reads back as the same profile. */
    public String text() {
        return "format: 1\ndescription: " + quoted(about.description()) + "\nchecked_against: "
                + quoted(about.checkedAgainst()) + "\n"
                + (about.caveat().isEmpty() ? "" : "caveat: " + quoted(about.caveat()) + "\n") + arithmetic()
                + (energy == null
                        ? ""
                        : "energy: {source: " + quoted(energy.source()) + ", synapse_pj: "
                                + Json.number(energy.synapse()) + ", axon_pj: " + Json.number(energy.axon())
                                + ", neuron_pj: " + Json.number(energy.neuron()) + ", spike_pj: "
                                + Json.number(energy.spike()) + ", learning_pj: " + Json.number(energy.learning())
                                + "}\n");
    }

    private static String quoted(String words) {
        return "'" + words.replace("'", "''").replaceAll("\\p{Cntrl}", " ") + "'";
    }

    public Profile with(String key, int setting) {
        Map<String, Integer> changed = new HashMap<>(settings);
        changed.put(key, setting);
        return new Profile(name, target, about, precisions, changed, energy);
    }

    public Profile with(Quantity quantity, Precision precision) {
        Map<Quantity, Precision> changed = new HashMap<>(precisions);
        changed.put(quantity, precision);
        return new Profile(name, target, about, changed, settings, energy);
    }

    /** Without what only equations use, so that the images and hashes of other networks do not depend on that. */
    public Profile withoutOptional() {
        Map<Quantity, Precision> kept = new HashMap<>(precisions);
        kept.keySet().removeIf(Quantity::isOptional);
        return new Profile(name, target, about, kept, settings, energy);
    }
}
