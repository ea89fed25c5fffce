package org.spikefix.report;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.spikefix.analysis.compare.Energy;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.diagnose.Blame;
import org.spikefix.analysis.diagnose.Diagnosis;
import org.spikefix.analysis.diagnose.Finding;
import org.spikefix.format.config.Source;
import org.spikefix.io.Names;

/** One profile's alarms, blame and advice, one line each, with a word that says which. */
final class Explanation {
    private static final int MOST_IN_TERMINAL = 3;
    private static final int MOST_IN_REPORT = 20;
    /** The findings that the terminal tells even where they are no alarm. */
    private static final Set<Finding.Kind> NOTABLE = EnumSet.of(
            Finding.Kind.ZERO_WEIGHTS, Finding.Kind.OVERFLOW, Finding.Kind.FAILED_SEEDS, Finding.Kind.TIMING_DRIFT);

    private final Result result;
    private final Diagnosis diagnosis;
    private final List<String> lines = new ArrayList<>();

    private Explanation(Result result, Diagnosis diagnosis) {
        this.result = result;
        this.diagnosis = diagnosis;
    }

    static List<String> of(Summary summary, int index, boolean full) {
        Explanation all = new Explanation(
                summary.comparison().results().get(index), summary.diagnoses().get(index));
        all.notices();
        all.alarms(full ? MOST_IN_REPORT : MOST_IN_TERMINAL);
        all.blame();
        all.advice(summary.tune(index));
        all.diagnosis.findings().stream()
                .filter(finding -> !finding.alarm() && (full || NOTABLE.contains(finding.kind())))
                .limit(full ? MOST_IN_REPORT : 2)
                .forEach(finding -> all.lines.add("Note: " + finding.sentence()));
        return all.lines;
    }

    private void notices() {
        result.deployment()
                .notices()
                .forEach(notice -> lines.add(
                        notice.startsWith("adapted: ")
                                ? "Adapted: " + notice.substring("adapted: ".length()) + "."
                                : "Note: " + notice + "."));
        Result.Adapted adapted = result.adapted();
        if (adapted != null) {
            lines.add("Split: in float, the adapted network gives " + adapted.outcome() + " and "
                    + Names.percent(adapted.model().identical()) + " of the original's spikes; "
                    + (result.orders() == null
                            ? "rounding then leaves "
                            : "rounding and the order of events then leave ")
                    + Names.percent(adapted.rounding().identical()) + " of its spikes, and "
                    + (result.orders() == null ? "gives " : "give ") + result.outcome()
                    + ".");
        }
        Result.Orders orders = result.orders();
        if (orders != null) {
            lines.add("Order: with each step's events shuffled, the same integers give "
                    + orders.shuffled().outcome() + " and "
                    + Names.percent(orders.shuffled().spikes().identical())
                    + " of the chip's spikes; with them summed, as in training, "
                    + orders.summed().outcome() + " and "
                    + Names.percent(orders.summed().spikes().identical()) + ".");
        }
        Energy.of(result.deployment(), result.sample().run().spikes())
                .ifPresent(energy -> lines.add("Energy: " + energy.sentence() + "."));
        double moved =
                Math.abs(diagnosis.nudged() - result.judgement().reference().median());
        if (moved > result.judgement().difference().margin() / 4) {
            lines.add(
                    "Note: float itself gives " + Names.of(diagnosis.nudged())
                            + " once its weights and biases are moved by a millionth, so chaos alone makes differences of that size.");
        }
    }

    private void alarms(int most) {
        List<Finding> alarms =
                diagnosis.findings().stream().filter(Finding::alarm).toList();
        alarms.stream().limit(most).forEach(finding -> lines.add("Alarm: " + finding.sentence()));
        if (alarms.size() > most) {
            lines.add("Alarm: " + (alarms.size() - most) + " more in the report (--out DIR).");
        }
    }

    private void blame() {
        List<Blame> guilty = diagnosis.blame().stream().filter(Blame::guilty).toList();
        if (!diagnosis.blame().isEmpty()) {
            lines.add("Blame: "
                    + (guilty.isEmpty()
                            ? "none of " + diagnosis.blame().size() + " suspects does harm on its own."
                            : guilty.stream()
                                            .map(blame -> blame.suspect().name() + " (alone: "
                                                    + Names.of(blame.outcome().median()) + ")")
                                            .collect(Collectors.joining(", "))
                                    + (guilty.size() < diagnosis.blame().size()
                                            ? "; no other suspect does harm on its own."
                                            : ".")));
        }
    }

    private void advice(Optional<String> tune) {
        diagnosis
                .advice()
                .forEach(advice -> lines.add("Advice: use " + advice.rewrite().sentence() + ", which gave "
                        + advice.outcome() + (advice.sure() ? "" : ", though too few pairs were run to be sure") + ": "
                        + advice.rewrite().shellFlags()));
        if (result.looksFailed()
                && !diagnosis.blame().isEmpty()
                && diagnosis.advice().isEmpty()) {
            lines.add("Advice: no change that was tried restores the outcome."
                    + (diagnosis.limits().isEmpty()
                            ? ""
                            : " Unless tuning does, only retraining helps: train with "
                                    + String.join("; ", diagnosis.limits()) + "."));
        }
        Source source = result.deployment().source();
        tune.ifPresent(command -> lines.add("Tune: this may win the outcome back on the same hardware"
                + (source.changes().isEmpty() && !source.isGraph() ? "" : " (add the flags that you gave here)") + ": "
                + command));
    }
}
