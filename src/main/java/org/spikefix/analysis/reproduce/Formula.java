package org.spikefix.analysis.reproduce;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Stats;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.network.Values;

/**
 * How a claim's number comes from measures: {@code mean(main.onset_ms[191..200]) / 2}. A measure stands for one value
 * for each seed; arithmetic works seed by seed, and a summary reduces that to one value.
 */
final class Formula {
    private static final Pattern TOKEN =
            Pattern.compile("\\s*(\\d+(?:\\.\\d+)?(?:e-?\\d+)?|[A-Za-z_][\\w]*|\\.\\.|>=|\\S)");
    private static final int MAX_LENGTH = 500;
    private static final Map<String, ToDoubleFunction<double[]>> SUMMARIES = Map.of(
            "mean", Stats::mean,
            "median", Stats::median,
            "sum", values -> Stats.defined(values).sum(),
            "min", values -> Stats.defined(values).min().orElse(Double.NaN),
            "max", values -> Stats.defined(values).max().orElse(Double.NaN));

    private final Setting setting;
    private final Set<String> known;
    private final Deque<String> tokens = new ArrayDeque<>();
    private final Set<String> experiments = new LinkedHashSet<>();
    private final Term root;

    private interface Term {
        double[] of(Function<String, List<Measures>> runs);
    }

    Formula(Setting setting, Set<String> knownExperiments) {
        this.setting = setting;
        known = knownExperiments;
        if (setting.text().length() > MAX_LENGTH) {
            throw setting.error("is longer than the limit of " + MAX_LENGTH + " characters");
        }
        TOKEN.matcher(setting.text()).results().forEach(match -> tokens.add(match.group(1)));
        root = comparison();
        if (!tokens.isEmpty()) {
            throw unexpected("the end");
        }
    }

    Set<String> experiments() {
        return experiments;
    }

    double evaluate(Function<String, List<Measures>> runs) {
        double[] values = root.of(runs);
        if (values.length != 1) {
            throw setting.error("gives one value for each seed; wrap it in mean(), median(), min(), max() or sum()");
        }
        return values[0];
    }

    private boolean take(String token) {
        return token.equals(tokens.peek()) && tokens.poll() != null;
    }

    private String take(String pattern, String what) {
        if (tokens.isEmpty() || !tokens.element().matches(pattern)) {
            throw unexpected(what);
        }
        return tokens.remove();
    }

    private BadInputException unexpected(String what) {
        return setting.error(
                "expected " + what + ", not " + (tokens.isEmpty() ? "the end" : Text.quote(tokens.element())));
    }

    private Term comparison() {
        Term left = sum();
        return take(">=") ? combine(left, sum(), (a, b) -> a >= b ? 1 : 0) : left;
    }

    private Term sum() {
        Term term = product();
        while ("+".equals(tokens.peek()) || "-".equals(tokens.peek())) {
            double sign = tokens.remove().equals("+") ? 1 : -1;
            term = combine(term, product(), (a, b) -> a + sign * b);
        }
        return term;
    }

    private Term product() {
        Term term = atom();
        while ("*".equals(tokens.peek()) || "/".equals(tokens.peek())) {
            boolean times = tokens.remove().equals("*");
            term = combine(term, atom(), (a, b) -> times ? a * b : a / b);
        }
        return term;
    }

    private Term combine(Term left, Term right, DoubleBinaryOperator operator) {
        return runs -> {
            Values a = Values.of(left.of(runs));
            Values b = Values.of(right.of(runs));
            if (a.size() != b.size() && Math.min(a.size(), b.size()) > 1) {
                throw setting.error("combines experiments with different numbers of seeds; summarise each first");
            }
            return Values.from(i -> operator.applyAsDouble(a.at(i), b.at(i)), a, b)
                    .toArray();
        };
    }

    private Term atom() {
        if (take("(")) {
            return closed(comparison());
        }
        String word = take("\\w.*", "a number, a measure or a summary");
        if (Character.isDigit(word.charAt(0))) {
            return runs -> new double[] {Double.parseDouble(word)};
        }
        if (!take("(")) {
            return measure(word);
        }
        if (word.equals("peak")) {
            return closed(peak(take("\\w+", "an experiment")));
        }
        ToDoubleFunction<double[]> summary = SUMMARIES.get(word);
        if (summary == null) {
            throw setting.error(
                    Text.quote(word) + " is no summary; " + Text.suggest(word, new TreeSet<>(SUMMARIES.keySet())));
        }
        Term inner = closed(comparison());
        return runs -> new double[] {summary.applyAsDouble(inner.of(runs))};
    }

    private Term closed(Term term) {
        take("\\)", "')'");
        return term;
    }

    private String measureOf(String experiment) {
        if (!known.contains(experiment)) {
            throw setting.error(Text.quote(experiment) + " is no experiment; " + Text.suggest(experiment, known));
        }
        experiments.add(experiment);
        take("\\.", "'.' and a measure");
        return take("\\w+", "a measure");
    }

    /** A single measure, or the mean of entries {@code [first..last]} of a series, counted from 1. */
    private Term measure(String experiment) {
        String name = measureOf(experiment);
        if (!take("[")) {
            return runs -> runs.apply(experiment).stream()
                    .mapToDouble(m -> find(m.scalars(), name, Double.NaN))
                    .toArray();
        }
        int first = Integer.parseInt(take("\\d{1,9}", "a place in the series"));
        int last = take("..") ? Integer.parseInt(take("\\d{1,9}", "a place in the series")) : first;
        take("]", "']'");
        return runs -> runs.apply(experiment).stream()
                .mapToDouble(m -> Stats.mean(find(m.series(), name, new double[0]), first - 1, last))
                .toArray();
    }

    /** The place, counted from 1, at which a series summed over the seeds is largest. */
    private Term peak(String experiment) {
        String name = measureOf(experiment);
        return runs -> {
            List<double[]> all = runs.apply(experiment).stream()
                    .map(m -> find(m.series(), name, new double[0]))
                    .toList();
            double[] total = new double
                    [all.stream().mapToInt(series -> series.length).min().orElse(0)];
            Arrays.setAll(
                    total, i -> all.stream().mapToDouble(series -> series[i]).sum());
            return new double[] {total.length == 0 ? Double.NaN : Stats.largest(total) + 1};
        };
    }

    /** A run that was stopped measured nothing, which is no mistake in the formula. */
    private <T> T find(Map<String, T> measured, String name, T whenStopped) {
        if (!measured.isEmpty() && !measured.containsKey(name)) {
            throw setting.error(Text.quote(name) + " is not measured; " + Text.suggest(name, measured.keySet()));
        }
        return measured.getOrDefault(name, whenStopped);
    }
}
