package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.SpikeStatistics;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

/**
 * A run, with what a comparison wants to know beyond its spikes.
 *
 * @param weights by plastic projection; so are {@code directions}, for those on a lattice
 * @param firstOverflows the step in which each variable first left its range
 * @param traces the recorded variables, if the outcome is their error
 */
public record ObservedRun(
        int seed,
        Run run,
        Map<String, Weights> weights,
        Map<String, Directions> directions,
        Map<Variables.Key, Integer> firstOverflows,
        List<double[]> traces) {
    public static ObservedRun of(Deployment deployment, int seed) {
        return of(deployment, seed, true);
    }

    /** Reading the weights costs a tenth of a short run, so it can be left out. */
    static ObservedRun of(Deployment deployment, int seed, boolean withWeights) {
        Backend backend = deployment.start(seed);
        List<Projection> plastic = deployment.experiment().network().projections().stream()
                .filter(p -> withWeights && p.learns())
                .toList();
        Function<Projection, Variable> weightsOf =
                p -> backend.variables().get(new Variables.Key(p.name(), VariableKey.WEIGHT));
        List<double[]> samples =
                plastic.stream().map(weightsOf).map(Weights::sample).toList();
        List<double[]> stencils = plastic.stream()
                .map(p -> IntStream.range(
                                0,
                                p.wiring() instanceof Wiring.Stencil
                                        ? p.wiring().pattern()
                                        : 0)
                        .mapToDouble(weightsOf.apply(p)::get)
                        .toArray())
                .toList();
        Map<Variables.Key, Integer> overflows = new HashMap<>();
        Experiment experiment = deployment.experiment();
        Traces traces = new Traces(Score.isTraced(experiment) ? experiment.probes() : List.of(), backend);
        Session.Observer watch = overflowWatch(backend, overflows);
        Run run = experiment.run(backend, seed, Score.isTraced(experiment) ? watch.and(traces) : watch);
        Map<String, Weights> weights = new LinkedHashMap<>();
        Map<String, Directions> directions = new LinkedHashMap<>();
        for (int k = 0; k < plastic.size(); k++) {
            Projection projection = plastic.get(k);
            Variable after = weightsOf.apply(projection);
            weights.put(projection.name(), new Weights(samples.get(k), Weights.sample(after)));
            if (projection.wiring() instanceof Wiring.Stencil stencil) {
                directions.put(projection.name(), Directions.of(stencil, stencils.get(k), after));
            }
        }
        return new ObservedRun(seed, run, weights, directions, overflows, traces.values());
    }

    /** The protocol's own measures, then the statistics of each population's spikes and each projection's learning. */
    public Map<String, Double> measures(Network network) {
        Map<String, Double> all = new LinkedHashMap<>(run.measures().scalars());
        SpikeStatistics.of(network, run.spikes()).forEach(all::putIfAbsent);
        weights.forEach(
                (name, learned) -> Weights.statistics(name, learned.change()).forEach(all::putIfAbsent));
        return all;
    }

    private static Session.Observer overflowWatch(Backend backend, Map<Variables.Key, Integer> first) {
        List<Backend.Counter> quiet = new ArrayList<>(backend.counters());
        return session -> {
            for (int k = quiet.size() - 1; k >= 0; k--) {
                if (quiet.get(k).tally().overflows() > 0) {
                    first.put(quiet.remove(k).key(), session.recording().steps() - 1);
                }
            }
        };
    }
}
