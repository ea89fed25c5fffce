package org.spikefix.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;

/** Files that other tools saved; tests/saved/record.py tells what each holds. */
class FormatsTest {
    private static final Path SAVED = Path.of("tests/saved");
    private static final String RELAY =
            """
        dt_ms: 0.1
        populations:
          inputs: {size: 4, neuron: {model: source}}
          cells: {size: 4, neuron: {model: lif, tau_ms: 10}}
        projections:
          feed: {from: inputs, to: cells, connect: {kind: one-to-one}, weight: 1.5}
        """;
    private static final String CAMERA = RELAY.replace("dt_ms: 0.1", "dt_ms: 1").replace("size: 4", "shape: [2, 3, 4]");

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace(" / ", "\n") + "\n");
    }

    /** As step:neuron. */
    private String fired(String config, String population, Object... flags) throws IOException {
        Cli.json("run", write("net.yaml", config), List.of(flags), "--out", folder.resolve("out"));
        return Files.readAllLines(folder.resolve("out/spikes.csv")).stream()
                .filter(row -> row.contains("," + population + ","))
                .map(row -> row.replace("," + population + ",", ":"))
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nest-6-0.dat",
                "nest.npz",
                "nest-pandas.csv",
                "brian2.npz",
                "brian2-float32.npz",
                "brian2.txt",
                "nir-gridded.h5",
                "nir-events.h5"
            })
    void eachToolsSpikesAreTheSameWhateverTheFileIsCalled(String name) throws IOException {
        Path file = Files.copy(SAVED.resolve(name), folder.resolve("spikes"));
        assertEquals("3:1 23:0 23:3 57:2 104:2 2501:1", fired(RELAY, "inputs", "--input", file));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "'3\t1.200\t / 1\t4.000\t' | 11:2 39:0",
                "sender,time_ms / 11,0.1 / 14,0.25 | 0:0 2:3",
                "time_ms,neuron / 25.10000038147,0 / 999.89996337891,1 | 251:0 9999:1",
                "time_ms,neuron / 0.29,0 / 0.31,1 | 2:0 3:1",
                "i,t / index,s / 1,0.002 | 20:1",
                "i,t (ms) / 1,2 | 20:1",
                "step,neuron,count / 2,0,2 / 3,1,0 / 4,1,1 | 2:0 2:0 4:1",
                "step,neuron,trial / 2,0,7 / 3,1,7 | 2:0 3:1"
            })
    void tablesAreReadByTheirColumns(String text, String spikes) throws IOException {
        assertEquals(spikes, fired(RELAY, "inputs", "--input", write("in.txt", text)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0,1,2,3 / 1,0,0,0 | may only number the columns",
                "time_ms,neuron,v / 0,0,-65 | the column 'v' is not read",
                "i,t,ge / 0,0,0.5 | the column 'ge' is not read",
                "step,neuron,trial / 2,0,0 / 2,0,1 | the column 'trial' is not read",
                "step,neuron / 2,1 / 3,4 | seems to count from 1",
                "sender,time_ms / 11,1 / 12,2 | subtract that id",
                "i,t / index,ms / 1,2 | cannot be in 'ms'",
                "x,y,t,p / 1,1,5,0 | the sensor's shape",
                "x,t / 1,0.5 | whole microseconds"
            })
    void whatCouldBeMisreadIsRefused(String text, String cause) throws IOException {
        Cli.run("run", write("net.yaml", RELAY), "--input", write("in.csv", text))
                .assertRefused("in.csv", cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "nest-voltmeter-7-0.dat | the column 'V_m' is not read",
                "pickled.npy | pickled Python objects",
                "vast.h5 | unpacks to more than the limit",
                "heidelberg.h5 | give it to --samples",
                "weights.npz | holds the arrays 'weight', 'bias'",
                "weights.h5 | steps x neurons"
            })
    void theWrongFileIsToldForWhatItIs(String name, String cause) throws IOException {
        Cli.run("run", write("net.yaml", RELAY), "--input", SAVED.resolve(name)).assertRefused(name, cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"brian2.npz", "tonic.npy", "nir-events.h5"})
    void aFileThatIsCutOffIsRefused(String name) throws IOException {
        byte[] bytes = Files.readAllBytes(SAVED.resolve(name));
        Path file = Files.write(folder.resolve(name), Arrays.copyOf(bytes, bytes.length / 2));
        Cli.run("run", write("net.yaml", CAMERA), "--input", file).assertRefused("cut off");
    }

    @Test
    void aBinaryFileIsNotTakenForText() throws IOException {
        Cli.run("run", SAVED.resolve("weights.h5")).assertRefused("is an HDF5 file");
        Path noise = Files.write(folder.resolve("w.bin"), new byte[] {7, 2, (byte) 0xC0, 1});
        Cli.run("run", write("net.yaml", RELAY), "--input", noise).assertRefused("is a binary file");
    }

    @Test
    void whatIsAssumedOrLeftOutIsSaid() throws IOException {
        String notices = Cli.json(
                        "run",
                        write("net.yaml", RELAY),
                        "--input",
                        write("in.csv", "time_ms,neuron,remark / 0.25,0,late"))
                .get("notices")
                .toString();
        assertTrue(notices.contains("1 times are no whole number") && notices.contains("'remark'"), notices);
        String inhibited = RELAY.replace(
                        "tau_ms: 10}",
                        "tau_ms: 10, integrator: euler}, receptors: {gi: {kind: conductance, tau_ms: 5, reversal: -1}}")
                .replace("weight: 1.5", "receptor: gi, weight: -1");
        assertTrue(Cli.run("run", write("net.yaml", inhibited)).err().contains("'feed' has negative weights"));
    }

    @Test
    void eventsFallWhereTonicsOwnFramesHaveThem() throws IOException {
        String events = fired(CAMERA, "inputs", "--input", SAVED.resolve("tonic.npy"));
        assertEquals(60, events.split(" ").length);
        assertEquals(fired(CAMERA, "inputs", "--input", SAVED.resolve("tonic-frames.npy")), events);
    }

    @Test
    void aConnectionListOfPynnKeepsItsWeightsAndDelays() throws IOException {
        String config = RELAY.replace(
                "{kind: one-to-one}, weight: 1.5",
                "{kind: list, file: '" + SAVED.resolve("pynn.conn").toAbsolutePath() + "'}");
        assertEquals("5:1 20:2", fired(config, "cells", "--input", write("in.csv", "1,1,1,1"), "--steps", 30));
        write("brian2.csv", "i,j,delay / 0,0,0.002");
        Cli.run("run", write("net.yaml", RELAY.replace("one-to-one", "list, file: brian2.csv")))
                .assertRefused("call it delay_ms");
    }

    @ParameterizedTest
    @ValueSource(strings = {"weights.h5", "weights.npz"})
    void aMatrixIsFoundInAnArchive(String name) {
        Tensor matrix = Tensor.read(SAVED.resolve(name), List.of("weight"));
        assertEquals(List.of(2, 3), matrix.shape());
        assertArrayEquals(new double[] {1, 2, 3, 4, 5, 6}, matrix.data());
    }

    @Test
    void anArrayWithoutAxesIsOneWeightForAll() throws IOException {
        Npy.write(folder.resolve("one.npy"), List.of(), i -> 1.5);
        assertEquals(
                "2:3",
                fired(
                        RELAY.replace("1.5", "{file: one.npy}"),
                        "cells",
                        "--input",
                        write("in.csv", "step,neuron / 2,3")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"set.npz", "nir-gridded-set.h5", "nir-events-set.h5"})
    void samplesAreClassified(String name) throws IOException {
        for (Path labels :
                List.of(SAVED.resolve("set.npz"), write("labels.csv", "file,label / a.wav,2 / b.wav,0 / c.wav,3"))) {
            assertEquals(
                    1,
                    Cli.json("run", write("net.yaml", RELAY), "--samples", SAVED.resolve(name), "--labels", labels)
                            .at("/measures/accuracy")
                            .asDouble());
        }
    }

    @Test
    void heidelbergsTimesFallIntoSteps() throws IOException {
        Path file = SAVED.resolve("heidelberg.h5");
        // Each sample is as long as the longest, 26 steps, and the last has no spike.
        assertEquals("2:2 28:0 38:0 54:3 64:3 77:3", fired(RELAY, "inputs", "--samples", file, "--labels", file));
    }

    @Test
    void aFolderOfEventsIsADataSet() throws IOException {
        Path set = SAVED.resolve("tonic-set");
        assertEquals(
                List.of("2.npy", "9.npy", "10.npy"),
                EventSets.files(set).stream()
                        .map(file -> file.getFileName().toString())
                        .toList());
        Path config = write("net.yaml", CAMERA);
        assertEquals(
                "[0,1,1]",
                Cli.json("run", config, "--samples", set, "--labels", set)
                        .at("/series/answer")
                        .toString());
        assertEquals(
                1,
                Cli.json("compare", config, "--profile", "generic-16", "--samples", set, "--labels", set)
                        .at("/results/0/seeds/0/fixed/measures/accuracy")
                        .asDouble());
    }

    @Test
    void samplesWithTimeFirstAreToldSo() throws IOException {
        Cli.run(
                        "run",
                        write("net.yaml", RELAY),
                        "--samples",
                        SAVED.resolve("time-first.npy"),
                        "--labels",
                        SAVED.resolve("set.npz"))
                .assertRefused("seems to be time");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "3,0 / 6,2 / 10,1 | but 1 step later",
                "2,2 / 6,1 | but 3 steps earlier",
                "2,1 / 5,3 / 9,2 | but with neurons counted from 1",
                "3,0 / 6,2 / 11,1 | ''"
            })
    void aShiftedRecordingIsRecognised(String rows, String notice) throws IOException {
        String notices = Cli.json(
                        "compare",
                        write("net.yaml", RELAY),
                        "--input",
                        write("in.csv", "step,neuron / 2,0 / 5,2 / 9,1"),
                        "--steps",
                        20,
                        "--recording",
                        write("chip.csv", "step,neuron / " + rows))
                .at("/results/0/notices/0")
                .asText();
        assertEquals(notice, notices.replace("the recording is the run in float, ", ""));
    }
}
