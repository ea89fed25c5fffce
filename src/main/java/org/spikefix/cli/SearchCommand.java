package org.spikefix.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.analysis.sweep.Footprint;
import org.spikefix.analysis.sweep.Search;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Classification;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Change;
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

    @Option(names = "--per-layer", description = "Then narrow each population and projection on its own.")
    private boolean perLayer;

    @Override
    public Integer call() {
        Deployment base = source.deployment(profile, output);
        if (!base.compiled().adjustable()) {
            throw new BadInputException(
                    "search: the widths of a real chip or a stored image are fixed; use a config with a generic profile");
        }
        Optional<Path> folder = output.folder();
        boolean classifies = base.experiment().protocol() instanceof Classification;
        Seeds seeds = batch.open(
                Math.max(classifies ? 1 : LEAST_SEEDS, base.experiment().terms().seeds()));
        Search search = new Search(
                base,
                keep,
                seeds,
                batch.workers(output.progress()).holding(base.on(null).bytes()));
        Search.Answer answer = search.find();
        search.overrides()
                .forEach(override -> output.note(override + "; remove its 'precision' to have them searched"));
        String kept = "the " + Names.of(keep) + " of " + base.experiment().name();
        String confirmed = answer.fresh().toString();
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
        Optional<Search.Layered> layered = perLayer ? search.byLayer(found) : Optional.empty();
        output.answer(
                document.put("bits", bits)
                        .put("confirmed_on_seeds", span(answer.fresh()))
                        .put("bytes", after)
                        .put("base_bytes", before)
                        .put("profile", narrow.text())
                        .put("per_layer", layered.map(SearchCommand::json).orElse(null)),
                () -> table + "\nThese keep " + kept
                        + (classifies
                                ? " on the samples that chose them; 'compare' can check them on others"
                                : " in the seeds of the search, and in the fresh " + confirmed)
                        + ".\nIts numbers take " + after + " bytes, "
                        + Names.percent(1 - (double) after / before) + " less than the " + before + " of "
                        + base.arithmetic() + ".\n"
                        + folder.map(dir -> "The profile is " + dir.resolve("fewest-bits.yaml") + "\n")
                                .orElse("Save this as a profile, or add --out DIR:\n\n" + narrow.text())
                        + layered.map(SearchCommand::text)
                                .orElse(perLayer ? "\nNo layer can be narrower than that." : ""));
        return Main.DONE;
    }

    private static Json json(Search.Layered layered) {
        return new Json()
                .put(
                        "layers",
                        layered.layers().stream()
                                .map(layer -> new Json()
                                        .put("owner", layer.owner())
                                        .put("quantity", layer.quantity())
                                        .put("bits", layer.bits()))
                                .toList())
                .put(
                        "set",
                        layered.rewrite().flags().stream().map(Change::toString).toList())
                .put("bytes", bytes(layered.deployment()))
                .put("confirmed_on_seeds", span(layered.fresh()));
    }

    private static String text(Search.Layered layered) {
        Table table = new Table().row("layer", "quantity", "bits");
        layered.layers().forEach(layer -> table.row(layer.owner(), Names.of(layer.quantity()), "" + layer.bits()));
        return "\n" + table + "\nWith these layers narrower still it takes " + bytes(layered.deployment())
                + " bytes. Add to that profile:\n"
                + layered.rewrite().shellFlags();
    }

    private static int[] span(Search.Span seeds) {
        return new int[] {seeds.first(), seeds.last()};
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
