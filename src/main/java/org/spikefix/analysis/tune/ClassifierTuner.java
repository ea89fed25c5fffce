package org.spikefix.analysis.tune;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.Scalings;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;
import org.spikefix.run.SampleThreads;
import org.spikefix.run.Workers;

/**
 * Tunes a classifier layer by layer, each on what the tuned layers before it really send. It needs no labels: a hidden layer is
 * held against its float spike counts, and the output against the float scores.
 */
final class ClassifierTuner {
    /** Wider potentials lose nothing to their measured range. */
    private static final int NARROW_BITS = 12;

    /** The softness of the float scores, in their standard deviation within a sample. */
    private static final double TEMPERATURE = 0.4;

    /** Neuron updates in one run of the search; further samples would add time, and little else. */
    private static final double WORK = 1e7;

    private static final int LEAST_SAMPLES = 128;

    private final Source source;
    private final Experiment original;
    private final Profile profile;
    private final int[] samples;
    private final Workers workers;
    private final Run reference;
    private final Activity wanted;

    ClassifierTuner(Source source, Experiment original, Profile profile, int[] allowed, Workers workers) {
        this.source = source;
        this.original = original;
        this.profile = profile;
        this.workers = workers;
        double each = (double) ((Classification) original.protocol()).samples().steps()
                * original.network().populations().stream()
                        .mapToDouble(Population::size)
                        .sum();
        int count = (int) Math.min(allowed.length, Math.max(LEAST_SAMPLES, WORK / each));
        samples = IntStream.range(0, count)
                .map(k -> allowed[(int) ((long) k * allowed.length / count)])
                .toArray();
        Deployment plain = some(new Deployment(source, original, null), samples);
        reference = plain.run(Tuning.FIRST_SEED);
        wanted = Activity.of(plain.experiment(), reference);
    }

    static Deployment some(Deployment deployment, int[] samples) {
        return new Deployment(
                deployment.source(), SampleThreads.only(deployment.experiment(), samples), deployment.fixed());
    }

    Candidate tune() {
        Map<String, Double> chosen = new TreeMap<>();
        Adaptation usual = Adaptation.of(source, original, profile);
        Network network = usual.experiment().network();
        for (String layer : layers(network)) {
            List<ParameterSearch.Axis> axes = ParameterSearch.Axis.of(usual, owner -> (network.isPopulation(owner)
                            ? owner
                            : network.populations()
                                    .get(network.projections().stream()
                                            .filter(p -> p.name().equals(owner))
                                            .mapToInt(Projection::target)
                                            .findFirst()
                                            .orElse(0))
                                    .name())
                    .equals(layer));
            if (!axes.isEmpty()) {
                chosen.putAll(new ParameterSearch(
                                (choices, toBeat) -> {
                                    Map<String, Double> all = new TreeMap<>(chosen);
                                    all.putAll(choices);
                                    return loss(tryAdapted(all), layer);
                                },
                                workers,
                                0)
                        .minimise(axes, 1));
            }
        }
        Candidate candidate = adapted(chosen);
        for (String layer : layers(network)) {
            candidate = tune(candidate, layer);
        }
        return candidate;
    }

    private static List<String> layers(Network network) {
        return IntStream.range(0, network.populations().size())
                .filter(network::hasNeurons)
                .mapToObj(p -> network.populations().get(p).name())
                .toList();
    }

    /** With ranges that were measured on the samples that it may see. */
    private Candidate adapted(Map<String, Double> choices) {
        Adaptation adaptation = Adaptation.of(source, original, profile, choices);
        Function<Experiment, Adaptation> instead =
                experiment -> new Adaptation(experiment, profile, adaptation.remedied(), adaptation.fit());
        Candidate unmeasured =
                Candidate.of(source, instead.apply(adaptation.experiment().withoutMeasuring()));
        return unmeasured.withRangesOf(Deployment.adapted(
                source.apart(), instead.apply(SampleThreads.only(adaptation.experiment(), samples))));
    }

