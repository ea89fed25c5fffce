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
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

/**
 * A run, with what a comparison wants to know beyond its spikes.
 *
 * @param weights by plastic projection; so are {@code directions}, for those on a lattice
 * @param firstOverflows the step in which each variable first left its range
 */
public record ObservedRun(
        int seed,
        Run run,
        Map<String, Weights> weights,
        Map<String, Directions> directions,
        Map<Variables.Key, Integer> firstOverflows) {
    static ObservedRun of(Deployment deployment, int seed) {
        Backend backend = deployment.start(seed);
        List<Projection> plastic = deployment.experiment().network().projections().stream()
                .filter(p -> p.plasticity() != null)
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
        Run run = deployment.experiment().run(backend, seed, overflowWatch(backend, overflows));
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
        return new ObservedRun(seed, run, weights, directions, overflows);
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
