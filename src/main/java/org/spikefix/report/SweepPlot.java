package org.spikefix.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.analysis.sweep.Grid;
import org.spikefix.analysis.sweep.Row;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;

/** A sweep as SVG: each seed and the median for one key, a heat map of medians for more. */
public final class SweepPlot {
    private static final int CHARACTER = 8;
    private static final int TOP = 50;
    private static final int ROW = 44;
    private static final int HEIGHT = 300;
    /** Viridis, from low to high. */
    private static final int[] COLOURS = {0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725};

    private final SweepView view;
    private final Grid.Axis across;
    private final int column;
    private final StringBuilder svg = new StringBuilder();

    private SweepPlot(SweepView view, List<String> cells) {
        this.view = view;
        across = view.grid().axes().get(0);
        column = Math.max(70, CHARACTER * Math.max(widest(across.labels()), widest(cells)) + 16);
    }

    public static String of(SweepView view) {
        if (view.grid().axes().size() == 1) {
            return new SweepPlot(view, List.of()).line();
        }
        double[] medians = IntStream.range(0, view.grid().points())
                .mapToDouble(point -> view.outcome(point).median())
                .toArray();
        List<String> cells = Arrays.stream(medians).mapToObj(Names::of).toList();
        return new SweepPlot(view, cells).heatMap(medians, cells);
    }

    private static int widest(List<String> labels) {
        return labels.stream().mapToInt(String::length).max().orElse(0);
    }

    private String line() {
        int left = 80;
        DoubleSummaryStatistics all = Stats.defined(
                        view.rows().stream().mapToDouble(Row::value).toArray())
                .summaryStatistics();
        double low = Math.min(0, all.getMin());
        double span = all.getMax() > low ? all.getMax() - low : 1;
        double rough = Math.pow(10, Math.floor(Math.log10(span / 2)));
        double tick = rough * (span / rough > 10 ? 5 : span / rough > 5 ? 2 : 1);
        DoubleUnaryOperator y = value -> TOP + HEIGHT * (1 - (value - low) / span);
        int points = view.grid().points();
        for (long k = (long) Math.ceil(low / tick); k * tick <= low + span; k++) {
            add("<path d='M%d %.1fh%d' stroke='#ddd'/>", left, y.applyAsDouble(k * tick), points * column);
            text(left - 8, y.applyAsDouble(k * tick), "end", "#222", Names.of(k * tick));
        }
        StringBuilder medians = new StringBuilder();
        for (int point = 0; point < points; point++) {
            double x = left + (point + 0.5) * column;
            Spread outcome = view.outcome(point);
            Stats.defined(outcome.values())
                    .forEach(value -> add(
                            "<circle cx='%.1f' cy='%.1f' r='4' fill='#0072b2' opacity='0.35'/>",
                            x, y.applyAsDouble(value)));
            medians.append(
                    Double.isNaN(outcome.median())
                            ? ""
                            : String.format(Locale.ROOT, "%.1f,%.1f ", x, y.applyAsDouble(outcome.median())));
        }
        add("<polyline points='%s' fill='none' stroke='#0072b2' stroke-width='2'/>", medians);
        return finish(left, TOP + HEIGHT);
    }

    private String heatMap(double[] medians, List<String> cells) {
        int columns = across.values().size();
        int rows = view.grid().points() / columns;
        List<String> labels = IntStream.range(0, rows)
                .mapToObj(row -> view.labels(row).stream().skip(1).collect(Collectors.joining(", ")))
                .toList();
        String keys = view.grid().axes().stream().skip(1).map(Grid.Axis::key).collect(Collectors.joining(", "));
        int left = CHARACTER * Math.max(widest(labels), keys.length()) + 20;
        DoubleSummaryStatistics all = Stats.defined(medians).summaryStatistics();
        text(left - 8, TOP - 6, "end", "#666", keys);
        for (int point = 0; point < medians.length; point++) {
            double share =
                    all.getMax() > all.getMin() ? (medians[point] - all.getMin()) / (all.getMax() - all.getMin()) : 0;
            int x = left + point / rows * column;
            int y = TOP + point % rows * ROW;
            add(
                    "<rect x='%d' y='%d' width='%d' height='%d' fill='#%06x' stroke='#fff'/>",
                    x, y, column, ROW, Double.isNaN(medians[point]) ? 0x888888 : colour(share));
            text(x + column / 2.0, y + ROW / 2.0, "middle", share > 0.6 ? "#000" : "#fff", cells.get(point));
        }
        IntStream.range(0, rows)
                .forEach(row -> text(left - 8, TOP + (row + 0.5) * ROW, "end", "#222", labels.get(row)));
        return finish(left, TOP + rows * ROW);
    }

    private static int colour(double share) {
        double place = share * (COLOURS.length - 1);
        int below = Math.min(COLOURS.length - 2, (int) place);
        return IntStream.of(0, 8, 16)
                .map(shift -> (int) Math.round((COLOURS[below] >> shift & 255) * (below + 1 - place)
                                + (COLOURS[below + 1] >> shift & 255) * (place - below))
                        << shift)
                .sum();
    }

    private String finish(int left, int bottom) {
        int columns = across.values().size();
        IntStream.range(0, columns)
                .forEach(k -> text(
                        left + (k + 0.5) * column,
                        bottom + 18,
                        "middle",
                        "#222",
                        across.labels().get(k)));
        text(left, bottom + 42, "start", "#666", across.key());
        String title = view.measure() + " in " + view.title();
        text(10, 18, "start", "#000", title);
        int width = 20
                + Math.max(
                        CHARACTER * title.length(),
                        left
                                + Math.max(
                                        columns * column,
                                        CHARACTER * across.key().length()));
        return "<svg xmlns='http://www.w3.org/2000/svg' width='" + width + "' height='" + (bottom + 60)
                + "' font-family='sans-serif' font-size='13'>\n" + "<rect width='100%' height='100%' fill='#fff'/>\n"
                + svg + "</svg>\n";
    }

    private void text(double x, double y, String anchor, String colour, String words) {
        add(
                "<text x='%.1f' y='%.1f' dy='0.35em' text-anchor='%s' fill='%s'>%s</text>",
                x, y, anchor, colour, Markup.escape(words));
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void add(String element, Object... values) {
        svg.append(String.format(Locale.ROOT, element, values)).append('\n');
    }
}
