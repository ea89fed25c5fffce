package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.analysis.compare.TimingDrift;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.analysis.compare.Weights;
import org.spikefix.io.Names;
import org.spikefix.network.Network;

/** What goes wrong in a network's activity and learning, whatever the cause. */
final class Symptoms {
    /** Fewer float spikes than this say nothing about silence. */
    private static final int LEAST_SPIKES = 10;
    /** Less of float's learning than this share is an alarm. */
    private static final double LEAST_LEARNED = 0.75;

    private static final int MOST_SEEDS_NAMED = 8;

    private final Result result;
    private final Network network;
    private final List<Finding> found = new ArrayList<>();

    Symptoms(Result result) {
        this.result = result;
        network = result.deployment().experiment().network();
    }

    List<Finding> all() {
        IntStream.range(0, network.populations().size())
                .filter(network::hasNeurons)
                .forEach(this::activity);
        runaway();
        failedSeeds();
        result.seeds().get(0).weights().keySet().forEach(this::learning);
        result.timing().forEach(this::timing);
        return found;
    }

    boolean isSilent(String owner) {
        IntStream.range(0, network.populations().size())
                .filter(p -> network.populations().get(p).name().equals(owner))
                .forEach(this::activity);
        return found.stream().anyMatch(finding -> finding.kind() == Finding.Kind.SILENCE);
    }

    private void alarm(Finding.Kind kind, String sentence) {
        found.add(new Finding(kind, sentence, null, true));
    }

    private void activity(int population) {
        String name = network.populations().get(population).name();
        long wanted = result.seeds().stream()
                .mapToLong(seed -> seed.reference().spikes()[population])
                .sum();
        double reference = result.over(seed -> seed.reference().rateHz(network, population))
                .median();
        double rate =
                result.over(seed -> seed.fixed().rateHz(network, population)).median();
        double last = result.over(seed -> seed.fixed().lastSpikes()[population]).median();
        boolean stops = result.seeds().stream().allMatch(seed -> seed.fixed().runaway() == null)
                && rate < reference / 2
                && last
                        < result.over(seed -> seed.reference().lastSpikes()[population])
                                        .median()
                                / 2;
        String rates = Names.of(rate) + " Hz, against " + Names.of(reference) + " Hz in float.";
        if (wanted >= LEAST_SPIKES && (stops || rate < reference / 10)) {
            alarm(
                    Finding.Kind.SILENCE,
                    name + " falls silent" + (stops && last >= 0 ? " after step " + Names.of(last) : "") + ": "
                            + rates);
        } else if (wanted >= LEAST_SPIKES && rate > 5 * reference) {
            alarm(Finding.Kind.RUNAWAY, name + " fires far too much: " + rates);
        }
    }

    private void runaway() {
        List<SeedPair> stopped = result.seeds().stream()
                .filter(seed ->
                        seed.fixed().runaway() != null && seed.reference().runaway() == null)
                .toList();
        if (!stopped.isEmpty()) {
            alarm(
                    Finding.Kind.RUNAWAY,
                    stopped.size() + " of " + result.seeds().size() + " runs were stopped by "
                            + stopped.get(0).fixed().runaway() + ".");
        }
    }

    /** The verdict speaks of most seeds, so the few that fail are told here. */
    private void failedSeeds() {
        Judgement judgement = result.judgement();
        List<Integer> own = judgement.fixedFailures().stream()
                .filter(place -> !judgement.pairKeeps(place)
                        && !judgement.floatFailures().contains(place))
                .toList();
        if (!own.isEmpty()
                && judgement.verdict() != Verdict.LOST
                && judgement.basis() == Judgement.Basis.SEEDS
                && own.size() < result.seeds().size()) {
            found.add(new Finding(
                    Finding.Kind.FAILED_SEEDS,
                    own.size() + " of " + result.seeds().size() + " seeds " + (own.size() == 1 ? "fails" : "fail")
                            + " outright in fixed point only: "
                            + own.stream()
                                    .limit(MOST_SEEDS_NAMED)
                                    .map(place -> "seed " + (place + 1) + " gives "
                                            + Names.of(judgement.outcome().values()[place]) + " for "
                                            + Names.of(judgement.reference().values()[place]))
                                    .collect(Collectors.joining(", "))
                            + ". In float "
                            + (judgement.floatFailures().isEmpty()
                                    ? "none fails."
                                    : judgement.floatFailures().size() + " fail."),
                    null,
                    judgement.fixedFailures().size() > judgement.floatFailures().size()));
        }
    }

    /** Weights that start large hide what is missing from their changes. */
    private void learning(String projection) {
        BiFunction<SeedPair.Side, String, Double> of =
                (side, measure) -> side.measures().getOrDefault(measure, 0.0);
        String size = Weights.amountLearned(projection);
        String net = Weights.netLearned(projection);
        // Rounding adds noise to the size of the changes, so where they mostly go one way their signed mean says more.
        boolean oneWay =
                result.over(seed -> Math.abs(of.apply(seed.reference(), net)) / of.apply(seed.reference(), size))
                                .median()
                        > 0.5;
        String measure = oneWay ? net : size;
        double share = result.over(seed -> of.apply(seed.fixed(), measure) / of.apply(seed.reference(), measure))
                .median();
        if (share < LEAST_LEARNED) {
            alarm(
                    Finding.Kind.LOST_LEARNING,
                    Names.percent(Math.min(1, 1 - share)) + " of the learning in " + projection
                            + " is gone: its weights change by "
                            + Names.of(result.over(seed -> of.apply(seed.fixed(), measure))
                                    .median()) + " on average, against "
                            + Names.of(result.over(seed -> of.apply(seed.reference(), measure))
                                    .median()) + " in float.");
        }
    }

    private void timing(TimingDrift drift) {
        found.add(new Finding(
                Finding.Kind.TIMING_DRIFT,
                "The spike timing of " + drift.population() + " drifts steadily: " + drift.drifting() + " of "
                        + drift.active() + " active neurons "
                        + (drift.rate() > 0 ? "fall behind" : "run ahead of") + " float by "
                        + Names.of(1000 * Math.abs(drift.rate())) + " ms in each second, and by "
                        + Names.of(drift.lagSteps() * network.dtMs()) + " ms in the end, at intervals of "
                        + Names.of(drift.intervalSteps() * network.dtMs()) + " ms.",
                null,
                drift.lagSteps() > drift.intervalSteps() / 4));
    }
}
