package org.spikefix.chip;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.Trained;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Recording;
import org.spikefix.format.config.Source;
import org.spikefix.network.Population;
import org.spikefix.rewrite.SubtractionBySynapse;
import org.spikefix.run.Deployment;

class ClassifiersOnChipsTest {
    private static final String HEALTHY = "tests/healthy.yaml";
    private static final String DIRECT =
            "projections.feed.receptor=null; populations.cells.receptors=null; projections.feed.plasticity=null;"
                    + " projections.feed.delay_ms=1; projections.feed.weight={normal: [0.2, 0.4]}; protocol.trials=1; ";

    /** In float, so that what is left is the rewrite. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{model: lif, tau_ms: 20, reset: subtract}",
                "{model: lif, tau_ms: 7, reset: subtract-late, test: '>', threshold: 1.3, bias: {uniform: [-1, 0.5]}}",
                "{model: lif, tau_ms: [5, 9, 30, 12], threshold: [1, 2, 1, 1.5], reset: subtract, rest: 0.3, initial: {uniform: [0, 0.9]}}"
            })
    void subtractionBySynapseChangesNoSpike(String neuron) {
        Deployment original =
                Cli.deployment(HEALTHY, null, DIRECT + "populations.cells.size=4; populations.cells.neuron=" + neuron);
        Experiment experiment = original.experiment();
        Deployment moved = original.with(
                new SubtractionBySynapse(experiment.plan().groups().get(1), 4096).rewrite());
        assertTrue(spikes(original).size() > 100);
        assertEquals(spikes(original), spikes(moved));
    }

    private static List<String> spikes(Deployment deployment) {
        Recording all = deployment.run(1).spikes();
        List<Population> populations = deployment.experiment().network().populations();
        return IntStream.range(0, all.size())
                .filter(k -> populations.get(all.population(k)).name().equals("cells"))
                .mapToObj(k -> all.step(k) + " " + all.neuron(k))
                .toList();
    }

    static Stream<String> chips() {
        return Chips.chips().stream();
    }

    @ParameterizedTest
    @MethodSource("chips")
    void whatAChipLacksOfAFrameworksNeuronIsRefusedByName(String chip) {
        Map<String, String> features = new HashMap<>();
        if (!chip.equals("speck")) {
            features.put("populations.cells.neuron.lower_bound=-1", "a lower bound");
        }
        if (!chip.equals("loihi2")) {
            features.put("populations.inputs.neuron.graded=true", "graded spikes");
        }
        // ODIN has no LIF at all, and says that.
        if (!chip.endsWith("odin")) {
            features.put("populations.cells.neuron.reset=subtract-late", "subtract-late");
            features.put("populations.cells.neuron.reset=value-late", "value-late");
            features.put(
                    "populations.cells.neuron.most_spikes=40",
                    chip.startsWith("xylo") ? "the reset 'value'" : "several spikes in a step");
        }
        features.forEach((change, feature) -> {
            Cli check = Cli.run("check", HEALTHY, "--profile", chip, Cli.sets(DIRECT + change));
            assertEquals(1, check.code(), check.err());
            assertTrue(
                    check.out().lines().anyMatch(line -> line.contains("refused: ") && line.contains(feature)),
                    check.out());
        });
    }

    @Test
    void aClassifierGetsTheStepsThatTheChipsDelaysTake() {
        Function<Deployment, Integer> steps = deployment ->
                ((Classification) deployment.experiment().protocol()).samples().steps();
        Deployment original = Deployment.of(Source.open("shapes").adapting(true), null);
        long layers = IntStream.range(
                        0, original.experiment().network().populations().size())
                .filter(original.experiment().network()::hasNeurons)
                .count();
        assertEquals(steps.apply(original) + layers, (long) steps.apply(original.on("loihi2")));
        assertEquals(steps.apply(original) + layers - 1, (long) steps.apply(original.on("xylo-audio2")));
    }

    /** The two with a synaptic current and a reset that subtracts lose what overshoots the threshold. */
    @Tag("slow")
    @ParameterizedTest
    @CsvSource({
        "snntorch-rate, 0.01",
        "snntorch-values, 0.01",
        "snntorch-learned-beta, 0.01",
        "snntorch-cnn, 0.01",
        "sinabs-iaf, 0.01",
        "norse-readout, 0.01",
        "rockpool-xylo, 0.03",
        "snntorch-recurrent, 0.1"
    })
    void trainedClassifiersRunOnLoihi2(String name, double loss) throws IOException {
        Trained model = Trained.of(name);
        JsonNode run = Cli.json("run", model.source(), model.samples(), "--profile", "loihi2", "--adapt");
        assertEquals(model.accuracy(), run.at("/measures/accuracy").asDouble(), loss);
    }
}
