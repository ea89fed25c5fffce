package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * What one suspect does to the outcome while everything else is as good as float.
 *
 * @param harm its difference from float, as a share of the float median
 */
public record Blame(Suspect suspect, Spread outcome, double harm, boolean guilty) {
    private static final int HEADROOM = 64;
    private static final int MOST_RANGES = 4;
    private static final int MOST_LAYERS = 16;

    /** For a generic profile: the guilty first, then by harm; after them the layers and terms of the guilty, in the same order. */
    static List<Blame> rank(Result result, Judge judge, Workers workers) {
        Arithmetic arithmetic = new Arithmetic(result.deployment(), result.audit());
        List<Variables.Key> overflowed = result.counters().stream()
                .filter(counter -> counter.tally().overflows() > 0)
                .sorted(Comparator.comparingLong(counter -> -counter.tally().overflows()))
                .map(Backend.Counter::key)
                .toList();
        List<Suspect> suspects = new ArrayList<>();
        arithmetic.quantities().stream()
                .filter(quantity -> arithmetic.precisions().bits(quantity) < Format.MAX_BITS)
                .map(arithmetic::suspect)
                .forEach(suspects::add);
        if (suspects.contains(new Suspect.Width(Quantity.WEIGHT, true))) {
            suspects.add(new Suspect.Start());
        }
        overflowed.stream().limit(MOST_RANGES).map(Suspect.Range::new).forEach(suspects::add);
        boolean falseSuccess = result.verdict() == Verdict.FALSE_SUCCESS;
        List<Blame> tried = workers
                .map("blame", suspects, suspect -> alone(suspect, arithmetic, overflowed)
                        .map(deployment -> of(suspect, deployment, judge, result, falseSuccess)))
                .stream()
                .flatMap(Optional::stream)
                .toList();
        List<Blame> ranked = ranked(tried.stream().map(blame -> lessStart(blame, tried)));
        List<Suspect.Layer> layers = ranked.stream()
                .filter(Blame::guilty)
                .flatMap(blame -> layers(blame.suspect, arithmetic))
                .limit(MOST_LAYERS)
                .toList();
        Overrides overrides = new Overrides(arithmetic.deployment().experiment().network());
        Stream<Blame> within = workers
                .map("layers", layers, layer -> alone(layer.width(), arithmetic, overflowed)
                        .flatMap(narrow -> narrow.tryWith(layers(layer.width(), arithmetic)
                                .filter(other -> !other.equals(layer))
                                .map(other -> overrides.bits(
                                        other.owner(), layer.width().quantity(), Format.MAX_BITS))
                                .reduce(Rewrite.NONE, Rewrite::then)))
                        .map(deployment -> of(layer, deployment, judge, result, falseSuccess)))
                .stream()
                .flatMap(Optional::stream);
        Stream<Blame> terms = ranked.stream()
                .filter(blame -> blame.guilty
                        && result.deployment().experiment().network().hasEquations())
                .flatMap(blame -> blame.suspect instanceof Suspect.Width width
                        ? alone(width, arithmetic, overflowed)
                                .flatMap(narrow -> TermBlame.find(width, narrow, judge, result, workers))
                                .stream()
                        : Stream.empty());
        return Stream.concat(ranked.stream(), ranked(Stream.concat(within, terms)).stream())
                .toList();
    }

    static List<Blame> ranked(Stream<Blame> all) {
        return all.sorted(
                        Comparator.comparing((Blame blame) -> !blame.guilty).thenComparingDouble(blame -> -blame.harm))
                .toList();
    }

    /** Tries a deployment in which only the suspect differs from the judge's float side; {@code whole} has all suspects at once. */
    static Blame of(Suspect suspect, Deployment deployment, Judge judge, Result whole, boolean withControls) {
        Judgement seen = judge.cleared(deployment).orElseGet(() -> judge.decide(deployment, Judge.ALONE));
        // Among several suspects one may look lost by chance, so without proof it must account for half of the loss.
        boolean harmful = seen.verdict() == Verdict.LOST
                || (seen.looksLost() && 2 * seen.harm() >= whole.judgement().harm());
        return new Blame(
                suspect,
                seen.outcome(),
                seen.harm(),
                harmful || (withControls && !judge.failedControls(deployment).isEmpty()));
    }

