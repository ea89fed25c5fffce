package org.spikefix.cli;

import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.experiment.Experiment;
import org.spikefix.io.BadInputException;
import org.spikefix.run.Progress;
import org.spikefix.run.Workers;
import picocli.CommandLine.Option;

/** How many runs a command makes, and how many at once. */
final class BatchOptions {
    static final int MAX_THREADS = 4096;

    @Option(
            names = "--seeds",
            paramLabel = "N",
            description =
                    "Use seeds 1 to N. Default: the config's 'seeds'; compare and search add more, up to 40, while undecided.")
    private @Nullable Integer seeds;

    @Option(names = "--threads", paramLabel = "N", description = "Runs at once. Default: one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    int seeds(int fallback) {
        return seeds == null ? fallback : within("--seeds", seeds, 1, Experiment.MAX_SEEDS);
    }

    /** Those that were asked for; else the config's, and more while a verdict is undecided. */
    Seeds open(int least) {
        return seeds == null ? Seeds.from(least) : Seeds.exactly(seeds(least));
    }

    Workers workers(Progress progress) {
        return new Workers(within("--threads", threads, 1, MAX_THREADS), progress);
    }

    static int within(String flag, int value, int low, int high) {
        if (value < low || value > high) {
            throw new BadInputException(flag + ": must be from " + low + " to " + high + ", not " + value);
        }
        return value;
    }
}
