package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spikefix.Cli;

class ResultFolderTest {
    @TempDir
    Path folder;

    private void learn() {
        Cli.json("run", "first-example", "--steps", 20, "--out", folder);
        assertTrue(Files.exists(folder.resolve("weights-feed.npy")));
    }

    private void runAnother(String weight) throws IOException {
        Path config = Files.writeString(
                folder.resolve("net.yaml"),
                """
            populations:
              inputs: {size: 20, neuron: {model: source}}
              cells: {size: 5, neuron: {model: lif, tau_ms: 10}}
            projections:
              other: {from: inputs, to: cells, weight: WEIGHT}
            """
                        .replace("WEIGHT", weight));
        Cli.json("run", config, "--steps", 20, "--out", folder);
    }

    @Test
    void aSecondRunRemovesOnlyTheFilesOfTheFirst() throws IOException {
        learn();
        Files.writeString(folder.resolve("weights-mine.npy"), "mine");
        runAnother("0.1");
        assertFalse(Files.exists(folder.resolve("weights-feed.npy")));
        assertTrue(Files.exists(folder.resolve("weights-mine.npy")));
    }

    @Test
    void aResultThatTheRunReadsStays() throws IOException {
        learn();
        runAnother("{file: weights-feed.npy}");
        assertTrue(Files.exists(folder.resolve("weights-feed.npy")));
    }

    @Test
    void theAnswerIsPrintedIfTheFolderFails() throws IOException {
        Files.createDirectory(folder.resolve("spikes.csv"));
        Cli result = Cli.run("run", "first-example", "--steps", 20, "--out", folder, "--json");
        assertEquals(2, result.code());
        assertTrue(result.out().contains("spikes_sha256") && result.err().contains("cannot be written"), result.err());
        assertFalse(Files.exists(folder.resolve("run.json")));
    }

    @Test
    void aFailedWriteToStandardOutputIsAnError() throws IOException {
        Writer closed = Writer.nullWriter();
        closed.close();
        StringWriter err = new StringWriter();
        assertEquals(2, Main.execute(new PrintWriter(closed), new PrintWriter(err), "profiles"));
        assertTrue(err.toString().contains("standard output"));
    }
}