    private Optional<Candidate> tryAdapted(Map<String, Double> choices) {
        try {
            return Optional.of(adapted(choices));
        } catch (BadInputException refused) {
            return Optional.empty();
        }
    }

    private Candidate tune(Candidate before, String layer) {
        int place = before.network().populations().stream()
                .map(Population::name)
                .toList()
                .indexOf(layer);
        CodeBlock block = before.image().groups().get(place);
        List<Rewrite> ranges = !profile.isGeneric()
                ? List.of()
                : block.variables().entrySet().stream()
                        .filter(entry -> entry.getValue().format().bits() <= NARROW_BITS
                                && before.network()
                                        .population(layer)
                                        .hints()
                                        .ranges()
                                        .containsKey(entry.getKey()))
                        .map(entry -> before.range(block, entry.getKey(), -5, 0))
                        .toList();
        Candidate candidate = search(before, ranges, layer, 1);
        for (int k = 0; k < LayerFit.fittable(before.network(), place).size(); k++) {
            candidate = fit(candidate, place, k);
        }
        boolean fires = candidate.network().population(layer).neuron() instanceof Neuron.Lif lif
                && lif.test() != Neuron.Test.NEVER
                && before.network().projections().stream().noneMatch(p -> p.target() == place && Dendrites.isReset(p));
        candidate = search(candidate, fires ? List.of(Scalings.threshold(layer, -1, 3)) : List.of(), layer, 4);
        return search(
                candidate,
                candidate.knobs().stream()
                        .filter(knob -> knob.parameters().get(0).name().endsWith("'" + layer + "'"))
                        .toList(),
                layer,
                1);
    }

    private Candidate search(Candidate start, List<Rewrite> families, String layer, int rounds) {
        return families.isEmpty()
                ? start
                : start.with(
                                families,
                                new ParameterSearch(
                                                (choices, toBeat) -> loss(start.with(families, choices), layer),
                                                workers,
                                                0)
                                        .minimise(ParameterSearch.Axis.of(families), rounds))
                        .orElse(start);
    }

    private Candidate fit(Candidate candidate, int place, int which) {
        Network network = candidate.network();
        String layer = network.populations().get(place).name();
        workers.progress().start("the weights of '" + layer + "'", 1);
        Deployment deployment = some(candidate.deployment(), samples);
        Run run = SampleThreads.run(
                deployment,
                deployment.start(Tuning.FIRST_SEED),
                Tuning.FIRST_SEED,
                workers.threads(),
                Session.Observer.NONE);
        Activity got = Activity.of(deployment.experiment(), run);
        List<Dendrites> all = LayerFit.fittable(network, place);
        Dendrites dendrites = all.get(which);
        int[] lateness = lateness(network);
        List<Drive.Source> ideal = new ArrayList<>();
        List<Drive.Source> real = new ArrayList<>();
        for (Projection feed : dendrites.feeds()) {
            int theirs = network.hasNeurons(feed.source())
                    ? wanted.place(network.populations().get(feed.source()).name())
                    : -1;
            int lag = feed.source() >= place ? 1 : 0;
            Drive.Source sent = new Drive.Source(got, feed.source(), lag - lateness[feed.source()]);
            ideal.add(theirs < 0 ? sent : new Drive.Source(wanted, theirs, lag));
            // What comes back from a layer that is not tuned yet is better known from float.
            real.add(lag > 0 ? ideal.get(ideal.size() - 1) : sent);
        }
        Drive drive = new Drive(
                dendrites,
                candidate.experiment().plan(),
                ideal,
                Dequantised.plan(candidate.image()),
                real,
                samples.length,
                wanted.steps());
        boolean rescaling = all.size() == 1
                && network.projections().stream()
                                .filter(p -> p.target() == place || (p.source() == place && p.carriesPotential()))
                                .count()
                        == dendrites.feeds().size()
                && ((Neuron.Lif) network.populations().get(place).neuron()).reset() != Neuron.Reset.PEAK
                && !candidate.experiment().protocol().needs().contains(Backend.Capability.INJECT_CURRENT)
                && Set.of(Population.BIAS)
                        .containsAll(candidate.experiment().inputs().keySet());
        Optional<Candidate> fitted = LayerFit.of(candidate, dendrites, drive, rescaling);
        return loss(fitted, layer) < loss(got, run, layer) ? fitted.orElseThrow() : candidate;
    }

