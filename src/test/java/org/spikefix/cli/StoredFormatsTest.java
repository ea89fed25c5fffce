package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

/** What users stored with an earlier release still opens. The files in tests/formats are never edited. */
class StoredFormatsTest {
    private static final Path V1 = Path.of("tests/formats/v1");

    @ParameterizedTest
    @CsvSource({
        "small-lattice, generic-8-stochastic",
        "context-replay, generic-16",
        "loihi-stdp, loihi2",
        "spinnaker-stdp, spinnaker1",
        "xylo-layers, xylo-audio2",
        "odin-sdsp, odin"
    })
    void anImageStillGivesItsSpikes(String config, String profile) throws IOException {
        String hash = Cli.json("run", config, "--image", V1.resolve(profile + ".pb"), Cli.sets("protocol.trials=2"))
                .get("spikes_sha256")
                .asText();
        assertTrue(Files.readAllLines(V1.resolve("spikes.txt")).contains(profile + " " + hash));
    }

    @Test
    void aSweepFolderResumesWithItsConfigAndProfile(@TempDir Path folder) throws IOException {
        assertResumes(V1.resolve("sweep"), folder, 1, "1 of 2", "runs/0-1.json");
    }

    /** Its ranges were measured, and its runs hold what a verdict needs. */
    @Test
    void aSweepFolderOfFormatTwoResumes(@TempDir Path folder) throws IOException {
        Path stored = Path.of("tests/formats/v2/sweep");
        assertResumes(stored, folder, 2, "2 of 4", "runs/0-1.json", "runs/1-2.json", "float-runs/0-1.json");
    }

    private static void assertResumes(Path stored, Path folder, int seeds, String finished, String... runs)
            throws IOException {
        Files.copy(stored.resolve("manifest.json"), folder.resolve("manifest.json"));
        for (String file : runs) {
            Files.createDirectories(folder.resolve(file).getParent());
            Files.copy(stored.resolve(file), folder.resolve(file));
        }
        Cli result = Cli.run(
                "sweep",
                V1.resolve("config.yaml"),
                "--profile",
                V1.resolve("profile.yaml"),
                "--vary",
                "profile.weight.bits=6,9",
                "--seeds",
                seeds,
                "--out",
                folder);
        assertTrue(result.err().contains(finished + " runs are already finished"), result.err());
        assertEquals(Files.readString(stored.resolve("results.csv")), Files.readString(folder.resolve("results.csv")));
    }
}
