package org.spikefix.format.image;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.compile.Image;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.ProfileReader;
import org.spikefix.io.Shipped;
import org.spikefix.io.Tensor;
import org.spikefix.proto.Pb;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;

class ImageTest {
    @TempDir
    Path folder;

    private Path stored(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("net.pb"), bytes);
    }

    static List<String> configs() {
        return Shipped.CONFIG.names();
    }

    @ParameterizedTest
    @MethodSource("configs")
    @org.junit.jupiter.api.Tag("slow")
    void aStoredImageRunsAsTheCompiledOne(String config) throws IOException {
        Deployment reference = Cli.deployment(config, null, "");
        int taken = 0;
        for (String profile : Shipped.PROFILE.names()) {
            if (Adaptation.of(
                                    reference.source(),
                                    reference.experiment(),
                                    reference.source().profile(profile))
                            .fit()
                            .refusals()
                            .isEmpty()
                    && (taken < 1 || !config.equals("episode-alternate"))) {
                if (profile.equals("spinnaker-like")
                        && Cli.run("check", config, "--profile", profile).err().contains("lies outside")) {
                    continue;
                }
                Deployment direct = reference.on(profile);
                byte[] bytes = ImageWriter.bytes(direct.compiled().image());
                Image read = ImageReader.read(stored(bytes), ProfileReader::read);
                assertArrayEquals(bytes, ImageWriter.bytes(read), profile);
                Function<Deployment, Recording> run = deployment -> deployment
                        .experiment()
                        .run(
                                deployment.start(1),
                                1,
                                Session.Observer.stopAfter(
                                        config.matches("context-replay|resonate-and-fire") ? 3000 : 300))
                        .spikes();
                Recording spikes = run.apply(direct);
                assertTrue(spikes.size() > 0 || profile.endsWith("-like"), profile);
                assertEquals(
                        Optional.empty(), Divergence.of(spikes, run.apply(reference.running(read, "file"))), profile);
                taken++;
            }
        }
        assertTrue(taken > 0);
    }

    @Test
    void aTrainedWaveImageIsSmallAndAnswersWithoutTraining() {
        Path file = folder.resolve("wave.pb");
        assertTrue(Cli.json("export", "wave-conditioning", "--profile", "generic-16", "-o", file)
                        .get("bytes")
                        .asInt()
                < 10_000);
        assertTrue(Cli.json(
                                "export",
                                "wave-conditioning",
                                "--profile",
                                "generic-8-stochastic",
                                "--trained",
                                "--seed",
                                2,
                                "-o",
                                file)
                        .get("bytes")
                        .asInt()
                < 1_000_000);
        assertTrue(Cli.json(
                                "run",
                                "wave-conditioning",
                                "--image",
                                file,
                                Cli.sets("protocol.training=false; protocol.trials=5"))
                        .at("/measures/conditioned_trials")
                        .asInt()
                >= 3);
    }

    @ParameterizedTest
    @CsvSource({
        "first-example, generic-8, float",
        "loihi-stdp, loihi2, profile",
        "spinnaker-stdp, spinnaker1, profile",
        "odin-sdsp, odin, profile"
    })
    void aTrainedImageHoldsWhatWasLearned(String config, String profile, String where) {
        List<String> brief = Cli.sets("protocol.trials=2");
        Cli.json("export", config, "--profile", profile, "--train-in", where, "-o", folder.resolve("t.pb"), brief);
        Cli.json(
                "run",
                config,
                where.equals("float") ? List.of() : List.of("--profile", profile),
                "--out",
                folder.resolve("direct"),
                brief);
        Cli.json("run", folder.resolve("t.pb"), "--steps", 1, "--out", folder.resolve("stored"));
        assertArrayEquals(
                Tensor.read(folder.resolve("direct/weights-feed.npy")).data(),
                Tensor.read(folder.resolve("stored/weights-feed.npy")).data(),
                where.equals("float") ? 0x1p-8 : 0);
        assertTrue(
                Cli.run("compare", folder.resolve("t.pb"), "--steps", 10).err().contains("dequantised"));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 8, 13})
    void denseWeightsTakeTheirBitsAndLittleMore(int bits) {
        JsonNode answer = Cli.json(
                "export",
                "first-example",
                "--profile",
                "generic-16",
                "-o",
                folder.resolve("d.pb"),
                Cli.sets(
                        "populations.inputs.size=500; populations.cells.size=500; projections.feed.plasticity=null; projections.feed.weight={uniform: [-0.6, 0.6]}; profile.weight.bits="
                                + bits));
        assertEquals(1, answer.get("bytes").asDouble() / (500 * 500 * bits / 8.0), 0.03);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        spinnaker-stdp | spinnaker1 | projections.feed.plasticity.a3_plus=0.004; projections.feed.plasticity.a3_minus=0.004
        odin-sdsp      | odin       | populations.cells.neuron.calcium={theta_v: 0.4, theta1: 3, theta2: 3, theta3: 3, period_ms: 3}
        """)
    void parametersThatHappenToBeEqualAreAllStored(String config, String profile, String changes) {
        Cli.json("export", config, "--profile", profile, "-o", folder.resolve("e.pb"), Cli.sets(changes));
        Cli.json("compare", folder.resolve("e.pb"), "--steps", 5);
    }

    private static byte[] sample(String config, String profile) {
        return ImageWriter.bytes(Cli.deployment(config, profile, "").compiled().image());
    }

    @Test
    void aDamagedImageIsRefusedWithTheReason() throws IOException {
        byte[] good = sample("small-lattice", "generic-16");
        Cli.run("run", stored(Arrays.copyOf(good, good.length / 2))).assertRefused("cut off");
        Cli.run("run", stored("format: 1\npopulations: {}\n".getBytes(StandardCharsets.UTF_8)))
                .assertRefused("not a spikefix image");
        Pb.ImageFile file = Pb.ImageFile.parseFrom(good);
        Cli.run(
                        "run",
                        stored(ImageWriter.signed(file.toBuilder()
                                .setFormat(ImageWriter.FORMAT + 1)
                                .build()
                                .toByteArray())))
                .assertRefused("upgrade");
        Pb.ImageFile.Builder huge = file.toBuilder();
        huge.getImageBuilder().getPopulationsBuilder(0).setShape(0, 40_000).setShape(1, 25_000);
        Cli.run("run", stored(ImageWriter.signed(huge.build().toByteArray()))).assertRefused("MB");
        good[good.length / 2] ^= 4;
        Cli.run("run", stored(good)).assertRefused("checksum");
    }

    /** With the checksum put right, so that the damage reaches the reader and the engines. */
    @ParameterizedTest
    @CsvSource({
        "small-lattice, generic-8",
        "context-replay, generic-16",
        "loihi-stdp, loihi2",
        "spinnaker-stdp, spinnaker1",
        "xylo-layers, xylo-audio2",
        "odin-sdsp, odin"
    })
    void fuzzedImagesRunOrAreRefused(String config, String profile) throws IOException {
        byte[] good = sample(config, profile);
        Random random = new Random(1);
        for (int round = 0; round < 60; round++) {
            byte[] bytes = good.clone();
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            Cli result = Cli.run("run", stored(ImageWriter.signed(bytes)), "--steps", 5);
            assertTrue(
                    result.code() == 0 || (result.code() == 2 && !result.err().contains("\tat ")),
                    "round " + round + ": " + result.err());
        }
    }

    @Test
    void aFailedExportLeavesTheOldFile() throws IOException {
        Path file = stored(new byte[] {1, 2, 3});
        Cli.run("export", "first-example", "--profile", "generic-8", "--trained", "-o", file, Cli.sets("runaway_hz=1"))
                .assertRefused("runaway");
        assertArrayEquals(new byte[] {1, 2, 3}, Files.readAllBytes(file));
    }
}
