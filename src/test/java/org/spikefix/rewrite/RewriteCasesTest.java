package org.spikefix.rewrite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cases;
import org.spikefix.Cli;

/** The inputs in tests/cases/rewrites. Expected values are worked out by hand, as the comments say. */
class RewriteCasesTest {
    @TempDir
    Path folder;

    private static Path in(String file) {
        return Path.of("tests/cases/rewrites").resolve(file.contains("/") ? file : file + "/net.yaml");
    }

    private static double rate(Object... args) {
        return Cli.json("run", List.of(args)).at("/measures/rate_hz").asDouble();
    }

    private List<Integer> steps(String population, Object... args) throws IOException {
        Path out = Files.createTempDirectory(folder, "run");
        Cli.json("run", List.of(args), "--out", out);
        return Files.readAllLines(out.resolve("spikes.csv")).stream()
                .map(line -> line.split(","))
                .filter(row -> row[1].equals(population))
                .sorted(Comparator.comparing(row -> row[2]))
                .map(row -> Integer.parseInt(row[0]))
                .toList();
    }

    @Test
    void onlyTheDelayBeyondTheChipMoves() throws IOException {
        assertEquals(List.of(1, 3, 7), steps("taps", in("adapt-delays-from-file"), "--profile", "loihi2", "--adapt"));
        assertEquals(
                List.of(1, 4, 8, 12, 16, 20),
                steps("taps", in("adapt-redraws-delays"), "--profile", "loihi2", "--adapt"));
    }

    /** From -70 mV, 20 ln(25 / 5) = 32 ms lie between spikes. */
    @ParameterizedTest
    @ValueSource(strings = {"loihi2", "spinnaker1"})
    void theResetLevelStays(String chip) {
        assertEquals(30, rate(in("adapt-peak-resets-to-zero"), "--profile", chip, "--adapt"), 1);
    }

    @Test
    void aConductanceMovesOnlyToOneOfItsReversal() {
        Cli loihi = Cli.run("check", in("adapt-two-conductances"), "--profile", "loihi2", "--adapt");
        assertEquals(1, loihi.code());
        assertTrue(
                loihi.out().contains("refused: 'cells' has conductances")
                        && !loihi.out().contains("goes to"),
                loihi.out());
        assertTrue(Cli.json("check", in("three-conductances"), "--profile", "spinnaker1", "--adapt")
                .at("/adaptations/0")
                .asText()
                .matches("'slow' has a third conductance, 'nmda'.*goes to the receptor 'ampa'.*"));
        assertTrue(Cli.run(
                        "check",
                        in("three-conductances"),
                        "--profile",
                        "spinnaker1",
                        "--adapt",
                        Cli.sets("populations.cells.receptors.nmda.reversal=-30"))
                .out()
                .contains("refused: 'slow' has a third conductance, 'nmda'"));
    }

    @Test
    void adviceForADottedNameCanBePasted() {
        List<Object> compare = List.of(in("advice-for-dotted-name"), "--profile", "generic-16");
        JsonNode advice = Cli.json("compare", compare).at("/results/0/advice");
        assertFalse(advice.isEmpty());
        for (JsonNode one : advice) {
            List<String> flags = Cases.list(one.get("set")).stream()
                    .flatMap(change -> Stream.of("--set", change.asText()))
                    .toList();
            assertEquals(
                    "kept",
                    Cli.json("compare", compare, flags).at("/results/0/verdict").asText());
        }
    }

    /** Lone spikes of 1.5 never reach a threshold of 2. */
    @ParameterizedTest
    @ValueSource(strings = {"1.lif", "\"1.lif\"", "'1.lif'"})
    void setReachesADottedName(String name) {
        Object[] run = {
            in("set-reaches-dotted-node/net.nir"),
            "--dt",
            "1e-3",
            "--input",
            in("set-reaches-dotted-node/spikes.csv"),
            "--steps",
            100,
            "--set",
            "populations." + name + ".neuron.threshold=1"
        };
        assertEquals(40, rate(run), 1e-9);
        run[run.length - 1] = "populations." + name + ".neuron.threshold=2";
        assertEquals(0, rate(run));
    }

    @Test
    void neuronsWithoutLeakKeepTheirRate() {
        assertEquals(
                1,
                rate(in("if-neurons-on-spinnaker"), "--profile", "spinnaker1", "--adapt")
                        / rate(in("if-neurons-on-spinnaker")),
                0.1);
        assertEquals(
                1,
                rate(in("if-neurons-on-xylo"), "--profile", "xylo-audio2", "--adapt")
                        / rate(in("if-neurons-on-xylo"), "--set", "populations.cells.neuron.reset=subtract"),
                0.15);
    }

    @Test
    void oneBitCannotHoldBothSigns() {
        Cli.run("run", in("loihi-one-bit-weights"), "--profile", "loihi2", "--set", "profile.weight_bits=1")
                .assertRefused("'feed'", "one bit");
    }

    @Test
    void aMisspeltKeyIsNotDroppedBySamples() {
        List<Object> run = List.of(
                "run",
                in("misspelt-set-with-samples"),
                "--samples",
                in("misspelt-set-with-samples/samples.csv"),
                "--labels",
                in("misspelt-set-with-samples/labels.csv"));
        assertEquals(
                1000,
                Cli.json(run, "--set", "protocol.duration_ms=500").get("steps").asInt());
        Cli.run(run, "--set", "protocol.duraton_ms=500").assertRefused("duraton_ms");
        Cli.run(run, "--set", "protocol.trials=5").assertRefused("trials");
    }

