package org.spikefix.chip;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Digest;
import org.spikefix.network.Population;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;

class CompilersTest {
    private static final Path CASES = Path.of("tests/cases/chips");
    private static final String UNEVEN =
            "populations.cells={size: 40, neuron: {model: lif, tau_ms: {uniform: [5, 40]}, threshold: {uniform: [0.8, 1.2]}, test: '>'},"
                    + " receptors: {syn: {tau_ms: {uniform: [2, 10]}}}}; projections.feed.plasticity=null; projections.lateral=null;"
                    + " projections.feed.weight={uniform: [0.1, 0.6]}; protocol.trials=1; ";

    private static Deployment adapted(Object config, String chip, String changes) {
        return Deployment.of(Cli.deployment(config, null, changes).source().adapting(true), chip);
    }

    private static double[] counts(Deployment deployment) {
        Recording spikes = deployment.run(1).spikes();
        List<Population> populations = deployment.experiment().network().populations();
        double[] counts = new double[populations.get(populations.size() - 1).size()];
        IntStream.range(0, spikes.size())
                .filter(k -> spikes.population(k) == populations.size() - 1)
                .forEach(k -> counts[spikes.neuron(k)]++);
        assertTrue(Arrays.stream(counts).sum() > 10);
        return counts;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        conductance-volley        | spinnaker1 | 0.01 |
        loihi-floors-weak-weights | loihi1     | 0    |
        loihi-floors-weak-weights | loihi2     | 0    |
        loihi-floors-weak-weights | loihi1     | 0.02 | projections.feed.weight={uniform: [0, 0.004]}; populations.inputs.size=900
        loihi-scale-wraps-input   | loihi2     | 0.04 |
        loihi-scale-wraps-input   | loihi1     | 0.04 |
        loihi-scale-wraps-input   | loihi2     | 0.1  | populations.cells.receptors.syn={tau_ms: 10}; projections.gate.receptor=syn; projections.gate.weight=-2
        """)
    void theChosenScaleKeepsTheRate(String name, String chip, double band, String changes) {
        Deployment fixed = Cli.deployment(CASES.resolve(name + ".yaml"), chip, Objects.requireNonNullElse(changes, ""));
        assertEquals(1, Stats.mean(counts(fixed)) / Stats.mean(counts(fixed.on(null))), band + 1e-12);
        assertTrue(fixed.run(1).counters().stream()
                .allMatch(counter -> counter.tally().wraps() == 0));
    }

    @ParameterizedTest
    @CsvSource({"loihi1, 0.09", "loihi2, 0.09", "loihi2, 0.05", "loihi1, -0.3", "loihi2, 0.45"})
    void theAuditShowsWhatOneSpikeDelivers(String chip, double weight) {
        Deployment fixed = Cli.deployment(
                CASES.resolve("loihi-audit-hides-floor.yaml"), chip, "projections.feed.weight=" + weight);
        Backend backend = fixed.start(1);
        backend.force(0, 0);
        backend.step();
        backend.step();
        double delivered = backend.variables()
                .get(new Variables.Key("cell", VariableKey.V))
                .get(0);
        // At a unit of 0.002 the chip adds multiples of 0.128.
        assertEquals(0.128 * Math.rint(weight / 0.128), delivered, 1e-12);
        assertEquals(
                delivered, fixed.compiled().image().links().get(0).weights().realised(0), 1e-12);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        tinyodin | tinyodin    |
        tinyodin | odin        | populations.cells.neuron.floor=true
        tinyodin | tinyodin    | projections.feed.weight_scale=0.3; populations.cells.neuron.threshold=6.1
        loihi    | loihi2      |
        loihi    | loihi1      | projections.feed.weight_scale=0.37; projections.more={from: inputs, to: cells, weight: 7.77, delay_ms: 2}
        loihi    | xylo-audio2 | populations.cells.receptors.syn={tau_ms: 4, integrator: euler}; projections.feed.receptor=syn
        """)
    void weightsThatTheChipCanHoldAreHeldExactly(String name, String chip, String changes) {
        Deployment fixed = adapted(
                CASES.resolve("whole-weights-" + name + ".yaml"), chip, Objects.requireNonNullElse(changes, ""));
        for (int e = 0; e < fixed.compiled().image().links().size(); e++) {
            CodeBlock.Codes codes = fixed.compiled().image().links().get(e).weights();
            double[] asked = fixed.experiment().plan().links().get(e).values(ConstantKey.WEIGHT);
            assertArrayEquals(
                    asked,
                    IntStream.range(0, asked.length)
                            .mapToDouble(codes::realised)
                            .toArray(),
                    1e-9);
        }
        if (name.equals("tinyodin") && changes == null) {
            assertArrayEquals(counts(fixed.on(null)), counts(fixed));
        }
    }

