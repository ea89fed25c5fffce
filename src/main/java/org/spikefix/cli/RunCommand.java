package org.spikefix.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.spikefix.batch.Progress;
import org.spikefix.batch.Subject;
import org.spikefix.compare.Audit;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Variables;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.Json;
import org.spikefix.io.Npy;
import org.spikefix.model.Names;
import org.spikefix.model.Network;
import org.spikefix.model.Projection;
import org.spikefix.protocol.Experiment;
import org.spikefix.protocol.Run;
import org.spikefix.protocol.SpikeFile;
import org.spikefix.protocol.StateRecorder;
import org.spikefix.report.ComparisonJson;
import org.spikefix.report.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Run a network once: in float, or in a profile's arithmetic.")
final class RunCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Option(names = "--profile", paramLabel = "P", description = "A profile's name or file. Default: float.")
    private @Nullable String profile;

    @Option(names = "--seed", paramLabel = "N", description = "Keys noise, inputs and stochastic rounding. Default: 1.")
    private int seed = 1;

    @Override
    public Integer call() {
        BatchOptions.within("--seed", seed, 0, Integer.MAX_VALUE);
        Subject subject = Subject.of(source.open(profile != null), profile);
        Experiment experiment = subject.experiment();
        Optional<Path> folder = output.folder();
        if (profile != null) {
            Audit.of(subject).projections().stream()
                    .filter(p -> p.zeroed() > 0)
                    .forEach(p -> output.warn(
                            Names.percent(p.zeroed()) + " of the weights of " + p.name() + " round to zero"));
        }
        Backend backend = subject.start(seed);
        StateRecorder states = new StateRecorder(folder.isPresent() ? experiment.probes() : List.of(), backend);
        if (folder.isEmpty() && !experiment.probes().isEmpty()) {
            output.warn("the config records variables, but they are kept only with --out DIR");
        }
        Progress progress = output.progress();
        progress.start("trials", experiment.protocol().trials());
        Run run = experiment.run(backend, seed, states.and(progress.perTrial()));
        folder.ifPresent(dir -> write(dir, experiment.network(), run, backend, states));
        String sha256 = SpikeFile.sha256(run.spikes(), experiment.network());
        Json document = new Json()
                .put("source", experiment.name())
                .put("profile", profile == null ? null : subject.arithmetic())
                .put("seed", seed)
                .put("measures", run.measures().scalars())
                .put("series", run.measures().series())
                .put("spikes", run.spikes().size())
                .put("spikes_sha256", sha256)
                .put("steps", run.spikes().steps())
                .put("loop_seconds", run.loopSeconds())
                .put(
                        "counters",
                        run.counters().stream().map(ComparisonJson::counter).toList())
                .put("vector_kernels", Lanes.AVAILABLE)
                .put("runaway", run.runaway());
        output.answer(document, () -> text(subject, run));
        if (run.runaway() != null) {
            output.warn("stopped by " + run.runaway());
        }
        return run.runaway() == null ? Main.DONE : Main.FAILED;
    }

    private static void write(Path folder, Network network, Run run, Backend backend, StateRecorder states) {
        AtomicFile.write(folder.resolve("spikes.csv"), out -> SpikeFile.write(run.spikes(), network, out));
        for (Projection projection : network.projections()) {
            double[] weights = backend.variables()
                    .get(new Variables.Key(projection.name(), "weight"))
                    .toArray();
            Npy.write(
                    folder.resolve("weights-" + AtomicFile.safeName(projection.name()) + ".npy"),
                    WeightArrays.of(network, projection, weights));
        }
        states.write(folder);
    }

    private String text(Subject subject, Run run) {
        Table measures = new Table();
        run.measures().scalars().forEach((name, value) -> measures.row("  " + name, Names.of(value)));
        run.counters().stream()
                .filter(c -> c.tally().overflows() > 0)
                .forEach(c -> measures.row(
                        "  " + c.key() + (c.tally().wraps() > 0 ? " wrapped" : " saturated"),
                        c.tally().overflows() + " times"));
        return subject.experiment().name() + " in " + subject.arithmetic() + ", seed " + seed + ": "
                + run.spikes().size()
                + " spikes in " + run.spikes().steps() + " steps ("
                + String.format(Locale.ROOT, "%.2f", run.loopSeconds())
                + " s)\n" + measures;
    }
}
