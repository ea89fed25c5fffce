package org.spikefix;

import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** A classifier with its framework's own scores, in the folder that {@code -Dtrained} names. */
public record Trained(Path folder, JsonNode about) {
    public static final List<String> NAMES = List.of(
            "snntorch-rate",
            "snntorch-values",
            "snntorch-recurrent",
            "snntorch-learned-beta",
            "snntorch-cnn",
            "sinabs-iaf",
            "rockpool-xylo",
            "norse-readout");

    public static Trained of(String name) throws IOException {
        Path all = Path.of(System.getProperty("trained", "../shared/trained"));
        assertTrue(Files.isDirectory(all) || System.getenv("CI") == null, "CI needs the trained classifiers");
        Assumptions.assumeTrue(
                Files.isDirectory(all),
                "the trained classifiers are not at " + all + "; name their folder with -Dtrained");
        return new Trained(
                all.resolve(name),
                new ObjectMapper()
                        .readTree(all.resolve(name).resolve("about.json").toFile()));
    }

    public Path graph() {
        return folder.resolve("graph.nir");
    }

    public List<Object> source() {
        return List.of(
                graph(),
                "--from",
                about.get("framework").asText(),
                "--encoding",
                about.get("input").asText(),
                "--readout",
                about.get("readout").asText(),
                "--steps",
                about.get("steps").asInt());
    }

    public List<Object> samples() {
        return List.of("--samples", folder.resolve("samples.npy"), "--labels", folder.resolve("labels.npy"));
    }

    public List<Object> calibration() {
        return List.of("--samples", folder.resolve("calib.npy"), "--labels", folder.resolve("calib-labels.npy"));
    }

    public double accuracy() {
        return about.get("accuracy").asDouble();
    }
}
