package org.spikefix.analysis.compare;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spikefix.Cli;
import org.spikefix.io.Npy;

/** By hand; tests/torch holds the same against the neurobench package. */
final class CostsTest {
    @TempDir
    Path folder;

    @Test
    void aLayerWithOneWeightAtZero() throws IOException {
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
            populations:
              s: {size: 2, neuron: {model: source}}
              a: {size: 2, neuron: {model: if, threshold: 1, reset: subtract, most_spikes: 255}}
            projections:
              s_a: {from: s, to: a, weight: [[1, 0], [0.125, 0.125]], delay_ms: 0}
            protocol: {kind: classify, samples: x.npy, encoding: spikes}
            """);
        // One sample of three steps: both inputs, nothing, and the second twice.
        double[] spikes = {1, 1, 0, 0, 0, 2};
        Npy.write(folder.resolve("x.npy"), List.of(1, 3, 2), i -> spikes[i]);
        for (String profile : List.of("", "speck")) {
            JsonNode costs = Cli.json("run", config, profile.isEmpty() ? List.of() : List.of("--profile", profile))
                    .get("costs");
            assertEquals(
                    profile.isEmpty() ? 4 * 4 + 4 : 4 + 2,
                    costs.get("footprint_bytes").asInt());
            assertEquals(0.25, costs.get("connection_sparsity").asDouble());
            assertEquals(5.0 / 6, costs.get("activation_sparsity").asDouble(), 1e-12);
            assertEquals(
                    "{\"effective_acs\":3,\"effective_macs\":2,\"dense\":12}",
                    costs.get("synaptic_operations").toString());
        }
    }

    @Test
    void aKernelCostsTheSameOperationsWhereAChipListsItsSynapses() throws IOException {
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
            populations:
              s: {shape: [1, 4, 4], neuron: {model: source}}
              a: {shape: [2, 3, 3], neuron: {model: if, threshold: 1}}
            projections:
              s_a:
                {from: s, to: a, weight: [0.5, 0, 0.5, 0.5, 0, 0, 0.5, 0.5], delay_ms: 0,
                 connect: {kind: convolution, input_shape: [1, 4, 4], output_shape: [2, 3, 3], kernel: [2, 2]}}
            protocol: {kind: classify, samples: x.npy, encoding: spikes}
            """);
        Npy.write(folder.resolve("x.npy"), List.of(1, 2, 16), i -> i < 16 ? 1 : 0);
        for (List<String> flags : List.of(List.<String>of(), List.of("--profile", "loihi1", "--adapt"))) {
            JsonNode costs = Cli.json("run", config, flags).get("costs");
            assertEquals(3.0 / 8, costs.get("connection_sparsity").asDouble());
            assertEquals(5 * 9, costs.at("/synaptic_operations/effective_acs").asInt());
            assertEquals(2 * 8 * 9, costs.at("/synaptic_operations/dense").asInt());
        }
    }

    @Test
    void equationsNeedNoVariableCalledV() throws IOException {
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
     populations:
       s: {size: 2, neuron: {model: source}}
       a: {size: 3, neuron: {model: equations, equations: du/dt = -u / 10, threshold: u > 1, reset: u = 0}}
     projections:
       s_a: {from: s, to: a, weight: 0.5, synapse: {on_pre: u_post += w}}
     protocol: {kind: classify, samples: x.npy, encoding: spikes}
     """);
        Npy.write(folder.resolve("x.npy"), List.of(1, 4, 2), i -> 1);
        assertEquals(
                2 * 3 * 2,
                Cli.json("run", config, "--profile", "generic-16")
                        .at("/costs/footprint_bytes")
                        .asInt());
    }
}
