package org.spikefix.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Costs;
import org.spikefix.analysis.compare.Energy;
import org.spikefix.compile.Image;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Cautions;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.StateRecorder;
import org.spikefix.format.config.Source;
import org.spikefix.format.spikes.SpikeFile;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.io.Npy;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Equations;
import org.spikefix.report.ComparisonJson;
import org.spikefix.report.CostsView;
import org.spikefix.report.Table;
import org.spikefix.run.Deployment;
import org.spikefix.run.Progress;
import org.spikefix.run.SampleThreads;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Run a network once: in float, in a profile's arithmetic, or on a device.")
final class RunCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Mixin
    private DeviceOptions device;

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            paramLabel = "P",
            description = "A profile's name or file. Default: float, or an image's own.")
    private @Nullable String profile;

    @Option(names = "--image", paramLabel = "FILE", description = "Run this stored image under the config's protocol.")
    private @Nullable Path image;

    @Option(names = "--seed", paramLabel = "N", description = "Keys noise, inputs and stochastic rounding. Default: 1.")
    private int seed = 1;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description =
                    "The most threads for a classifier's samples; they change no result. Default: one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Override
    public Integer call() {
        BatchOptions.within("--seed", seed, 0, Integer.MAX_VALUE);
        BatchOptions.within("--threads", threads, 1, BatchOptions.MAX_THREADS);
        Deployment deployment = deployment();
        Experiment experiment = deployment.experiment();
        Optional<Path> folder = output.folder();
        if (image == null) {
            output.warnOfZeros(deployment);
        }
        if (folder.isEmpty() && !experiment.probes().isEmpty()) {
            output.warn("the config records variables, but they are kept only with --out DIR");
        }
        try (Backend backend = device.start(deployment, seed)) {
            StateRecorder states = new StateRecorder(folder.isPresent() ? experiment.probes() : List.of(), backend);
            Progress progress = output.progress();
            progress.start("trials", experiment.protocol().trials());
            boolean alone = device.name != null
                    || (folder.isPresent() && !experiment.probes().isEmpty());
            Run run = SampleThreads.run(
                    deployment,
                    backend,
                    seed,
                    alone ? 1 : threads,
                    alone ? states.and(progress.perTrial()) : progress.perTrial());
            answer(deployment, run, backend.cycles(), dir -> write(dir, experiment.network(), run, backend, states));
            return run.runaway() == null ? Main.DONE : Main.FAILED;
        } catch (Experiment.Interrupted fault) {
            output.keep(dir -> AtomicFile.write(
                    dir.resolve("spikes.csv"), out -> SpikeFile.write(fault.spikes(), experiment.network(), out)));
            throw new DeviceFault(fault.getMessage()
                    + folder.map(dir -> "; the spikes so far are in " + dir.resolve("spikes.csv"))
                            .orElse(""));
        }
    }

    private Deployment deployment() {
        if (image == null) {
            return source.deployment(profile != null ? profile : device.profile(), output);
        }
        Image stored = Source.readImage(image);
        if (profile != null && !profile.equals(stored.profile().name())) {
            throw new BadInputException(
                    image + ": is compiled for " + stored.profile().name() + "; leave out --profile");
        }
        Deployment deployment = source.deployment(null, output).running(stored, image.toString());
        deployment.notices().forEach(output::warn);
        if (deployment.source().changes().stream().anyMatch(change -> List.of("populations", "projections")
                .contains(change.path().get(0)))) {
            output.warn(
                    "the image runs as it is stored, whatever --set says of populations and projections; protocol.learning=false stops learning");
        }
        return deployment;
    }

    private static void write(Path folder, Network network, Run run, Backend backend, StateRecorder states) {
        AtomicFile.write(folder.resolve("spikes.csv"), out -> SpikeFile.write(run.spikes(), network, out));
        for (Projection projection : network.projections()) {
            Variables.Key key = new Variables.Key(projection.name(), VariableKey.WEIGHT);
            if (backend.variables().evolving().contains(key)) {
                WeightArrays.write(
                        folder.resolve("weights-" + AtomicFile.safeName(projection.name()) + ".npy"),
                        network,
                        projection,
                        backend.variables().get(key));
            }
        }
        states.write(folder);
        for (Variables.Key key : backend.variables().keys()) {
            Equations model = network.equations(key.owner());
            if (model != null && !key.name().equals(VariableKey.INJECTED)) {
                Variable variable = backend.variables().get(key);
                Npy.write(
                        folder.resolve("final-" + AtomicFile.safeName(key.toString()) + ".npy"),
                        List.of(variable.size()),
                        variable::get);
            }
        }
        double[] scores = run.measures().series().get(Classification.SCORES);
        double[] answers = run.measures().series().get("answer");
        if (scores != null && answers != null) {
            Npy.write(
                    folder.resolve("scores.npy"),
                    List.of(answers.length, scores.length / answers.length),
                    i -> scores[i]);
        }
    }

    private static Table measures(Run run, long cycles, double cyclesPerStep) {
        Table measures = new Table();
        run.measures().scalars().forEach((name, value) -> measures.row("  " + name, Names.of(value)));
        run.counters().stream()
                .filter(c -> c.tally().overflows() > 0)
                .forEach(c -> measures.row(
                        "  " + c.key() + (c.tally().wraps() > 0 ? " wrapped" : " saturated"),
                        c.tally().overflows() + " times"));
        if (cycles > 0) {
            measures.row("  clock cycles a step", Names.of(cyclesPerStep));
        }
        return measures;
    }

    private void answer(Deployment deployment, Run run, long cycles, Consumer<Path> files) {
        Optional<Energy> energy = Energy.of(deployment, run.spikes());
        Optional<Costs> costs = Costs.of(deployment, run.spikes());
        double cyclesPerStep =
                cycles == 0 ? Double.NaN : (double) cycles / run.spikes().steps();
        Map<String, double[]> series = new LinkedHashMap<>(run.measures().series());
        series.remove(Classification.SCORES);
        List<String> notices = new ArrayList<>(
                Stream.concat(deployment.notices().stream(), Cautions.of(deployment.experiment()).stream())
                        .distinct()
                        .toList());
        if (deployment.experiment().protocol() instanceof Classification classifier) {
            classifier.doubt(run.measures(), deployment.source().isGraph()).ifPresent(doubt -> {
                notices.add(0, doubt);
                output.warn(doubt);
            });
        }
        Json document = new Json()
                .put("source", deployment.experiment().name())
                .put("profile", deployment.fixed() == null ? null : deployment.arithmetic())
                .put("device", device.name)
                .put("seed", seed)
                .put("measures", run.measures().scalars())
                .put("series", series)
                .put("spikes", run.spikes().size())
                .put(
                        "spikes_sha256",
                        output.wantsJson()
                                ? SpikeFile.sha256(
                                        run.spikes(), deployment.experiment().network())
                                : null)
                .put("steps", run.spikes().steps())
                .put("dt_ms", deployment.experiment().network().dtMs())
                .put(
                        "populations",
                        deployment.experiment().network().populations().stream()
                                .collect(Collectors.toMap(
                                        Population::name, Population::size, Integer::sum, LinkedHashMap::new)))
                .put("loop_seconds", run.loopSeconds())
                .put(
                        "counters",
                        run.counters().stream().map(ComparisonJson::counter).toList())
                .put("cycles_per_step", cyclesPerStep)
                .put(
                        "energy",
                        energy.map(e -> new Json()
                                        .put("joules", e.joules())
                                        .put("synaptic_events", e.synapticEvents())
                                        .put("neuron_updates", e.neuronUpdates())
                                        .put("source", e.source()))
                                .orElse(null))
                .put("costs", costs.map(own -> new CostsView(own).json()).orElse(null))
                .put("notices", notices)
                .put("vector_kernels", Lanes.AVAILABLE)
                .put("runaway", run.runaway());
        Table measures = measures(run, cycles, cyclesPerStep);
        output.answer(
                document,
                () -> deployment.experiment().name() + " in " + deployment.arithmetic()
                        + (device.name == null ? "" : " on " + device.name) + ", seed " + seed + ": "
                        + run.spikes().size() + " spikes in " + run.spikes().steps() + " steps ("
                        + String.format(Locale.ROOT, "%.2f", run.loopSeconds()) + " s)\n" + measures
                        + costs.map(own -> CostsView.table(Map.of(deployment.arithmetic(), own))
                                        .toString())
                                .orElse("")
                        + energy.map(e -> "Energy: " + e.sentence()).orElse(""),
                files);
        if (run.runaway() != null) {
            output.warn("stopped by " + run.runaway());
        } else if (run.spikes().size() == 0 && deployment.experiment().inputs().isEmpty()) {
            output.warn("nothing fired, and there is no input; see --input, --samples, and 'inputs' in a config");
        }
    }
}
