package org.spikefix.analysis.sweep;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.spikefix.analysis.compare.Answers;
import org.spikefix.analysis.compare.ObservedRun;
import org.spikefix.analysis.compare.Score;
import org.spikefix.experiment.Outcome;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Setting;
import org.spikefix.run.Deployment;

/**
 * One run of a sweep.
 *
 * @param outcome the name of the measure that is judged by
 */
public record Row(int point, int seed, String outcome, Map<String, Double> measures, int spikes, Score score) {
    static Row of(Deployment deployment, int point, int seed) {
        Outcome outcome = deployment.experiment().outcome();
        if (outcome.measure().equals(Score.TRACE_ERROR)) {
            throw new BadInputException(
                    outcome.origin() + ": a sweep keeps no traces; use 'compare' or 'search' for " + Score.TRACE_ERROR);
        }
        ObservedRun observed = ObservedRun.of(deployment, seed);
        Score score = Score.of(deployment.experiment(), observed);
        Map<String, Double> measures =
                new LinkedHashMap<>(observed.run().measures().scalars());
        if (score.runaway() == null) {
            measures.putIfAbsent(outcome.measure(), score.value());
        }
        return new Row(
                point,
                seed,
                outcome.measure(),
                measures,
                observed.run().spikes().size(),
                score);
    }

    static Row read(Setting stored, int point, int seed) {
        Map<String, Double> measures = new LinkedHashMap<>();
        stored.get("measures")
                .list()
                .forEach(pair ->
                        measures.put(pair.get("name").text(), pair.get("value").number(Double.NaN)));
        String outcome = stored.get("outcome").text();
        String runaway = stored.get("runaway").text();
        int spikes = stored.get("spikes").integer(0, Integer.MAX_VALUE);
        // Earlier releases kept no hash, so their runs count as unlike any other.
        long hash = stored.get("hash").present()
                ? numbers(stored.get("hash"), Long::parseLong).get(0)
                : -1L - seed;
        Function<String, double[]> series = key -> numbers(stored.get(key), Double::parseDouble).stream()
                .mapToDouble(value -> value)
                .toArray();
        return new Row(
                point,
                seed,
                outcome,
                measures,
                spikes,
                new Score(
                        measures.getOrDefault(outcome, Double.NaN),
                        hash,
                        stored.get("fired").flag(spikes > 0),
                        runaway.isEmpty() ? null : runaway,
                        stored.get("answers").present()
                                ? new Answers(series.apply("answers"), series.apply("labels"))
                                : null,
                        List.of()));
    }

    private static <T> List<T> numbers(Setting words, Function<String, T> parser) {
        try {
            return Arrays.stream(words.text().split(" ", -1)).map(parser).toList();
        } catch (NumberFormatException damaged) {
            throw words.error("must be numbers");
        }
    }

    Json json() {
        Json json = new Json()
                .put("outcome", outcome)
                .put("spikes", spikes)
                .put("runaway", runaway())
                .put(
                        "measures",
                        measures.entrySet().stream()
                                .map(entry ->
                                        new Json().put("name", entry.getKey()).put("value", entry.getValue()))
                                .toList())
                .put("hash", "" + score.spikes())
                .put("fired", score.fired());
        Function<double[], String> words = values -> Arrays.stream(values)
                .mapToObj(value -> Double.isNaN(value) ? "NaN" : Json.number(value))
                .collect(Collectors.joining(" "));
        Answers answers = score.answers();
        return answers == null
                ? json
                : json.put("answers", words.apply(answers.given())).put("labels", words.apply(answers.labels()));
    }

    public double value() {
        return score.value();
    }

    /** Why it was stopped; empty if it was not. */
    public String runaway() {
        return Objects.requireNonNullElse(score.runaway(), "");
    }
}
