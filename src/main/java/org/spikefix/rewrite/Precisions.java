package org.spikefix.rewrite;

import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Change;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.Hints;

/** Rewrites of widths, rounding and ranges. Each acts on the profile and on every override of it, and has no flags if it changes nothing. */
public record Precisions(Experiment experiment, Profile profile) {
    /** The narrowest width that a quantity has anywhere. */
    public int bits(Quantity quantity) {
        return experiment.plan().blocks().stream()
                .mapToInt(block -> block.hints()
                        .precision(quantity)
                        .over(profile.precision(quantity))
                        .width())
                .min()
                .orElseThrow();
    }

    /** At least this wide everywhere, with the binary point left to the compiler. */
    public Rewrite widen(Quantity quantity, int bits) {
        return set(
                        quantity,
                        "bits",
                        "" + bits,
                        wish -> wish.bits() != null && wish.width() < bits,
                        wish -> wish.withBits(bits))
                .then(freePoint(quantity))
                .saying(bits + "-bit " + quantity.plural());
    }

    public Rewrite round(Quantity quantity, Rounding rounding) {
        Rewrite everywhere = set(
                quantity,
                "rounding",
                Names.of(rounding),
                wish -> wish.rounding() != null && wish.rounding() != rounding,
                wish -> wish.withRounding(rounding));
        return profile.precision(quantity).rounding() != null
                ? everywhere
                : inProfile(quantity, "rounding", Names.of(rounding), wish -> wish.withRounding(rounding))
                        .then(everywhere);
    }

    public Rewrite saturate(Quantity quantity) {
        return set(
                        quantity,
                        "overflow",
                        "saturate",
                        wish -> wish.overflow() == Overflow.WRAP,
                        wish -> wish.withOverflow(Overflow.SATURATE))
                .saying("saturating " + quantity.plural());
    }

    /** Gives a variable of this quantity a range, whatever its width. */
    public Rewrite range(Variables.Key key, Quantity quantity, double range) {
        return inHints(
                        key.owner(),
                        hints -> hints.withRange(key.name(), range),
                        Json.number(range),
                        "range",
                        key.name().name())
                .then(freePoint(quantity))
                .saying("a range of " + Names.of(range) + " for " + key);
    }

    /** Sets the profile's own width, and leaves its overrides. */
    public static Rewrite width(Quantity quantity, int bits) {
        return inProfile(
                quantity, "bits", "" + bits, wish -> wish.withBits(bits).withoutFraction());
    }

    private Rewrite freePoint(Quantity quantity) {
        return set(quantity, "fraction_bits", "null", wish -> wish.fraction() != null, Precision::withoutFraction);
    }

    private Rewrite set(
            Quantity quantity,
            String key,
            String value,
            Predicate<Precision> differs,
            UnaryOperator<Precision> change) {
        return experiment.plan().blocks().stream()
                .filter(block -> differs.test(block.hints().precision(quantity)))
                .map(block -> inHints(
                        block.name(),
                        hints -> hints.with(quantity, change.apply(hints.precision(quantity))),
                        value,
                        "precision",
                        Names.of(quantity),
                        key))
                .reduce(
                        differs.test(profile.precision(quantity))
                                ? inProfile(quantity, key, value, change)
                                : Rewrite.NONE,
                        Rewrite::then);
    }

    private static Rewrite inProfile(Quantity quantity, String key, String value, UnaryOperator<Precision> change) {
        return new Rewrite(
                "",
                UnaryOperator.identity(),
                before -> before.with(quantity, change.apply(before.precision(quantity))),
                List.of(Change.of(value, "profile", Names.of(quantity), key)),
                List.of());
    }

    private Rewrite inHints(String owner, UnaryOperator<Hints> change, String value, String... keys) {
        String section = experiment.network().isPopulation(owner) ? "populations" : "projections";
        return Rewrite.ofNetwork("", network -> network.withHints(owner, change))
                .spelt(Change.of(
                        value,
                        Stream.concat(Stream.of(section, owner), Stream.of(keys))
                                .toArray(String[]::new)));
    }
}
