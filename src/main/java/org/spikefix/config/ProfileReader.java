package org.spikefix.config;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Setting;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;
import org.spikefix.model.Names;
import org.spikefix.profile.Profile;

/** Reads and writes profiles. */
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
        Source.checkFormat(document);
        document.allow(Stream.concat(Stream.of("format", "description", "checked_against"), QUANTITIES.stream())
                .toList());
        Map<Quantity, Precision> precisions = new EnumMap<>(Quantity.class);
        for (Quantity quantity : Quantity.values()) {
            Setting setting = document.get(Names.of(quantity));
            precisions.put(quantity, precision(setting));
            setting.get("bits").integer(Format.MIN_BITS, Format.MAX_BITS);
        }
        return new Profile(
                Shipped.stem(String.valueOf(file.getFileName())),
                document.get("description").text(""),
                document.get("checked_against").text("nothing stated"),
                precisions);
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

    /** A profile as the text of a file that reads back as the same. */
    public static String write(Profile profile) {
        StringBuilder text = new StringBuilder("format: 1\n");
        text.append("description: '")
                .append(profile.description().replace("'", "''"))
                .append("'\n");
        text.append("checked_against: '")
                .append(profile.checkedAgainst().replace("'", "''"))
                .append("'\n");
        for (Quantity quantity : Quantity.values()) {
            Precision precision = profile.precision(quantity);
            Format format = precision.format(0);
            text.append(Names.of(quantity) + ": {bits: " + format.bits()
                    + (precision.fraction() == null ? "" : ", fraction_bits: " + format.fraction())
                    + ", rounding: " + Names.of(format.rounding()) + ", overflow: " + Names.of(format.overflow())
                    + "}\n");
        }
        return text.toString();
    }
}
