package org.spikefix.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Variables;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.run.Deployment;
import org.spikefix.run.Export;
import org.spikefix.run.Training;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "export", description = "Write a network as an image (.pb), a NIR graph (.nir) or a config (.yaml).")
final class ExportCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            paramLabel = "P",
            description = "A profile's name or file. An image needs one.")
    private @Nullable String profile;

    @Option(
            names = "-o",
            required = true,
            paramLabel = "FILE",
            description = "The file to write: NAME.pb, NAME.nir or NAME.yaml.")
    private Path file;

    @Option(names = "--trained", description = "Run the protocol first, and export what it learned.")
    private boolean trained;

    @Option(
            names = "--train-in",
            paramLabel = "WHERE",
            description = "Learn in the 'profile' (default), or in 'float' and then quantise.")
    private @Nullable Arithmetic trainIn;

    @Option(names = "--seed", paramLabel = "N", description = "The seed of the training. Default: 1.")
    private int seed = 1;

    private enum Arithmetic {
        FLOAT,
        PROFILE
    }

    @Override
    public Integer call() {
        Deployment deployment = source.deployment(profile, output);
        Export.check(deployment, file);
        if (deployment.fixed() == null && trainIn == Arithmetic.PROFILE) {
            throw new BadInputException("--train-in profile: needs --profile, such as generic-16");
        }
        BatchOptions.within("--seed", seed, 0, Integer.MAX_VALUE);
        Variables learned = trained || trainIn != null
                ? Training.learn(
                        trainIn == Arithmetic.FLOAT ? deployment.on(null) : deployment, seed, output.progress())
                : null;
        if (learned != null
                && deployment.experiment().network().projections().stream().noneMatch(Projection::learns)) {
            output.warn("no projection learns, so the weights are those of the start");
        }
        if (deployment.experiment().inputs().containsKey(Population.BIAS) && Source.hasEnding(file, ".pb")) {
            output.warn("a program that loads this image must fire its source '" + Population.BIAS + "' in every step");
        }
        output.warnOfZeros(deployment);
        List<String> dropped = Export.write(deployment, learned, file);
        long bytes = file.toFile().length();
        output.answer(
                new Json().put("file", file.toString()).put("bytes", bytes).put("dropped", dropped),
                () -> "wrote " + file + ", " + bytes + " bytes"
                        + dropped.stream()
                                .map(what -> "\nNIR does not hold: " + what)
                                .collect(Collectors.joining()));
        return Main.DONE;
    }
}
