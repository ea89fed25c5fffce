package org.spikefix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.Difference;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Lockstep;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.analysis.compare.Spread;
import org.spikefix.analysis.diagnose.Diagnosis;
import org.spikefix.engine.Backend;
import org.spikefix.fixed.Tally;
import org.spikefix.io.Change;
import org.spikefix.io.Json;
import org.spikefix.network.Network;

/** The document of {@code compare --json}. */
public final class ComparisonJson {
    private ComparisonJson() {}

    public static Json of(Summary summary) {
        Comparison comparison = summary.comparison();
        return new Json()
                .put("source", comparison.reference().experiment().name())
                .put("measure", summary.measure())
                .put(
                        "float",
                        new Json()
                                .put("outcome", spread(comparison.outcome(), summary.isOneRun()))
                                .put("failed_controls", comparison.failedControls())
                                .put("doubt", summary.doubt().orElse(null))
                                .put(
                                        "between_seeds",
                                        comparison.betweenSeeds() == null
                                                ? null
                                                : agreement(new Json(), comparison.betweenSeeds())))
                .put("results", results(summary));
    }

    /** In the order in which the profiles were named. */
    private static List<Json> results(Summary summary) {
        List<Json> results = new ArrayList<>();
        int index = 0;
        for (Summary.Asked asked : summary.asked()) {
            if (asked.refusal() != null) {
                results.add(diagnosis(
                                new Json().put("profile", asked.profile()),
                                new Diagnosis(List.of(), List.of(), List.of(), List.of(), Double.NaN))
                        .put("verdict", "refused")
                        .put("reason", asked.refusal())
                        .put("identical", false)
                        .put("notices", List.of())
                        .put("seeds", List.of()));
            } else {
                results.add(result(
                                summary.comparison(),
                                summary.comparison().results().get(index),
                                summary.diagnoses().get(index))
                        .put("tune", summary.tune(index).orElse(null)));
                index++;
            }
        }
        return results;
    }

    private static Json result(Comparison comparison, Result result, Diagnosis diagnosis) {
        Network network = comparison.network();
        Result.Earliest earliest = result.earliest();
        // Copies of one run are one observation.
        boolean once = result.seeds().stream()
                        .map(seed -> List.of(
                                seed.reference().measures(), seed.fixed().measures(), seed.agreement()))
                        .distinct()
                        .count()
                == 1;
        return diagnosis(new Json().put("profile", result.deployment().arithmetic()), diagnosis)
                .put("verdict", result.verdict())
                .put("reason", result.judgement().reason())
                .put("difference", difference(result.judgement()))
                .put(
                        "failed_seeds",
                        new Json()
                                .put("float", seedsAt(result.judgement().floatFailures()))
                                .put("fixed", seedsAt(result.judgement().fixedFailures())))
                .put(
                        "outcome",
                        spread(result.outcome(), once)
                                .put(
                                        "p_value",
                                        once ? Double.NaN : result.outcome().chanceOfDifference(comparison.outcome())))
                .put(
                        "classifier",
                        ClassifierView.of(comparison, result)
                                .map(ClassifierView::json)
                                .orElse(null))
                .put("notices", result.deployment().notices())
                .put(
                        "adapted",
                        result.adapted() == null
                                ? null
                                : new Json()
                                        .put("outcome", spread(result.adapted().outcome(), once))
                                        .put(
                                                "against_original",
                                                agreement(
                                                        new Json(),
                                                        result.adapted().model()))
                                        .put(
                                                "against_chip",
                                                agreement(
                                                        new Json(),
                                                        result.adapted().rounding())))
                .put(
                        "event_order",
                        result.orders() == null
                                ? null
                                : new Json()
                                        .put(
                                                "shuffled",
                                                reordered(result.orders().shuffled()))
                                        .put("summed", reordered(result.orders().summed())))
                .put("identical", earliest == null)
                .put("first_divergence", earliest == null ? null : earliest(earliest, network))
                .put(
                        "counters",
                        result.counters().stream().map(ComparisonJson::counter).toList())
                .put("lockstep", lockstep(result.lockstep()))
                .put("audit", new AuditView(result.audit()).json())
                .put(
                        "seeds",
                        result.seeds().stream().map(seed -> seed(seed, network)).toList());
    }

    private static Json reordered(Result.Reordered other) {
        return new Json()
                .put(
                        "outcome",
                        spread(
                                other.outcome(),
                                other.outcome().low() == other.outcome().high()))
                .put("against_chip", agreement(new Json(), other.spikes()));
    }

