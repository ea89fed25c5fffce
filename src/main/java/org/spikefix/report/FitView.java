package org.spikefix.report;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.chip.Fit;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.format.config.Source;
import org.spikefix.io.Json;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;

/**
 * How a network fits one profile, as text and as JSON.
 *
 * @param audit null if it does not compile
 * @param unmet what its protocol and inputs need beyond what the chip can do
 */
public record FitView(
        Adaptation adaptation, @Nullable AuditView audit, List<String> unmet, @Nullable DatapathView datapath) {
    public static FitView of(Source source, Experiment experiment, Profile profile) {
        Adaptation adaptation = Adaptation.of(source, experiment, profile);
        if (!adaptation.fit().refusals().isEmpty()) {
            return new FitView(adaptation, null, List.of(), null);
        }
        Deployment compiled = Deployment.adapted(source, adaptation);
        return new FitView(
                adaptation,
                new AuditView(Audit.of(compiled)),
                adaptation.fit().fits() && !profile.isGeneric()
                        ? compiled.experiment().unmet(compiled.start(1).capabilities())
                        : List.of(),
                new DatapathView(compiled.compiled().image()));
    }

    public boolean fits() {
        return adaptation.fit().fits();
    }

    List<String> warnings() {
        return Stream.concat(
                        adaptation.fit().warnings().stream(), unmet.stream().map(need -> "it cannot be run: " + need))
                .toList();
    }

    public String text() {
        Fit fit = adaptation.fit();
        Table limits = new Table().row("limit", "used", "there is", "", "most used by");
        fit.limits()
                .forEach(limit -> limits.row(
                        limit.name(),
                        "" + limit.used(),
                        "" + limit.available(),
                        limit.broken() ? "BROKEN" : "fits",
                        limit.owner()));
        StringBuilder text = new StringBuilder(adaptation.experiment().name() + (fits() ? " fits " : " does not fit ")
                + adaptation.profile().name() + "\n");
        Stream.of(
                        Stream.of(adaptation.profile().about().caveat()).filter(caveat -> !caveat.isEmpty()),
                        adaptation.changes().stream().map(change -> "adapted: " + change),
                        fit.refusals().stream()
                                .map(r -> "refused: " + r.sentence()
                                        + (r.remedy() == null
                                                ? ""
                                                : "; with --adapt: "
                                                        + r.remedy().sentence())),
                        warnings().stream().map(warning -> "warning: " + warning))
                .flatMap(lines -> lines)
                .forEach(line -> text.append("  ").append(line).append('\n'));
        return text.append(fit.limits().isEmpty() ? "" : "\n" + limits)
                .append(
                        audit == null
                                ? ""
                                : "\n" + audit.formats() + "\n" + audit.parameters() + "\n" + audit.projections())
                .append(datapath == null ? "" : datapath.text())
                .toString();
    }

    public Json json() {
        return new Json()
                .put("source", adaptation.experiment().name())
                .put("profile", adaptation.profile().name())
                .put("caveat", adaptation.profile().about().caveat())
                .put("fits", fits())
                .put("adaptations", adaptation.changes())
                .put("refusals", refusals())
                .put(
                        "limits",
                        adaptation.fit().limits().stream().map(FitView::json).toList())
                .put("warnings", warnings())
                .put("datapath", datapath == null ? List.of() : datapath.json())
                .put("audit", audit == null ? null : audit.json());
    }

    List<Json> refusals() {
        return adaptation.fit().refusals().stream()
                .map(r -> new Json()
                        .put("owner", r.owner().name())
                        .put("feature", r.feature())
                        .put(
                                "adaptation",
                                r.remedy() == null ? null : r.remedy().sentence()))
                .toList();
    }

    static Json json(Fit.Limit limit) {
        return new Json()
                .put("name", limit.name())
                .put("used", limit.used())
                .put("available", limit.available())
                .put("owner", limit.owner())
                .put("fits", !limit.broken());
    }
}
