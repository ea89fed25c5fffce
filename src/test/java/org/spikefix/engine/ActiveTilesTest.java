package org.spikefix.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.chip.generic.GenericEngine;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/** The scalar kernels pass over every neuron in every step, so they show whether a skipped tile was at rest. */
class ActiveTilesTest {
    private static final int CELLS = 37 * 33;
    private static final Variables.Key V = new Variables.Key("sheet", VariableKey.V);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "reset: subtract-and-skip",
                "reset: subtract, test: '>'",
                "reset: subtract, refractory_ms: 3",
                "reset_to: 1.5, refractory_ms: 4",
                "reset: subtract-late",
                "reset: value-late, reset_to: 1.2",
                "reset: peak, peak: 1.5, reset_to: 0.2",
                "reset: peak, peak: 1.5, reset_to: 1.2",
                "reset: subtract, rest: 1.1"
            })
    void noWriteAndNoInputIsMissed(String neuron) {
        for (String profile : new String[] {null, "generic-8-stochastic", "generic-32"}) {
            Deployment deployment = Cli.deployment(
                    "wave-conditioning",
                    profile,
                    "populations.sheet.shape=[37, 33]; populations.sheet.neuron={model: lif, tau_ms: 20, " + neuron
                            + "}"
                            + "; projections.lateral.delay_ms=2; projections.lateral.short_term=null; projections.lateral.plasticity.bounds={relative: 0.5}"
                            + "; projections.lateral.connect={kind: stencil, weights: [[0, 0.3, 0], [0.1, 0, 0], [0, 0, -0.2], [0, 0, 0], [0, 0, 0.25]]}");
            List<Backend> twins = Stream.of(false, true)
                    .map(vector -> profile == null
                            ? ReferenceEngine.of(deployment.experiment().plan(), vector)
                            : GenericEngine.of(
                                    deployment.compiled().image(),
                                    1,
                                    vector ? GenericEngine.Kernels.VECTOR : GenericEngine.Kernels.SCALAR))
                    .toList();
            // As in lockstep, some neurons are kept from firing.
            twins.forEach(twin -> twin.referee((population, spikes) -> spikes.removeIf(cell -> cell % 7 == 0)));
            Random random = new Random(neuron.hashCode());
            int spikes = 0;
            for (int step = 0; step < 900; step++) {
                twins.forEach(disturbance(random, step % 600 >= 300));
                twins.forEach(Backend::step);
                String where = profile + ", step " + step;
                assertArrayEquals(
                        twins.get(0).spikes(0).toArray(), twins.get(1).spikes(0).toArray(), where);
                assertArrayEquals(
                        twins.get(0).variables().get(V).toArray(),
                        twins.get(1).variables().get(V).toArray(),
                        where);
                spikes += twins.get(0).spikes(0).size();
            }
            assertTrue(spikes > 100, "only " + spikes + " spikes");
        }
    }

    private static Consumer<Backend> disturbance(Random random, boolean calm) {
        int cell = random.nextInt(CELLS);
        double level = 0.9 + random.nextDouble();
        return switch (random.nextInt(calm ? 400 : 16)) {
            case 0, 1 -> twin -> twin.variables().get(V).set(cell, level);
            case 2 -> twin -> twin.variables().get(V).raise(cell, level);
            case 3 -> twin -> twin.variables().get(V).fill(cell, Math.min(CELLS, cell + 5), level);
            case 4, 5 -> twin -> twin.force(0, cell);
            case 6 -> cell % 3 == 0 ? Backend::reset : twin -> {};
            default -> twin -> {};
        };
    }
}
