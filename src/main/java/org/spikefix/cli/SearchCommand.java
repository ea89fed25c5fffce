package org.spikefix.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.spikefix.analysis.sweep.Footprint;
import org.spikefix.analysis.sweep.Search;
import org.spikefix.compile.Profile;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.report.Table;
import org.spikefix.run.Deployment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "search",
        description = "Find the fewest bits for each quantity that still work, and write them as a profile.")
final class SearchCommand implements Callable<Integer> {
    private static final int LEAST_SEEDS = 3;

    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Mixin
    private BatchOptions batch;

    @Option(names = "--keep", paramLabel = "WHAT", description = "Keep the 'outcome' (default), or all 'spikes'.")
    private Search.Keep keep = Search.Keep.OUTCOME;

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            paramLabel = "P",
            description = "The profile to narrow, whose rounding modes stay. Default: generic-32.")
    private String profile = "generic-32";

    @Override
    public Integer call() {
        Deployment base = source.deployment(profile, output);
        if (!base.compiled().adjustable()) {
            throw new BadInputException(
                    "search: the widths of a real chip or a stored image are fixed; use a config with a generic profile");
        }
        Optional<Path> folder = output.folder();
        int seeds = batch.seeds(Math.max(LEAST_SEEDS, base.experiment().terms().seeds()));
        Search search = new Search(
                base,
                keep,
                seeds,
                batch.workers(output.progress()).holding(base.on(null).bytes()));
        Search.Answer answer = search.find();
        search.overrides()
                .forEach(override -> output.note(override + "; remove its 'precision' to have them searched"));
        String kept = "the " + Names.of(keep) + " of " + base.experiment().name();
        String confirmed = seeds(answer.firstFreshSeed(), seeds);
        Json document = new Json()
                .put("source", base.experiment().name())
                .put("keep", keep)
                .put("overrides", search.overrides())
                .put("found", answer.deployment() != null);
        Deployment found = answer.deployment();
        if (found == null) {
            output.answer(
                    document,
                    () -> "Even " + base.arithmetic() + " does not keep " + kept + " in " + confirmed
                            + "; 'compare' says why.");
            return Main.FAILED;
        }
        Profile narrow = found.compiled()
                .profile()
                .renamed("fewest-bits", "the fewest bits that keep " + kept, "the float engine, on " + confirmed);
        folder.ifPresent(dir -> AtomicFile.write(dir.resolve("fewest-bits.yaml"), narrow.text()));
        Table table = new Table().row("quantity", "fewest bits alone", "together");
        Json bits = new Json();
        answer.alone().forEach((quantity, alone) -> {
            table.row(
                    Names.of(quantity),
                    "" + alone,
                    "" + narrow.precision(quantity).width());
            bits.put(Names.of(quantity), narrow.precision(quantity).width());
        });
        long before = bytes(base);
        long after = bytes(found);
        output.answer(
                document.put("bits", bits)
                        .put(
                                "confirmed_on_seeds",
                                new int[] {answer.firstFreshSeed(), answer.firstFreshSeed() + seeds - 1})
                        .put("bytes", after)
                        .put("base_bytes", before)
                        .put("profile", narrow.text()),
                () -> table + "\nThese keep " + kept + " in " + seeds(1, seeds) + ", and in the fresh " + confirmed
                        + ".\nIts numbers take " + after + " bytes, "
                        + Names.percent(1 - (double) after / before) + " less than the " + before + " of "
                        + base.arithmetic() + ".\n"
                        + folder.map(dir -> "The profile is " + dir.resolve("fewest-bits.yaml"))
                                .orElse("Save this as a profile, or add --out DIR:\n\n" + narrow.text()));
        return Main.DONE;
    }

    private static String seeds(int first, int count) {
        return count == 1 ? "seed " + first : "seeds " + first + " to " + (first + count - 1);
    }

    private static long bytes(Deployment deployment) {
        return (Footprint.of(deployment).values().stream()
                                .mapToLong(bits -> bits)
                                .sum()
                        + Byte.SIZE
                        - 1)
                / Byte.SIZE;
    }
}
