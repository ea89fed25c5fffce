package org.spikefix.io;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

/** The limits that docs/config.md states. */
@Timeout(value = 10, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LimitsTest {
    @TempDir
    Path folder;

    private Path yaml(String text) throws IOException {
        return Files.writeString(folder.resolve("net.yaml"), text);
    }

    @ParameterizedTest
    @CsvSource({"big.yaml, 2", "big.csv, 128"})
    void aLargeFileIsRefusedUnread(String name, long megabytes) throws IOException {
        Path file = folder.resolve(name);
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength((megabytes << 20) + 1);
        }
        Path config = name.endsWith("yaml")
                ? file
                : yaml("populations: {a: {size: 1, neuron: {model: if, bias: {file: " + name + "}}}}");
        Cli.run("run", config).assertRefused(name, "limit of " + megabytes + " MB");
    }

    @Test
    void anArrayBeyondMemoryIsRefusedUnread() throws IOException {
        Path file = folder.resolve("big.npy");
        String header = "{'descr': '|u1', 'fortran_order': False, 'shape': (1000000, 100000), }\n";
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.writeBytes("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header);
            sparse.setLength(sparse.length() + 100_000_000_000L);
        }
        Cli.run("run", yaml("populations: {a: {size: 1, neuron: {model: if, bias: {file: big.npy}}}}"))
                .assertRefused("big.npy", "its data needs about 7630");
    }

    @Test
    void nestingEndsAt32Levels() throws IOException {
        String deepest = "[".repeat(31) + "]".repeat(31);
        assertEquals(deepest, Yaml.read(yaml("a: " + deepest)).get("a").toString());
        Cli.run("run", yaml("a: [" + deepest + "]")).assertRefused("net.yaml:1", "32");
        Cli.run("run", yaml("a: " + "[".repeat(1_000_000))).assertRefused("net.yaml:1", "32");
        Cli.run("run", "first-example", "--set", "seeds=" + "[".repeat(100_000)).assertRefused("--set", "32");
    }

    @Test
    void aliasesEndAt1000() throws IOException {
        String most = "a: &a [1]\nb: [*a" + ", *a".repeat(999);
        assertEquals(1000, Yaml.read(yaml(most + "]")).get("b").list().size());
        Cli.run("run", yaml(most + ", *a]")).assertRefused("net.yaml", "limit of 1000 aliases");
    }

    @Test
    void aliasesThatMultiplyAreRefused() throws IOException {
        StringBuilder text = new StringBuilder("a0: &a0 [1]\n");
        for (int level = 1; level < 20; level++) {
            text.append("a" + level + ": &a" + level + " [" + ("*a" + (level - 1) + ", ").repeat(9) + "1]\n");
        }
        Cli.run("run", yaml(text.toString())).assertRefused("net.yaml:", "aliases");
    }

    @Test
    void anAliasInsideItselfIsRefused() throws IOException {
        Cli.run("run", yaml("a: &a [*a]")).assertRefused("net.yaml:1", "32");
    }

    @Test
    void aVeryLongNumberIsRefusedInLinearTime() throws IOException {
        String digits = "1".repeat(1_000_000) + "x";
        Cli.run("run", yaml("dt_ms: " + digits)).assertRefused("net.yaml:1: dt_ms", "must be a number");
        Path spikes = Files.writeString(folder.resolve("spikes.csv"), "step,neuron\n" + digits + ",0\n");
        Cli.run("run", "first-example", "--input", spikes).assertRefused("spikes.csv:2", "must be a number");
    }
}
