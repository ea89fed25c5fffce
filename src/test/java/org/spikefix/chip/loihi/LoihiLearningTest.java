package org.spikefix.chip.loihi;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.format.spikes.SpikeFile;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.WeightSplit;
import org.spikefix.run.Deployment;

class LoihiLearningTest {
    private static final String SHEET =
            "populations.cells.size=null; populations.cells.shape=[9, 11]; protocol.trials=2; protocol.duration_ms=300; runaway_hz=1000;"
                    + " projections.lateral={from: cells, to: cells, receptor: syn, delay_ms: 1, connect: {kind: mexican-hat, radius: 4, excitation_sum: 2, inhibition_sum: 3},"
                    + " plasticity: {rule: pair, a_plus: 0.002, a_minus: 0.002}};";

    private static Variables after(Deployment deployment, List<Object> seen) {
        Backend backend = deployment.start(1);
        Run run = deployment.experiment().run(backend, 1, Session.Observer.NONE);
        seen.add(SpikeFile.sha256(run.spikes(), deployment.experiment().network()));
        run.counters()
                .forEach(counter -> seen.add(
                        counter.tally().survivedUp() + " " + counter.tally().survivedDown()));
        return backend.variables();
    }

    /** A term that adds nothing sends a program through the general update, which Lava's vectors pin. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2^-4 * x1 * y0 - 5 * 2^-6 * y1 * x0",
                "-7 * 2^1 * y1 * x0 + 7 * 2^1 * x1 * y0",
                "2^-2 * y1 * x0 - 2^-2 * x1 * y0"
            })
    void theQuickPairUpdateGivesTheBitsOfTheGeneralOne(String dw) {
        assertTwins(dw, "loihi2");
        assertTwins(dw, null);
    }

    private static void assertTwins(String dw, String profile) {
        String sheet = SHEET
                + "projections.lateral.connect={kind: stencil, weights: [[0, 0.2, -0.3, 0.1, 0.1], [0.1, 0, 0, 0.4, -0.1], [-0.2, 0, 0, 0, 0]]};"
                + " projections.lateral.plasticity={rule: program, unit: 0.002, bounds: [-0.51, 0.51], x1: {impulse: 100, tau_ms: 9}, y1: {impulse: 20.5, tau_ms: 30}};";
        List<List<Object>> seen = List.of(new ArrayList<>(), new ArrayList<>());
        List<Variables> ends = new ArrayList<>();
        for (String rule : List.of(dw, dw + " + 0 * x0")) {
            ends.add(after(
                    Cli.deployment(
                            "loihi-stdp",
                            profile,
                            sheet + "projections.feed.plasticity.dw=" + rule + "; projections.lateral.plasticity.dw="
                                    + rule),
                    seen.get(ends.size())));
        }
        assertEquals(seen.get(1), seen.get(0));
        for (String name : List.of("feed", "lateral")) {
            Variables.Key key = new Variables.Key(name, VariableKey.WEIGHT);
            assertArrayEquals(
                    ends.get(1).get(key).toArray(), ends.get(0).get(key).toArray());
            assertTrue(Arrays.stream(ends.get(0).get(key).toArray()).distinct().count() > 10);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "projections.lateral.connect={kind: random, probability: 0.1}; projections.lateral.weight={normal: [0, 0.1]}; projections.lateral.plasticity.bounds={relative: 0.3}"
            })
    void thePartsOfASplitWeightAddUpToItAndKeepItsBand(String changes) {
        Experiment whole = Cli.deployment("loihi-stdp", null, SHEET + changes).experiment();
        Projection lateral = whole.network().projection("lateral");
        int cells = whole.network().population("cells").size();
        double[][] sums = new double[2][cells * cells];
        for (Projection part : new WeightSplit("lateral", PairRates::rule)
                .rewrite()
                .apply(whole)
                .network()
                .projections()) {
            int[] senders = part.wiring().bySynapse(part.wiring()::sender);
            for (int s = 0; part.name().startsWith("lateral") && s < senders.length; s++) {
                int pair = senders[s] * cells + part.wiring().target(s);
                sums[0][pair] += part.weights().at(s % part.weights().size());
                sums[1][pair] += part.plasticity() == null
                        ? 0
                        : part.plasticity().upper().at(0)
                                - part.plasticity().lower().at(0);
            }
        }
        Values bands = lateral.plasticity().upper().with(lateral.plasticity().lower(), (high, low) -> high - low);
        int[] senders = lateral.wiring().bySynapse(lateral.wiring()::sender);
        for (int s = 0; s < senders.length; s++) {
            int pair = senders[s] * cells + lateral.wiring().target(s);
            double band = bands.at(s % bands.size());
            assertEquals(lateral.weights().at(s % lateral.weights().size()), sums[0][pair], 1e-15);
            assertTrue(
                    sums[1][pair] == 0
                            ? band < bands.largestMagnitude() / 64
                            : Math.abs(Math.log(sums[1][pair] / band)) < Math.log(1.415));
        }
    }

    @Test
    void eachFreeParameterKeepsTheOthersValue() {
        Rewrite split = new WeightSplit("lateral", PairRates::rule).rewrite();
        List<String> names =
                split.parameters().stream().map(Rewrite.Parameter::name).toList();
        assertEquals(
                List.of(0.75, 1.5),
                split.with(names.get(1), 1.5).with(names.get(0), 0.75).parameters().stream()
                        .map(Rewrite.Parameter::value)
                        .toList());
    }
}
