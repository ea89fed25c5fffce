package org.spikefix.format.nir;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.spikefix.Cli;
import org.spikefix.Trained;
import org.spikefix.io.Tensor;

class FrameworkTest {
    @TempDir
    Path folder;

    static List<String> models() {
        return Trained.NAMES;
    }

    private double[] scores(Object... run) {
        Cli.json(
                "run",
                Arrays.stream(run)
                        .flatMap(part -> part instanceof List<?> words ? words.stream() : Stream.of(part))
                        .toList(),
                "--out",
                folder);
        return Tensor.read(folder.resolve("scores.npy")).data();
    }

    @ParameterizedTest
    @MethodSource("models")
    void floatGivesTheScoresOfTheFramework(String name) throws IOException {
        Trained model = Trained.of(name);
        assertArrayEquals(
                Tensor.read(model.folder().resolve("scores.npy")).data(),
                scores(model.source(), model.samples()),
                1e-4);
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("models")
    void aSavedNetworkNeedsOnlySamplesAndKeepsItsAccuracyIn16Bits(String name) throws IOException {
        Trained model = Trained.of(name);
        Cli.json("export", model.source(), "-o", folder.resolve("net.yaml"));
        JsonNode saved = Cli.json("run", folder.resolve("net.yaml"), model.samples(), "--profile", "generic-16");
        assertEquals(model.accuracy(), saved.at("/measures/accuracy").asDouble(), 0.01);
        assertEquals(
                Cli.json("run", model.source(), model.samples(), "--profile", "generic-16")
                        .get("spikes_sha256"),
                saved.get("spikes_sha256"));
    }

    @ParameterizedTest
    @MethodSource("models")
    void theExporterIsNamedFirst(String name) throws IOException {
        Trained model = Trained.of(name);
        String said = Cli.run("inspect", model.graph()).err();
        assertTrue(
                said.lines()
                        .findFirst()
                        .orElseThrow()
                        .endsWith("use --from " + model.about().get("framework").asText()),
                said);
    }

    @Test
    void anAccuracyNearChanceIsDoubted() throws IOException {
        Trained model = Trained.of("rockpool-xylo");
        assertTrue(Cli.json("run", model.graph(), model.samples())
                .at("/notices/0")
                .asText()
                .contains("near chance"));
    }

    @Test
    void theShippedExampleGivesTheScoresOfItsTraining() {
        double[] wanted = Tensor.read(Path.of("configs/shapes/scores.npy")).data();
        assertArrayEquals(wanted, scores("shapes"));
        double[][] rows = org.spikefix.Experiment.loadGraph(Path.of("configs/shapes/graph.nir"), "snntorch")
                .classifying(Path.of("configs/shapes/samples.npy"), Path.of("configs/shapes/labels.npy"))
                .run("float", 1)
                .scores();
        assertArrayEquals(
                wanted, Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
    }

    @Test
    void threadsChangeNothingInAClassifier() {
        Function<Integer, List<Object>> run = threads -> {
            JsonNode result = Cli.json(
                    "run",
                    "shapes",
                    "--profile",
                    "generic-8",
                    "--threads",
                    threads,
                    "--encoding",
                    "poisson",
                    Cli.sets(
                            "protocol.rate_hz=9000; profile.membrane={bits: 8, rounding: stochastic}; populations.hidden.range.v=2"));
            return Stream.of("spikes_sha256", "measures", "series", "counters", "steps")
                    .<Object>map(result::get)
                    .toList();
        };
        assertEquals(run.apply(1), run.apply(3));
    }

    /** One neuron with a decay of 0.5 and a threshold of 1, given 1.25, 0.25, 2.5, -3 and 0.5. All figures are by hand. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        reset: subtract-late                 | count          | 2
        reset: subtract-late                 | max-potential  | 2.4375
        reset: subtract-late                 | last-potential | -0.890625
        reset: subtract                      | last-potential | -0.578125
        reset: value-late                    | max-potential  | 2.625
        reset: value                         | mean-potential | -0.75
        reset: subtract, most_spikes: 9      | count          | 3
        reset: subtract, lower_bound: -1     | last-potential | 0
        """)
    void oneNeuronByHand(String keys, String readout, double score) throws IOException {
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
        populations: {in: {size: 1, neuron: {model: source}}, out: {size: 1, neuron: {model: lif, tau_ms: 2, integrator: euler, %s}}}
        projections: {w: {from: in, to: out, weight: 0.5}}
        """
                        .formatted(keys));
        List<Object> run = List.of(
                config,
                "--samples",
                Files.writeString(folder.resolve("x.csv"), "2.5,0.5,5,-6,1\n"),
                "--labels",
                Files.writeString(folder.resolve("y.csv"), "0\n"),
                "--readout",
                readout);
        assertArrayEquals(new double[] {score}, scores(run, "--encoding", "values"), 1e-12);
        assertArrayEquals(new double[] {score}, scores(run, "--encoding", "values", "--profile", "generic-16"), 1e-12);
        Cli.run("run", run).assertRefused("2.5", "--encoding values");
    }

    /** The weights are diagonal, and each sample drives its own class. */
    @Test
    void anOutputThatCannotFireNeedsAReadout() throws IOException {
        List<Object> run = List.of(
                "run",
                "tests/cases/trained/output-layer-never-fires/graph.nir",
                "--samples",
                Files.writeString(folder.resolve("x.csv"), "1,0,0\n0,1,0\n0,0,1\n"),
                "--labels",
                Files.writeString(folder.resolve("y.csv"), "0\n1\n2\n"),
                "--encoding",
                "spikes",
                "--steps",
                6);
        Cli refused = Cli.run(run);
        assertEquals(2, refused.code());
        assertTrue(refused.err().contains("'li' cannot fire") && refused.err().contains("--readout"), refused.err());
        assertEquals(
                1,
                Cli.json(run, "--readout", "max-potential")
                        .at("/measures/accuracy")
                        .asDouble());
    }

    /** NIR's y(t) = x(t - delay), worked out from the file's own fields. */
    @Test
    void aBiasMayStandBeforeADelay() throws IOException {
        Path in = Path.of("tests/cases/trained/nir-bias-before-delay");
        Map<String, Node> nodes = Graph.read(in.resolve("net.nir")).nodes().values().stream()
                .collect(Collectors.toMap(Node::type, node -> node));
        double[] weight = nodes.get("Affine").tensor("weight").data();
        double[] bias = nodes.get("Affine").tensor("bias").data();
        double[] counts = Tensor.read(in.resolve("input.csv")).data();
        int width = weight.length / bias.length;
        double[] v = new double[bias.length];
        List<String> wanted = new ArrayList<>();
        for (int t = 0; t < counts.length / width; t++) {
            for (int i = 0; i < v.length; i++) {
                int then = t - (int) Math.round(1000 * nodes.get("Delay").each("delay", v.length)[i]);
                v[i] += bias[i];
                for (int j = 0; j < width && then >= 0; j++) {
                    v[i] += weight[i * width + j] * counts[then * width + j];
                }
                if (v[i] > 1) {
                    v[i] = 0;
                    wanted.add(t + ",cells," + i);
                }
            }
        }
        Cli.json("run", in.resolve("net.nir"), "--input", in.resolve("input.csv"), "--dt", "1e-3", "--out", folder);
        assertFalse(wanted.isEmpty());
        assertEquals(
                wanted,
                Files.readAllLines(folder.resolve("spikes.csv")).stream()
                        .filter(row -> row.contains("cells"))
                        .toList());
    }

    @Test
    void anImageOfFormat2StillGivesItsSpikes() throws IOException {
        Path v2 = Path.of("tests/formats/v2");
        assertEquals(
                Files.readString(v2.resolve("classifier.sha256")).strip(),
                Cli.json("run", v2.resolve("classifier.yaml"), "--image", v2.resolve("classifier.pb"))
                        .get("spikes_sha256")
                        .asText());
    }
}