    /** One pairing at a lag of 10 ms, in the phase without the input. */
    @Test
    void gainsEndWithTheirInput() {
        for (List<String> flags : List.of(List.<String>of(), List.of("--profile", "generic-24"))) {
            assertEquals(
                    0.1 + 0.1 * Math.exp(-0.5),
                    Cli.json("run", in("modulation-outlasts-phase"), flags)
                            .at("/measures/mean_weight_learn")
                            .asDouble(),
                    1e-5);
        }
    }

    /** A weight of 1.5 fires each neuron in the step of its input. Every {@code period}-th node is a neuron. */
    @ParameterizedTest
    @CsvSource({"2, 1000", "1998, 2"})
    void aGraphAtTheLimitOfNodesRuns(int period, int populations) throws IOException {
        try (WritableHdfFile hdf = HdfFile.write(folder.resolve("chain.nir"))) {
            WritableGroup graph = hdf.putGroup("node");
            graph.putDataset(
                    "edges",
                    IntStream.range(0, 1998)
                            .mapToObj(k -> new String[] {"n" + k, "n" + (k + 1)})
                            .toArray(String[][]::new));
            WritableGroup nodes = graph.putGroup("nodes");
            for (int k = 0; k <= 1998; k++) {
                WritableGroup node = nodes.putGroup("n" + k);
                node.putDataset("type", k == 0 ? "Input" : k % period == 0 ? "IF" : "Scale");
                node.putDataset(
                        k == 0 ? "shape" : k % period == 0 ? "r" : "scale", new double[] {k % period == 1 ? 1.5 : 1});
                node.putDataset("v_threshold", new double[] {1});
            }
        }
        Files.writeString(folder.resolve("counts.csv"), "1\n".repeat(20));
        assertEquals(
                20 * populations,
                Cli.json("run", folder.resolve("chain.nir"), "--input", folder.resolve("counts.csv"))
                        .get("spikes")
                        .asInt());
    }

    @Test
    void aGraphKeepsADelayThatClosesNoCycle() throws IOException {
        Cli.json("export", in("nir-export-drops-delay"), "-o", folder.resolve("net.nir"));
        assertEquals(
                List.of(3, 10),
                steps(
                        "readout",
                        folder.resolve("net.nir"),
                        "--input",
                        in("nir-export-drops-delay/spikes.csv"),
                        "--steps",
                        20));
    }

    @Test
    void aBiasIsNoInputToTurnOff() {
        List<Object> run = List.of(
                "run",
                in("protocol-inputs-drop-bias/net.nir"),
                "--dt",
                "1e-3",
                "--steps",
                300,
                "--set",
                "inputs.drive={kind: poisson, to: input, rate_hz: 50}");
        assertTrue(Cli.json(run).at("/measures/rate_hz").asDouble() > 0);
        assertEquals(
                Cli.json(run).get("spikes_sha256"),
                Cli.json(run, "--set", "protocol.inputs=[drive]").get("spikes_sha256"));
    }

    /** Their sum of 4.5 saturates at 4, which is above the threshold too. */
    @Test
    void repeatedSynapsesSaturate() {
        assertEquals(
                Cli.json("run", in("repeated-synapses-wrap")).get("spikes_sha256"),
                Cli.json("run", in("repeated-synapses-wrap"), "--profile", "generic-32")
                        .get("spikes_sha256"));
    }

    @Test
    void searchClaimsNoWidthThatIsOverridden() {
        JsonNode answer = Cli.json("search", in("search-ignores-override"));
        assertTrue(answer.at("/bits/weight").isMissingNode()
                && answer.at("/bits/membrane").isInt());
        assertEquals(
                "'feed' keeps its own 16-bit weights", answer.at("/overrides/0").asText());
    }

    /** Format 1 kept too weak a hash of a graph, so a folder of that format is held against a repeated run. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSweepFolderKnowsItsGraph(boolean firstFormat) throws IOException {
        Path graph = Files.copy(in("sweep-reuses-stale-graph/before.nir"), folder.resolve("net.nir"));
        Path out = folder.resolve("kept");
        List<Object> sweep = List.of(
                "sweep",
                graph,
                "--dt",
                "1e-3",
                "--input",
                in("sweep-reuses-stale-graph/spikes.csv"),
                "--profile",
                "generic-16",
                "--vary",
                "profile.weight.bits=8,16",
                "--out",
                out);
        if (firstFormat) {
            Files.createDirectories(out.resolve("runs"));
            for (String file : List.of("manifest.json", "runs/0-1.json", "runs/1-1.json")) {
                Files.copy(Path.of("tests/formats/v1/graph-sweep", file), out.resolve(file));
            }
        } else {
            Cli.json(sweep);
        }
        assertTrue(Cli.run(sweep).err().contains("2 of 2 runs are already finished"));
        Files.copy(in("sweep-reuses-stale-graph/after.nir"), graph, StandardCopyOption.REPLACE_EXISTING);
        Cli stale = Cli.run(sweep);
        assertEquals(2, stale.code());
        assertTrue(stale.err().contains("belongs to another sweep"), stale.err());
    }
}
