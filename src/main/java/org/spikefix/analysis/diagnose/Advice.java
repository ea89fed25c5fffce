package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Names;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * A change that restored the outcome when it was run: in the seeds that chose it, with the controls, and in fresh ones.
 *
 * @param sure false where it lies within the tolerance, but the seeds or samples that were given cannot prove that
 */
public record Advice(Rewrite rewrite, Spread outcome, boolean sure) {
    private static final int[] FRESH_SEEDS = {3, 10};
    private static final double[] HEADROOMS = {2, 1.1};
    private static final int[] EXTRA_BITS = {2, 4, 8, 16, 30};
    private static final int[] RANGE_FACTORS = {2, 4, 16, 256};

    /** The least step that works on each ladder. What costs no hardware comes first: other ranges, then another width or rounding. */
    static List<Advice> find(Result result, List<Blame> blame, Judge judge, Workers workers) {
        Arithmetic arithmetic = new Arithmetic(result.deployment(), result.audit());
        List<Suspect> all = blame.stream()
                .map(Blame::suspect)
                .filter(suspect -> !(suspect instanceof Suspect.Layer))
                .toList();
        List<Suspect> guilty = blame.stream()
                .filter(Blame::guilty)
                .map(Blame::suspect)
                .filter(all::contains)
                .toList();
        List<Suspect> layers = blame.stream()
                .filter(Blame::guilty)
                .map(Blame::suspect)
                .filter(Suspect.Layer.class::isInstance)
                .toList();
        Function<List<Suspect>, List<Rewrite>> growing =
                suspects -> ladder(suspects, EXTRA_BITS.length, (suspect, rung) -> larger(suspect, rung, arithmetic));
        List<List<Rewrite>> ladders = List.of(
                narrower(result, guilty.isEmpty() ? all : guilty, arithmetic),
                blame.size() - all.size() > layers.size() ? growing.apply(layers) : List.of(),
                growing.apply(guilty),
                ladder(guilty, 2, (suspect, rung) -> otherRule(suspect, rung, arithmetic)));
        List<Advice> found =
                workers.map("advice", ladders, ladder -> climb(ladder, result.deployment(), judge)).stream()
                        .flatMap(Optional::stream)
                        .toList();
        // No suspect does it alone, or mending the guilty is not enough.
        return !found.isEmpty()
                ? found
                : climb(growing.apply(all), result.deployment(), judge).stream().toList();
    }

    /** The first idea that is sure to keep the outcome; failing that, the first that looks as if it did. */
    static Optional<Advice> climb(List<Rewrite> ideas, Deployment deployment, Judge judge) {
        List<Supplier<Optional<Advice>>> unproven = new ArrayList<>();
        for (Rewrite idea : ideas) {
            Deployment changed = deployment.tryWith(idea).orElse(null);
            if (changed != null) {
                Judgement seen = judge.audition(changed, Judge.ALONE);
                boolean sure = seen.verdict() == Verdict.KEPT;
                Supplier<Optional<Advice>> confirmed = () -> Optional.of(new Advice(idea, seen.outcome(), sure))
                        .filter(advice -> judge.failedControls(changed).isEmpty()
                                && (seen.basis() != Judgement.Basis.SEEDS || holdsAfresh(changed, judge)));
                if (sure && confirmed.get().isPresent()) {
                    return confirmed.get();
                } else if (seen.verdict() == Verdict.UNDECIDED
                        && seen.basis() != Judgement.Basis.NOTHING
                        && seen.difference().looksKept()) {
                    unproven.add(confirmed);
                }
            }
        }
        return unproven.stream().map(Supplier::get).flatMap(Optional::stream).findFirst();
    }

    /** The best of many tries flatters, so it is run on seeds that chose nothing. One bad seed among few calls for more. */
    private static boolean holdsAfresh(Deployment changed, Judge judge) {
        return Arrays.stream(FRESH_SEEDS)
                .anyMatch(count -> !judge.over(judge.seeds().most() + 1, Seeds.exactly(count))
                        .judge(changed, count)
                        .looksLost());
    }

