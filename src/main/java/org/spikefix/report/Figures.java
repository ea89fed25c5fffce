package org.spikefix.report;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.ErrorTrack;
import org.spikefix.analysis.compare.Magnitudes;
import org.spikefix.analysis.compare.ObservedRun;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.StdpWindow;
import org.spikefix.analysis.compare.Weights;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** The data from which the report's script draws its figures. */
final class Figures {
    /** For all sides together; a spike takes two or three characters. */
    private static final int MOST_SPIKES = 900_000;

    private static final int MOST_TRIALS = 200;
    private static final int MOST_PROJECTIONS = 6;
    private static final int MOST_TRACKS = 12;
    private static final int BINS = 60;
    private static final int MOST_RANGES = 24;
    private static final int OCTAVES_BELOW = 5;

    private final Comparison comparison;
    private final List<Deployment> deployments;
    private final List<ObservedRun> runs;

    Figures(Comparison comparison) {
        this.comparison = comparison;
        deployments = Stream.concat(
                        Stream.of(comparison.reference()),
                        comparison.results().stream().map(Result::deployment))
                .toList();
        runs = Stream.concat(
                        Stream.of(comparison.sample()),
                        comparison.results().stream().map(Result::sample))
                .toList();
    }

    Json json(Workers workers) {
        Network network = comparison.network();
        List<Projection> plastic = network.projections().stream()
                .filter(Projection::learns)
                .limit(MOST_PROJECTIONS)
                .toList();
        return new Json()
                .put("sides", deployments.stream().map(Deployment::arithmetic).toList())
                .put("seed", comparison.sample().seed())
                .put("dt", network.dtMs())
                .put(
                        "populations",
                        network.populations().stream()
                                .map(p -> new Json()
                                        .put("name", p.name())
                                        .put("shape", p.shape())
                                        .put("size", p.size()))
                                .toList())
                .put("curve", curve())
                .put("trials", trials())
                .put("errors", errors())
                .put("ranges", ranges())
                .put(
                        "projections",
                        plastic.stream()
                                .map(projection -> projection(projection, workers))
                                .toList());
    }

    /** The mean over seeds. */
    private @Nullable Json curve() {
        Measures.Curve curve = comparison.sample().run().measures().curve();
        if (curve == null || comparison.results().get(0).classified() != null) {
            return null;
        }
        List<List<double[]>> sides = new ArrayList<>();
        sides.add(comparison.results().get(0).seeds().stream()
                .map(seed -> seed.reference().curve())
                .toList());
        comparison
                .results()
                .forEach(result -> sides.add(result.seeds().stream()
                        .map(seed -> seed.fixed().curve())
                        .toList()));
        int length = sides.stream()
                .flatMap(List::stream)
                .mapToInt(values -> values.length)
                .max()
                .orElse(0);
        int stride = (length - 1) / 1000 + 1;
        int[] starts = IntStream.iterate(0, k -> k < length, k -> k + stride).toArray();
        return new Json()
                .put("name", curve.series())
                .put("axis", curve.axis())
                .put("x", Arrays.stream(starts).map(k -> k + 1).toArray())
                .put(
                        "y",
                        sides.stream()
                                .map(seeds -> brief(Arrays.stream(starts)
                                        .mapToDouble(k -> Stats.mean(seeds.stream()
                                                .mapToDouble(values -> Stats.mean(values, k, k + stride))
                                                .toArray()))
                                        .toArray()))
                                .toList());
    }

    /** Evenly chosen trials, each cut short if it alone would not fit. */
    private List<Json> trials() {
        int trials =
                runs.stream().mapToInt(run -> run.run().spikes().trials()).max().orElse(0);
        long spikes = runs.stream().mapToLong(run -> run.run().spikes().size()).sum();
        int shown = (int) Math.max(
                1, Math.min(Math.min(trials, MOST_TRIALS), (long) trials * MOST_SPIKES * 2 / 3 / Math.max(1, spikes)));
        int allowed = 2 * MOST_SPIKES / shown / runs.size();
        int[] budget = {MOST_SPIKES};
        return IntStream.range(0, shown)
                .map(k -> shown == 1 ? 0 : (int) ((long) k * (trials - 1) / (shown - 1)))
                .mapToObj(trial -> {
                    int most = Math.min(allowed, budget[0] / runs.size());
                    int steps = 0;
                    int fits = Integer.MAX_VALUE;
                    for (ObservedRun run : runs) {
                        Recording all = run.run().spikes();
                        int beyond = all.firstFrom(all.trialStart(trial)) + most;
                        steps = Math.max(steps, all.trialStart(trial + 1) - all.trialStart(trial));
                        fits = beyond < all.firstFrom(all.trialStart(trial + 1))
                                ? Math.min(fits, all.step(beyond) - all.trialStart(trial))
                                : fits;
                    }
                    int length = Math.min(steps, fits);
                    return new Json()
                            .put("trial", trial + 1)
                            .put("steps", length)
                            .put(
                                    "spikes",
                                    runs.stream()
                                            .map(run -> encode(run.run().spikes(), trial, length, budget))
                                            .toList());
                })
                .toList();
    }

