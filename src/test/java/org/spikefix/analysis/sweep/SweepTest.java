package org.spikefix.analysis.sweep;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

class SweepTest {
    private static final List<String> SWEEP = List.of(
            "sweep",
            "tests/healthy.yaml",
            "--vary",
            "profile.weight.bits=5,12",
            "--vary",
            "profile.weight.rounding=nearest,stochastic",
            "--seeds",
            "2");

    @TempDir
    Path folder;

    private String results(String name, Object... flags) throws IOException {
        Cli.json(SWEEP, "--out", folder.resolve(name), List.of(flags));
        return Files.readString(folder.resolve(name).resolve("results.csv"));
    }

    @Test
    void resultsAreTheSameOnAnyThreadsAndAfterAResume() throws IOException {
        String alone = results("one", "--threads", 1);
        assertEquals(9, alone.lines().count());
        assertEquals(alone, results("two", "--threads", 2));
        Files.delete(folder.resolve("two/runs/1-2.json"));
        Files.writeString(folder.resolve("two/runs/2-1.json"), "{\"outcome\": \"rate");
        assertTrue(Cli.run(SWEEP, "--out", folder.resolve("two")).err().contains("6 of 8 runs are already finished"));
        assertEquals(alone, results("two"));
    }

    @Test
    void aRowIsWhatRunGives() throws IOException {
        JsonNode run = Cli.json(
                "run",
                "tests/healthy.yaml",
                "--profile",
                "generic-32",
                "--seed",
                2,
                Cli.sets("profile.weight.bits=5; profile.weight.rounding=stochastic"));
        assertTrue(results("one")
                .lines()
                .toList()
                .get(4)
                .startsWith("5,stochastic,2," + run.at("/measures/rate_hz") + ","));
    }

    @Test
    void anotherSweepsFolderIsRefusedAndKept() throws IOException {
        String before = results("one");
        Cli.run(SWEEP, "--out", folder.resolve("one"), Cli.sets("protocol.trials=2"))
                .assertRefused("belongs to another sweep");
        assertEquals(before, Files.readString(folder.resolve("one/results.csv")));
    }

    @Test
    void theFolderOfAnotherImageIsRefused() {
        Path image = folder.resolve("net.pb");
        List<Object> export = List.of("export", "tests/healthy.yaml", "--profile", "generic-16", "-o", image);
        List<Object> sweep = List.of("sweep", image, "--vary", "protocol.steps=5,6", "--out", folder.resolve("one"));
        Cli.json(export);
        Cli.json(sweep);
        assertTrue(Cli.run(sweep).err().contains("2 of 2 runs are already finished"));
        Cli.json(export, Cli.sets("network_seed=2"));
        Cli.run(sweep).assertRefused("belongs to another sweep");
    }

    @Test
    void runawayFiringStopsARunButIsAResultInASweep() throws IOException {
        assertTrue(Cli.run("run", "tests/healthy.yaml", Cli.sets("runaway_hz=1"))
                .err()
                .contains("runaway firing"));
        Cli.json("sweep", "tests/healthy.yaml", "--vary", "runaway_hz=1,500", "--seeds", 1, "--out", folder);
        assertEquals(
                List.of(false, true, false),
                Files.readAllLines(folder.resolve("results.csv")).stream()
                        .map(row -> row.contains("runaway firing"))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({"outcome, outcome", "spikes, identical"})
    void searchWritesAProfileThatWorksAsItIs(String keep, String requirement) {
        List<String> shorter = Cli.sets("protocol.trials=2");
        JsonNode answer = Cli.json("search", "tests/healthy.yaml", "--keep", keep, "--out", folder, shorter);
        assertTrue(answer.get("bytes").asInt() < answer.get("base_bytes").asInt());
        assertTrue(answer.at("/confirmed_on_seeds/0").asInt() > 3);
        assertEquals(
                0,
                Cli.run(
                                "compare",
                                "tests/healthy.yaml",
                                "--profile",
                                folder.resolve("fewest-bits.yaml"),
                                "--require",
                                requirement,
                                shorter)
                        .code());
    }
}
