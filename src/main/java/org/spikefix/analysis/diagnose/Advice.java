package org.spikefix.analysis.diagnose;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Names;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Workers;

/** A change that restored the outcome when it was run, in all seeds and with the controls. */
public record Advice(Rewrite rewrite, Spread outcome) {
    private static final int[] EXTRA_BITS = {2, 4, 8, 16, 30};
    private static final int[] RANGE_FACTORS = {2, 4, 16, 256};

    /** The least step that works on each ladder: more room, another rounding, and more bits with a wider range. */
    static List<Advice> find(Result result, List<Blame> blame, Judge judge, Workers workers) {
        Arithmetic arithmetic = new Arithmetic(result.deployment(), result.audit());
        List<Suspect> guilty =
                blame.stream().filter(Blame::guilty).map(Blame::suspect).toList();
        Function<List<Rewrite>, Optional<Advice>> climb = ladder -> ladder.stream()
                .flatMap(idea -> result
                        .deployment()
                        .tryWith(idea)
                        .filter(deployment -> judge.confirms(deployment, Judge.ALONE))
                        .map(deployment -> new Advice(
                                idea, judge.audition(deployment, Judge.ALONE).outcome()))
                        .stream())
                .findFirst();
        List<List<Rewrite>> ladders = List.of(
                ladder(guilty, EXTRA_BITS.length, (suspect, rung) -> larger(suspect, rung, arithmetic)),
                ladder(guilty, 2, (suspect, rung) -> otherRule(suspect, rung, arithmetic)));
        List<Advice> found = workers.map("advice", ladders, climb).stream()
                .flatMap(Optional::stream)
                .toList();
        if (!found.isEmpty()) {
            return found;
        }
        // No suspect does it alone, or mending the guilty is not enough.
        List<Suspect> all = blame.stream().map(Blame::suspect).toList();
        return climb
                .apply(ladder(all, EXTRA_BITS.length, (suspect, rung) -> larger(suspect, rung, arithmetic)))
                .stream()
                .toList();
    }

    /** Each rung mends all the suspects at once; it is left out if there is nothing to try for one of them. */
    private static List<Rewrite> ladder(
            List<Suspect> suspects, int rungs, BiFunction<Suspect, Integer, Rewrite> remedy) {
        return IntStream.range(0, rungs)
                .mapToObj(rung -> suspects.stream()
                        .map(suspect -> remedy.apply(suspect, rung))
                        .toList())
                .filter(ideas -> ideas.stream().noneMatch(idea -> idea.flags().isEmpty()))
                .flatMap(ideas -> ideas.stream()
                        .collect(Collectors.toMap(Rewrite::sentence, idea -> idea, (a, b) -> a, LinkedHashMap::new))
                        .values()
                        .stream()
                        .reduce((a, b) -> a.then(b).saying(a.sentence() + " with " + b.sentence()))
                        .stream())
                .toList();
    }

    private static Rewrite larger(Suspect suspect, int rung, Arithmetic arithmetic) {
        if (suspect instanceof Suspect.Range range) {
            int factor = RANGE_FACTORS[Math.min(rung, RANGE_FACTORS.length - 1)];
            return arithmetic.stretch(range.key(), factor).saying(factor + " times the " + range.name());
        }
        Quantity quantity = suspect instanceof Suspect.Width width ? width.quantity() : Quantity.WEIGHT;
        int bits = Math.min(Format.MAX_BITS, arithmetic.precisions().bits(quantity) + EXTRA_BITS[rung]);
        return arithmetic.precisions().widen(quantity, bits);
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
