package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Plan;
import org.spikefix.run.Workers;

/**
 * Why one profile differs from float, and what to change.
 *
 * @param findings alarms first, the likeliest cause at their head
 * @param blame empty if it was not run
 * @param limits what to retrain under, where a real chip fails and there is no advice; else empty
 * @param nudged for a lost outcome that no seed changes, that of float with its constants barely moved; else NaN
 */
public record Diagnosis(
        List<Finding> findings, List<Blame> blame, List<Advice> advice, List<String> limits, double nudged) {
    /** The share by which a nudge moves weights and biases: far less than any chip rounds them. */
    public static final double NUDGE = 1e-6;

    /** When to make the further runs that blame and advice need. */
    public enum Depth {
        /** Where the outcome is lost, or looks so. */
        AUTO,
        ALWAYS,
        NEVER
    }

    public static Diagnosis of(Result result, Judge judge, Depth depth, Workers workers) {
        Arithmetic arithmetic = new Arithmetic(result.deployment(), result.audit());
        boolean failed = result.looksFailed();
        boolean compiled = result.deployment().compiled().origin().isEmpty();
        boolean deep = compiled && (depth == Depth.ALWAYS || (depth == Depth.AUTO && failed));
        // A suspect gets no more seeds than it took to see the loss.
        int seeds = result.seeds().size();
        Judge trial =
                judge.over(1, new Seeds(Math.max(judge.seeds().least(), Math.min(seeds, Seeds.FEWEST_TO_KEEP)), seeds));
        List<Blame> blame = !deep
                ? List.of()
                : arithmetic.isGeneric() ? Blame.rank(result, trial, workers) : ChipBlame.rank(result, trial, workers);
        List<Advice> advice = !(deep && failed)
                ? List.of()
                : arithmetic.isGeneric()
                        ? Advice.find(result, blame, judge, workers)
                        : new ChipAdvice(arithmetic, judge, workers).find(blame);
        return new Diagnosis(
                findings(result, blame, arithmetic),
                blame,
                advice,
                deep && result.verdict().isFailure() && advice.isEmpty() && !arithmetic.isGeneric()
                        ? ChipBlame.limits(blame, arithmetic)
                        : List.of(),
                deep && failed && result.judgement().basis() == Judgement.Basis.ONE_RUN ? nudge(judge) : Double.NaN);
    }

    private static List<Finding> findings(Result result, List<Blame> blame, Arithmetic arithmetic) {
        boolean failed = result.looksFailed();
        List<Suspect> guilty =
                blame.stream().filter(Blame::guilty).map(Blame::suspect).toList();
        // Where there is no blame to pick from what was found on a chip or in an image, all of it is told.
        boolean untried = guilty.isEmpty() && !result.deployment().compiled().adjustable();
        List<Finding> findings = new ArrayList<>();
        for (Finding finding : Findings.of(result)) {
            boolean blamed = finding.suspect() != null
                    && (untried ? finding.kind() != Finding.Kind.ZERO_WEIGHTS : convicts(guilty, finding.suspect()));
            boolean convicted = failed && blamed && finding.kind() != Finding.Kind.CLIPPED_BOUND;
            findings.add(
                    new Finding(finding.kind(), finding.sentence(), finding.suspect(), finding.alarm() || convicted));
        }
        for (Blame one : blame) {
            if (failed
                    && one.guilty()
                    && !(one.suspect() instanceof Suspect.Layer)
                    && findings.stream()
                            .noneMatch(finding -> finding.alarm()
                                    && one.suspect()
                                            .equals(
                                                    finding.suspect() instanceof Suspect.Layer layer
                                                            ? layer.width()
                                                            : finding.suspect()))) {
                Finding.Kind kind = one.suspect() instanceof Suspect.Adapted
                        ? Finding.Kind.ADAPTATION
                        : one.suspect() instanceof Suspect.Order
                                ? Finding.Kind.EVENT_ORDER
                                : one.suspect() instanceof Suspect.Constant
                                        ? Finding.Kind.LOST_CONSTANT
                                        : Finding.Kind.COARSE;
                findings.add(new Finding(
                        kind,
                        "The " + one.suspect().name()
                                + (kind == Finding.Kind.ADAPTATION
                                        ? " changes the outcome even in float, to "
                                        : kind == Finding.Kind.EVENT_ORDER
                                                ? " matters, since the chip tests a neuron after each: on its own it gives "
                                                : " is too coarse: on its own it gives ")
                                + one.outcome() + ".",
                        one.suspect(),
                        true));
            }
        }
        Predicate<Finding> cleared =
                finding -> !guilty.isEmpty() && finding.suspect() != null && !convicts(guilty, finding.suspect());
        findings.sort(Comparator.comparing((Finding finding) -> !finding.alarm())
                .thenComparing(cleared::test)
                .thenComparing(Finding::kind));
        return findings;
    }

    /** A guilty width convicts all its layers, unless some of them were found guilty on their own. */
    private static boolean convicts(List<Suspect> guilty, Suspect suspect) {
        return guilty.contains(suspect)
                || (suspect instanceof Suspect.Layer layer
                        && guilty.contains(layer.width())
                        && guilty.stream()
                                .noneMatch(other -> other instanceof Suspect.Layer one
                                        && one.width().equals(layer.width())));
    }

    /** Shows what chaos alone does, where no seed can. */
    private static double nudge(Judge judge) {
        Plan plan = judge.reference().experiment().plan();
        UnaryOperator<Block> moved = block -> {
            Map<ConstantKey, double[]> values = new LinkedHashMap<>();
            block.constants()
                    .forEach((name, constant) -> values.put(
                            name,
                            name.equals(ConstantKey.WEIGHT) || name.equals(ConstantKey.BIAS)
                                    ? Arrays.stream(constant.values())
                                            .map(value -> value * (1 + NUDGE))
                                            .toArray()
                                    : constant.values()));
            return Block.of(block.name(), values);
        };
        Plan nudged = new Plan(
                plan.layout(),
                plan.groups().stream().map(moved).toList(),
                plan.links().stream().map(moved).toList());
        return judge.judge(ChipBlame.running(judge.reference(), nudged), 1)
                .outcome()
                .median();
    }
}
