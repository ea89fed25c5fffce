package org.spikefix.analysis.compare;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cases;
import org.spikefix.Cli;
import org.spikefix.Trained;

class ClassifierTest {
    /** Class 0 passes through a weight of 1.004, which 8 bits round to 1: its ten samples get no answer, and the rest stay. */
    @Test
    void theComparisonSaysWhichSamplesAndWhichLayer(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("x.csv"), "1,0\n0,1\n0,1\n".repeat(10));
        Files.writeString(folder.resolve("y.csv"), "0\n1\n1\n".repeat(10));
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
            populations:
              pixels: {size: 2, neuron: {model: source}}
              hidden: {size: 2, neuron: &cell {model: lif, tau_ms: 1, integrator: euler, threshold: 1, test: ">"}}
              out: {size: 2, neuron: *cell}
            projections:
              first: {from: pixels, to: hidden, weight: [[1.5, 0], [0, 1.5]]}
              second: {from: hidden, to: out, weight: [[1.004, 0], [0, 1.5]]}
            protocol: {kind: classify, samples: x.csv, labels: y.csv, steps: 5, rate_hz: 1000}
            """);
        JsonNode result = Cli.json("compare", config, "--profile", "generic-8").at("/results/0");
        assertEquals(
                "lost samples 30",
                result.get("verdict").asText() + " "
                        + result.at("/difference/basis").asText() + " " + result.at("/difference/pairs"));
        assertEquals(-1.0 / 3, result.at("/difference/estimate").asDouble(), 1e-12);
        assertEquals(2.0 / 3, result.at("/classifier/equal_answers").asDouble(), 1e-12);
        assertEquals(
                "{\"float\":[[10,0,0],[0,20,0]],\"fixed\":[[0,0,10],[0,20,0]]}",
                result.at("/classifier/confusion").toString());
        assertEquals(1, result.at("/classifier/layers/0/identical_share").asDouble());
        assertEquals(2.0 / 3, result.at("/classifier/layers/1/lockstep_share").asDouble(), 1e-12);
        assertEquals(
                List.of("rounding of weights", "rounding of weights in second"),
                Cases.list(result.get("blame")).stream()
                        .filter(one -> one.get("guilty").asBoolean())
                        .map(one -> one.get("suspect").asText())
                        .toList());
        assertEquals(
                "[\"projections.second.precision.weight.bits=10\"]",
                result.at("/advice/0/set").toString());

        // 1.004 must not round to 1, which takes 7 bits after the point; 1.5 may round to 2.
        JsonNode found = Cli.json("search", config, "--per-layer");
        assertEquals(9, found.at("/bits/weight").asInt());
        assertEquals(
                "{\"owner\":\"first\",\"quantity\":\"weight\",\"bits\":2}",
                found.at("/per_layer/layers/0").toString());
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"snntorch-recurrent", "norse-readout", "sinabs-iaf"})
    void sixteenBitsKeepATrainedModel(String name) throws IOException {
        Trained model = Trained.of(name);
        assertEquals(
                "kept",
                Cli.json("compare", model.source(), model.samples(), "--profile", "generic-16")
                        .at("/results/0/verdict")
                        .asText());
    }
}
