package org.spikefix.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

/** A saved single number is in {@link FormatsTest}, and a full disk under standard output in {@code ResultFolderTest}. */
class FileCasesTest {
    private static final Path CASES = Path.of("tests/cases/files");

    @TempDir
    Path out;

    /** Words with a dot in them name files of the case. */
    private static List<Object> run(String name, String words) {
        return Stream.of(("run " + words).split(" "))
                .<Object>map(word -> word.contains(".") ? CASES.resolve(name).resolve(word) : word)
                .toList();
    }

    /** As step:neuron. NEST counts from 1 and stamps the end of a step; Tonic's neuron is (p, y, x). */
    @ParameterizedTest
    @CsvSource({
        "brian2-i-t-spikes, net.yaml --input monitor.csv, inputs, 3:1 23:0 57:3 104:2 2501:1",
        "float32-spike-times, net.yaml --input spikes.csv, inputs, 3:0 17:1 251:2 1303:3 9999:0",
        "nest-dat-spikes, net.yaml --input spike_recorder-5-0.dat, inputs, 22:0 22:3 56:1 103:2 249:3",
        "nest-gdf-spikes, net.yaml --input spike_detector-5-0.gdf, inputs, 11:2 39:0 40:1 98:3 179:0",
        "tonic-event-array, net.yaml --input events.npy, inputs, 0:0 2:9 2:19 17:23 40:14",
        "pynn-connection-list, net.yaml, cells, 2:0 15:2"
    })
    void spikesFallWhereTheirToolMeantThem(String name, String words, String population, String spikes)
            throws IOException {
        Cli.json(run(name, words), "--out", out);
        String cell = "," + population + ",";
        assertEquals(
                spikes,
                Files.readAllLines(out.resolve("spikes.csv")).stream()
                        .filter(row -> row.contains(cell))
                        .map(row -> row.replace(cell, ":"))
                        .collect(Collectors.joining(" ")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "binary-file-told-utf8 | net.yaml | /spikes | 3",
                "labels-beside-file-names | net.yaml --samples samples.csv --labels labels.csv | /series/correct | [1,1,1,1,0,1]",
                "npz-samples | net.yaml --samples test.npz --labels test.npz | /series/answer | [0,1,1,0]",
                "npz-samples | net.yaml --samples test.npz --labels test.npz | /measures/accuracy | 1",
                "shd-hdf5-samples | net.yaml --samples test.h5 --labels test.h5 | /series/answer | [0,1,1,0]",
                "shd-hdf5-samples | net.yaml --samples test.h5 --labels test.h5 | /measures/accuracy | 1",
                "spike-count-column-dropped | net.yaml --input events.csv --steps 1000 | /measures/rate_hz_inputs | 2.25"
            })
    void theResultIsTheOneWorkedOutByHand(String name, String words, String key, String value) {
        assertEquals(value, Cli.json(run(name, words)).at(key).toString());
    }

    @ParameterizedTest
    @CsvSource({
        "nir-data-gridded, net.nir --dt 1e-3 --steps 40 --input input.csv, net.nir --dt 1e-3 --steps 40 --input input.h5",
        "nir-scalar-parameters, arrays.nir --dt 1e-3 --input spikes.csv, scalars.nir --dt 1e-3 --input spikes.csv"
    })
    void twoFormsOfOneThingFireAlike(String name, String plain, String other) {
        JsonNode wanted = Cli.json(run(name, plain));
        assertTrue(wanted.at("/measures/rate_hz").asDouble() > 0);
        assertEquals(wanted.get("spikes_sha256"), Cli.json(run(name, other)).get("spikes_sha256"));
    }

    @Test
    void aWindowsCodePageChangesNothing() throws IOException {
        Path saved = CASES.resolve("code-page-comment/net.yaml");
        Path twin =
                Files.writeString(out.resolve("net.yaml"), Files.readString(saved, Charset.forName("windows-1252")));
        assertEquals(
                Cli.json("run", twin).get("spikes_sha256"),
                Cli.json("run", saved).get("spikes_sha256"));
    }

    @ParameterizedTest
    @CsvSource({
        "pandas-header-as-spikes, net.yaml --input counts.csv, column",
        "voltage-trace-as-spikes, net.yaml --input monitor.csv, the column 'v' is not read",
        "time-first-samples, net.yaml --samples samples.npy --labels labels.npy, its first seems to be time"
    })
    void whatWouldBeMisreadIsRefused(String name, String words, String cause) {
        Cli.run(run(name, words)).assertRefused(cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"a0.wav, | labels.csv:2: label is empty", "a0.wav,about 0 | labels.csv:2: label must be a number"})
    void aBadFirstLabelIsNotTakenForAHeader(String row, String cause) throws IOException {
        Path labels = Files.writeString(out.resolve("labels.csv"), "file,label\n" + row + "\na1.wav,1\n");
        Cli.run(run("labels-beside-file-names", "net.yaml --samples samples.csv"), "--labels", labels)
                .assertRefused(cause);
    }

    @Test
    void aNegativeConductanceIsNamed() {
        assertTrue(Cli.run(run("negative-conductance-excites", "net.yaml"))
                .err()
                .contains("'inhibit' has negative weights onto a conductance"));
    }

    /** 50,000 spikes are expected, so 3 % is over six deviations. */
    @Test
    void aBackgroundFiresAboveOneSpikeAStep() {
        assertEquals(
                2500,
                Cli.json(run("poisson-above-one-per-step", "net.yaml --profile spinnaker1"))
                        .at("/measures/rate_hz_background")
                        .asDouble(),
                75);
    }

    /** Even the superuser cannot write below a file. The work would take hours. */
    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aFolderThatCannotBeWrittenIsRefusedBeforeTheWork() throws IOException {
        Path folder = Files.createFile(out.resolve("taken")).resolve("result");
        Cli.run(
                        "compare",
                        "first-example",
                        "--profile",
                        "generic-16",
                        "--set",
                        "protocol.trials=100000",
                        "--out",
                        folder)
                .assertRefused("taken");
    }
}
