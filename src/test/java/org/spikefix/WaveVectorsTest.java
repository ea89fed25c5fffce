package org.spikefix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Recording;
import org.spikefix.io.Text;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

class WaveVectorsTest {
    private final JsonNode vectors = Vectors.read("wave/noiseless.json");
    private final String noiseless =
            "protocol.noise_hz=0; protocol.trials=" + vectors.get("runs").size() / 2 + "; protocol.gap_ms="
                    + vectors.get("gap_ms") + "; populations.sheet.neuron.rest=" + vectors.get("rest");

    @Test
    void floatGivesBrian2sSpikesAndWeights() {
        Deployment deployment = Cli.deployment("wave-conditioning", null, noiseless);
        Values start = deployment.experiment().network().projections().get(0).weights();
        Deque<JsonNode> runs = new ArrayDeque<>();
        vectors.get("runs").forEach(runs::add);
        int[] began = {0};
        deployment.experiment().run(deployment.start(1), 1, session -> {
            Recording spikes = session.recording();
            if (spikes.steps() - began[0] < runs.element().get("steps").asInt()) {
                return;
            }
            JsonNode run = runs.remove();
            String lines = lines(spikes, began[0], spikes.steps());
            assertEquals(run.get("spikes").asInt(), lines.lines().count(), run.toString());
            assertEquals(
                    run.get("sha256").asText(),
                    HexFormat.of().formatHex(Text.sha256().digest(lines.getBytes(StandardCharsets.UTF_8))));
            Variable weights = session.variable("lateral", VariableKey.WEIGHT);
            double change = IntStream.range(0, weights.size())
                    .mapToDouble(s -> Math.abs(weights.get(s) - start.at(s % start.size())))
                    .sum();
            assertEquals(1, change / run.get("sum_abs_weight_change").asDouble(), 1e-9);
            began[0] = spikes.steps();
        });
        assertTrue(runs.isEmpty());
    }

    @Test
    void theFirstRunIsTheListedOne() throws IOException {
        Recording spikes = Cli.deployment("wave-conditioning", null, noiseless + "; protocol.trials=1")
                .run(1)
                .spikes();
        List<String> listed = Files.readAllLines(Vectors.path("wave/noiseless-trial1.csv")).stream()
                .filter(line -> line.matches("\\d.*"))
                .toList();
        assertEquals(
                listed,
                lines(spikes, 0, vectors.get("runs").get(0).get("steps").asInt())
                        .lines()
                        .toList());
    }

    @Test
    void thirtyTwoBitsGiveEverySpikeOfFloat() {
        Deployment fixed = Cli.deployment("wave-conditioning", "generic-32", "protocol.noise_hz=0; protocol.trials=12");
        assertEquals(
                Optional.empty(),
                Divergence.of(fixed.on(null).run(1).spikes(), fixed.run(1).spikes()));
    }

    private static String lines(Recording spikes, int from, int to) {
        return IntStream.range(spikes.firstFrom(from), spikes.firstFrom(to))
                .mapToObj(k -> spikes.step(k) - from + "," + spikes.neuron(k) + "\n")
                .collect(Collectors.joining());
    }
}
