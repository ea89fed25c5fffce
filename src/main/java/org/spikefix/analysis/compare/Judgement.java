package org.spikefix.analysis.compare;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Phases;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;

/**
 * Whether an arithmetic keeps the float outcome, from the runs of the same seeds on both sides.
 *
 * @param reason why it is undecided and what would decide it, or what overruled the interval; else empty
 * @param open whether more seeds could change it
 * @param floatFailures the places of the seeds that failed outright in float; so is {@code fixedFailures}
 */
public record Judgement(
        Difference difference,
        Basis basis,
        String reason,
        boolean open,
        Spread reference,
        Spread outcome,
        List<Integer> floatFailures,
        List<Integer> fixedFailures) {
    /** A seed has failed outright if its outcome is off the float median by more than this factor. */
    private static final double FAILURE = 4;

    /** What the pairs are. */
    public enum Basis {
        SEEDS,
        /** A classifier's. */
        SAMPLES,
        /** The seed changes nothing. */
        ONE_RUN,
        /** Float has no outcome to keep. */
        NOTHING
    }

    /** {@code seeds} says whether these seeds are all that there will be. */
    public static Judgement of(Experiment experiment, List<Score> reference, List<Score> fixed, Seeds seeds) {
        boolean repeats = fixed.size() > 1
                && Stream.of(reference, fixed).allMatch(side -> side.stream().allMatch(side.get(0)::repeats));
        return of(experiment, reference, fixed, seeds, repeats);
    }

    static Judgement of(Experiment experiment, List<Score> reference, List<Score> fixed, Seeds seeds, boolean repeats) {
        double[] wanted = reference.stream().mapToDouble(Score::value).toArray();
        double[] got = IntStream.range(0, wanted.length)
                .mapToDouble(k -> fixed.get(k).against(reference.get(k)))
                .toArray();
        double tolerance = experiment.outcome().tolerance();
        double margin = Score.isTraced(experiment) ? tolerance : Difference.margin(wanted, tolerance);
        boolean samples = classifies(experiment, reference) && classifies(experiment, fixed);
        Difference difference = samples
                ? Difference.ofSamples(Answers.correct(answers(reference)), Answers.correct(answers(fixed)), margin)
                : repeats
                        ? Difference.ofOnlyRun(wanted[0], got[0], margin)
                        : Difference.ofSeeds(wanted, got, margin, seeds.look());
        Basis basis = samples ? Basis.SAMPLES : repeats ? Basis.ONE_RUN : Basis.SEEDS;
        double typical = Score.isTraced(experiment) ? 0 : Stats.median(wanted);
        Judgement plain = new Judgement(
                difference,
                basis,
                "",
                false,
                new Spread(wanted),
                new Spread(got),
                failures(reference, wanted, typical, margin),
                failures(fixed, got, typical, margin));
        Optional<String> nothing = emptiness(experiment, reference);
        if (nothing.isPresent()) {
            return plain.withNothingToKeep(nothing.get(), experiment, seeds);
        }
        return plain.afterRunaways(reference, fixed).orElseGet(() -> plain.weighed(reference, fixed, seeds));
    }

    private static boolean classifies(Experiment experiment, List<Score> runs) {
        return experiment.outcome().measure().equals("accuracy")
                && runs.stream().allMatch(run -> run.answers() != null);
    }

    private static List<Answers> answers(List<Score> runs) {
        return runs.stream().flatMap(run -> Stream.ofNullable(run.answers())).toList();
    }

    private static List<Integer> failures(List<Score> runs, double[] values, double typical, double margin) {
        return IntStream.range(0, values.length)
                .filter(k -> runs.get(k).runaway() != null
                        || Double.isNaN(values[k])
                        || (typical != 0
                                && Math.abs(values[k] - typical) > margin
                                && (values[k] / typical < 1 / FAILURE || values[k] / typical > FAILURE)))
                .boxed()
                .toList();
    }

    /** Why some float runs give nothing to judge by, if that is so. */
    public static Optional<String> emptiness(Experiment experiment, List<Score> runs) {
        List<String> runaways =
                runs.stream().map(Score::runaway).filter(Objects::nonNull).toList();
        String measure = experiment.outcome().measure();
        double median = new Spread(runs.stream().mapToDouble(Score::value).toArray()).median();
        if (2 * runaways.size() > runs.size()) {
            return Optional.of("float was stopped by " + runaways.get(0));
        } else if (Score.isTraced(experiment)) {
            return Optional.empty();
        } else if (runs.stream().noneMatch(Score::fired)
                && (experiment.protocol() instanceof Phases || !(Math.abs(median) > 0))) {
            return Optional.of("no neuron fires in float"
                    + (experiment.inputs().isEmpty() && answers(runs).isEmpty()
                            ? ", and there is no input; see --input and --samples"
                            : "; name its variables under 'record' to have their traces compared"));
        } else if (classifies(experiment, runs) && answers(runs).stream().allMatch(Answers::atChance)) {
            return Optional.of("float's accuracy of " + Names.of(median) + " is no better than chance ("
                    + Names.of(answers(runs).get(0).chance()) + "); mend the float network first");
        } else if (median == 0) {
            return Optional.of("float's " + measure + " is 0; choose another outcome.measure");
        }
        return Double.isNaN(median)
                ? Optional.of("float gives no " + measure
                        + (Stats.defined(runs.stream().mapToDouble(Score::value).toArray())
                                                .count()
                                        > 0
                                ? " in most seeds"
                                : experiment.protocol() instanceof Classification ? "; give --labels" : ""))
                : Optional.empty();
    }

    /** A count that is 0 in float is still lost where fixed point clearly has some. */
    private Judgement withNothingToKeep(String why, Experiment experiment, Seeds seeds) {
        boolean zero =
                reference.median() == 0 && !experiment.outcome().measure().equals("accuracy");
        if (zero && difference.verdict() == Verdict.LOST) {
            return this;
        }
        // Float may only have been unlucky in its first seeds.
        boolean more = basis == Basis.SEEDS && reference.values().length < Math.min(seeds.most(), Seeds.FEWEST_TO_KEEP);
        return new Judgement(
                difference.judged(Verdict.UNDECIDED),
                Basis.NOTHING,
                why,
                more,
                reference,
                outcome,
                floatFailures,
                fixedFailures);
    }

    /** A run that was stopped has no outcome that could be averaged away. */
    private Optional<Judgement> afterRunaways(List<Score> floats, List<Score> fixed) {
        long inFloat = floats.stream().filter(run -> run.runaway() != null).count();
        long inFixed = fixed.stream().filter(run -> run.runaway() != null).count();
        String of = " of " + fixed.size() + (fixed.size() == 1 ? " seed" : " seeds");
        if (inFloat > 0 && difference.verdict() != Verdict.LOST) {
            return Optional.of(ruled(
                    Verdict.UNDECIDED,
                    "float itself runs away in " + inFloat + of + "; mend that, or raise runaway_hz",
                    false));
        }
        return inFloat == 0 && inFixed > 0
                ? Optional.of(ruled(Verdict.LOST, "it runs away in " + inFixed + of + ", and float in none", false))
                : Optional.empty();
    }

    private Judgement weighed(List<Score> floats, List<Score> fixed, Seeds seeds) {
        int n = fixed.size();
        boolean same = IntStream.range(0, n)
                .allMatch(k -> basis == Basis.SAMPLES
                        ? answers(floats).get(k).equalShare(answers(fixed).get(k)) == 1
                        : floats.get(k).fired()
                                && floats.get(k).spikes() == fixed.get(k).spikes()
                                && pairKeeps(k));
        if (same) {
            return ruled(
                    Verdict.KEPT,
                    difference.verdict() == Verdict.KEPT
                            ? ""
                            : basis == Basis.SAMPLES ? "every answer is the same" : "every spike is the same",
                    false);
        } else if (basis == Basis.SEEDS
                && n < seeds.most()
                && difference.verdict() != Verdict.UNDECIDED
                && n < fewest()) {
            return ruled(Verdict.UNDECIDED, "too few seeds have run", true);
        } else if (difference.verdict() != Verdict.UNDECIDED) {
            return this;
        }
        return ruled(Verdict.UNDECIDED, whatWouldDecide(), basis == Basis.SEEDS && n < seeds.most());
    }

    /** While seeds may be added, one or two decide nothing. */
    private int fewest() {
        return difference.verdict() == Verdict.LOST ? 3 : Seeds.FEWEST_TO_KEEP;
    }

    private String whatWouldDecide() {
        double needed = difference.pairs() == 1 ? Seeds.FEWEST_TO_KEEP : difference.pairsToDecide();
        if (basis == Basis.SEEDS && difference.pairs() == 1) {
            return "one seed cannot tell rounding from chance; leave out --seeds, or give " + Names.of(needed)
                    + " or more";
        } else if (Math.max(-difference.low(), difference.high()) <= difference.margin()) {
            return "most seeds keep it, but a few fail by so much that the mean difference may lie beyond the tolerance; more --seeds show how often";
        }
        return "the interval reaches across the tolerance; "
                + (!(needed <= (basis == Basis.SAMPLES ? 1e6 : Experiment.MAX_SEEDS))
                        ? "the difference lies so near it that only another outcome.tolerance would decide"
                        : basis == Basis.SAMPLES
                                ? "about " + Names.of(needed) + " samples would decide"
                                : "about --seeds " + Names.of(needed) + " would decide");
    }

    private Judgement ruled(Verdict verdict, String why, boolean more) {
        return new Judgement(
                difference.judged(verdict), basis, why, more, reference, outcome, floatFailures, fixedFailures);
    }

    /** Whether the pair in this place differs by no more than the tolerance. */
    public boolean pairKeeps(int place) {
        return Math.abs(Difference.between(reference.values()[place], outcome.values()[place], difference.margin()))
                <= difference.margin();
    }

    public Verdict verdict() {
        return difference.verdict();
    }

    /** Lost, or undecided with a difference beyond the tolerance. */
    public boolean looksLost() {
        return verdict() == Verdict.LOST
                || (verdict() == Verdict.UNDECIDED && basis != Basis.NOTHING && !difference.looksKept());
    }

    /** Kept, or within the tolerance where the seeds or samples that were given are too few to prove it. */
    public boolean passes(Seeds seeds) {
        boolean unprovable = basis == Basis.SAMPLES || (basis == Basis.SEEDS && seeds.most() < Seeds.FEWEST_TO_KEEP);
        return verdict() == Verdict.KEPT
                || (verdict() == Verdict.UNDECIDED && unprovable && difference.looksKept() && fixedFailures.isEmpty());
    }

    /** The difference as a share of the float median. */
    public double harm() {
        double share = Math.abs(difference.estimate() / (reference.median() == 0 ? 1 : reference.median()));
        return Double.isFinite(share) ? share : 1;
    }
}
