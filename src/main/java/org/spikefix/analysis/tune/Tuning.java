package org.spikefix.analysis.tune;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.spikefix.analysis.compare.Difference;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.ObservedRun;
import org.spikefix.analysis.compare.Score;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Stats;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.network.Draws;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * A tuned network, and what it gives on samples or seeds that played no part in tuning it.
 *
 * @param tuned the adapted network as it was, unless tuning {@code helped}
 * @param unseen says what the three outcomes were measured on
 * @param difference of {@code after} from float
 */
public record Tuning(
        Deployment tuned,
        boolean helped,
        List<String> changes,
        String measure,
        Spread reference,
        Spread before,
        Spread after,
        String unseen,
        Difference difference) {
    public static final int USUAL_SEEDS = 5;

    /** Far from the seeds that comparisons use. */
    static final int FIRST_SEED = 1_000_001;

    /** One sample in so many is kept back. */
    private static final int HELD_OUT = 4;

    private static final int LEAST_SAMPLES = 2 * HELD_OUT;
    private static final double WORST = 2;

    /** It implies {@code --adapt}. A network that is no classifier is judged on seeds 1 to {@code seeds}. */
    public static Tuning of(Source given, String profile, int seeds, Workers offered) {
        if (given.image() != null) {
            throw new BadInputException(
                    given.file() + ": is already compiled; tune the config or graph that it came from");
        }
        Source source = given.adapting(true);
        Deployment reference = Deployment.of(source, null);
        Candidate before = Candidate.of(source, Adaptation.of(source, reference.experiment(), source.profile(profile)));
        Workers workers =
                offered.holding(Math.max(reference.bytes(), before.deployment().bytes()));
        return reference.experiment().protocol() instanceof Classification classifier
                ? classifier(reference, before, classifier, workers)
                : network(reference, before, seeds, workers);
    }

    private static Tuning classifier(
            Deployment reference, Candidate before, Classification classifier, Workers workers) {
        int count = classifier.trials();
        if (count < LEAST_SAMPLES) {
            throw new BadInputException("tune: needs at least " + LEAST_SAMPLES
                    + " samples, and works best with a few hundred; give --samples FILE");
        }
        // In a random order, since files are often sorted by class.
        int[] order = new Draws(FIRST_SEED, "held out").permutation(count);
        int[] unseen = Arrays.stream(order, 0, count / HELD_OUT).sorted().toArray();
        Function<Deployment, ObservedRun> run =
                deployment -> ObservedRun.of(ClassifierTuner.some(deployment, unseen), 1);
        ObservedRun wanted = run.apply(reference);
        Candidate tuned = new ClassifierTuner(
                        reference.source(),
                        reference.experiment(),
                        before.image().profile(),
                        Arrays.stream(order, count / HELD_OUT, count).sorted().toArray(),
                        workers)
                .tune()
                .withUnits();
        List<ObservedRun> runs = workers.map("unseen samples", List.of(before.deployment(), tuned.deployment()), run);
        double[] truth = series(wanted, classifier.hasLabels() ? "label" : "answer");
        Function<ObservedRun, double[]> correct = one -> {
            double[] answers = series(one, "answer");
            return IntStream.range(0, truth.length)
                    .mapToDouble(k -> Double.compare(answers[k], truth[k]) == 0 ? 1 : 0)
                    .toArray();
        };
        Function<ObservedRun, Spread> share = one -> new Spread(new double[] {Stats.mean(correct.apply(one))});
        ToDoubleFunction<ObservedRun> divergence = one -> ClassifierTuner.divergence(
                ClassifierTuner.scores(wanted.run()), ClassifierTuner.scores(one.run()), unseen.length);
        double gain =
                share.apply(runs.get(1)).median() - share.apply(runs.get(0)).median();
        boolean helped = gain > 0
                || (gain == 0 && divergence.applyAsDouble(runs.get(1)) < divergence.applyAsDouble(runs.get(0)));
        ObservedRun after = runs.get(helped ? 1 : 0);
        Difference difference = Difference.ofSamples(
                correct.apply(wanted),
                correct.apply(after),
                reference.experiment().outcome().tolerance()
                        * share.apply(wanted).median());
        return of(
                helped ? tuned : pinned(before),
                helped,
                classifier.hasLabels() ? "accuracy" : "answers as in float",
                List.of(share.apply(wanted), share.apply(runs.get(0)), share.apply(after)),
                unseen.length + " of the " + count + " samples",
                difference);
    }

    private static double[] series(ObservedRun run, String name) {
        return Objects.requireNonNull(run.run().measures().series().get(name));
    }

    private static Tuning network(Deployment reference, Candidate before, int seeds, Workers workers) {
        Experiment experiment = reference.experiment();
        Judge judge = new Judge(reference, 1, Seeds.exactly(seeds));
        Judgement was = judge.decide(before.deployment(), workers);
        if (was.basis() == Judgement.Basis.NOTHING) {
            throw new BadInputException("tune: there is nothing to keep, since " + was.reason());
        }
        int steps = reference.run(FIRST_SEED).spikes().steps();
        Candidate tuned = new NetworkTuner(
                        reference.source(), experiment, before.image().profile(), workers)
                .tune(steps)
                .withUnits();
        Judgement is = judge.decide(tuned.deployment(), workers);
        boolean helped = !tuned.changes().equals(before.changes())
                && gap(is) <= gap(was)
                && is.fixedFailures().size() <= was.fixedFailures().size() + (gap(is) < gap(was) / 2 ? 1 : 0)
                && judge.failedControls(tuned.deployment()).isEmpty();
        Judgement after = helped ? is : was;
        return of(
                helped ? tuned : pinned(before),
                helped,
                experiment.outcome().measure(),
                List.of(was.reference(), was.outcome(), after.outcome()),
                after.basis() == Judgement.Basis.ONE_RUN
                        ? "its one run, since no seed changes it"
                        : seeds == 1 ? "seed 1" : "seeds 1 to " + seeds,
                after.difference());
    }

    private static double gap(Judgement judgement) {
        double gap =
                Math.abs(judgement.outcome().median() - judgement.reference().median());
        return Double.isNaN(gap) ? Double.POSITIVE_INFINITY : gap;
    }

    private static Candidate pinned(Candidate adapted) {
        return adapted.withRangesOf(adapted.deployment()).withUnits();
    }

    private static Tuning of(
            Candidate result,
            boolean helped,
            String measure,
            List<Spread> outcomes,
            String unseen,
            Difference difference) {
        return new Tuning(
                result.deployment(),
                helped,
                result.changes(),
                measure,
                outcomes.get(0),
                outcomes.get(1),
                outcomes.get(2),
                unseen,
                difference);
    }

    /** Between two runs of one seed, as a share of a typical outcome. */
    static double distance(Experiment experiment, Score wanted, Score got, double typical) {
        double distance = experiment.outcome().measure().equals(Score.TRACE_ERROR)
                ? Judgement.of(experiment, List.of(wanted), List.of(got), Seeds.exactly(1))
                        .outcome()
                        .median()
                : Double.compare(wanted.value(), got.value()) == 0
                        ? 0
                        : Math.abs(got.value() - wanted.value()) / typical;
        // It goes on rising beyond the whole outcome, so that a search can find its way back from there.
        return got.runaway() != null || !Double.isFinite(distance)
                ? WORST
                : distance <= 1 ? distance : WORST - 1 / distance;
    }
}