    private static Json diagnosis(Json into, Diagnosis diagnosis) {
        return into.put(
                        "findings",
                        diagnosis.findings().stream()
                                .map(f -> new Json()
                                        .put("kind", f.kind())
                                        .put("alarm", f.alarm())
                                        .put("text", f.sentence()))
                                .toList())
                .put(
                        "blame",
                        diagnosis.blame().stream()
                                .map(b -> new Json()
                                        .put("suspect", b.suspect().name())
                                        .put("guilty", b.guilty())
                                        .put("harm", b.harm())
                                        .put("outcomes", b.outcome().values()))
                                .toList())
                .put(
                        "advice",
                        diagnosis.advice().stream()
                                .map(a -> new Json()
                                        .put("text", a.rewrite().sentence())
                                        .put(
                                                "set",
                                                a.rewrite().flags().stream()
                                                        .map(Change::toString)
                                                        .distinct()
                                                        .toList())
                                        .put("sure", a.sure())
                                        .put("outcomes", a.outcome().values()))
                                .toList())
                .put("retrain_with", diagnosis.limits())
                .put("nudged_float", diagnosis.nudged());
    }

    private static Json earliest(Result.Earliest earliest, Network network) {
        return divergence(earliest.divergence(), network)
                .put("seed", earliest.seed())
                .put("float_potential", earliest.potentials().reference())
                .put("fixed_potential", earliest.potentials().other())
                .put("distance_to_threshold", earliest.potentials().distance());
    }

    private static List<Integer> seedsAt(List<Integer> places) {
        return places.stream().map(place -> place + 1).toList();
    }

    static Json difference(Judgement judgement) {
        Difference difference = judgement.difference();
        return new Json()
                .put("estimate", difference.estimate())
                .put(
                        "interval",
                        Double.isNaN(difference.low()) ? null : new double[] {difference.low(), difference.high()})
                .put("confidence", difference.confidence())
                .put("tolerance", difference.margin())
                .put("basis", judgement.basis())
                .put("pairs", difference.pairs());
    }

    private static Json spread(Spread spread, boolean once) {
        Spread.Interval interval = (once ? spread.once() : spread).interval();
        return new Json()
                .put("median", spread.median())
                .put("min", spread.low())
                .put("max", spread.high())
                .put("interval", new double[] {interval.low(), interval.high()})
                .put("confidence", interval.confidence());
    }

    public static Json agreement(Json into, Agreement agreement) {
        return into.put("identical_share", agreement.identical())
                .put("matched_share", agreement.withinTolerance())
                .put("van_rossum", agreement.vanRossum());
    }

    public static Json divergence(Divergence divergence, Network network) {
        return new Json()
                .put("step", divergence.step())
                .put(
                        "population",
                        network.populations().get(divergence.population()).name())
                .put("neuron", divergence.neuron())
                .put("trial", divergence.trial());
    }

    public static Json counter(Backend.Counter counter) {
        Tally tally = counter.tally();
        return new Json()
                .put("owner", counter.owner())
                .put("variable", counter.variable())
                .put("quantity", counter.quantity())
                .put("saturations", tally.saturations())
                .put("wraps", tally.wraps())
                .put("survived_up", tally.survivedUp())
                .put("survived_down", tally.survivedDown());
    }

    private static Json lockstep(Lockstep lockstep) {
        Lockstep.Decisions decisions = lockstep.decisions();
        return new Json()
                .put("steps", lockstep.steps())
                .put("agreed", decisions.agreed())
                .put("missed", decisions.missed())
                .put("extra", decisions.extra())
                .put(
                        "errors",
                        lockstep.errors().stream()
                                .map(track -> new Json()
                                        .put("owner", track.key().owner())
                                        .put("variable", track.key().name())
                                        .put("bias", track.bias())
                                        .put("rms", track.rms()))
                                .toList());
    }

    private static Json seed(SeedPair seed, Network network) {
        Json weights = new Json();
        seed.weights()
                .forEach((name, r) ->
                        weights.put(name, new Json().put("weights", r.weights()).put("changes", r.changes())));
        Json json = new Json()
                .put("seed", seed.seed())
                .put("float", side(seed.reference(), network))
                .put("fixed", side(seed.fixed(), network))
                .put("first_divergence", seed.divergence() == null ? null : divergence(seed.divergence(), network));
        return agreement(json, seed.agreement()).put("weight_correlation", weights);
    }

    private static Json side(SeedPair.Side side, Network network) {
        Json rates = new Json();
        IntStream.range(0, side.spikes().length)
                .forEach(p -> rates.put(network.populations().get(p).name(), side.rateHz(network, p)));
        return new Json()
                .put("measures", side.measures())
                .put("spikes", Arrays.stream(side.spikes()).sum())
                .put("rates_hz", rates)
                .put("runaway", side.runaway());
    }
}
