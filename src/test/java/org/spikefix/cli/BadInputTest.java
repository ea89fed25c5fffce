package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

class BadInputTest {
    private static final String CONFIG =
            """
        populations:
          cells:
            size: 2
            neuron:
              model: lif
              tau_ms: 20
        projections:
          loop:
            from: cells
            to: cells
            weight: 0.5
        protocol: {steps: 5}
        """;

    @TempDir
    Path folder;

    private Path config(String old, String replacement) throws IOException {
        return Files.writeString(folder.resolve("net.yaml"), CONFIG.replace(old, replacement.replace("\\n", "\n")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            textBlock =
                    """
        tau_ms: 20  | tau_sm: 20           | :6: populations.cells.neuron.tau_sm | did you mean 'tau_ms'
        tau_ms: 20  | tau_ms: soon         | :6: populations.cells.neuron.tau_ms | must be a number
        tau_ms: 20  | tau_ms: -20          | :6: populations.cells.neuron.tau_ms | above 0
        tau_ms: 20  | tau_ms: 20,5         | :6: populations.cells.neuron.tau_ms | with a point
        size: 2     | size: [2]            | :3: populations.cells.size          | whole number
        size: 2     | size: 2000000000     | :3: populations.cells.size          | MB
        size: 2     | size: 2\\n    size: 3 | :4: size                            | twice
        to: cells   | to: cell             | :10: projections.loop.to            | did you mean 'cells'
        weight: 0.5 | weight: {file: w.npy}| :11: projections.loop.weight.file   | there is no file
        weight: 0.5 | weight: 1\\n    delay_ms: 0 | :12: projections.loop.delay_ms | at least 1 ms
        protocol:   | format: 2\\nprotocol: | :12: format                         | upgrade
        """)
    void aMistakeGetsOneMessageWithFileLineAndKey(String old, String wrong, String where, String wayOut)
            throws IOException {
        Cli.run("run", config(old, wrong)).assertRefused("net.yaml" + where, wayOut);
    }

    @Test
    void aWeightOutsideAStatedBinaryPointIsRefused() throws IOException {
        Cli.run("run", config("", ""), "--profile", "generic-8", Cli.sets("profile.weight.fraction_bits=9"))
                .assertRefused("net.yaml:11: projections.loop.weight", "lower weight.fraction_bits to 7");
    }

    @Test
    void anEnsembleThatReachesNoCellIsNotReplayed() throws IOException {
        Path file = config("{steps: 5}", "{kind: episodes, blocks: 1, presentations: 1, probes: 0, cue_spikes: 1}");
        List<String> sparse = Cli.sets("populations.cells.size=50; protocol.slow_cycle_ms=2; "
                + "projections.loop.connect={kind: list, source: [0], target: [1]}");
        assertEquals(
                0,
                Cli.json("run", file, sparse).at("/measures/replayed_forward").asInt(-1));
    }

    @Test
    void aWeightThatRoundsToZeroIsReportedNotRefused() throws IOException {
        Cli result = Cli.run("run", config("0.5", "[[1, 0.001], [1, 1]]"), "--profile", "generic-8");
        assertEquals(0, result.code());
        assertTrue(result.err().contains("25.0 % of the weights of loop round to zero"), result.err());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        compare first-example                                  | --profile
        compare first-example --profile generic-9              | did you mean
        compare first-example --profile generic-8 --seeds 0    | --seeds
        compare first-example --profile generic-8 --require x  | IDENTICAL
        run first-example --set profile.weight.bits=4          | add --profile
        run first-example --profile generic-8 --set profile.weight.bits=33 | from 2 to 32
        sweep first-example --vary protocol.trials             | KEY=A,B,C
        sweep first-example --vary protocol.trails=1,2         | did you mean 'trials'
        sweep first-example --vary protocol.trials=1 --slurm   | needs --out
        reproduce first-example                                | has no claims
        run episode-recall --set protocol.spikes=[]            | is empty
        """)
    void aMistakeInTheFlagsGetsOneMessage(String command, String wayOut) {
        Cli.run(List.of(command.split(" "))).assertRefused(wayOut);
    }
}
