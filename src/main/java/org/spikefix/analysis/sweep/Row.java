package org.spikefix.analysis.sweep;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Run;
import org.spikefix.io.Json;
import org.spikefix.io.Setting;
import org.spikefix.run.Deployment;

/**
 * One run of a sweep.
 *
 * @param outcome the name of the measure that is judged by
 */
public record Row(int point, int seed, String outcome, Map<String, Double> measures, int spikes, String runaway) {
    static Row of(Deployment deployment, int point, int seed) {
        Run run = deployment.run(seed);
        Outcome outcome = deployment.experiment().outcome();
        outcome.of(run);
        return new Row(
                point,
                seed,
                outcome.measure(),
                run.measures().scalars(),
                run.spikes().size(),
                Objects.requireNonNullElse(run.runaway(), ""));
    }

    static Row read(Setting stored, int point, int seed) {
        Map<String, Double> measures = new LinkedHashMap<>();
        stored.get("measures")
                .list()
                .forEach(pair ->
                        measures.put(pair.get("name").text(), pair.get("value").number(Double.NaN)));
        return new Row(
                point,
                seed,
                stored.get("outcome").text(),
                measures,
                stored.get("spikes").integer(0, Integer.MAX_VALUE),
                stored.get("runaway").text());
    }

    Json json() {
        return new Json()
                .put("outcome", outcome)
                .put("spikes", spikes)
                .put("runaway", runaway)
                .put(
                        "measures",
                        measures.entrySet().stream()
                                .map(entry ->
                                        new Json().put("name", entry.getKey()).put("value", entry.getValue()))
                                .toList());
    }

    public double value() {
        return measures.getOrDefault(outcome, Double.NaN);
    }
}