    /** For each population, the steps by which the chip's delays put it behind float. */
    private int[] lateness(Network network) {
        int[] lateness = new int[network.populations().size()];
        for (int p = 0; p < lateness.length; p++) {
            for (Projection feed : network.projections()) {
                for (Projection old : original.network().projections()) {
                    if (feed.target() == p && feed.source() < p && old.name().equals(feed.name())) {
                        lateness[p] = Math.max(
                                lateness[p],
                                lateness[feed.source()]
                                        + feed.wiring().shortestDelay()
                                        - old.wiring().shortestDelay());
                    }
                }
            }
        }
        return lateness;
    }

    private double loss(Optional<Candidate> candidate, String layer) {
        return candidate
                .map(one -> {
                    Deployment deployment = some(one.deployment(), samples);
                    Run run = deployment.run(Tuning.FIRST_SEED);
                    return loss(Activity.of(deployment.experiment(), run), run, layer);
                })
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** A hidden layer may fire more or less throughout, since the next is fitted to that. */
    private double loss(Activity got, Run run, String layer) {
        int place = wanted.place(layer);
        double[] counts = place < 0 || place == ((Classification) original.protocol()).output()
                ? new double[0]
                : wanted.counts(layer);
        if (Arrays.stream(counts).allMatch(count -> count == 0)) {
            return divergence(scores(reference), scores(run), samples.length);
        }
        double cosine = Stats.cosine(counts, got.counts(layer));
        return Double.isNaN(cosine) ? 1 : 1 - cosine * cosine;
    }

    static double[] scores(Run run) {
        return Objects.requireNonNull(run.measures().series().get(Classification.SCORES));
    }

    /** Kullback and Leibler's, between the softmax of the float scores and that of the others at their best scale. */
    static double divergence(double[] wanted, double[] got, int samples) {
        double[] target = logSoftmax(wanted, samples, 1 / TEMPERATURE);
        return IntStream.rangeClosed(-6, 4)
                .mapToDouble(k -> {
                    double[] other = logSoftmax(got, samples, StrictMath.pow(2, k / 4.0) / TEMPERATURE);
                    return IntStream.range(0, target.length)
                                    .mapToDouble(i -> StrictMath.exp(target[i]) * (target[i] - other[i]))
                                    .sum()
                            / samples;
                })
                .min()
                .orElseThrow();
    }

    private static double[] logSoftmax(double[] scores, int samples, double sharpness) {
        int classes = scores.length / samples;
        double[] centred = IntStream.range(0, scores.length)
                .mapToDouble(i -> scores[i] - Stats.mean(scores, i / classes * classes, (i / classes + 1) * classes))
                .toArray();
        double spread =
                Math.sqrt(Arrays.stream(centred).map(x -> x * x).average().orElse(0));
        double[] logs = Arrays.stream(centred)
                .map(x -> spread == 0 ? 0 : x * sharpness / spread)
                .toArray();
        for (int at = 0; at < logs.length; at += classes) {
            double top = Arrays.stream(logs, at, at + classes).max().orElseThrow();
            double total = top
                    + StrictMath.log(Arrays.stream(logs, at, at + classes)
                            .map(x -> StrictMath.exp(x - top))
                            .sum());
            for (int i = at; i < at + classes; i++) {
                logs[i] -= total;
            }
        }
        return logs;
    }
}
