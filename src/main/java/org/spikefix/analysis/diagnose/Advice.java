package org.spikefix.analysis.diagnose;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.run.Workers;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.io.Change;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.Text;
import org.spikefix.io.Names;

/** A change that restored the outcome when it was run, in all seeds and with the controls. */
public record Advice(String what, List<Change> changes, Spread outcome) {
    private static final int[] EXTRA_BITS = {2, 4, 8, 16, 30};
    private static final int[] RANGE_FACTORS = {2, 4, 16, 256};

    private record Idea(String what, List<Change> changes) {
        Idea and(Idea other) {
            return new Idea(
                    what.equals(other.what) ? what : what + " with " + other.what,
                    Stream.concat(changes.stream(), other.changes.stream()).toList());
        }
    }

    /** The least step that works on each ladder: more room, another rounding, and more bits with a wider range. */
    static List<Advice> find(Result result, List<Blame> blame, Judge judge, Workers workers) {
        Edits edits = new Edits(result.deployment(), result.audit());
        List<Suspect> guilty =
                blame.stream().filter(Blame::guilty).map(Blame::suspect).toList();
        Function<List<Idea>, Optional<Advice>> climb = ladder -> ladder.stream()
                .flatMap(idea -> edits
                        .apply(idea.changes())
                        .filter(deployment -> judge.keeps(judge.screen(deployment)) && judge.confirms(deployment))
                        .map(deployment -> new Advice(idea.what(), idea.changes(), judge.spread(deployment)))
                        .stream())
                .findFirst();
        List<List<Idea>> ladders = List.of(
                ladder(guilty, EXTRA_BITS.length, (suspect, rung) -> larger(suspect, rung, edits)),
                ladder(guilty, 2, (suspect, rung) -> otherRule(suspect, rung, edits)));
        List<Advice> found = workers.map("advice", ladders, climb).stream()
                .flatMap(Optional::stream)
                .toList();
        if (!found.isEmpty()) {
            return found;
        }
        // No suspect does it alone, or mending the guilty is not enough.
        List<Suspect> all = blame.stream().map(Blame::suspect).toList();
        return climb.apply(ladder(all, EXTRA_BITS.length, (suspect, rung) -> larger(suspect, rung, edits))).stream()
                .toList();
    }

    /** Each rung mends all the suspects at once; it is left out if there is nothing to try for one of them. */
    private static List<Idea> ladder(List<Suspect> suspects, int rungs, BiFunction<Suspect, Integer, Idea> remedy) {
        return IntStream.range(0, rungs)
                .mapToObj(rung -> suspects.stream()
                        .map(suspect -> remedy.apply(suspect, rung))
                        .toList())
                .filter(ideas -> ideas.stream().noneMatch(idea -> idea.changes().isEmpty()))
                .flatMap(ideas -> ideas.stream()
                        .collect(Collectors.toMap(Idea::what, idea -> idea, (a, b) -> a, LinkedHashMap::new))
                        .values()
                        .stream()
                        .reduce(Idea::and)
                        .stream())
                .toList();
    }

    private static Idea larger(Suspect suspect, int rung, Edits edits) {
        if (suspect instanceof Suspect.Range range) {
            int factor = RANGE_FACTORS[Math.min(rung, RANGE_FACTORS.length - 1)];
            return new Idea(factor + " times the " + range.name(), edits.stretch(range.key(), factor));
        }
        Quantity quantity = suspect instanceof Suspect.Width width ? width.quantity() : Quantity.WEIGHT;
        int bits = Math.min(Format.MAX_BITS, edits.bits(quantity) + EXTRA_BITS[rung]);
        return new Idea(bits + "-bit " + Suspect.plural(quantity), edits.widen(quantity, bits));
    }

    private static Idea otherRule(Suspect suspect, int rung, Edits edits) {
        if (suspect instanceof Suspect.Range range) {
            Quantity quantity = edits.audit().storage(range.key()).quantity();
            return new Idea("saturating " + Suspect.plural(quantity), edits.saturate(quantity));
        }
        // Constants and starting weights are rounded to nearest whatever the profile says.
        if (suspect instanceof Suspect.Width width
                && width.quantity() != Quantity.COEFFICIENT
                && (width.learns() || width.quantity() != Quantity.WEIGHT)) {
            Rounding rounding = rung == 0 ? Rounding.NEAREST : Rounding.STOCHASTIC;
            return new Idea(Names.of(rounding) + " " + width.name(), edits.round(width.quantity(), rounding));
        }
        return new Idea("", List.of());
    }

    /** The flags that apply it, ready for a shell. */
    public String flags() {
        return changes.stream()
                .map(change -> "--set " + Text.shellWord(change.toString()))
                .distinct()
                .collect(Collectors.joining(" "));
    }
}
