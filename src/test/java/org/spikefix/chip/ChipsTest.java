package org.spikefix.chip;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.ErrorTrack;
import org.spikefix.analysis.compare.Lockstep;
import org.spikefix.run.Deployment;

class ChipsTest {

    /** Where the chip's grid is fine enough or hits every value, its compiler and its float twin must agree. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        odin-sdsp       | odin        | 0    | populations.cells.neuron={model: linear-leak, threshold: 50, leak: 1, calcium: {theta_v: 22, theta1: 1, theta2: 4, theta3: 5, period_ms: 20}}; projections.feed.weight=4; projections.feed.plasticity={rule: sdsp, step: 1, bounds: [0, 7]}; projections.lateral.weight=-3; projections.lateral.connect={kind: random, probability: 0.5}
        tinyodin-layers | tinyodin    | 0    | populations.hidden.neuron={model: linear-leak, threshold: 30, leak: 1, floor: false, order: sum-first}; populations.outputs.neuron={model: linear-leak, threshold: 30, leak: 1, floor: false, order: sum-first}; projections.feed.weight=7; projections.feed.connect={kind: random, probability: 0.5}; projections.read.weight=7
        loihi-stdp      | loihi2      | 0.002 | projections.feed.plasticity=null; projections.feed.weight=0.25
        loihi-stdp      | loihi1      | 0.008 | projections.feed.plasticity=null; projections.feed.weight=0.25; populations.cells.neuron={model: lif, tau_ms: 20, rest: -1, reset_to: -1.5, threshold: 0, refractory_ms: 3}
        loihi-stdp      | loihi2      | 0.03 |
        xylo-layers     | xylo-audio2 | 0.07 |
        spinnaker-stdp  | spinnaker1  | 0.004 | projections.feed.precision={weight: {fraction_bits: 14}}
        spinnaker-stdp  | spinnaker1  | 0.004 | projections.feed.precision={weight: {fraction_bits: 14}}; projections.feed.plasticity={rule: deferred, pairs: nearest, multiplicative: true, a_plus: 0.03, a_minus: 0.03, bounds: [0, 0.4]}
        spinnaker-stdp  | spinnaker1  | 0.004 | projections.feed.precision={weight: {fraction_bits: 14}}; projections.feed.plasticity={rule: deferred, pairs: triplet, a_plus: 0.002, a_minus: 0.004, a3_plus: 0.002, bounds: [0, 0.4]}
        spinnaker-stdp  | spinnaker1  | 0.004 | projections.feed.plasticity=null; projections.feed.receptor=null; projections.feed.weight=1; projections.brake.receptor=null; projections.feed.delay_ms={uniform: [1, 300]}; populations.cells.size=10; projections.feed.delay_ms.uniform=[1, 280]
        spinnaker-stdp  | spinnaker1  | 0.004 | projections.feed.plasticity=null; populations.cells.neuron.integrator=euler; populations.cells.receptors={excitatory: {kind: conductance, tau_ms: 5, reversal: 0}, inhibitory: {kind: conductance, tau_ms: 10, reversal: -80}}; projections.feed.weight=0.004; projections.brake.weight=0.004; projections.feed.precision={weight: {fraction_bits: 9}}; projections.brake.precision={weight: {fraction_bits: 9}}
        """)
    void aChipFollowsItsFloatTwin(String config, String chip, double error, String changes) {
        Deployment fixed =
                Cli.deployment(config, chip, "protocol={duration_ms: 500};" + Objects.requireNonNullElse(changes, ""));
        Lockstep lockstep = Lockstep.of(fixed.on(null), fixed, 1, 500);
        assertTrue(lockstep.decisions().agreed() > 50, lockstep.decisions().toString());
        // A wrong scale, sign or delay gives an error as large as the potential's own spread.
        ErrorTrack v = lockstep.errors().get(0);
        assertTrue(v.rms() <= error * v.scale(), v.rms() + " against " + v.scale());
        if (error == 0) {
            assertEquals(
                    Optional.empty(),
                    Divergence.of(fixed.on(null).run(1).spikes(), fixed.run(1).spikes()));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "loihi-stdp, loihi2",
        "loihi-stdp, loihi1",
        "spinnaker-stdp, spinnaker1",
        "xylo-layers, xylo-audio2",
        "odin-sdsp, odin",
        "tinyodin-layers, tinyodin"
    })
    void eachExampleFitsItsChipUnadaptedAndTheWaveModelDoesNot(String config, String chip, @TempDir Path folder) {
        assertTrue(Cli.json("check", config, "--profile", chip).get("fits").asBoolean());
        JsonNode result = Cli.json(
                        "compare",
                        config,
                        "--profile",
                        chip,
                        "--seeds",
                        1,
                        "--out",
                        folder,
                        Cli.sets("protocol.trials=2"))
                .at("/results/0");
        assertTrue(result.get("adapted").isNull()
                && result.at("/seeds/0/fixed/spikes").asInt() > 100);
        Cli wave = Cli.run("check", "wave-conditioning", "--profile", chip);
        assertEquals(1, wave.code());
        assertTrue(
                wave.out().contains("'lateral' has short-term depression")
                        && wave.out().contains("most used by"),
                wave.out());
    }

    @ParameterizedTest
    @CsvSource({
        "loihi2, 20, 0.99, 1.01",
        "loihi1, 20, 0.99, 1.01",
        "spinnaker1, 20, 0.99, 1.01",
        "xylo-audio2, 15.5, 0.85, 1",
        "odin, 14, 1.05, 1.25",
        "tinyodin, 14, 1.05, 1.25"
    })
    void whatAChipLacksIsRefusedByNameUnlessAdapted(String chip, double tauMs, double least, double most) {
        Cli.run("run", "first-example", "--profile", chip).assertRefused("first-example.yaml:", "' has ", "--adapt");
        JsonNode result = Cli.json(
                        "compare",
                        "first-example",
                        "--profile",
                        chip,
                        "--adapt",
                        "--seeds",
                        1,
                        "--blame",
                        "never",
                        // Time constants whose leak the chip can hold, so that what is left is the adaptation and the
                        // weights' grid.
                        Cli.sets(
                                "protocol.trials=3; projections.feed.plasticity=null; projections.feed.short_term={depression_ms: 0.01, facilitation_ms: 0.01}; populations.cells.neuron.tau_ms="
                                        + tauMs + "; populations.cells.size=20"))
                .at("/results/0");
        assertTrue(result.at("/notices/0").asText().startsWith("adapted: "));
        // Weights that are wrong by a tenth move this rate by a sixth. Xylo's current smooths the input, so that fewer
        // fluctuations reach the threshold; ODIN's constant leak pulls less than the LIF's near it.
        double adapted = result.at("/adapted/outcome/median").asDouble();
        double ratio = adapted / result.at("/seeds/0/float/measures/rate_hz").asDouble();
        assertTrue(ratio > least && ratio < most, "adapted over original: " + ratio);
        assertEquals(1, result.at("/outcome/median").asDouble() / adapted, 0.03);
    }

    @Test
    void upstreamTrapsAreWarnedOf() {
        assertTrue(
                Cli.run("check", "spinnaker-stdp", "--profile", "spinnaker1", Cli.sets("projections.feed.delay_ms=4"))
                        .out()
                        .contains("learn but deliver nothing"));
        assertTrue(Cli.run(
                        "check",
                        "spinnaker-stdp",
                        "--profile",
                        "spinnaker1",
                        Cli.sets("dt_ms=0.1; populations.cells.receptors.inhibitory.tau_ms=113"))
                .out()
                .contains("mutes the receptor"));
        assertTrue(Cli.run(
                        "check",
                        "loihi-stdp",
                        "--profile",
                        "loihi2",
                        Cli.sets("projections.feed.plasticity.dw=x0*x1*y1"))
                .out()
                .contains("by 2^3"));
        Cli.run("run", "loihi-stdp", Cli.sets("projections.feed.plasticity.dw=0.3*x1*y0"))
                .assertRefused("plasticity.dw", "m * 2^n");
        Cli.run("run", "odin-sdsp", "--profile", "generic-16").assertRefused("'cells' has linear-leak neurons");
    }

    @Test
    void aGradedSpikeMultipliesItsWeights(@TempDir Path folder) throws IOException {
        Path input = Files.writeString(folder.resolve("in.csv"), "step,neuron,payload\n0,0,1\n200,0,60\n");
        List<Object> run = List.of(
                "run",
                "loihi-stdp",
                "--input",
                input,
                Cli.sets(
                        "inputs.drive=null; protocol.trials=1; projections.feed.plasticity=null; projections.feed.weight=0.25"));
        JsonNode reference = Cli.json(run.toArray());
        assertTrue(reference.get("spikes").asInt() > 10);
        assertEquals(
                reference.get("spikes_sha256"),
                Cli.json(Stream.concat(run.stream(), Stream.of("--profile", "loihi2"))
                                .toArray())
                        .get("spikes_sha256"));
        Cli.run(Stream.concat(run.stream(), Stream.of("--profile", "generic-16"))
                        .toArray())
                .assertRefused("graded-spikes");
    }
}
