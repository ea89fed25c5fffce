package org.spikefix.report;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.Fit;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Shipped;
import org.spikefix.run.Adaptation;

/** One network against every real chip. */
public record ChipTable(String source, List<Row> rows) {
    /**
     * @param fits as {@code check --profile} would say with the same flags
     * @param adapted with all that may be adapted; null if the compiler refuses it
     * @param error the compiler's words, or empty
     */
    public record Row(Profile profile, boolean fits, @Nullable FitView adapted, String error) {
        static Row of(Source source, Experiment experiment, Profile profile) {
            try {
                FitView adapted = FitView.of(source.adapting(true), experiment, profile);
                return new Row(
                        profile,
                        adapted.fits()
                                && (source.adapt()
                                        || Adaptation.of(source, experiment, profile)
                                                .fit()
                                                .fits()),
                        adapted,
                        "");
            } catch (BadInputException refused) {
                return new Row(profile, false, null, String.valueOf(refused.getMessage()));
            }
        }

        boolean fitsAdapted() {
            return adapted != null && adapted.fits();
        }

        List<String> changes() {
            return adapted == null ? List.of() : adapted.adaptation().changes();
        }

        /** The limit of which the largest share is used. A delay does not grow with the network, so it binds only if too long. */
        Optional<Fit.Limit> tightest() {
            return Stream.ofNullable(adapted)
                    .flatMap(view -> view.adaptation().fit().limits().stream())
                    .filter(limit -> limit.broken() || !limit.name().startsWith("longest delay"))
                    .max(Comparator.comparingDouble(Fit.Limit::share));
        }

        String binding() {
            return adapted == null
                    ? "a number that it cannot hold"
                    : adapted.adaptation().fit().refusals().stream()
                            .findFirst()
                            .map(Fit.Refusal::sentence)
                            .or(() -> tightest().map(Fit.Limit::sentence))
                            .orElse("");
        }

        String answer() {
            return !fitsAdapted()
                    ? "no"
                    : (fits ? "yes" : "with --adapt")
                            + (Objects.requireNonNull(adapted).unmet().isEmpty() ? "" : ", but not its inputs");
        }

        /** The parts that would be changed. */
        String changed() {
            List<String> owners = Stream.ofNullable(adapted)
                    .flatMap(view -> view.adaptation().remedied().stream())
                    .map(refusal -> refusal.owner().name())
                    .distinct()
                    .toList();
            return owners.isEmpty()
                    ? "nothing"
                    : String.join(", ", owners.subList(0, Math.min(3, owners.size())))
                            + (owners.size() > 3 ? " and " + (owners.size() - 3) + " more" : "");
        }

        /** For a chip that it fits, and where the compiler has more to say. */
        List<String> notes() {
            return adapted == null
                    ? List.of(error)
                    : !adapted.fits()
                            ? List.of()
                            : Stream.of(
                                            Stream.of(profile.about().caveat()).filter(caveat -> !caveat.isEmpty()),
                                            changes().stream().map(change -> "adapted: " + change),
                                            adapted.warnings().stream().map(warning -> "warning: " + warning))
                                    .flatMap(lines -> lines)
                                    .toList();
        }

        Json json() {
            return new Json()
                    .put("profile", profile.name())
                    .put("caveat", profile.about().caveat())
                    .put("fits", fits)
                    .put("fits_adapted", fitsAdapted())
                    .put("binds", adapted == null ? error : binding())
                    .put("limit", tightest().map(FitView::json).orElse(null))
                    .put("adaptations", changes())
                    .put("refusals", adapted == null ? List.of() : adapted.refusals())
                    .put("warnings", adapted == null ? List.of() : adapted.warnings());
        }
    }

    public static ChipTable of(Source source) {
        Experiment experiment = source.load();
        return new ChipTable(
                experiment.name(),
                Shipped.PROFILE.names().stream()
                        .map(source::profile)
                        .filter(profile -> !profile.isGeneric())
                        .map(profile -> Row.of(source, experiment, profile))
                        .toList());
    }

    /** Whether some chip takes it, if need be adapted. */
    public boolean fits() {
        return rows.stream().anyMatch(Row::fitsAdapted);
    }

    public String text() {
        Table table = new Table().row("chip", "fits", "what binds", "adapted");
        rows.forEach(row -> table.row(row.profile().name(), row.answer(), row.binding(), row.changed()));
        StringBuilder text = new StringBuilder(table.toString());
        for (Row row : rows) {
            text.append(row.notes().isEmpty() ? "" : "\n" + row.profile().name() + "\n");
            row.notes().forEach(note -> text.append("  ").append(note).append('\n'));
        }
        return text
                + "\nFor all limits and numbers of one chip, add --profile CHIP --adapt. Whether the outcome is kept takes 'spikefix compare'.\n";
    }

    public Json json() {
        return new Json()
                .put("source", source)
                .put("fits", fits())
                .put("chips", rows.stream().map(Row::json).toList());
    }
}
