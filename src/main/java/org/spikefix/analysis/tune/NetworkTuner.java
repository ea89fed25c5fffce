package org.spikefix.analysis.tune;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.ObservedRun;
import org.spikefix.analysis.compare.Score;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.fixed.Rounding;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.Scalings;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** Tunes any network with an outcome, by running it on seeds of its own beside float. */
final class NetworkTuner {
    private static final int SEEDS = 3;

    /** In updates of a neuron, for the whole search. */
    private static final double WORK = 2e10;

    private static final int LEAST_RUNS = 30;
    private static final int MOST_RUNS = 900;

    /** The weight of the populations' rates beside the outcome. They show the way where the outcome is simply absent. */
    private static final double RATES = 0.1;

    /** A candidate whose first seed is this much worse than the best is given no other. */
    private static final double SLACK = 0.15;

    private static final int MOST_FITTED_STEPS = 20_000;

    private final Source source;
    private final Experiment original;
    private final Profile profile;
    private final Workers workers;
    private final List<Sample> reference;
    private final AtomicLong runsLeft = new AtomicLong();
    private final double typical;

    private record Sample(Score score, Map<String, Long> spikes) {
        static Sample of(Deployment deployment, int seed) {
            ObservedRun run = ObservedRun.of(deployment, seed);
            List<Population> populations = deployment.experiment().network().populations();
            long[] counts = run.run().spikes().countByPopulation(populations.size());
            return new Sample(
                    Score.of(deployment.experiment(), run),
                    IntStream.range(0, counts.length)
                            .filter(deployment.experiment().network()::hasNeurons)
                            .boxed()
                            .collect(Collectors.toMap(
                                    p -> populations.get(p).name(), p -> counts[p], Long::sum, LinkedHashMap::new)));
        }
    }

    NetworkTuner(Source source, Experiment original, Profile profile, Workers workers) {
        this.source = source;
        this.original = original;
        this.profile = profile;
        this.workers = workers;
        Deployment plain = new Deployment(source, original, null);
        reference = workers.map("float", SEEDS, k -> Sample.of(plain, Tuning.FIRST_SEED + k));
        typical = Math.abs(Stats.median(
                reference.stream().mapToDouble(sample -> sample.score().value()).toArray()));
    }

    Candidate tune(int steps) {
        double each = (double) steps
                * (100
                        + original.network().populations().stream()
                                .mapToDouble(Population::size)
                                .sum());
        // Equations take about an update's time for each few operations.
        each *= 1 + original.plan().layout().operations().count() / 2.0;
        runsLeft.set((long) Math.max(LEAST_RUNS, Math.min(MOST_RUNS, WORK / each)));
        Candidate candidate = adapted(search(
                this::tryAdapted, ParameterSearch.Axis.of(Adaptation.of(source, original, profile), owner -> true), 3));
        candidate = improved(candidate, settings(candidate), 1);
        candidate = fitted(candidate);
        // Rounding mostly shifts all populations alike. Mended one at a time, the first would make up for the others.
        List<String> firing = firing(candidate.network());
        candidate =
                improved(candidate, firing.size() < 2 ? List.of() : List.of(Scalings.thresholds(firing, -0.5, 0.5)), 5);
        return improved(candidate, magnitudes(candidate), 5);
    }

    private Candidate adapted(Map<String, Double> choices) {
        Candidate candidate = Candidate.of(source, Adaptation.of(source, original, profile, choices));
        return candidate.withRangesOf(candidate.deployment());
    }

    private Optional<Candidate> tryAdapted(Map<String, Double> choices) {
        try {
            return Optional.of(adapted(choices));
        } catch (BadInputException refused) {
            return Optional.empty();
        }
    }

    /** Ranges or units, which leave the model as it is; the narrowest words first. */
    private List<Rewrite> settings(Candidate candidate) {
        if (!profile.isGeneric()) {
            return candidate.knobs();
        }
        record Stored(CodeBlock block, VariableKey variable) {}
        return candidate.image().blocks().stream()
                .flatMap(block -> block.variables().keySet().stream().map(variable -> new Stored(block, variable)))
                .filter(one -> one.variable().equals(VariableKey.WEIGHT)
                        || candidate.experiment().plan().blocks().stream()
                                .anyMatch(b -> b.name().equals(one.block().name())
                                        && b.hints().ranges().containsKey(one.variable())))
                .sorted(Comparator.comparingInt(
                        one -> one.block().slot(one.variable()).format().bits()))
                .map(one -> candidate.range(one.block(), one.variable(), -4, 2))
                .toList();
    }

    /** What makes up for rounded constants, at the price of changing the model. */
    private static List<Rewrite> magnitudes(Candidate candidate) {
        Network network = candidate.network();
        return Stream.of(
                        network.projections().stream()
                                .filter(Scalings::hasFreeSteps)
                                .limit(1)
                                .map(p -> Scalings.learningSteps()),
                        network.projections().stream()
                                .filter(p -> !p.learns() && !Dendrites.isReset(p))
                                .map(p -> Scalings.weights(p.name())),
                        firing(network).stream().map(name -> Scalings.threshold(name, -0.5, 0.5)))
                .flatMap(rewrites -> rewrites)
                .toList();
    }