    /** Base64 of varints: the gaps between the numbers {@code step * neurons + neuron}. */
    private String encode(Recording spikes, int trial, int steps, int[] budget) {
        long[] first = new long[comparison.network().populations().size() + 1];
        for (int p = 1; p < first.length; p++) {
            first[p] =
                    first[p - 1] + comparison.network().populations().get(p - 1).size();
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int start = spikes.trialStart(trial);
        long last = 0;
        for (int k = spikes.firstFrom(start),
                        end = spikes.firstFrom(Math.min(start + steps, spikes.trialStart(trial + 1)));
                k < end;
                k++) {
            long place =
                    (spikes.step(k) - start) * first[first.length - 1] + first[spikes.population(k)] + spikes.neuron(k);
            long gap = place - last;
            for (; gap >= 128; gap >>= 7) {
                bytes.write((int) (gap & 127 | 128));
            }
            bytes.write((int) gap);
            last = place;
            budget[0]--;
        }
        return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }

    /** For each profile and variable: the float magnitudes by powers of two, beside the step and the range. */
    private List<List<Json>> ranges() {
        return comparison.results().stream()
                .map(result -> result.magnitudes().entrySet().stream()
                        .filter(entry -> entry.getValue().largest() > 0)
                        .limit(MOST_RANGES)
                        .map(entry -> range(
                                entry.getKey(), entry.getValue(), result.audit().storage(entry.getKey())))
                        .toList())
                .toList();
    }

    private static Json range(Variables.Key key, Magnitudes values, Audit.Storage storage) {
        double step = Math.abs(storage.unit());
        double limit = Math.max(Math.abs(storage.low()), Math.abs(storage.high()));
        int top = Math.getExponent(Math.max(limit, values.largest())) + 1;
        int bottom = Math.getExponent(Math.min(step, values.largest())) - OCTAVES_BELOW;
        return new Json()
                .put("name", key.toString())
                .put("bits", storage.format().bits())
                .put("step", step)
                .put("limit", limit)
                .put("largest", values.largest())
                .put("from", bottom)
                // The first bar also holds all that is smaller still.
                .put(
                        "shares",
                        brief(IntStream.rangeClosed(bottom, top)
                                .mapToDouble(e -> e == bottom ? values.shareBelow(Math.scalb(2.0, e)) : values.share(e))
                                .toArray()))
                .put("vanishing", Names.percent(values.shareBelow(step / 2)))
                .put(
                        "clipped",
                        Names.percent(
                                values.largest() <= limit
                                        ? 0
                                        : Math.max(Double.MIN_NORMAL, 1 - values.shareBelow(limit))));
    }

    private List<Json> errors() {
        return comparison.results().stream()
                .flatMap(result -> result.lockstep().errors().stream())
                .map(ErrorTrack::key)
                .distinct()
                .limit(MOST_TRACKS)
                .map(key -> new Json()
                        .put("name", key.toString())
                        .put(
                                "sides",
                                comparison.results().stream()
                                        .map(result -> result.lockstep().errors().stream()
                                                .filter(track -> track.key().equals(key))
                                                .findFirst()
                                                .map(track -> new Json()
                                                        .put("x", track.steps())
                                                        .put("rms", brief(track.rmsOverTime()))
                                                        .put("bias", brief(track.biasOverTime())))
                                                .orElse(null))
                                        .toList()))
                .toList();
    }

    private Json projection(Projection projection, Workers workers) {
        List<Weights> weights = runs.stream()
                .map(run -> run.weights().getOrDefault(projection.name(), new Weights(new double[1], new double[1])))
                .toList();
        List<StdpWindow> windows =
                workers
                        .map("STDP windows", deployments, deployment -> StdpWindow.of(deployment, projection.name()))
                        .stream()
                        .flatMap(Optional::stream)
                        .toList();
        return new Json()
                .put("name", projection.name())
                .put("final", histogram(weights.stream().map(Weights::end).toList()))
                .put("change", histogram(weights.stream().map(Weights::change).toList()))
                .put(
                        "window",
                        windows.size() < deployments.size()
                                ? null
                                : new Json()
                                        .put("x", windows.get(0).lagsMs())
                                        .put(
                                                "y",
                                                windows.stream()
                                                        .map(window -> brief(window.changes()))
                                                        .toList()))
                .put(
                        "directions",
                        runs.stream()
                                .flatMap(run ->
                                        Stream.ofNullable(run.directions().get(projection.name())))
                                .map(map -> new Json()
                                        .put("columns", map.columns())
                                        .put("x", brief(map.x()))
                                        .put("y", brief(map.y())))
                                .toList());
    }

    private static Json histogram(List<double[]> sides) {
        DoubleSummaryStatistics all =
                sides.stream().flatMapToDouble(Arrays::stream).summaryStatistics();
        double width = all.getMax() > all.getMin() ? (all.getMax() - all.getMin()) / (BINS - 1) : 1;
        return new Json()
                .put(
                        "x",
                        IntStream.range(0, BINS)
                                .mapToDouble(bin -> all.getMin() + bin * width)
                                .toArray())
                .put(
                        "y",
                        sides.stream()
                                .map(values -> {
                                    double[] shares = new double[BINS];
                                    Arrays.stream(values)
                                            .forEach(
                                                    value -> shares[(int) Math.round((value - all.getMin()) / width)] +=
                                                            1.0 / values.length);
                                    return brief(shares);
                                })
                                .toList());
    }

    private static double[] brief(double[] values) {
        return Arrays.stream(values)
                .map(value -> Double.isFinite(value) ? Double.parseDouble(Names.of(value)) : value)
                .toArray();
    }
}
