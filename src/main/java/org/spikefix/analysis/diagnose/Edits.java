package org.spikefix.analysis.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.spikefix.run.Deployment;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.io.Change;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Json;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Names;
import org.spikefix.compile.Block;

/** Writes variations of an arithmetic as the {@code --set} changes that a user could give. */
record Edits(Deployment deployment, Audit audit) {
    Suspect.Width suspect(Quantity quantity) {
        return new Suspect.Width(
                quantity,
                quantity == Quantity.WEIGHT
                        && deployment.experiment().network().projections().stream().anyMatch(p -> p.plasticity() != null));
    }

    /** The quantities that the network uses. */
    List<Quantity> quantities() {
        return Stream.concat(
                        audit.variables().stream().map(Audit.Storage::quantity),
                        audit.parameters().stream().map(Audit.Parameter::quantity))
                .distinct()
                .sorted()
                .toList();
    }

    /** The narrowest width that a quantity has anywhere. */
    int bits(Quantity quantity) {
        Precision general = deployment.compiled().profile().precision(quantity);
        return blocks().map(
                        block -> block.hints().precision(quantity).over(general).width())
                .min(Integer::compare)
                .orElseThrow();
    }

    /** At least this wide everywhere, with the binary point left to the compiler. */
    List<Change> widen(Quantity quantity, int bits) {
        return Stream.concat(
                        set(quantity, "bits", "" + bits, wish -> wish.bits() != null && wish.width() < bits),
                        freePoint(quantity))
                .toList();
    }

    List<Change> round(Quantity quantity, Rounding rounding) {
        return set(
                        quantity,
                        "rounding",
                        Names.of(rounding),
                        wish -> wish.rounding() != null && wish.rounding() != rounding)
                .toList();
    }

    List<Change> saturate(Quantity quantity) {
        return set(quantity, "overflow", "saturate", wish -> wish.overflow() == Overflow.WRAP)
                .toList();
    }

    /** Multiplies a variable's range. */
    List<Change> stretch(Variables.Key key, int factor) {
        Audit.Storage storage = audit.storage(key);
        Change range =
                Change.of(Json.number(-storage.low() * factor), section(key.owner()), key.owner(), "range", key.name().name());
        return Stream.concat(Stream.of(range), freePoint(storage.quantity())).toList();
    }

    /** Holds a variable to its present range, whatever its width. */
    List<Change> pin(Variables.Key key) {
        return stretch(key, 1);
    }

    private Stream<Change> freePoint(Quantity quantity) {
        return set(quantity, "fraction_bits", "null", wish -> wish.fraction() != null);
    }

    /** Sets a key in the profile and in every override of it, wherever that makes a difference. */
    private Stream<Change> set(Quantity quantity, String key, String value, Predicate<Precision> differs) {
        String name = Names.of(quantity);
        Precision general = deployment.compiled().profile().precision(quantity);
        boolean defaulted = key.equals("rounding") && general.rounding() == null;
        return Stream.concat(
                differs.test(general) || defaulted ? Stream.of(Change.of(value, "profile", name, key)) : Stream.empty(),
                blocks().filter(block -> differs.test(block.hints().precision(quantity)))
                        .map(block -> Change.of(value, section(block.name()), block.name(), "precision", name, key)));
    }

    private Stream<Block> blocks() {
        return deployment.experiment().plan().blocks().stream();
    }

    private String section(String owner) {
        return deployment.experiment().network().populations().stream()
                        .anyMatch(p -> p.name().equals(owner))
                ? "populations"
                : "projections";
    }

    /** Empty where the compiler refuses the result. */
    Optional<Deployment> apply(List<Change> changes) {
        try {
            return Optional.of(deployment.with(changes));
        } catch (BadInputException refused) {
            return Optional.empty();
        }
    }
}
