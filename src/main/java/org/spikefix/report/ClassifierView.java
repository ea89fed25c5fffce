package org.spikefix.report;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.Costs;
import org.spikefix.analysis.compare.Lockstep;
import org.spikefix.analysis.compare.Result;
import org.spikefix.engine.Variables;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.network.VariableKey;

/** Where a classifier's two sides part: by class, and by layer. */
record ClassifierView(Network network, Result result, Result.Classified answers) {
    /** A larger confusion matrix is left to the report and the JSON. */
    private static final int MOST_IN_TERMINAL = 12;

    private static final int MOST_IN_REPORT = 100;

    /**
     * One population.
     *
     * @param identical the share of its spikes that both sides have, which falls with the errors of all layers before it
     * @param own the share of its decisions that agree when it is given float's input, so that only its own errors count
     * @param error of its potential with that input, as a share of float's spread
     */
    private record Layer(
            String name, double floatSpikes, double fixedSpikes, double identical, double own, double error) {}

    static Optional<ClassifierView> of(Comparison comparison, Result result) {
        return Optional.ofNullable(result.classified())
                .map(answers -> new ClassifierView(comparison.network(), result, answers));
    }

    private List<Layer> layers() {
        return IntStream.range(0, network.populations().size())
                .filter(network::hasNeurons)
                .mapToObj(p -> {
                    String name = network.populations().get(p).name();
                    return new Layer(
                            name,
                            result.over(seed -> seed.reference().spikes()[p]).median(),
                            result.over(seed -> seed.fixed().spikes()[p]).median(),
                            result.over(seed -> Objects.requireNonNull(
                                                    seed.layers().get(name))
                                            .identical())
                                    .median(),
                            result.lockstep()
                                    .byPopulation()
                                    .getOrDefault(name, Lockstep.Decisions.NONE)
                                    .share(),
                            result.lockstep()
                                    .track(new Variables.Key(name, VariableKey.V))
                                    .map(track -> track.rms() / track.scale())
                                    .orElse(Double.NaN));
                })
                .toList();
    }

    private Table layerTable() {
        Table table = new Table()
                .row("layer", "spikes in float", "in fixed point", "identical", "agree in lockstep", "error of v");
        layers().forEach(layer -> {
            boolean fires = layer.floatSpikes() + layer.fixedSpikes() > 0;
            table.row(
                    layer.name(),
                    Names.of(layer.floatSpikes()),
                    Names.of(layer.fixedSpikes()),
                    fires ? Names.percent(layer.identical()) : "-",
                    fires ? Names.percent(layer.own()) : "-",
                    Double.isFinite(layer.error()) ? Names.percent(layer.error()) : "-");
        });
        return table;
    }

    private int classes() {
        return Math.max(answers.reference().classes(), answers.fixed().classes());
    }

    /** Fixed point's counts, each with its change from float. */
    private Table confusion() {
        int[][] wanted = answers.reference().confusion(classes());
        int[][] given = answers.fixed().confusion(classes());
        int columns = classes()
                + (Stream.of(wanted, given).flatMap(Arrays::stream).anyMatch(row -> row[row.length - 1] > 0) ? 1 : 0);
        Table table = new Table()
                .row(Stream.concat(
                                Stream.of("label \\ answer (change from float)"),
                                IntStream.range(0, columns).mapToObj(c -> c < given.length ? "" + c : "none"))
                        .toList());
        IntStream.range(0, given.length)
                .forEach(label -> table.row(Stream.concat(
                                Stream.of("" + label),
                                IntStream.range(0, columns).mapToObj(c -> {
                                    int change = given[label][c] - wanted[label][c];
                                    return change == 0
                                            ? given[label][c] == 0 ? "." : "" + given[label][c]
                                            : given[label][c] + " (" + (change > 0 ? "+" : "") + change + ")";
                                }))
                        .toList()));
        return table;
    }

    String text() {
        return layerTable()
                + (classes() <= MOST_IN_TERMINAL && answers.reference().equalShare(answers.fixed()) < 1
                        ? "\n" + confusion()
                        : "")
                + "\n" + costs();
    }

    private Table costs() {
        Map<String, Costs> rows = new LinkedHashMap<>();
        answers.referenceCosts().ifPresent(costs -> rows.put("float", costs));
        answers.fixedCosts().ifPresent(costs -> rows.put(result.deployment().arithmetic(), costs));
        return CostsView.table(rows);
    }

    String html() {
        return layerTable().html() + (classes() <= MOST_IN_REPORT ? confusion().html() : "") + costs().html();
    }

    Json json() {
        return new Json()
                .put("samples", answers.fixed().labels().length)
                .put("equal_answers", answers.reference().equalShare(answers.fixed()))
                .put(
                        "costs",
                        new Json()
                                .put(
                                        "float",
                                        answers.referenceCosts()
                                                .map(own -> new CostsView(own).json())
                                                .orElse(null))
                                .put(
                                        "fixed",
                                        answers.fixedCosts()
                                                .map(own -> new CostsView(own).json())
                                                .orElse(null)))
                .put(
                        "confusion",
                        new Json()
                                .put("float", List.of(answers.reference().confusion(classes())))
                                .put("fixed", List.of(answers.fixed().confusion(classes()))))
                .put(
                        "layers",
                        layers().stream()
                                .map(layer -> new Json()
                                        .put("name", layer.name())
                                        .put("float_spikes", layer.floatSpikes())
                                        .put("fixed_spikes", layer.fixedSpikes())
                                        .put("identical_share", layer.identical())
                                        .put("lockstep_share", layer.own())
                                        .put("potential_error", layer.error()))
                                .toList());
    }
}
