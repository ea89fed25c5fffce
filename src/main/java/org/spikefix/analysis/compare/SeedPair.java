package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Network;

/**
 * One seed in float and in one profile.
 *
 * @param weights by plastic projection
 * @param layers by population, for a classifier; else empty
 */
public record SeedPair(
        int seed,
        Side reference,
        Side fixed,
        Agreement agreement,
        @Nullable Divergence divergence,
        Map<String, Correlation> weights,
        List<Backend.Counter> counters,
        Map<Variables.Key, Integer> firstOverflows,
        Map<String, Agreement> layers) {
    /**
     * What is kept of a run.
     *
     * @param spikes by population; so is {@code lastSpikes}, the step of the last one or -1
     */
    public record Side(
            Map<String, Double> measures,
            double[] curve,
            int steps,
            long[] spikes,
            int[] lastSpikes,
            @Nullable String runaway) {
        static Side of(ObservedRun observed, Network network) {
            Run run = observed.run();
            int populations = network.populations().size();
            Recording spikes = run.spikes();
            int[] last = new int[populations];
            Arrays.fill(last, -1);
            spikes.forEach((step, population, neurons, from, to) -> last[population] = step);
            Measures.Curve curve = run.measures().curve();
            return new Side(
                    observed.measures(network),
                    curve == null
                            ? new double[0]
                            : Objects.requireNonNull(run.measures().series().get(curve.series())),
                    spikes.steps(),
                    spikes.countByPopulation(populations),
                    last,
                    run.runaway());
        }

        public double rateHz(Network network, int population) {
            return 1000.0
                    * spikes[population]
                    / network.populations().get(population).size()
                    / steps
                    / network.dtMs();
        }
    }

    /** Pearson's, between the two runs: of the final weights, and of their changes. */
    public record Correlation(double weights, double changes) {}

    static SeedPair of(
            ObservedRun reference,
            ObservedRun fixed,
            Side referenceSide,
            Side fixedSide,
            Network network,
            Agreement.Scales scales) {
        Map<String, Correlation> weights = new LinkedHashMap<>();
        reference.weights().forEach((name, a) -> {
            // Adapting may have left its learning out.
            Weights b = fixed.weights().getOrDefault(name, new Weights(a.start(), a.start()));
            weights.put(
                    name,
                    new Correlation(Stats.correlation(a.end(), b.end()), Stats.correlation(a.change(), b.change())));
        });
        Recording a = reference.run().spikes();
        Recording b = fixed.run().spikes();
        Map<String, Agreement> layers = new LinkedHashMap<>();
        if (reference.run().measures().series().containsKey("answer")) {
            IntStream.range(0, network.populations().size())
                    .filter(network::hasNeurons)
                    .forEach(p -> layers.put(
                            network.populations().get(p).name(),
                            Agreement.of(a, b, network, only -> only == p, scales)));
        }
        return new SeedPair(
                reference.seed(),
                referenceSide,
                fixedSide,
                Agreement.of(a, b, network, network::hasNeurons, scales),
                Divergence.of(a, b).orElse(null),
                weights,
                fixed.run().counters(),
                fixed.firstOverflows(),
                layers);
    }
}