    private static List<String> firing(Network network) {
        return network.populations().stream()
                .filter(p -> p.neuron() instanceof Neuron.Lif lif && lif.test() != Neuron.Test.NEVER)
                .map(Population::name)
                .toList();
    }

    private Candidate improved(Candidate start, List<Rewrite> families, int rounds) {
        return start.with(
                        families,
                        search(choices -> start.with(families, choices), ParameterSearch.Axis.of(families), rounds))
                .orElse(start);
    }

    private Map<String, Double> search(
            Function<Map<String, Double>, Optional<Candidate>> candidates,
            List<ParameterSearch.Axis> axes,
            int rounds) {
        if (axes.isEmpty() || runsLeft.get() <= 0) {
            return Map.of();
        }
        return new ParameterSearch(
                        new ParameterSearch.Loss() {
                            @Override
                            public double of(Map<String, Double> choices, double toBeat) {
                                return loss(candidates.apply(choices), toBeat);
                            }

                            @Override
                            public boolean isSpent() {
                                return runsLeft.get() <= 0;
                            }
                        },
                        workers,
                        enough())
                .minimise(axes, rounds);
    }

    private double enough() {
        return original.outcome().tolerance() / 5;
    }

    /** Rounds each population's fixed weights with error feedback, on the spikes of the adapted network in float. */
    private Candidate fitted(Candidate start) {
        Network network = start.network();
        int[] layers = IntStream.range(0, network.populations().size())
                .filter(p -> !LayerFit.fittable(network, p).isEmpty())
                .toArray();
        double best =
                layers.length == 0 || runsLeft.get() <= 0 ? 0 : loss(Optional.of(start), Double.POSITIVE_INFINITY);
        if (best <= enough()) {
            return start;
        }
        Deployment twin = start.deployment().on(null);
        Activity activity = Activity.of(
                twin.experiment(),
                twin.experiment()
                        .run(
                                twin.start(Tuning.FIRST_SEED),
                                Tuning.FIRST_SEED,
                                Session.Observer.stopAfter(MOST_FITTED_STEPS)));
        Candidate candidate = start;
        for (int layer : layers) {
            for (int k = 0; k < LayerFit.fittable(network, layer).size(); k++) {
                Dendrites dendrites =
                        LayerFit.fittable(candidate.network(), layer).get(k);
                List<Drive.Source> sent = dendrites.feeds().stream()
                        .map(feed -> new Drive.Source(
                                activity, feed.source(), feed.wiring().shortestDelay()))
                        .toList();
                Optional<Candidate> next = LayerFit.of(
                        candidate,
                        dendrites,
                        new Drive(
                                dendrites,
                                candidate.experiment().plan(),
                                sent,
                                Dequantised.plan(candidate.image()),
                                sent,
                                activity.samples(),
                                activity.steps()),
                        false);
                double loss = loss(next, best);
                candidate = loss < best ? next.orElseThrow() : candidate;
                best = Math.min(best, loss);
            }
        }
        return candidate;
    }

    private double loss(Optional<Candidate> candidate, double toBeat) {
        if (candidate.isEmpty()) {
            return Double.POSITIVE_INFINITY;
        }
        Deployment deployment = candidate.get().deployment();
        double sum = 0;
        int seeds =
                reference.get(0).score().spikes() == reference.get(1).score().spikes()
                                && deployment.compiled().profile().precisions().values().stream()
                                        .noneMatch(p -> p.rounding() == Rounding.STOCHASTIC)
                        ? 1
                        : SEEDS;
        for (int k = 0; k < seeds; k++) {
            runsLeft.decrementAndGet();
            sum += loss(reference.get(k), Sample.of(deployment, Tuning.FIRST_SEED + k));
            if (k + 1 < seeds && sum / (k + 1) > toBeat + SLACK / (k + 1)) {
                return sum / (k + 1);
            }
        }
        boolean checked = sum / seeds < Math.min(1, toBeat)
                && !original.protocol().controls().isEmpty();
        runsLeft.addAndGet(checked ? -original.protocol().controls().size() : 0);
        // An outcome that appears in a control too is worse than none.
        return checked
                        && !new Judge(deployment, Tuning.FIRST_SEED, Seeds.exactly(1))
                                .failedControls(deployment)
                                .isEmpty()
                ? 2
                : sum / seeds;
    }

    /** As a share of the float outcome. */
    private double loss(Sample wanted, Sample got) {
        double outcome = Tuning.distance(original, wanted.score(), got.score(), typical);
        double rates = wanted.spikes().entrySet().stream()
                .mapToDouble(entry -> {
                    double other = got.spikes().getOrDefault(entry.getKey(), entry.getValue());
                    return Math.abs(other - entry.getValue()) / Math.max(1, other + entry.getValue());
                })
                .average()
                .orElse(0);
        return outcome + RATES * rates;
    }
}