    @ParameterizedTest
    @CsvSource({"loihi2, zero", "spinnaker1, zero", "xylo-audio2, subtract"})
    void aGraphKeepsEachNeuronsTimeConstant(String chip, String reset, @TempDir Path folder) {
        Path saved = folder.resolve("net.yaml");
        Cli.json(
                "export",
                CASES.resolve("per-neuron-decays.nir"),
                "--dt",
                1e-3,
                "--reset",
                reset,
                "--input",
                CASES.resolve("per-neuron-decays.csv"),
                "-o",
                saved);
        double[] wanted = counts(Cli.deployment(saved, null, ""));
        double[] got = counts(adapted(saved, chip, ""));
        IntStream.range(0, wanted.length)
                .forEach(i -> assertEquals(
                        1, got[i] / wanted[i], 0.1, Arrays.toString(got) + " for " + Arrays.toString(wanted)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        spinnaker1 | 0.01 |
        spinnaker1 | 0.03 | populations.cells.size=2; populations.cells.neuron={model: lif, tau_ms: [10, 1e12], resistance: [1, 1e11]}
        spinnaker1 | 0.01 | projections.feed.receptor=null; projections.feed.weight=0.1; inputs.steady={kind: current, to: cells, value: 0.5}
        loihi2     | 0.01 | populations.cells.size=12
        loihi2     | 0.01 | populations.cells.size=12; populations.cells.neuron.reset_to=-0.5; populations.cells.neuron.rest=0.2
        loihi1     | 0.01 | populations.cells.size=12; populations.cells.neuron.reset_to={uniform: [-0.5, 0.3]}
        loihi2     | 0.05 |
        """)
    void neuronsThatDifferKeepTheirOwnRates(String chip, double band, String changes) {
        String all = UNEVEN + Objects.requireNonNullElse(changes, "");
        double[] wanted = counts(Cli.deployment("loihi-stdp", null, all));
        double[] got = counts(adapted("loihi-stdp", chip, all));
        double error = IntStream.range(0, got.length)
                .mapToDouble(i -> Math.abs(got[i] - wanted[i]))
                .sum();
        assertTrue(
                error <= band * Arrays.stream(wanted).sum(), Arrays.toString(got) + " for " + Arrays.toString(wanted));
    }

    @ParameterizedTest
    @CsvSource({
        "loihi-stdp, loihi2",
        "spinnaker-stdp, spinnaker1",
        "xylo-layers, xylo-audio2",
        "tinyodin-layers, tinyodin"
    })
    void aKnobStartsAtThePresentSettingAndItsFlagsSayTheSame(String config, String chip) {
        String narrow = chip.equals("loihi2") ? "profile.weight_bits=4;" : "";
        Deployment fixed = Cli.deployment(config, chip, narrow);
        Function<Deployment, String> codes =
                deployment -> Digest.of(deployment.compiled().image().blocks());
        List<Rewrite> knobs = fixed.compiled()
                .target()
                .knobs(fixed.experiment().plan(), fixed.compiled().profile());
        assertFalse(knobs.isEmpty());
        for (Rewrite knob : knobs) {
            assertEquals(codes.apply(fixed), codes.apply(fixed.with(knob)), knob.sentence());
            Rewrite.Parameter parameter = knob.parameters().get(0);
            Rewrite turned = parameter.at().apply(parameter.high());
            String flags = turned.flags().stream().map(String::valueOf).collect(Collectors.joining(";"));
            assertNotEquals(codes.apply(fixed), codes.apply(fixed.with(turned)), turned.sentence());
            assertEquals(
                    codes.apply(fixed.with(turned)), codes.apply(Cli.deployment(config, chip, narrow + flags)), flags);
        }
    }
}
