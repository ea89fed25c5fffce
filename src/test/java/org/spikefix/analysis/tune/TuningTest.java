package org.spikefix.analysis.tune;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.Trained;
import org.spikefix.Tuned;
import org.spikefix.experiment.Stats;

class TuningTest {
    private static final List<String> THREE_BITS = List.of("--profile", "generic-16", "--set", "profile.weight.bits=3");
    private static final List<String> SIX_BITS = List.of("--profile", "generic-16", "--set", "profile.membrane.bits=6");

    @TempDir
    Path folder;

    private static double accuracy(Object... run) {
        return Cli.json(Stream.concat(Stream.of("run"), Arrays.stream(run)).toArray())
                .at("/measures/accuracy")
                .asDouble();
    }

    /** Two inputs that always fire together: whatever one weight loses, the other can take up. By hand, 0.4 + 0.4 is nearest to 1. */
    @Test
    void aLaterWeightMakesUpForAnEarlierOne() {
        ErrorFeedback feedback =
                new ErrorFeedback(new double[][] {{1, 0, 0}, {0, 9, 9}, {0, 9, 9}}, new int[] {0, 1, 2});
        assertArrayEquals(
                new double[] {0, 0, 1},
                feedback.round(new double[] {0, 0.4, 0.4}, k -> new ErrorFeedback.Grid(1, -4, 3))
                        .weights());
    }

    @Test
    void aClassifierGetsItsAccuracyBackInTheSameFileOnAnyThreads() throws IOException {
        JsonNode result = Cli.json("tune", "shapes", THREE_BITS, "-o", folder.resolve("a/net.yaml"), "--threads", 3);
        assertTrue(
                result.get("before").asDouble() < 0.92 && result.get("changes").size() >= 2, result.toString());
        assertEquals(result.get("float").asDouble(), result.get("after").asDouble(), 0.021);
        assertEquals(accuracy("shapes"), accuracy(folder.resolve("a/net.yaml"), THREE_BITS), 0.02);
        Tuned again = org.spikefix.Experiment.load("shapes")
                .with("profile.weight.bits", "3")
                .tune("generic-16", folder.resolve("b/net.yaml"));
        assertEquals(result.get("after").asDouble(), again.after());
        assertEquals(
                accuracy(folder.resolve("a/net.yaml"), THREE_BITS),
                again.experiment().run("generic-16", 1).measures().get("accuracy"));
        try (Stream<Path> files = Files.list(folder.resolve("a"))) {
            for (Path file : files.toList()) {
                assertEquals(
                        -1, Files.mismatch(file, folder.resolve("b").resolve(file.getFileName())), file.toString());
            }
        }
    }

    /** Xylo holds a time constant of 12 steps as 16, which raises the rate by a third. */
    @Test
    void aNetworkGetsItsRateBackOnFreshSeeds() {
        Path config = Path.of("tests/cases/advice/xylo/net.yaml");
        assertEquals(
                1,
                Cli.run("compare", config, "--profile", "xylo-audio2", "--blame", "never", "--require", "outcome")
                        .code());
        Cli.json("tune", config, "--profile", "xylo-audio2", "-o", folder.resolve("net.yaml"));
        for (int seed = 50; seed < 53; seed++) {
            JsonNode wanted = Cli.json("run", config, "--seed", seed).get("measures");
            JsonNode got = Cli.json("run", folder.resolve("net.yaml"), "--profile", "xylo-audio2", "--seed", seed)
                    .get("measures");
            assertEquals(
                    1, got.get("rate_hz").asDouble() / wanted.get("rate_hz").asDouble(), 0.1);
            assertEquals(
                    wanted.properties().stream().map(Map.Entry::getKey).toList(),
                    got.properties().stream().map(Map.Entry::getKey).toList());
        }
    }

    @Test
    void whereNothingHelpsTheAdaptedNetworkIsWritten() {
        List<Object> flags = List.of("--profile", "generic-32", "--set", "protocol.trials=1");
        Cli tuned = Cli.run("tune", "first-example", flags, "-o", folder.resolve("net.yaml"));
        assertEquals(0, tuned.code(), tuned.err());
        assertTrue(tuned.out().contains("found nothing better"), tuned.out());
        assertEquals(
                Cli.json("run", "first-example", flags).get("spikes_sha256"),
                Cli.json("run", folder.resolve("net.yaml"), flags).get("spikes_sha256"));
        Cli.run("tune", "first-example", flags, "-o", folder.resolve("net.pb")).assertRefused(".yaml");
        Cli.run("tune", "first-example", flags, "--set", "inputs=null", "-o", folder.resolve("net.yaml"))
                .assertRefused("nothing to keep");
    }

    /** Points of accuracy lost on the test samples, after tuning on the training samples alone. */
    private double[] losses(List<String> models, List<String> profile) throws IOException {
        double[] losses = new double[models.size()];
        for (int k = 0; k < losses.length; k++) {
            Trained model = Trained.of(models.get(k));
            Cli.json("tune", model.source(), model.calibration(), profile, "-o", folder.resolve("net.yaml"));
            losses[k] = 100 * (model.accuracy() - accuracy(folder.resolve("net.yaml"), model.samples(), profile));
        }
        return losses;
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void narrowWordsCostLittle(boolean weights) throws IOException {
        double[] losses = losses(Trained.NAMES, weights ? THREE_BITS : SIX_BITS);
        assertTrue(
                Stats.mean(losses) <= 1.5 && Arrays.stream(losses).allMatch(loss -> loss <= 4),
                Arrays.toString(losses));
    }

    @Tag("slow")
    @Test
    void realChipsCostLittle() throws IOException {
        assertTrue(losses(List.of("rockpool-xylo"), List.of("--profile", "xylo-audio2"))[0] <= 2);
        assertTrue(Arrays.stream(losses(List.of("sinabs-iaf", "rockpool-xylo"), List.of("--profile", "speck")))
                .allMatch(loss -> loss <= 2));
        double[] losses = losses(Trained.NAMES, List.of("--profile", "loihi2"));
        assertTrue(Stats.median(losses) <= 3, Arrays.toString(losses));
    }

    /** Rounded to 16 bits, the bias lowers every cell's rest, and CUBA fires an eighth less. */
    @Tag("slow")
    @Test
    void everyPopulationGetsItsRateBack() {
        Path tuned = folder.resolve("cuba.yaml");
        Cli.json("tune", "cuba", "--profile", "generic-16", "-o", tuned);
        JsonNode wanted = Cli.json("run", "cuba").get("measures");
        JsonNode got = Cli.json("run", tuned, "--profile", "generic-16").get("measures");
        for (String rate : List.of("rate_hz_excitatory", "rate_hz_inhibitory")) {
            assertEquals(1, got.get(rate).asDouble() / wanted.get(rate).asDouble(), 0.05, rate);
        }
    }
}
