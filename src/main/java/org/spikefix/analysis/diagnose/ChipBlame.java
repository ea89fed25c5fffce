package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.chip.Fit;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Plan;
import org.spikefix.experiment.Experiment;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Names;
import org.spikefix.io.Unhandled;
import org.spikefix.network.ChipOnly;
import org.spikefix.network.Network;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * Blame on a real chip, whose widths cannot be varied. The way from the user's network to the chip is walked in float: through
 * each adaptation, then each constant as the image holds it. What is left is the arithmetic of the state.
 */
final class ChipBlame {
    private static final int MOST_CONSTANTS = 16;
    /** A smaller error is that of carrying a number from one unit to another. */
    private static final double EXACT = 1e-6;

    private ChipBlame() {}

    /** A suspect is all that differs between two deployments. */
    private record Step(Suspect suspect, Deployment before, Deployment after) {}

    static List<Blame> rank(Result result, Judge judge, Workers workers) {
        Deployment chip = result.deployment();
        Deployment adapted = chip.on(null);
        Plan plan = adapted.experiment().plan();
        Plan stored = Dequantised.plan(chip.compiled().image());
        List<Step> steps = adaptations(judge.reference(), chip);
        result.audit().parameters().stream()
                .filter(parameter -> Arithmetic.error(parameter) > EXACT)
                .sorted(Comparator.comparing(
                                (Audit.Parameter parameter) -> !parameter.name().equals(ConstantKey.WEIGHT))
                        .thenComparingDouble(parameter -> -Arithmetic.error(parameter)))
                .limit(MOST_CONSTANTS)
                .forEach(p -> steps.add(new Step(
                        new Suspect.Constant(p.owner(), p.name()),
                        adapted,
                        running(adapted, Dequantised.taking(plan, stored, p.owner(), p.name())))));
        Optional<Deployment> summed =
                chip.compiled().target().orders(chip.compiled().image()).map(orders -> chip.holding(orders.summed()));
        steps.add(new Step(new Suspect.State(), running(adapted, stored), summed.orElse(chip)));
        summed.ifPresent(before -> steps.add(new Step(new Suspect.Order(), before, chip)));
        boolean falseSuccess = result.verdict() == Verdict.FALSE_SUCCESS;
        return Blame.ranked(workers
                .map("blame", steps, step -> {
                    Judge own = judge.against(step.before());
                    return Blame.of(
                            step.suspect(),
                            step.after(),
                            own,
                            result,
                            falseSuccess && own.failedControls(step.before()).isEmpty());
                })
                .stream());
    }

    /** A remedy holds only for the network that it was made for, so each is tried on top of those before it. */
    private static List<Step> adaptations(Deployment original, Deployment chip) {
        List<Fit.Refusal> remedied = Adaptation.of(
                        original.source(),
                        original.experiment(),
                        chip.compiled().profile())
                .remedied();
        List<Step> steps = new ArrayList<>();
        List<String> changes = new ArrayList<>();
        Deployment before = original;
        Deployment after = remedied.isEmpty() || chip.compiled().target().sharesKernels()
                ? original
                : original.with(Rewrite.ofNetwork("", Network::unrolled));
        for (int k = 0; k < remedied.size(); k++) {
            Fit.Refusal refusal = remedied.get(k);
            Rewrite remedy = Objects.requireNonNull(refusal.remedy());
            after = after.with(remedy);
            changes.add(refusal.owner().name() + " (" + refusal.feature() + ": " + remedy.sentence() + ")");
            // A chip's own neurons run only in a network that is wholly that chip's, so those changes go together.
            if (k == remedied.size() - 1
                    || after.experiment().network().populations().stream()
                            .noneMatch(p -> p.neuron() instanceof ChipOnly)) {
                steps.add(new Step(new Suspect.Adapted(String.join(" and ", changes)), before, after));
                changes.clear();
                before = after;
            }
        }
        return steps;
    }

    /** In float, with numbers that no network gave. */
    static Deployment running(Deployment base, Plan plan) {
        Experiment same = base.experiment();
        return new Deployment(
                base.source(),
                new Experiment(same.network(), plan, same.inputs(), same.procedure(), same.probes(), same.terms()),
                null);
    }

    /** What a network would have to be trained under, for the chip to hold it as it is. */
    static List<String> limits(List<Blame> blame, Arithmetic arithmetic) {
        List<Blame> guilty = blame.stream().filter(Blame::guilty).toList();
        return (guilty.isEmpty()
                        ? blame.stream()
                                .sorted(Comparator.comparingDouble(one -> -one.harm()))
                                .limit(3)
                        : guilty.stream())
                .flatMap(one -> limits(one.suspect(), arithmetic))
                .distinct()
                .toList();
    }

    private static Stream<String> limits(Suspect suspect, Arithmetic arithmetic) {
        if (suspect instanceof Suspect.Adapted adapted) {
            return Stream.of("the adapted " + adapted.change());
        } else if (suspect instanceof Suspect.Constant constant
                && constant.key().equals(ConstantKey.WEIGHT)) {
            CodeBlock.Codes stored = arithmetic.deployment().compiled().image().links().stream()
                    .filter(block -> block.name().equals(constant.owner()))
                    .findFirst()
                    .orElseThrow()
                    .weights();
            DoubleSummaryStatistics span = IntStream.range(0, stored.codes().length)
                    .mapToDouble(stored::realised)
                    .summaryStatistics();
            // Fewer bits than the word has show as low bits that no weight uses.
            long grid =
                    Math.max(1, Long.lowestOneBit(Arrays.stream(stored.codes()).reduce(0, (a, b) -> a | b)));
            return Stream.of("weights of " + constant.owner() + " in steps of "
                    + Names.of(Math.abs(
                            grid * stored.scale().factor() * stored.format().unit()))
                    + (span.getMin() < span.getMax()
                            ? ", from " + Names.of(span.getMin()) + " to " + Names.of(span.getMax())
                            : ""));
        } else if (suspect instanceof Suspect.Constant constant) {
            return arithmetic.parameter(constant.owner(), constant.key()).stream()
                    .map(p -> p.owner() + "." + p.name() + " of " + Names.of(p.realised())
                            + (p.name().isDecay() ? " (" + Names.of(1 / (1 - p.realised())) + " steps)" : "")
                            + " in place of " + Names.of(p.asked()));
        } else if (suspect instanceof Suspect.Order) {
            return Stream.of(
                    "weights well below the threshold, or shorter steps, since a neuron is tested after each event");
        } else if (suspect instanceof Suspect.State) {
            return arithmetic.audit().variables().stream()
                    .filter(storage -> storage.quantity() == Quantity.MEMBRANE)
                    .limit(3)
                    .map(storage -> storage.key() + " in steps of " + Names.of(storage.unit()) + " from "
                            + Names.of(storage.low()) + " to " + Names.of(storage.high()) + ", rounded "
                            + Names.of(storage.format().rounding()));
        }
        throw new Unhandled(suspect);
    }
}
