package org.spikefix.run;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Procedure;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;

/** Shares a classifier's samples out among threads. The run is the one that a single thread makes. */
public final class SampleThreads {
    private static final int LEAST_EACH = 16;

    private SampleThreads() {}

    /** Any other protocol runs on {@code first} alone. */
    public static Run run(Deployment deployment, Backend first, int seed, int threads, Session.Observer observer) {
        Experiment experiment = deployment.experiment();
        int parts = new Workers(
                        Math.max(1, Math.min(threads, experiment.protocol().trials() / LEAST_EACH)), Progress.NONE)
                .holding(deployment.bytes())
                .threads();
        if (!(experiment.protocol() instanceof Classification whole)
                || parts == 1
                || Double.isFinite(experiment.terms().runawayHz())) {
            return experiment.run(first, seed, observer);
        }
        IntUnaryOperator start = part -> (int) ((long) whole.trials() * part / parts);
        long began = System.nanoTime();
        List<Run> runs = new Workers(parts, Progress.NONE).map("samples", parts, part -> {
            Backend backend = part == 0 ? first : deployment.start(seed);
            backend.seek(start.applyAsInt(part) * whole.samples().steps());
            return only(
                            experiment,
                            IntStream.range(start.applyAsInt(part), start.applyAsInt(part + 1))
                                    .toArray())
                    .run(backend, seed, observer);
        });
        Measures measures = new Measures();
        whole.measure(
                runs.stream()
                        .flatMapToDouble(run -> Arrays.stream(
                                Objects.requireNonNull(run.measures().series().get(Classification.SCORES))))
                        .toArray(),
                measures);
        for (Run later : runs.subList(1, parts)) {
            IntStream.range(0, later.counters().size()).forEach(k -> first.counters()
                    .get(k)
                    .tally()
                    .add(later.counters().get(k).tally()));
        }
        return new Run(
                measures,
                joined(runs, whole.samples().steps()),
                first.counters(),
                (System.nanoTime() - began) / 1e9,
                runs.stream()
                        .map(Run::runaway)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null));
    }

    /** A classifier with some of its samples, in ascending order. */
    public static Experiment only(Experiment experiment, int[] samples) {
        Procedure all = experiment.procedure();

        return experiment.with(new Procedure(
                all.keys(),
                (keys, context) -> ((Classification) all.reader().apply(keys, context)).only(samples),
                all.arrays()));
    }

    private static Recording joined(List<Run> runs, int steps) {
        Recording all = new Recording();
        runs.forEach(run -> all.append(run.spikes(), steps));
        return all;
    }
}
