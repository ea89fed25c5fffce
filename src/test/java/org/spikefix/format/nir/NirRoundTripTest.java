package org.spikefix.format.nir;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;

class NirRoundTripTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "projections.feed.delay_ms={uniform: [0, 3]}",
                "projections.feed.receptor=null; populations.cells.neuron.rest=0.3; populations.cells.neuron.initial=0; populations.cells.neuron.reset_to=-0.2",
                "projections.loop={from: cells, to: cells, receptor: syn, weight: {normal: [0, 0.2]}}; populations.cells.neuron.reset=subtract"
            })
    void anExportedGraphRunsAsItsConfig(String changes) throws IOException {
        List<String> flags = Cli.sets("protocol.trials=1; projections.feed.plasticity=null; " + changes);
        Path graph = folder.resolve("net.nir");
        Cli.json("export", "tests/healthy.yaml", "-o", graph, flags);
        JsonNode direct = Cli.json("run", "tests/healthy.yaml", "--out", folder, flags);
        Path input = Files.write(
                folder.resolve("in.csv"),
                Files.readAllLines(folder.resolve("spikes.csv")).stream()
                        .filter(row -> !row.contains("cells"))
                        .toList());
        assertTrue(direct.at("/measures/rate_hz").asDouble() > 5);
        assertEquals(
                direct.get("spikes_sha256"),
                Cli.json("run", graph, "--input", input, "--steps", 500).get("spikes_sha256"));
    }

    @Test
    void whatNirCannotHoldIsListedOrRefused() {
        assertTrue(Cli.json("export", "tests/healthy.yaml", "--trained", "-o", folder.resolve("a.nir"))
                .get("dropped")
                .toString()
                .contains("the plasticity of 'feed'"));
        Cli.run("export", "spinnaker-stdp", "-o", folder.resolve("b.nir")).assertRefused("NIR has only LIF");
    }

    @ParameterizedTest
    @CsvSource({"'>', potential, true", "'>', spikes, false", "never, potential, false", "never, spikes, true"})
    void anEdgeThatWouldCarrySomethingElseIsListed(String test, String carries, boolean listed) {
        List<String> flags = Cli.sets("populations.cells.neuron.test='" + test
                + "'; projections.loop={from: cells, to: cells, receptor: syn, weight: 0.1, carries: " + carries + "}");
        JsonNode answer = Cli.json("export", "tests/healthy.yaml", "-o", folder.resolve("a.nir"), flags);
        assertEquals(listed, answer.get("dropped").toString().contains("in place of"));
    }

    @Test
    void fuzzedGraphsRunOrAreRefused() throws IOException {
        Cli.json(
                "export",
                "tests/healthy.yaml",
                "-o",
                folder.resolve("good.nir"),
                Cli.sets("populations.inputs.size=2; populations.cells.size=2"));
        byte[] good = Files.readAllBytes(folder.resolve("good.nir"));
        Random random = new Random(1);
        for (int round = 0; round < 150; round++) {
            byte[] bytes = good.clone();
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            Cli result = Cli.run("run", Files.write(folder.resolve("bad.nir"), bytes), "--steps", 3);
            assertTrue(
                    result.code() == 0 || (result.code() == 2 && !result.err().contains("\tat ")),
                    "round " + round + ": " + result.err());
        }
    }
}
