package org.spikefix.analysis.compare;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spikefix.Cli;
import org.spikefix.experiment.Recording;
import org.spikefix.run.Deployment;

class CompareTest {
    @TempDir
    Path folder;

    /** v is 0.3 in float and 0.25 with two fraction bits, so only float reaches the threshold, at the fourth input. */
    @Test
    void theFirstDivergenceIsTheOneFoundByHand() throws IOException {
        Path config = Files.writeString(
                folder.resolve("c.yaml"),
                """
            populations:
              in: {size: 1, neuron: {model: source}}
              out: {size: 2, neuron: {model: lif, tau_ms: 1e9, threshold: 1.125}}
            projections: {w: {from: in, to: out, weight: [[0.25, 0.3]]}}
            inputs: {beat: {kind: spikes, to: in, times_ms: [[1, 3, 5, 7]]}}
            protocol: {steps: 10}
            """);
        List<String> flags = Cli.sets("profile.weight.fraction_bits=2");
        JsonNode result =
                Cli.json("compare", config, "--profile", "generic-32", flags).at("/results/0");
        JsonNode first = result.get("first_divergence");
        assertEquals(
                "7 out 1", first.get("step") + " " + first.get("population").asText() + " " + first.get("neuron"));
        assertEquals(1.2, first.get("float_potential").asDouble(), 1e-6);
        assertEquals(1.0, first.get("fixed_potential").asDouble(), 1e-6);
        assertEquals(0.075, first.get("distance_to_threshold").asDouble(), 1e-6);
        assertEquals(-0.05, result.at("/audit/projections/0/worst_target_error").asDouble(), 1e-12);
        assertEquals(1, result.at("/lockstep/missed").asInt());
        assertEquals(
                1,
                Cli.run("compare", config, "--profile", "generic-32", flags, "--require", "identical")
                        .code());
        assertTrue(Cli.json("compare", config, "--profile", "generic-32", "--require", "identical")
                .at("/results/0/first_divergence")
                .isNull());
    }

    @Test
    void aRecordingIsComparedToTheSpike() throws IOException {
        Cli.json("run", "first-example", "--profile", "generic-16", "--seed", 4, "--out", folder);
        Path file = folder.resolve("spikes.csv");
        List<Object> command =
                List.of("compare", "first-example", "--profile", "generic-16", "--seed", 4, "--recording", file);
        assertTrue(Cli.json(command).at("/results/0/identical").asBoolean());
        List<String> rows = new ArrayList<>(Files.readAllLines(file));
        String[] removed = rows.remove(500).split(",");
        Files.write(file, rows);
        JsonNode first = Cli.json(command).at("/results/0/first_divergence");
        assertEquals(
                List.of(removed[0], removed[1], removed[2], "run"),
                Stream.of("step", "population", "neuron", "fires_in")
                        .map(key -> first.get(key).asText())
                        .toList());
        assertEquals(1, Cli.run(command, "--require", "identical").code());
    }

    @Test
    void trialsOfDifferentLengthsAreAlignedAtTheirStarts() {
        Recording[] runs = {new Recording(), new Recording()};
        for (int side = 0; side < 2; side++) {
            runs[side].startTrial();
            runs[side].add(2 + 2 * side, 1, 0);
            runs[side].extendTo(10 + 50 * side);
            runs[side].startTrial();
            runs[side].add(runs[side].steps() + 3, 1, 0);
        }
        Agreement agreement = Agreement.of(
                runs[0],
                runs[1],
                Cli.deployment("first-example", null, "").experiment().network(),
                p -> true,
                new Agreement.Scales(2, 10));
        assertEquals(0.5, agreement.identical());
        assertEquals(1, agreement.withinTolerance());
        assertEquals(Math.sqrt(2 - 2 * Math.exp(-0.2)), agreement.vanRossum(), 1e-12);
    }

    /** The tabulated interval for ten values runs from the second to the ninth, with 97.9 %. */
    @Test
    void theIntervalOfAMedianIsTheTextbookOne() {
        Spread.Interval interval = new Spread(new double[] {10, 9, 8, 7, 6, 5, 4, 3, 2, 1}).interval();
        assertEquals(List.of(2.0, 9.0), List.of(interval.low(), interval.high()));
        assertEquals(1 - 22.0 / 1024, interval.confidence(), 1e-12);
    }

    @Test
    void theMeasuredWindowIsTheRules() {
        Deployment deployment = Cli.deployment("tests/healthy.yaml", null, "projections.feed.delay_ms=3");
        StdpWindow window = StdpWindow.of(deployment, "feed").orElseThrow();
        assertArrayEquals(
                Arrays.stream(window.lagsMs())
                        .map(lag -> (lag > 0 ? 0.004 : lag < 0 ? -0.003 : 0) * Math.exp(-Math.abs(lag) / 20))
                        .toArray(),
                window.changes(),
                1e-12);
    }
}