    /** Fits the ranges that are far too wide to what float reaches, and doubles those that are too small. */
    private static List<Rewrite> narrower(Result result, List<Suspect> suspects, Arithmetic arithmetic) {
        Map<Variables.Key, Double> peaks = Findings.wideRanges(result);
        peaks.keySet().removeIf(key -> {
            Quantity quantity = arithmetic.audit().storage(key).quantity();
            return !suspects.contains(arithmetic.suspect(quantity))
                    && !(quantity == Quantity.WEIGHT && suspects.contains(new Suspect.Start()));
        });
        return peaks.isEmpty()
                ? List.of()
                : Arrays.stream(HEADROOMS)
                        .mapToObj(headroom -> together(Stream.concat(
                                        peaks.entrySet().stream().map(peak -> arithmetic
                                                .precisions()
                                                .range(
                                                        peak.getKey(),
                                                        arithmetic
                                                                .audit()
                                                                .storage(peak.getKey())
                                                                .quantity(),
                                                        Math.scalb(2.0, Math.getExponent(headroom * peak.getValue())))),
                                        suspects.stream()
                                                .filter(Suspect.Range.class::isInstance)
                                                .map(range -> larger(range, 1, arithmetic)))
                                .toList()))
                        .flatMap(Optional::stream)
                        .toList();
    }

    static Optional<Rewrite> together(List<Rewrite> ideas) {
        return ideas.stream()
                .collect(Collectors.toMap(Rewrite::sentence, idea -> idea, (a, b) -> a, LinkedHashMap::new))
                .values()
                .stream()
                .reduce((a, b) -> a.then(b).saying(a.sentence() + " with " + b.sentence()));
    }

    /** Each rung mends all the suspects at once; it is left out if there is nothing to try for one of them. */
    private static List<Rewrite> ladder(
            List<Suspect> suspects, int rungs, BiFunction<Suspect, Integer, Rewrite> remedy) {
        return IntStream.range(0, rungs)
                .mapToObj(rung -> suspects.stream()
                        .map(suspect -> remedy.apply(suspect, rung))
                        .toList())
                .filter(ideas -> ideas.stream().noneMatch(idea -> idea.flags().isEmpty()))
                .flatMap(ideas -> together(ideas).stream())
                .toList();
    }

    private static Rewrite larger(Suspect suspect, int rung, Arithmetic arithmetic) {
        if (suspect instanceof Suspect.Range range) {
            int factor = RANGE_FACTORS[Math.min(rung, RANGE_FACTORS.length - 1)];
            return arithmetic.stretch(range.key(), factor).saying(factor + " times the " + range.name());
        }
        Quantity quantity = suspect instanceof Suspect.Width width
                ? width.quantity()
                : suspect instanceof Suspect.Layer layer ? layer.width().quantity() : Quantity.WEIGHT;
        int bits = Math.min(Format.MAX_BITS, arithmetic.precisions().bits(quantity) + EXTRA_BITS[rung]);
        return suspect instanceof Suspect.Layer layer
                ? new Overrides(arithmetic.deployment().experiment().network()).bits(layer.owner(), quantity, bits)
                : arithmetic.precisions().widen(quantity, bits);
    }

    private static Rewrite otherRule(Suspect suspect, int rung, Arithmetic arithmetic) {
        if (suspect instanceof Suspect.Range range) {
            Quantity quantity = arithmetic.audit().storage(range.key()).quantity();
            return arithmetic.precisions().saturate(quantity);
        }
        // Constants and starting weights are rounded to nearest whatever the profile says.
        if (suspect instanceof Suspect.Width width
                && width.quantity() != Quantity.COEFFICIENT
                && (width.learns() || width.quantity() != Quantity.WEIGHT)) {
            Rounding rounding = rung == 0 ? Rounding.NEAREST : Rounding.STOCHASTIC;
            return arithmetic
                    .precisions()
                    .round(width.quantity(), rounding)
                    .saying(Names.of(rounding) + " " + width.name());
        }
        return Rewrite.NONE;
    }
}
