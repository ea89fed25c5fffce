package org.spikefix.cli;

import java.util.concurrent.Callable;
import org.spikefix.batch.Subject;
import org.spikefix.compare.Audit;
import org.spikefix.io.Json;
import org.spikefix.report.AuditView;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "check",
        description = "Show what a profile makes of a network's numbers, and whether it fits. Runs nothing.")
final class CheckCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Option(names = "--profile", required = true, paramLabel = "P", description = "A profile's name or file.")
    private String profile;

    @Override
    public Integer call() {
        Subject subject = Subject.of(source.open(true), profile);
        AuditView audit = new AuditView(Audit.of(subject));
        output.answer(
                new Json()
                        .put("source", subject.experiment().name())
                        .put("profile", subject.arithmetic())
                        .put("audit", audit.json()),
                () -> audit.formats() + "\n" + audit.parameters() + "\n" + audit.projections());
        return Main.DONE;
    }
}
