package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Result;
import org.spikefix.run.Workers;

/**
 * Why one profile differs from float, and what to change.
 *
 * @param findings alarms first, the likeliest cause at their head
 * @param blame empty if it was not run
 */
public record Diagnosis(List<Finding> findings, List<Blame> blame, List<Advice> advice) {
    /** When to make the further runs that blame and advice need. */
    public enum Depth {
        /** Where the outcome is not kept. */
        AUTO,
        ALWAYS,
        NEVER
    }

    public static Diagnosis of(Result result, Judge judge, Depth depth, Workers workers) {
        boolean failed = result.looksFailed();
        boolean deep = result.deployment().compiled().adjustable()
                && (depth == Depth.ALWAYS || (depth == Depth.AUTO && failed));
        List<Blame> blame = deep ? Blame.rank(result, judge, workers) : List.of();
        List<Suspect> guilty =
                blame.stream().filter(Blame::guilty).map(Blame::suspect).toList();
        List<Finding> findings = new ArrayList<>();
        for (Finding finding : Findings.of(result)) {
            // The widths of a real chip cannot be tried one by one, so there all that was found is told.
            boolean blamed = result.deployment().compiled().adjustable()
                    ? finding.suspect() != null && guilty.contains(finding.suspect())
                    : finding.kind() != Finding.Kind.ZERO_WEIGHTS;
            boolean convicted = failed && blamed && finding.kind() != Finding.Kind.CLIPPED_BOUND;
            findings.add(
                    new Finding(finding.kind(), finding.sentence(), finding.suspect(), finding.alarm() || convicted));
        }
        for (Blame one : blame) {
            if (failed
                    && one.guilty()
                    && findings.stream().noneMatch(finding -> one.suspect().equals(finding.suspect()))) {
                findings.add(new Finding(
                        Finding.Kind.COARSE,
                        "The " + one.suspect().name() + " is too coarse: on its own it gives " + one.outcome() + ".",
                        one.suspect(),
                        true));
            }
        }
        Predicate<Finding> cleared =
                finding -> !guilty.isEmpty() && finding.suspect() != null && !guilty.contains(finding.suspect());
        findings.sort(Comparator.comparing((Finding finding) -> !finding.alarm())
                .thenComparing(cleared::test)
                .thenComparing(Finding::kind));
        return new Diagnosis(findings, blame, deep && failed ? Advice.find(result, blame, judge, workers) : List.of());
    }
}