    /** The parts that share a width, if there are several. */
    private static Stream<Suspect.Layer> layers(Suspect suspect, Arithmetic arithmetic) {
        List<Suspect.Layer> all = !(suspect instanceof Suspect.Width width)
                ? List.of()
                : arithmetic.deployment().experiment().plan().blocks().stream()
                        .filter(block -> block.uses(width.quantity()))
                        .map(block -> new Suspect.Layer(width, block.name()))
                        .toList();
        return all.size() > 1 ? all.stream() : Stream.empty();
    }

    /** Narrow changes cannot be had without narrow starting weights, so the harm of those is taken off. */
    private static Blame lessStart(Blame blame, List<Blame> all) {
        boolean changes = blame.suspect instanceof Suspect.Width width && width.learns();
        return all.stream()
                .filter(start -> changes && start.suspect instanceof Suspect.Start && start.guilty)
                .findFirst()
                .map(start -> new Blame(
                        blame.suspect,
                        blame.outcome,
                        Math.max(0, blame.harm - start.harm),
                        blame.harm > 2 * start.harm))
                .orElse(blame);
    }

    private static Optional<Deployment> alone(Suspect suspect, Arithmetic arithmetic, List<Variables.Key> overflowed) {
        List<Rewrite> changes = new ArrayList<>();
        for (Quantity quantity : arithmetic.quantities()) {
            if (!suspect.equals(arithmetic.suspect(quantity))) {
                changes.add(arithmetic.precisions().widen(quantity, Format.MAX_BITS));
            }
        }
        for (Variables.Key key : overflowed) {
            Quantity quantity = arithmetic.audit().storage(key).quantity();
            if (suspect.equals(new Suspect.Range(key))) {
                changes.add(arithmetic.stretch(key, 1));
            } else if (suspect.equals(arithmetic.suspect(quantity))) {
                // The same grid, with more bits above it.
                changes.add(arithmetic
                        .precisions()
                        .widen(
                                quantity,
                                Math.min(
                                        Format.MAX_BITS,
                                        arithmetic.precisions().bits(quantity)
                                                + Integer.numberOfTrailingZeros(HEADROOM))));
                arithmetic.audit().variables().stream()
                        .filter(storage -> storage.quantity() == quantity)
                        .forEach(storage -> changes.add(arithmetic.stretch(storage.key(), HEADROOM)));
            } else {
                changes.add(arithmetic.stretch(key, HEADROOM));
            }
        }
        return arithmetic
                .deployment()
                .tryWith(changes.stream().reduce(Rewrite.NONE, Rewrite::then))
                .map(wide -> suspect instanceof Suspect.Start ? withStartOf(arithmetic.deployment(), wide) : wide);
    }

    private static Deployment withStartOf(Deployment narrow, Deployment wide) {
        Image image = wide.compiled().image();
        List<CodeBlock> links = new ArrayList<>();
        for (CodeBlock block : image.links()) {
            CodeBlock coarse = narrow.compiled().image().links().get(links.size());
            Map<ConstantKey, CodeBlock.Codes> constants = new LinkedHashMap<>(block.constants());
            for (ConstantKey name : List.of(ConstantKey.WEIGHT, ConstantKey.LOWER, ConstantKey.UPPER)) {
                constants.computeIfPresent(
                        name,
                        (key, fine) -> new CodeBlock.Codes(
                                fine.format(),
                                Arrays.stream(coarse.constant(key).codes())
                                        .map(code -> fine.format()
                                                .code(coarse.constant(key)
                                                        .format()
                                                        .value(code)))
                                        .toArray()));
            }
            links.add(new CodeBlock(block.name(), block.variables(), constants));
        }
        return wide.running(image.with(image.groups(), links), "with the starting weights of " + narrow.arithmetic());
    }
}
