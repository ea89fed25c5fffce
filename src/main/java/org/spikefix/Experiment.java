package org.spikefix;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.diagnose.Diagnosis;
import org.spikefix.analysis.tune.Tuning;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.format.config.Source;
import org.spikefix.format.nir.Framework;
import org.spikefix.format.nir.NirImport;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Change;
import org.spikefix.io.Yaml;
import org.spikefix.report.Summary;
import org.spikefix.run.Deployment;
import org.spikefix.run.Export;
import org.spikefix.run.Progress;
import org.spikefix.run.SampleThreads;
import org.spikefix.run.Training;
import org.spikefix.run.Workers;

/**
 * A network with its inputs and protocol. It never changes, so threads may share it. A profile is a path, the name of a
 * shipped one, or {@link #FLOAT}. Bad input throws {@link SpikefixException}.
 */
public final class Experiment {
    /** In place of a profile: the float64 reference engine. */
    public static final String FLOAT = "float";

    private final Source source;

    private Experiment(Source source) {
        this.source = source;
    }

    /** Opens a config, the shipped config of that name, a {@code .pb} image or a {@code .nir} graph. */
    public static Experiment load(String pathOrName) {
        return SpikefixException.guard(() -> new Experiment(
                Source.hasEnding(pathOrName, ".nir")
                        ? Source.of(NirImport.of(Path.of(pathOrName), null, null, null))
                        : Source.open(pathOrName)));
    }

    /** Opens a NIR graph, as {@code --dt} and {@code --reset} do: the reset is "zero" or "subtract". */
    public static Experiment loadGraph(Path file, double dtSeconds, String reset) {
        return SpikefixException.guard(() -> new Experiment(Source.of(
                NirImport.of(file, null, dtSeconds, Yaml.literal(reset, "reset").choice(NirImport.Reset.class)))));
    }

    /** Opens a NIR graph that is to step as in "snntorch", "sinabs", "rockpool" or "norse", as {@code --from} does. */
    public static Experiment loadGraph(Path file, String framework) {
        return SpikefixException.guard(() -> new Experiment(Source.of(
                NirImport.of(file, Yaml.literal(framework, "framework").choice(Framework.class), null, null))));
    }

    /** The same, with a step and a reset in place of the framework's usual ones. */
    public static Experiment loadGraph(Path file, String framework, double dtSeconds, String reset) {
        return SpikefixException.guard(() -> new Experiment(Source.of(NirImport.of(
                file,
                Yaml.literal(framework, "framework").choice(Framework.class),
                dtSeconds,
                Yaml.literal(reset, "reset").choice(NirImport.Reset.class)))));
    }

    /** Classifies samples, as {@code --samples} and {@code --labels} do. {@link #with} sets {@code protocol.encoding}, {@code protocol.readout} and {@code protocol.steps}. */
    public Experiment classifying(Path samples, Path labels) {
        return SpikefixException.guard(() -> new Experiment(source.classifying()
                .with(List.of(
                        Change.of("protocol.samples", Yaml.literal(samples.toString(), "samples")),
                        Change.of("protocol.labels", Yaml.literal(labels.toString(), "labels"))))));
    }

    /** Overrides a key with a value in YAML, as {@code --set} does. The key is checked at the next run. */
    public Experiment with(String key, String value) {
        return SpikefixException.guard(
                () -> new Experiment(source.with(List.of(Change.parse("with", key + "=" + value)))));
    }

    /** Lets a chip's compiler change what the chip cannot do, as {@code --adapt} does. */
    public Experiment adapting() {
        return new Experiment(source.adapting(true));
    }

    /** Replaces the config's protocol. Comparisons judge by the measure named {@code outcome}. */
    public Experiment withProtocol(String outcome, Protocol protocol) {
        return new Experiment(source.driving(new Own(new Outcome(outcome, Own.TOLERANCE, "withProtocol"), protocol)));
    }

    /** The seed, from 0 on, keys noise, inputs and stochastic rounding. A large network takes all cores. */
    public Run run(String profile, int seed) {
        return SpikefixException.guard(() -> {
            Deployment deployment = deployment(profile);
            Backend backend = deployment.start(checked(seed));
            return new Run(
                    SampleThreads.run(
                            deployment,
                            backend,
                            seed,
                            Runtime.getRuntime().availableProcessors(),
                            org.spikefix.experiment.Session.Observer.NONE),
                    deployment,
                    backend.variables());
        });
    }

    /** Compares a profile with float over seeds 1 to {@code seeds}, on all cores. */
    public Comparison compare(String profile, int seeds) {
        return SpikefixException.guard(() -> {
            if (profile.equals(FLOAT) || seeds < 1 || seeds > org.spikefix.experiment.Experiment.MAX_SEEDS) {
                throw new BadInputException("compare: needs a profile other than float, and from 1 to 10000 seeds");
            }
            Deployment reference = deployment(FLOAT);
            return new Comparison(Summary.of(
                    reference,
                    List.of(reference.on(profile)),
                    seeds,
                    Agreement.Scales.usual(reference.experiment().network()),
                    Diagnosis.Depth.AUTO,
                    Workers.allCores(Progress.NONE)));
        });
    }

    /**
     * Changes the network so that it keeps its outcome in a profile, on all cores, and saves the result as a config. A classifier
     * is tuned on its samples.
     */
    public Tuned tune(String profile, Path file) {
        return SpikefixException.guard(() -> {
            if (profile.equals(FLOAT) || !Export.isConfig(file)) {
                throw new BadInputException("tune: needs a profile other than float, and a file that ends in .yaml");
            }
            AtomicFile.checkWritable(file);
            Tuning tuning = Tuning.of(source, profile, Tuning.USUAL_SEEDS, Workers.allCores(Progress.NONE));
            Export.write(tuning.tuned(), null, file);
            Source saved = Source.open(file.toString())
                    .with(source.changes().stream()
                            .filter(Change::changesProfile)
                            .toList());
            return new Tuned(
                    tuning, new Experiment(source.protocol() == null ? saved : saved.driving(source.protocol())));
        });
    }

    /** Writes an image ({@code .pb}), a NIR graph ({@code .nir}) or a config ({@code .yaml}), and returns what the file cannot hold. */
    public List<String> export(String profile, Path file) {
        return export(profile, null, file);
    }

    /** As {@link #export}, after running the protocol in that profile. */
    public List<String> exportTrained(String profile, int seed, Path file) {
        return export(profile, seed, file);
    }

    private List<String> export(String profile, @Nullable Integer seed, Path file) {
        return SpikefixException.guard(() -> {
            Deployment deployment = deployment(profile);
            Export.check(deployment, file);
            return Export.write(
                    deployment, seed == null ? null : Training.learn(deployment, checked(seed), Progress.NONE), file);
        });
    }

    private static int checked(int seed) {
        if (seed < 0) {
            throw new BadInputException("a seed must be 0 or more, not " + seed);
        }
        return seed;
    }

    private Deployment deployment(String profile) {
        return Deployment.of(source, profile.equals(FLOAT) ? null : profile);
    }

    private record Own(Outcome outcome, Protocol protocol) implements org.spikefix.experiment.Protocol {
        static final double TOLERANCE = 0.1;

        @Override
        public void run(org.spikefix.experiment.Session session, Measures measures) {
            protocol.run(new Session(session, measures));
        }

        @Override
        public int trials() {
            return 1;
        }
    }
}
