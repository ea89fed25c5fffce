package org.spikefix.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.spikefix.analysis.tune.Tuning;
import org.spikefix.experiment.Experiment;
import org.spikefix.format.config.ConfigWriter;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;
import org.spikefix.report.TuningView;
import org.spikefix.run.Export;
import org.spikefix.run.Workers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "tune",
        description = "Change a network, never the hardware, so that it keeps its outcome in a profile.")
final class TuneCommand implements Callable<Integer> {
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

    @Option(names = "-o", required = true, paramLabel = "FILE", description = "The config to write: NAME.yaml.")
    private Path file;

    @Option(
            names = "--seeds",
            paramLabel = "N",
            description = "Judge the result on seeds 1 to N, which tuning does not use. Default: 5.")
    private int seeds = Tuning.USUAL_SEEDS;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Runs at once; they change no result. Default: one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Override
    public Integer call() {
        if (!Export.isConfig(file)) {
            throw new BadInputException(
                    file + ": must end in .yaml, since the result is a config; 'export' makes an image of that");
        }
        AtomicFile.checkWritable(file);
        output.folder();
        source.allowUnlabelled();
        Tuning tuning = Tuning.of(
                source.open(true, output),
                profile,
                BatchOptions.within("--seeds", seeds, 1, Experiment.MAX_SEEDS),
                new Workers(BatchOptions.within("--threads", threads, 1, BatchOptions.MAX_THREADS), output.progress()));
        ConfigWriter.write(tuning.tuned().experiment(), file);
        TuningView view = new TuningView(tuning);
        output.answer(
                view.json().put("file", file.toString()),
                () -> view.text() + "\nwrote " + file + "; run it with --profile " + Text.shellWord(profile)
                        + source.profileFlags());
        return Main.DONE;
    }
}
