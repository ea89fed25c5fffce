package org.spikefix.network;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spikefix.Cli;
import org.spikefix.network.equations.Equations;

class ProjectionTest {
    private Projection feed;

    /** All that belongs to the synapse onto target n tells n. */
    @BeforeEach
    void read(@TempDir Path folder) throws IOException {
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
                populations:
                  inputs: {size: 1, neuron: {model: source}}
                  cells: {size: 3, neuron: {model: equations, equations: "v : 1"}}
                projections:
                  feed:
                    from: inputs
                    to: cells
                    weight: [0, 1, 2]
                    delay_ms: [3, 1, 2]
                    synapse:
                      equations: "x : 1"
                      on_pre: v_post += w * k * x * other
                      parameters: {k: [10, 11, 12]}
                      initial: {x: [20, 21, 22]}
                      linked: {other: {of: cells, variable: v, neurons: [0, 1, 2]}}
                      in_flight: {synapse: [0], step: [1]}
                """);
        feed = Cli.deployment(config, null, "").experiment().network().projection("feed");
    }

    @Test
    void aCopyKeepsTheEquations() {
        for (Projection copy : List.of(
                feed.withReceptor(0),
                feed.withoutShortTerm(),
                feed.withPlasticity(null),
                feed.withPlaces(place -> place + 1),
                feed.with(Hints.NONE),
                feed.scaled(2))) {
            assertSame(feed.equations(), copy.equations());
        }
    }

    @Test
    void aSynapseKeepsItsValuesWhenDelaysRenumberIt() {
        assertBelongTo(feed, 1, 2, 0);
        assertBelongTo(feed.withDelays(delay -> 4 - delay), 0, 2, 1);
    }

    private static void assertBelongTo(Projection projection, int... targets) {
        Equations model = projection.equations();
        for (int s = 0; s < targets.length; s++) {
            assertEquals(targets[s], projection.wiring().target(s));
            assertEquals(targets[s], projection.weights().at(s));
            assertEquals(10 + targets[s], model.parameters().get("k").at(s));
            assertEquals(20 + targets[s], model.variables().get("x").at(s));
        }
        assertArrayEquals(targets, model.links().get("other").indices());
        assertEquals(0, targets[model.inFlight().synapses()[0]]);
    }
}
