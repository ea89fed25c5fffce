package org.spikefix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.Energy;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Potentials;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Score;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.analysis.diagnose.Blame;
import org.spikefix.analysis.diagnose.Diagnosis;
import org.spikefix.analysis.diagnose.Finding;
import org.spikefix.engine.Backend;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Tally;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Budget;
import org.spikefix.io.Change;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** A comparison with its diagnoses, in the words and tables that terminal and report share. */
public record Summary(Comparison comparison, List<Diagnosis> diagnoses) {
    private static final int LINE = 110;
    private static final int MOST_ALARMS = 3;

    String title() {
        int seeds = comparison.seeds();
        return comparison.reference().experiment().name() + ", "
                + (isOneRun()
                        ? "one run, since the seed changes nothing"
                        : seeds == 1 ? "seed 1" : "median (range) of " + seeds + " seeds")
                + comparison.reference().source().changes().stream()
                        .filter(Change::changesProfile)
                        .map(change -> ", with " + change)
                        .collect(Collectors.joining());
    }

    boolean isOneRun() {
        return comparison.results().stream()
                .allMatch(result -> result.judgement().basis() == Judgement.Basis.ONE_RUN);
    }

    String measure() {
        return comparison.reference().experiment().outcome().measure();
    }

    /** One sentence on one profile. */
    String verdict(Result result) {
        String name = result.deployment().arithmetic();
        String figures = measure() + " " + Names.of(result.outcome().median()) + " against "
                + Names.of(comparison.outcome().median());
        Judgement judgement = result.judgement();
        String why = judgement.reason().isEmpty() ? "." : ": " + judgement.reason() + ".";
        return switch (result.verdict()) {
            case FALSE_SUCCESS -> name + " only seems to learn (" + figures + ").";
            case UNDECIDED ->
                name
                        + (judgement.basis() == Judgement.Basis.NOTHING
                                ? " cannot be judged"
                                : " is undecided (" + figures + ")")
                        + why;
            case LOST -> name + " loses the outcome (" + figures + ")" + why;
            case KEPT ->
                result.earliest() == null && !measure().equals(Score.TRACE_ERROR)
                        ? name + " gives every spike of float (" + figures + ")."
                        : name + " keeps the outcome (" + figures + ")" + why;
        };
    }

    Table overview() {
        Table table = new Table();
        Network network = comparison.network();
        Agreement seeds = comparison.betweenSeeds();
        Result any = comparison.results().get(0);
        row(table, "", "float", result -> result.deployment().arithmetic());
        row(table, measure(), comparison.outcome().toString(), result -> result.outcome()
                .toString());
        row(table, "paired difference (interval)", "", result -> result.judgement()
                .difference()
                .toString());
        row(
                table,
                "  tolerance; confidence",
                "",
                result -> Names.of(result.judgement().difference().margin())
                        + (Double.isNaN(result.judgement().difference().confidence())
                                ? ""
                                : "; "
                                        + Names.of(100
                                                * result.judgement()
                                                        .difference()
                                                        .confidence()) + " %"));
        if (comparison.results().stream()
                .map(Result::judgement)
                .anyMatch(j -> j.floatFailures().size() + j.fixedFailures().size() > 0)) {
            row(
                    table,
                    "seeds that fail outright",
                    "" + any.judgement().floatFailures().size(),
                    result -> "" + result.judgement().fixedFailures().size());
        }
        row(
                table,
                "outcome",
                comparison.failedControls().isEmpty() ? "" : "false-success",
                result -> Names.of(result.verdict()));
        row(
                table,
                "rate, Hz",
                Names.of(any.over(seed -> rate(seed.reference())).median()),
                result -> Names.of(result.over(seed -> rate(seed.fixed())).median()));
        row(
                table,
                "spikes identical, within " + Names.of(comparison.scales().toleranceMs()) + " ms",
                seeds == null
                        ? ""
                        : Names.percent(seeds.identical()) + ", " + Names.percent(seeds.withinTolerance()) + " *",
                result -> Names.percent(result.over(seed -> seed.agreement().identical())
                                .median()) + ", "
                        + Names.percent(result.over(seed -> seed.agreement().withinTolerance())
                                .median()));
        row(
                table,
                "van Rossum distance",
                seeds == null ? "" : Names.of(seeds.vanRossum()) + " *",
                result -> Names.of(
                        result.over(seed -> seed.agreement().vanRossum()).median()));
        comparison.sample().weights().keySet().stream()
                .limit(2)
                .forEach(name -> row(
                        table,
                        "correlation of changes in " + name,
                        "",
                        result -> Names.of(result.over(seed -> Objects.requireNonNull(
                                                seed.weights().get(name))
                                        .changes())
                                .median())));
        row(
                table,
                "first divergence",
                "",
                result -> result.earliest() == null
                        ? "none"
                        : place(result.earliest().divergence(), network));
        if (comparison.results().stream().anyMatch(result -> result.earliest() != null)) {
            row(
                    table,
                    "  v in float, in fixed point",
                    "",
                    result -> result.earliest() == null
                            ? ""
                            : both(result.earliest().potentials()));
            row(
                    table,
                    "  float v less threshold",
                    "",
                    result -> result.earliest() == null
                            ? ""
                            : Names.of(result.earliest().potentials().distance()));
        }
        row(
                table,
                "decisions that agree in lockstep",
                "",
                result -> Names.percent(result.lockstep().decisions().share()));
        row(table, "saturations, wraps; change kept", "", result -> "");
        any.counters().stream()
                .map(Backend.Counter::quantity)
                .distinct()
                .sorted()
                .forEach(quantity -> row(table, "  " + Names.of(quantity), "", result -> counters(result, quantity)));
        return table;
    }

