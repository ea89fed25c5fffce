package org.spikefix.format.nir;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.io.Tensor;

/** The public samples of neuromorphs/NIR (Pedersen et al. 2024), read from the folder that {@code -Dnir} names. */
class NirSamplesTest {
    private static final Path SAMPLES = Path.of(System.getProperty("nir", "../shared/nir"));

    @TempDir
    Path folder;

    @BeforeAll
    static void needsTheSamples() {
        assertTrue(Files.isDirectory(SAMPLES) || System.getenv("CI") == null, "CI needs the NIR samples");
        org.junit.jupiter.api.Assumptions.assumeTrue(
                Files.isDirectory(SAMPLES), "the NIR samples are not at " + SAMPLES + "; name their folder with -Dnir");
    }

    private double[] column(String file, int column) {
        double[] data = Tensor.read(SAMPLES.resolve(file)).data();
        return IntStream.range(0, data.length / 3)
                .mapToDouble(row -> data[3 * row + column])
                .toArray();
    }

    private Path lifInput() throws IOException {
        return Files.write(
                folder.resolve("in.csv"),
                Arrays.stream(column("lif/lif_norse.csv", 0))
                        .mapToObj(x -> "" + (int) x)
                        .toList());
    }

    @Test
    void anImageKeepsTheBiasesOfItsGraph() throws IOException {
        Path graph = SAMPLES.resolve("braille/braille_noDelay_bias_zero.nir");
        Path input = SAMPLES.resolve("braille/input_sample0.csv");
        Cli.json("export", graph, "--profile", "loihi2", "-o", folder.resolve("net.pb"));
        List<List<Integer>> direct = spikes("lif2", "run", graph, "--profile", "loihi2", "--input", input);
        assertTrue(direct.size() > 100);
        assertEquals(direct, spikes("lif2", "run", folder.resolve("net.pb"), "--input", input));
    }

    /** Rows of step and neuron. */
    private List<List<Integer>> spikes(String population, Object... command) throws IOException {
        Cli.json(Stream.concat(Arrays.stream(command), Stream.of("--out", folder))
                .toArray());
        return Files.readAllLines(folder.resolve("spikes.csv")).stream()
                .map(row -> row.split(","))
                .filter(row -> row[1].equals(population))
                .map(row -> List.of(Integer.valueOf(row[0]), Integer.valueOf(row[2])))
                .toList();
    }

    private static List<Integer> steps(List<List<Integer>> spikes) {
        return spikes.stream().map(spike -> spike.get(0)).toList();
    }

    @Test
    void singleNeuronsFireWhenTheyShould() throws IOException {
        assertEquals(
                List.of(460, 510, 710, 760),
                steps(spikes(
                        "1",
                        "run",
                        SAMPLES.resolve("lif/lif_norse.nir"),
                        "--input",
                        lifInput(),
                        Cli.sets("record={'1': {v: all}}"))));
        assertArrayEquals(
                column("lif/lif_norse.csv", 1),
                Tensor.read(folder.resolve("state-1.v.npy")).data(),
                1e-7);
        assertEquals(
                List.of(460, 520, 720, 780),
                steps(spikes(
                        "1_LIFNeuronTorch", "run", SAMPLES.resolve("lif/lif_rockpool.nir"), "--input", lifInput())));
        assertEquals(
                List.of(178, 357, 536),
                steps(spikes("lif1", "run", SAMPLES.resolve("lif/two_lif_neurons.nir"), "--steps", 600)));
        assertEquals(List.of(), spikes("lif2", "run", SAMPLES.resolve("lif/two_lif_neurons.nir"), "--steps", 600));
    }

