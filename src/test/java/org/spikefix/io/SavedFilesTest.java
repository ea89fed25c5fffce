package org.spikefix.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;

/** Files as editors, spreadsheets and scripts save them. In the tables, a slash ends a line. */
class SavedFilesTest {
    private static final String CONFIG =
            """
        dt_ms: 0.5
        populations:
          inputs: {size: 2, neuron: {model: source}}
          cells: {size: 3, neuron: {model: lif, tau_ms: 20}}
        projections:
          feed: {from: inputs, to: cells, weight: {file: table.csv}}
        protocol: {steps: 10}
        """;

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path table(String text) throws IOException {
        return write("table.csv", text.replace(" / ", "\n"));
    }

    private Cli play(String spikes) throws IOException {
        Path config = write("net.yaml", CONFIG.replace("{file: table.csv}", "1"));
        return Cli.run("run", config, "--input", table(spikes), "--out", folder.resolve("out"));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-16BE, false",
        "UTF-32LE, true"
    })
    void encodingsAndLineEndsChangeNothing(String charset, boolean mark) throws IOException {
        for (String end : List.of("\r\n", "\r")) {
            String text = (mark ? "\uFEFF" : "") + "name: Größe" + end + "size: 1.5" + end;
            Path file = Files.writeString(folder.resolve("net.yaml"), text, Charset.forName(charset));
            assertEquals("{name: Größe, size: 1.5}", Yaml.read(file).toString());
            assertEquals(file + ":2: size", Yaml.read(file).get("size").where());
        }
    }

    @Test
    void aWesternCodePageIsRead() throws IOException {
        Path file = Files.writeString(
                folder.resolve("net.yaml"), "name: Größe \u2013 5 \u00B5s", Charset.forName("windows-1252"));
        assertEquals("Größe \u2013 5 \u00B5s", Yaml.read(file).get("name").text());
    }

    @Test
    void aConfigCopiedFromAPageIsRead() throws IOException {
        Path pasted = write("pasted.yaml", "```yaml\n" + CONFIG.replace(' ', '\u00A0') + "```\n");
        assertEquals(
                Yaml.read(write("net.yaml", CONFIG)).toString(),
                Yaml.read(pasted).toString());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        tau_ms: 20 | tau_ms: 20,5           | :4: tau_ms | with a point
        tau_ms: 20 | tau_ms: [20,5, 10,5]   | :4: '10,5' | one number or two
        tau_ms: 20 | tau_ms: 20 ms          | :4: popul  | no unit
        tau_ms: 20 | <<: {tau_ms: 20}       | :4: <<     | write the keys out
        table.csv  | "C:\\data\\table.csv"  | :6:        | use single quotes
        dt_ms: 0.5 | dt_ms:0.5              | :2:        | a space after each key's colon
        """)
    void aSlipInAConfigIsNamed(String old, String typed, String where, String wayOut) throws IOException {
        Cli.run("run", write("net.yaml", CONFIG.replace(old, typed))).assertRefused("net.yaml" + where, wayOut);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.5,-1,2 / 3,4.25,5",
                "0,5;-1;2 / 3;4,25;5",
                "sep=; / 0,5;\u22121;2; / ;;; / 3;4,25;5;",
                "0.5\t-1\t2 / 3\t4.25\t5",
                "# from NumPy / 5e-1 -1 2 / 3 4.25 5",
                "\"0,5\",-1,2 / 3,\"4,25\",5",
                "Weights, run 3 /  / a,b,c / mV,mV,mV / 0.5,-1,2 / 3,4.25,5",
                ",0,1,2 / 0,0.5,-1,2 / 1,3,4.25,5"
            })
    void aMatrixIsTheSameInEveryDialect(String text) throws IOException {
        Tensor matrix = Tensor.read(table(text));
        assertEquals(List.of(2, 3), matrix.shape());
        assertArrayEquals(new double[] {0.5, -1, 2, 3, 4.25, 5}, matrix.data());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        1,200;1;2 / 3;4;5           | :1: '1,200'    | ambiguous
        1.200;1;2 / 3;4;5           | :1: '1.200'    | write it as 1200
        0,5,1,2 / 3,4,5             | :2: has 3      | semicolons
        NaN,NaN,2 / 3,4,5           | :1: column 1   | correct the cell
        1,2,#DIV/0! / 3,4,5         | :1: column 3   | correct the cell
        ,1,5 / 3,4,5                | :1: column 1   | is empty
        0,1,2 / 0.5,1,2 / 3,4,5     | :1: may only   | delete the line
        """)
    void aDoubtfulMatrixIsRefused(String text, String where, String wayOut) throws IOException {
        table(text);
        Cli.run("run", write("net.yaml", CONFIG)).assertRefused("table.csv" + where, wayOut);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "step,neuron / 1,0 / 4,1",
                "time_ms,neuron / ms,index / 0.5,0 / 2,1",
                "time_ms,neuron / [ms], / 0.5,0 / 2,1",
                "Recording;2024 / Time (ms);Neuron / (ms);- / 0,5;0 / 2;1",
                "# step neuron / 1.000000e+00 0.000000e+00 / 4.000000e+00 1.000000e+00",
                "NEURON,T\u0130ME_MS,remark / 0,0.5,first / 1,2,",
                "0,0 / 1,0 / 0,0 / 0,0 / 0,1"
            })
    void spikesAreTheSameInEveryDialect(String text) throws IOException {
        Cli result = play(text);
        assertEquals(0, result.code(), result.err());
        Csv written = new Csv(folder.resolve("out/spikes.csv"), "step", "neuron");
        assertEquals(
                List.of("1:0", "4:1"),
                written.rows().stream()
                        .filter(row -> row.cells().contains("inputs"))
                        .map(row -> written.text(row, written.column("step")) + ":"
                                + written.text(row, written.column("neuron")))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        time_ms,neuron / s,index / 0.5,0    | :2: time_ms   | cannot be in 's'
        step,neuron / ms,index / 1,0        | :2: step      | ends in _ms
        time_ms,neuron / 0,5,1              | :2: has 3     | decimal commas
        Title / time,cell / 1,0             | :2: has the   | step (or time_ms) and neuron
        step,neuron,step / 1,0,2            | :1: has two   | keep one
        step,neuron,pop / 1,0,cells         | :1: the colum | call it population
        """)
    void doubtfulSpikesAreRefused(String text, String where, String wayOut) throws IOException {
        play(text).assertRefused("table.csv" + where, wayOut);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        source,target,weight,delay / 0,0,1,2            | :1: the column 'delay' | call it delay_ms
        source,target,weight,delay_ms / ,,,s / 0,0,1,2  | :2: delay_ms           | cannot be in 's'
        source,target,weight                            | :1:                    | a row for each synapse
        """)
    void aDoubtfulConnectionListIsRefused(String text, String where, String wayOut) throws IOException {
        table(text);
        Path config = write("net.yaml", CONFIG.replace("weight: {", "connect: {kind: list, "));
        Cli.run("run", config).assertRefused("table.csv" + where, wayOut);
    }
}
