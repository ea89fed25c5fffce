package org.spikefix.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Potentials;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.engine.Backend;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Tally;
import org.spikefix.io.Names;
import org.spikefix.network.Network;

/** The tables with a column for float and one for each profile. */
record Overview(Comparison comparison) {
    Table table() {
        Table table = new Table();
        Result any = comparison.results().get(0);
        row(table, "", "float", result -> result.deployment().arithmetic());
        row(
                table,
                comparison.reference().experiment().outcome().measure(),
                comparison.outcome().toString(),
                result -> result.outcome().toString());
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
                .anyMatch(j -> j.basis() == Judgement.Basis.SEEDS
                        && j.floatFailures().size() + j.fixedFailures().size() > 0)) {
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
        if (any.classified() != null) {
            row(
                    table,
                    "samples with the same answer",
                    "",
                    result -> result.classified() == null
                            ? ""
                            : Names.percent(result.classified()
                                    .reference()
                                    .equalShare(result.classified().fixed())));
        }
        row(
                table,
                "rate, Hz",
                Names.of(any.over(seed -> rate(seed.reference())).median()),
                result -> Names.of(result.over(seed -> rate(seed.fixed())).median()));
        return spikeRows(table);
    }

    private Table spikeRows(Table table) {
        Network network = comparison.network();
        Agreement seeds = comparison.betweenSeeds();
        Result any = comparison.results().get(0);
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
                        : Summary.place(result.earliest().divergence(), network));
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

    /** Every measure, with the statistics of each population's spikes and each projection's learning. */
    Table statistics() {
        Table table = new Table();
        row(table, "measure", "float", result -> result.deployment().arithmetic());
        Result any = comparison.results().get(0);
        for (String name : any.seeds().get(0).reference().measures().keySet()) {
            row(
                    table,
                    name,
                    any.over(seed -> seed.reference().measures().getOrDefault(name, Double.NaN))
                            .toString(),
                    result -> result.over(seed -> seed.fixed().measures().getOrDefault(name, Double.NaN))
                            .toString());
        }
        return table;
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
}