    private void row(Table table, String label, String reference, Function<Result, String> cell) {
        table.row(Stream.concat(
                        Stream.of(label, reference),
                        comparison.results().stream().map(cell))
                .toList());
    }

    private double rate(SeedPair.Side side) {
        Network network = comparison.network();
        int[] counted = IntStream.range(0, network.populations().size())
                .filter(network::hasNeurons)
                .toArray();
        return Arrays.stream(counted)
                        .mapToDouble(p -> side.rateHz(network, p)
                                * network.populations().get(p).size())
                        .sum()
                / Arrays.stream(counted)
                        .mapToDouble(p -> network.populations().get(p).size())
                        .sum();
    }

    static String place(Divergence divergence, Network network) {
        return "step " + divergence.step() + ", "
                + network.populations().get(divergence.population()).name() + "[" + divergence.neuron() + "]";
    }

    /** With as many digits as tell the two apart. */
    private static String both(Potentials potentials) {
        if (Double.isNaN(potentials.reference() + potentials.other())) {
            return "none";
        }
        IntFunction<List<String>> shown = digits -> Stream.of(potentials.reference(), potentials.other())
                .map(v -> String.format(Locale.ROOT, "%." + digits + "g", v))
                .toList();
        return String.join(
                ", ",
                shown.apply(IntStream.range(5, 12)
                        .filter(digits -> Set.copyOf(shown.apply(digits)).size() > 1)
                        .findFirst()
                        .orElse(12)));
    }

    /** Overflows of all the quantity's variables, and the rounding of the one that fares worst. */
    private static String counters(Result result, Quantity quantity) {
        List<Tally> tallies = result.counters().stream()
                .filter(counter -> counter.quantity() == quantity)
                .map(Backend.Counter::tally)
                .toList();
        return tallies.stream().mapToLong(Tally::saturations).sum() + ", "
                + tallies.stream().mapToLong(Tally::wraps).sum()
                + tallies.stream()
                        .filter(tally -> !Double.isNaN(tally.worstSurvival()))
                        .max(Comparator.comparingDouble(tally -> Math.abs(tally.worstSurvival() - 1)))
                        .map(tally ->
                                "; " + Names.percent(tally.survivedUp()) + " / " + Names.percent(tally.survivedDown()))
                        .orElse("");
    }

