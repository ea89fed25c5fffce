package org.spikefix.cli;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.report.ChipTable;
import org.spikefix.report.FitView;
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
            paramLabel = "P",
            description = "A profile's name or file. Default: one table of all real chips.")
    private @Nullable String profile;

    @Override
    public Integer call() {
        Source opened = source.open(profile != null, output);
        if (opened.image() != null) {
            throw new BadInputException(
                    opened.file() + ": is already compiled; check its config, or use 'spikefix inspect'");
        }
        if (profile == null) {
            ChipTable table = ChipTable.of(opened);
            output.answer(table.json(), table::text);
            return table.fits() ? Main.DONE : Main.FAILED;
        }
        FitView fit = FitView.of(opened, opened.load(), opened.profile(profile));
        output.answer(fit.json(), fit::text);
        return fit.fits() ? Main.DONE : Main.FAILED;
    }
}
