package org.spikefix.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.analysis.sweep.Grid;
import org.spikefix.analysis.sweep.Row;
import org.spikefix.io.Csv;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;

/** A finished sweep as CSV, text and JSON.
 *
 * @param judgements by point, for those with a profile
 */
public record SweepView(Grid grid, List<Row> rows, Map<Integer, Judgement> judgements) {
    String measure() {
        return rows.stream().map(Row::outcome).distinct().collect(Collectors.joining(" or "));
    }

    List<String> labels(int point) {
        return grid.values(point).stream().map(Setting::toString).toList();
    }

    Spread outcome(int point) {
        return new Spread(rows.subList(point * grid.seeds(), (point + 1) * grid.seeds()).stream()
                .mapToDouble(Row::value)
                .toArray());
    }

    private Optional<Judgement> judgement(int point) {
        return Optional.ofNullable(judgements.get(point));
    }

    public String csv() {
        List<String> measures = rows.stream()
                .flatMap(row -> row.measures().keySet().stream())
                .distinct()
                .toList();
        StringBuilder text = new StringBuilder();
        Consumer<Stream<Stream<String>>> line = parts -> text.append(
                        parts.flatMap(cells -> cells).map(Csv::cell).collect(Collectors.joining(",")))
                .append('\n');
        line.accept(Stream.of(
                grid.axes().stream().map(Grid.Axis::key),
                Stream.of("seed"),
                measures.stream(),
                Stream.of("spikes", "runaway")));
        rows.forEach(row -> line.accept(Stream.of(
                labels(row.point()).stream(),
                Stream.of("" + row.seed()),
                measures.stream().map(name -> Json.number(row.measures().getOrDefault(name, Double.NaN))),
                Stream.of("" + row.spikes(), row.runaway()))));
        return text.toString();
    }

    public String text() {
        Table table = new Table()
                .row(Stream.concat(
                                grid.axes().stream().map(Grid.Axis::key),
                                judgements.isEmpty()
                                        ? Stream.of(measure())
                                        : Stream.of(measure(), "less float (interval)", "verdict"))
                        .toList());
        for (int point = 0; point < grid.points(); point++) {
            long stopped = rows.subList(point * grid.seeds(), (point + 1) * grid.seeds()).stream()
                    .filter(row -> !row.runaway().isEmpty())
                    .count();
            List<String> cells = new ArrayList<>(labels(point));
            cells.add(outcome(point) + (stopped > 0 ? ", " + stopped + " ran away" : ""));
            judgement(point)
                    .ifPresent(judged ->
                            cells.addAll(List.of(judged.difference().toString(), Names.of(judged.verdict()))));
            table.row(cells);
        }
        return title() + "\n" + table;
    }

    String title() {
        return grid.source().name() + ", " + (grid.seeds() == 1 ? "seed 1" : "median of " + grid.seeds() + " seeds");
    }

    public Json json() {
        return new Json()
                .put("source", grid.source().name())
                .put("measure", measure())
                .put("keys", grid.axes().stream().map(Grid.Axis::key).toList())
                .put(
                        "points",
                        IntStream.range(0, grid.points())
                                .mapToObj(point -> new Json()
                                        .put("values", labels(point))
                                        .put("median", outcome(point).median())
                                        .put("outcomes", outcome(point).values())
                                        .put(
                                                "verdict",
                                                judgement(point)
                                                        .map(Judgement::verdict)
                                                        .orElse(null))
                                        .put(
                                                "difference",
                                                judgement(point)
                                                        .map(ComparisonJson::difference)
                                                        .orElse(null)))
                                .toList());
    }
}
