package org.spikefix.experiment;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;

class PoissonTest {
    private static final String BACKGROUND =
            """
    populations:
      background: {size: 20, neuron: {model: source}}
      cells: {size: 20, neuron: {model: lif, tau_ms: 20}}
    projections:
      feed: {from: background, to: cells, connect: {kind: one-to-one}, weight: 0.01, delay_ms: 1}
    inputs:
      drive: {kind: poisson, to: background, rate_hz: 20000}
    protocol: {steps: 500}
    """;

    @TempDir
    Path folder;

    private Path config() throws IOException {
        return Files.writeString(folder.resolve("net.yaml"), BACKGROUND);
    }

    /** Of 10,000 counts, the mean has a deviation of 1.2 % at most, and the variance one of 2 %. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "rate_hz=20000 | 20 | 20",
                "rate_hz=100000 | 100 | 100",
                "rate_hz={period_ms: 9, mean: 2500, amplitude: 0} | 2.5 | 2.5",
                "rate_hz=800; inputs.drive.repeats=true | 0.8 | 0.8",
                "rate_hz=800 | 0.8 | 0.16"
            })
    void countsHaveTheMomentsOfTheirDistribution(String rate, double mean, double variance) throws IOException {
        Recording spikes =
                Cli.deployment(config(), null, "inputs.drive." + rate).run(1).spikes();
        double[] counts = new double[500 * 20];
        for (int k = 0; k < spikes.size(); k++) {
            counts[20 * spikes.step(k) + spikes.neuron(k)] += spikes.population(k) == 0 ? 1 : 0;
        }
        assertEquals(mean, Stats.mean(counts), 0.04 * mean);
        assertEquals(variance, Math.pow(Stats.deviation(counts), 2), 0.07 * variance);
    }

    /** Each step brings 20 weights, which a ring buffer that is scaled for one cannot hold. */
    @ParameterizedTest
    @ValueSource(strings = {"generic-16", "spinnaker1"})
    void everyRepeatArrives(String profile) throws IOException {
        List<String> sets = Cli.sets("projections.feed.weight=0.2; populations.cells.neuron.threshold=30");
        JsonNode chip = Cli.json("run", config(), sets, "--profile", profile);
        // v rises towards 4 * 20.5, and passes 30 after 20 * ln(82 / 52) = 9.1 steps.
        assertEquals(104, chip.at("/measures/rate_hz_cells").asDouble(), 8);
        chip.get("counters")
                .forEach(counter -> assertEquals(0, counter.get("saturations").asInt(), counter.toString()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rate_hz=20000",
                "rate_hz=800; inputs.drive.repeats=true",
                "repeats=false; inputs.drive.rate_hz={period_ms: 9, mean: 900, amplitude: 500}"
            })
    void aSavedConfigFiresAlike(String rate) throws IOException {
        List<String> sets = Cli.sets("protocol.steps=30; inputs.drive." + rate);
        Cli.json("export", config(), sets, "-o", folder.resolve("saved.yaml"));
        assertEquals(
                Cli.json("run", config(), sets).get("spikes_sha256"),
                Cli.json("run", folder.resolve("saved.yaml")).get("spikes_sha256"));
    }

    @ParameterizedTest
    @CsvSource({
        "rate_hz=100001, 100 spikes in a step",
        "to=cells, feed a spike source",
        "repeats=false, set 'repeats: true'",
        "to=cells; inputs.drive.repeats=true, needs a spike source"
    })
    void whatCannotRepeatIsRefused(String change, String cause) throws IOException {
        Cli.run("run", config(), Cli.sets("inputs.drive." + change)).assertRefused(cause);
    }
}