    /** dv 163, vth 25 and a weight of 10. On the four rows with a spike the chip's trace reads 128, for no known reason. */
    @Test
    void loihi2GivesTheTraceOfARealChip() throws IOException {
        Path config = Files.writeString(
                folder.resolve("lif.yaml"),
                """
            populations:
              in: {size: 1, neuron: {model: source}}
              cell: {size: 1, unit: 1, neuron: {model: lif, integrator: euler, tau_ms: %s, threshold: 1600, test: ">"}}
            projections: {w: {from: in, to: cell, weight: 640, delay_ms: 1}}
            record: {cell: {v: all}}
            """
                        .formatted(4096.0 / 163));
        List<Integer> fired = steps(spikes("cell", "run", config, "--profile", "loihi2", "--input", lifInput()));
        double[] recorded = column("lif/lif_lava_loihi_fixed.csv", 1);
        double[] spikes = column("lif/lif_lava_loihi_fixed.csv", 2);
        double[] v = Tensor.read(folder.resolve("state-cell.v.npy")).data();
        assertEquals(
                IntStream.range(0, 1000)
                        .filter(step -> spikes[step] == 1)
                        .boxed()
                        .toList(),
                fired);
        assertEquals(
                fired,
                IntStream.range(0, 1000)
                        .filter(step -> v[step] != recorded[step])
                        .boxed()
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({
        "bias_zero, zero, snntorch, 0, 119, '[10, 160, 112, 113, 103, 68, 121]'",
        "noBias_subtract, subtract, spyx, 1, 120, '[0, 64, 23, 19, 4, 24, 22]'",
        "noBias_subtract, zero, norse, 0, 103,",
        "bias_zero, subtract, spyx, 1, 151,"
    })
    void brailleMatchesCellForCell(String graph, String reset, String platform, int late, int count, String outputs)
            throws IOException {
        Object[] run = {
            "run",
            SAMPLES.resolve("braille/braille_noDelay_" + graph + ".nir"),
            "--reset",
            reset,
            "--input",
            SAMPLES.resolve("braille/input_sample0.csv")
        };
        Tensor activity = Tensor.read(SAMPLES.resolve("braille/" + platform + "_activity_noDelay_" + graph + ".csv"));
        int width = activity.shape().get(1);
        List<List<Integer>> hidden = spikes("lif1.lif", run);
        assertEquals(count, hidden.size());
        assertEquals(
                IntStream.range(0, activity.data().length)
                        .filter(k -> activity.data()[k] > 0)
                        .mapToObj(k -> List.of(k / width - late, k % width))
                        .toList(),
                hidden);
        List<List<Integer>> last = spikes("lif2", run);
        assertTrue(outputs == null
                || outputs.equals(IntStream.range(0, 7)
                        .mapToObj(n ->
                                last.stream().filter(spike -> spike.get(1) == n).count())
                        .toList()
                        .toString()));
    }

    @ParameterizedTest
    @CsvSource({
        "bias_zero, zero, loihi2",
        "noBias_subtract, subtract, xylo-audio2",
        "bias_zero, zero, generic-16",
        "bias_zero, zero, spinnaker1"
    })
    void aGraphGoesOntoAChipWithoutFurtherFlags(String graph, String reset, String profile) {
        JsonNode seed = Cli.json(
                        "compare",
                        SAMPLES.resolve("braille/braille_noDelay_" + graph + ".nir"),
                        "--reset",
                        reset,
                        "--profile",
                        profile,
                        "--input",
                        SAMPLES.resolve("braille/input_sample0.csv"))
                .at("/results/0/seeds/0");
        assertEquals(
                1,
                seed.at("/fixed/measures/rate_hz").asDouble()
                        / seed.at("/float/measures/rate_hz").asDouble(),
                profile.startsWith("xylo") ? 0.6 : 0.15);
    }

    @Test
    void theCnnLoadsAndRuns() {
        JsonNode run = Cli.json(
                "run",
                SAMPLES.resolve("cnn/cnn_sinabs.nir"),
                "--steps",
                30,
                Cli.sets("inputs.noise={kind: poisson, to: input, rate_hz: 0.1}"));
        assertTrue(run.at("/measures/rate_hz_12").asDouble() > 0, run.toString());
        assertEquals(
                2 * 34 * 34 + 8970,
                Cli.json("inspect", SAMPLES.resolve("cnn/cnn_sinabs.nir"))
                        .get("populations")
                        .findValues("size")
                        .stream()
                        .mapToInt(JsonNode::asInt)
                        .sum());
    }

    @Test
    void aBrokenGraphGetsItsFaultNamed() throws IOException {
        Cli.run("run", SAMPLES.resolve("braille/braille_noDelay_noBias_subtract_subgraph.nir"))
                .assertRefused("'lif', which is no node", "lif1");
        byte[] good = Files.readAllBytes(SAMPLES.resolve("lif/lif_norse.nir"));
        Cli.run("run", Files.write(folder.resolve("cut.nir"), Arrays.copyOf(good, 3000)))
                .assertRefused("cut off");
    }
}
