package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.io.Tensor;

class OwnNetworkTest {
    /** Each output copies one input, and fires at every spike of it. */
    private static final String RELAY =
            """
        populations:
          in: {size: 2, neuron: {model: source}}
          out: {size: 2, neuron: {model: lif, tau_ms: 10, threshold: 1}}
        projections: {w: {from: in, to: out, weight: {file: w.csv}}}
        protocol: {steps: 50}
        """;

    @TempDir
    Path folder;

    private Path relay(String weights, Charset charset) throws IOException {
        Files.writeString(folder.resolve("w.csv"), weights.replace("\\n", "\n").replace("\\r", "\r"), charset);
        return Files.writeString(folder.resolve("net.yaml"), RELAY, charset);
    }

    @Test
    void nullRemovesAKeyThatTheNewKindLacks() {
        String neuron = "populations.cells.neuron";
        assertEquals(
                Cli.json("run", "first-example", Cli.sets(neuron + "={model: if}"))
                        .get("spikes_sha256"),
                Cli.json("run", "first-example", Cli.sets(neuron + ".model=if; " + neuron + ".tau_ms=null"))
                        .get("spikes_sha256"));
        Cli.run("run", "first-example", "--set", neuron + ".model=if").assertRefused("tau_ms: unknown key");
        Cli.run("run", "first-example", "--set", neuron + ".tua_ms=null").assertRefused("tua_ms: unknown key");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        0.25,1.5\\n1.5,0\\n                         | UTF-8
        \uFEFF0.25,1.5\\r\\n1.5,0\\r\\n\\r\\n             | UTF-8
        My weights\\n\\na;b\\n0,25;1,5\\n1,5;0         | UTF-16
        ,0,1\\n0,0.25,1.5\\n1,1.5,0                  | UTF-16LE
        """)
    void filesAsPeopleSaveThemGiveTheCleanResult(String weights, String charset) throws IOException {
        Path input = Files.writeString(
                folder.resolve("in.csv"), "Neuron;Time (ms)\n1;7,0\n0;2,0\n", Charset.forName(charset));
        Cli.json(
                "run",
                relay(weights, Charset.forName(charset)),
                "--input",
                input,
                "--out",
                folder,
                Cli.sets("record={out: {v: [0]}}"));
        assertEquals(
                "step,population,neuron\n2,in,0\n2,out,1\n7,in,1\n7,out,0\n",
                Files.readString(folder.resolve("spikes.csv")));
        assertArrayEquals(
                new double[] {0.25, 1.5, 1.5, 0},
                Tensor.read(folder.resolve("weights-w.npy")).data());
        assertEquals(
                0.25 * Math.exp(-0.3),
                Tensor.read(folder.resolve("state-out.v.npy")).data()[5],
                1e-15);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
    step,population,neuron\\n#DIV/0!,in,0\\n2,in,1 | in.csv:2: step must be a number
    step,population,neuron\\nNaN,in,0\\n2,in,1     | in.csv:2: step must be a number
    3,0\\n7,1                                      | needs a header
    """)
    void aSpoiltRowIsNeverSkipped(String spikes, String message) throws IOException {
        Path input = Files.writeString(folder.resolve("in.csv"), spikes.replace("\\n", "\n"));
        Cli.run("run", relay("1,0\n0,1", StandardCharsets.UTF_8), "--input", input)
                .assertRefused(message);
    }

    @Test
    void aClassifierIsJudgedByItsAccuracy() throws IOException {
        Path samples = Files.writeString(folder.resolve("x.csv"), "1,0\n0,1\n1,0\n0,1\n");
        Path labels = Files.writeString(folder.resolve("y.csv"), "1\n0\n1\n1\n");
        JsonNode answer = Cli.json(
                "compare",
                relay("0,1.5\n1.5,0\n", StandardCharsets.UTF_8),
                "--profile",
                "generic-8",
                "--samples",
                samples,
                "--labels",
                labels);
        assertEquals("accuracy", answer.get("measure").asText());
        assertEquals(
                0.75, answer.at("/results/0/seeds/0/fixed/measures/accuracy").asDouble());
    }

    @Test
    void aNameThatLooksLikeAFormulaStaysTextAndReadsBack() throws IOException {
        Path config = Files.writeString(
                folder.resolve("odd.yaml"),
                Files.readString(Path.of("tests/healthy.yaml")).replace("cells", "'=1+1'"));
        Cli.json("run", config, "--out", folder);
        assertTrue(Files.readString(folder.resolve("spikes.csv")).contains(",'=1+1,"));
        Cli.json("compare", config, "--recording", folder.resolve("spikes.csv"), "--require", "identical");
    }
}