    /** Alarms, blame and advice, one line each, with a word that says which. */
    List<String> explanation(int index, int mostAlarms) {
        Diagnosis diagnosis = diagnoses.get(index);
        Result result = comparison.results().get(index);
        List<String> lines = new ArrayList<>();
        result.deployment()
                .notices()
                .forEach(notice -> lines.add(
                        notice.startsWith("adapted: ")
                                ? "Adapted: " + notice.substring("adapted: ".length()) + "."
                                : "Note: " + notice + "."));
        Result.Adapted adapted = result.adapted();
        if (adapted != null) {
            lines.add("Split: in float, the adapted network gives " + adapted.outcome() + " and "
                    + Names.percent(adapted.model().identical()) + " of the original's spikes; rounding then leaves "
                    + Names.percent(adapted.rounding().identical()) + " of its spikes, and gives " + result.outcome()
                    + ".");
        }
        Energy.of(result.deployment(), result.sample().run().spikes())
                .ifPresent(energy -> lines.add("Energy: " + energy.sentence() + "."));
        List<Finding> alarms =
                diagnosis.findings().stream().filter(Finding::alarm).toList();
        alarms.stream().limit(mostAlarms).forEach(finding -> lines.add("Alarm: " + finding.sentence()));
        if (alarms.size() > mostAlarms) {
            lines.add("Alarm: " + (alarms.size() - mostAlarms) + " more in the report (--out DIR).");
        }
        if (!diagnosis.blame().isEmpty()) {
            List<Blame> guilty =
                    diagnosis.blame().stream().filter(Blame::guilty).toList();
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
        diagnosis
                .advice()
                .forEach(advice -> lines.add("Advice: use " + advice.rewrite().sentence() + ", which gave "
                        + advice.outcome() + ": " + advice.rewrite().shellFlags()));
        if (result.verdict().isFailure()
                && !diagnosis.blame().isEmpty()
                && diagnosis.advice().isEmpty()) {
            lines.add(
                    "Advice: no change that was tried restores the outcome. If it varies much between seeds, use more --seeds.");
        }

        diagnosis.findings().stream()
                .filter(finding -> !finding.alarm()
                        && (finding.kind() == Finding.Kind.ZERO_WEIGHTS
                                || finding.kind() == Finding.Kind.OVERFLOW
                                || mostAlarms > MOST_ALARMS))
                .limit(mostAlarms > MOST_ALARMS ? mostAlarms : 2)
                .forEach(finding -> lines.add("Note: " + finding.sentence()));
        return lines;
    }

    /** What is wrong with the float run itself, if anything. */
    List<String> cautions() {
        return Stream.concat(
                        comparison.failedControls().stream().map(why -> "Float itself is not learning: " + why + "."),
                        Stream.ofNullable(comparison.sample().run().runaway())
                                .filter(why -> comparison.results().get(0).verdict() != Verdict.UNDECIDED)
                                .map(why -> "Float itself was stopped by " + why + "."))
                .toList();
    }

    /** Over seeds 1 to {@code seeds}, and no more. */
    public static Summary of(
            Deployment reference,
            List<Deployment> fixed,
            int seeds,
            Agreement.Scales scales,
            Diagnosis.Depth depth,
            Workers offered) {
        return of(reference, fixed, Seeds.exactly(seeds), scales, depth, offered);
    }

    /** Makes all the runs. */
    public static Summary of(
            Deployment reference,
            List<Deployment> fixed,
            Seeds seeds,
            Agreement.Scales scales,
            Diagnosis.Depth depth,
            Workers offered) {
        // Lockstep holds both sides at once.
        double bytes = reference.bytes()
                + fixed.stream().mapToDouble(Deployment::bytes).max().orElse(0);
        Budget.check(
                problem -> new BadInputException(reference.source().file() + ": " + problem), "a comparison", bytes);
        Workers workers = offered.holding(bytes);
        Comparison comparison = Comparison.of(reference, fixed, seeds, scales, workers);
        return new Summary(
                comparison,
                comparison.results().stream()
                        .map(result -> Diagnosis.of(result, comparison.judge(), depth, workers))
                        .toList());
    }

    public String text() {
        StringBuilder text = new StringBuilder(title() + "\n" + overview());
        text.append(comparison.betweenSeeds() == null ? "" : "* between two float seeds\n");
        cautions().forEach(line -> text.append(wrap(line, "")));
        for (int k = 0; k < diagnoses.size(); k++) {
            text.append("\n").append(wrap(verdict(comparison.results().get(k)), ""));
            explanation(k, MOST_ALARMS).forEach(line -> text.append(wrap(line, "  ")));
        }
        return text.toString();
    }

    /** Breaks between words, but never between a flag and its value. */
    private static String wrap(String sentence, String indent) {
        StringBuilder text = new StringBuilder();
        StringBuilder line = new StringBuilder(indent);
        for (String word : sentence.split("(?<!--set| \\d{1,3}|\\.\\d) (?!%)", -1)) {
            if (line.length() + word.length() > LINE && !line.toString().isBlank()) {
                text.append(line.toString().stripTrailing()).append('\n');
                line = new StringBuilder(indent + "  ");
            }
            line.append(word).append(' ');
        }
        return text.append(line.toString().stripTrailing()).append('\n').toString();
    }
}
