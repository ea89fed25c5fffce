package org.spikefix.format.config;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.spikefix.chip.Chip;
import org.spikefix.chip.Chips;
import org.spikefix.compile.Profile;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Change;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;

/** Reads profiles. */
public final class ProfileReader {
    private static final List<String> QUANTITIES =
            Arrays.stream(Quantity.values()).map(Names::of).toList();

    private ProfileReader() {}

    public static Profile read(String pathOrName, List<Change> changes) {
        Path file = Shipped.PROFILE.find(pathOrName);
        Setting document = Yaml.read(file);
        for (Change change : changes) {
            document = change.changesProfile() ? change.applyTo(document) : document;
        }
        return read(Shipped.stem(String.valueOf(file.getFileName())), document);
    }

    public static Profile read(String name, Setting document) {
        Source.checkFormat(document);
        if (document.get("chip").present()) {
            return chip(name, document);
        }
        document.allow(
                Stream.concat(Stream.of("format", "description", "checked_against", "caveat"), QUANTITIES.stream())
                        .toList());
        List<String> missing = QUANTITIES.stream()
                .filter(quantity -> !document.get(quantity).present()
                        && !Quantity.values()[QUANTITIES.indexOf(quantity)].isOptional())
                .toList();
        if (!missing.isEmpty()) {
            throw document.get(missing.get(0))
                    .error("is missing; a profile gives every quantity, used or not, so add "
                            + missing.stream()
                                    .map(quantity -> "'" + quantity + ": {bits: 16}'")
                                    .collect(Collectors.joining(", ")));
        }
        Map<Quantity, Precision> precisions = new EnumMap<>(Quantity.class);
        for (Quantity quantity : Quantity.values()) {
            Setting setting = document.get(Names.of(quantity));
            if (setting.present()) {
                precisions.put(quantity, precision(setting));
                setting.get("bits").integer(Format.MIN_BITS, Format.MAX_BITS);
            }
        }
        return profile(name, document, Profile.GENERIC, precisions, Map.of());
    }

    private static Profile chip(String name, Setting document) {
        String chip = document.get("chip").oneOf(Chips.chips());
        Map<String, Chip.Option> options = Chips.of(chip).options();
        document.allow(Stream.concat(
                        Stream.of("format", "chip", "description", "checked_against", "caveat", "energy"),
                        new TreeSet<>(options.keySet()).stream())
                .toList());
        Map<String, Integer> settings = new HashMap<>();
        options.forEach((key, option) -> {
            if (option.required() || document.get(key).present()) {
                settings.put(key, document.get(key).integer(option.least(), option.most()));
            }
        });
        return profile(name, document, chip, Map.of(), settings);
    }

    private static Profile profile(
            String name,
            Setting document,
            String target,
            Map<Quantity, Precision> precisions,
            Map<String, Integer> settings) {
        Setting energy =
                document.get("energy").allow("source", "synapse_pj", "axon_pj", "neuron_pj", "spike_pj", "learning_pj");
        return new Profile(
                name,
                target,
                new Profile.About(
                        document.get("description").text(""),
                        document.get("checked_against").text("nothing stated"),
                        document.get("caveat").text("")),
                precisions,
                settings,
                energy.present()
                        ? new Profile.Energy(
                                energy.get("source").text(),
                                energy.get("synapse_pj").nonNegative(0),
                                energy.get("axon_pj").nonNegative(0),
                                energy.get("neuron_pj").nonNegative(0),
                                energy.get("spike_pj").nonNegative(0),
                                energy.get("learning_pj").nonNegative(0))
                        : null);
    }

    /** The {@code precision} of a population or projection. */
    static Map<Quantity, Precision> overrides(Setting setting) {
        Map<Quantity, Precision> precisions = new EnumMap<>(Quantity.class);
        for (String name : setting.allow(QUANTITIES).keys()) {
            Quantity quantity = Quantity.values()[QUANTITIES.indexOf(name)];
            precisions.put(quantity, precision(setting.get(name)));
        }
        return precisions;
    }

    private static Precision precision(Setting setting) {
        setting.allow("bits", "fraction_bits", "rounding", "overflow");
        Setting bits = setting.get("bits");
        Setting fraction = setting.get("fraction_bits");
        Setting rounding = setting.get("rounding");
        Setting overflow = setting.get("overflow");
        return new Precision(
                bits.present() ? bits.integer(Format.MIN_BITS, Format.MAX_BITS) : null,
                fraction.present() ? fraction.integer(-Format.MAX_FRACTION, Format.MAX_FRACTION) : null,
                rounding.present() ? rounding.choice(Rounding.class) : null,
                overflow.present() ? overflow.choice(Overflow.class) : null);
    }
}
