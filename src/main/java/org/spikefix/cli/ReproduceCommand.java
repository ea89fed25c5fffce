package org.spikefix.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.reproduce.Claims;
import org.spikefix.format.config.Source;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.report.Table;
import org.spikefix.run.Workers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "reproduce", description = "Measure a paper's claims, and say which hold.")
final class ReproduceCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            paramLabel = "P",
            description = "A profile's name or file. Default: float.")
    private @Nullable String profile;

    @Option(names = "--quick", description = "Only the claims that take seconds.")
    private boolean quick;

    @Option(names = "--seed-factor", paramLabel = "N", description = "N times the seeds, to settle a near miss.")
    private int seedFactor = 1;

    @Override
    public Integer call() {
        Source config = source.open(profile != null, output);
        output.folder();
        List<Claims.Verdict> verdicts = new Claims(config)
                .check(
                        profile,
                        quick,
                        BatchOptions.within("--seed-factor", seedFactor, 1, 100),
                        Workers.allCores(output.progress()));
        Table table = new Table().row("claim", "paper", "measured", "band", "verdict");
        List<Json> claims = new ArrayList<>();
        for (Claims.Verdict v : verdicts) {
            String verdict = v.holds() ? "holds" : v.fails() ? "FAILS" : "not reproduced";
            table.row(v.name(), v.paper(), Names.of(v.measured()), v.band().toString(), verdict);
            claims.add(new Json()
                    .put("name", v.name())
                    .put("paper", v.paper())
                    .put("measured", v.measured())
                    .put("band", v.band().toString())
                    .put("holds", v.holds())
                    .put("expected", v.expected()));
        }
        long failed = verdicts.stream().filter(Claims.Verdict::fails).count();
        long held = verdicts.stream().filter(Claims.Verdict::holds).count();
        output.answer(
                new Json().put("source", config.name()).put("profile", profile).put("claims", claims),
                () -> table + "\n" + config.name() + " in " + (profile == null ? "float" : profile) + ": " + held
                        + " hold, " + failed + " fail, " + (verdicts.size() - held - failed)
                        + " are known not to reproduce");
        return failed == 0 ? Main.DONE : Main.FAILED;
    }
}
