package org.spikefix.cli;

import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.chip.Fit;
import org.spikefix.experiment.Experiment;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.report.AuditView;
import org.spikefix.report.Table;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "check", description = "Say whether a network fits a chip, and what becomes of its numbers.")
final class CheckCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            required = true,
            paramLabel = "P",
            description = "A profile's name or file.")
    private String profile;

    @Override
    public Integer call() {
        Source opened = source.open(true, output);
        if (opened.image() != null) {
            throw new BadInputException(
                    opened.file() + ": is already compiled; check its config, or use 'spikefix inspect'");
        }
        Experiment experiment = opened.load();
        Adaptation adaptation = Adaptation.of(opened, experiment, opened.profile(profile));
        Fit fit = adaptation.fit();
        Deployment compiled = fit.refusals().isEmpty() ? new Deployment(opened, experiment, null).on(profile) : null;
        AuditView audit = compiled == null ? null : new AuditView(Audit.of(compiled));
        if (compiled != null && fit.fits() && !adaptation.profile().isGeneric()) {
            compiled.experiment().unmet(compiled.start(1).capabilities()).forEach(need -> fit.warnings()
                    .add("it cannot be run: " + need));
        }
        Table limits = new Table().row("limit", "used", "there is", "", "most used by");
        fit.limits()
                .forEach(limit -> limits.row(
                        limit.name(),
                        "" + limit.used(),
                        "" + limit.available(),
                        limit.broken() ? "BROKEN" : "fits",
                        limit.owner()));
        StringBuilder text = new StringBuilder(experiment.name() + (fit.fits() ? " fits " : " does not fit ")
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
                        fit.warnings().stream().map(warning -> "warning: " + warning))
                .flatMap(lines -> lines)
                .forEach(line -> text.append("  ").append(line).append('\n'));
        text.append(fit.limits().isEmpty() ? "" : "\n" + limits)
                .append(
                        audit == null
                                ? ""
                                : "\n" + audit.formats() + "\n" + audit.parameters() + "\n" + audit.projections());
        output.answer(
                new Json()
                        .put("source", experiment.name())
                        .put("profile", adaptation.profile().name())
                        .put("fits", fit.fits())
                        .put("adaptations", adaptation.changes())
                        .put(
                                "refusals",
                                fit.refusals().stream()
                                        .map(r -> new Json()
                                                .put("owner", r.owner().name())
                                                .put("feature", r.feature())
                                                .put(
                                                        "adaptation",
                                                        r.remedy() == null
                                                                ? null
                                                                : r.remedy().sentence()))
                                        .toList())
                        .put(
                                "limits",
                                fit.limits().stream()
                                        .map(l -> new Json()
                                                .put("name", l.name())
                                                .put("used", l.used())
                                                .put("available", l.available())
                                                .put("owner", l.owner())
                                                .put("fits", !l.broken()))
                                        .toList())
                        .put("warnings", fit.warnings())
                        .put("audit", audit == null ? null : audit.json()),
                text::toString);
        return fit.fits() ? Main.DONE : Main.FAILED;
    }
}
