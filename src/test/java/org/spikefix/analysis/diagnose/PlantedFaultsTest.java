package org.spikefix.analysis.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

class PlantedFaultsTest {
    private static final String HEALTHY = "tests/healthy.yaml";

    private static JsonNode compare(String changes) {
        return Cli.json("compare", HEALTHY, "--profile", "generic-16", Cli.sets(changes))
                .get("results")
                .get(0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        lost-constant | stored as 0, and cells falls silent         | profile.membrane.bits=8; populations.cells.neuron={model: lif, tau_ms: 200, rest: 1.2, initial: 0, reset_to: 0}; inputs.drive.rate_hz=0
        zero-weights | weights of feed round to   | profile.weight={bits: 8, fraction_bits: 0}; projections.feed.plasticity=null
        small-steps  | smaller than one weight    | profile.weight.bits=5; projections.feed.plasticity.a_plus=0.006
        drift        | cells.v drifts             | profile.membrane={bits: 9, rounding: floor}
        overflow     | feed.weight overflows      | projections.feed.plasticity={rule: pair, a_plus: 0.006, a_minus: 0.001, bounds: [0, 2]}; populations.cells.neuron.threshold=1.1
        wrap         | cells.v wraps around       | profile.membrane.overflow=wrap; populations.cells.range.v=1; populations.cells.neuron.threshold=0.99
        """)
    void theFaultIsNamedFirstAndTheAdviceMendsIt(String kind, String words, String changes) {
        JsonNode result = compare(changes);
        JsonNode first = result.get("findings").get(0);
        assertEquals("lost", result.get("verdict").asText());
        assertEquals(kind, first.get("kind").asText(), result.get("findings").toString());
        assertTrue(first.get("alarm").asBoolean() && first.get("text").asText().contains(words), first.toString());
        assertFalse(result.get("advice").isEmpty());
        for (JsonNode advice : result.get("advice")) {
            StringBuilder mended = new StringBuilder(changes);
            advice.get("set").forEach(change -> mended.append(";").append(change.asText()));
            assertEquals("kept", compare(mended.toString()).get("verdict").asText(), advice.toString());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tests/healthy.yaml, generic-16",
        "tests/healthy.yaml, generic-8-stochastic",
        "first-example, generic-16",
        "first-example, generic-32",
        "differential-hebbian, generic-16"
    })
    void aHealthyNetworkGetsNoAlarm(String config, String profile) {
        JsonNode result = Cli.json("compare", config, "--profile", profile, "--seeds", 3, "--require", "outcome")
                .get("results")
                .get(0);
        result.get("findings")
                .forEach(finding -> assertFalse(finding.get("alarm").asBoolean(), finding.toString()));
    }

    @Test
    @org.junit.jupiter.api.Tag("slow")
    void eightBitWavesFailByTheRoundingOfWeightChanges() {
        JsonNode result = Cli.json(
                        "compare",
                        "wave-conditioning",
                        "--profile",
                        "generic-8",
                        "--seeds",
                        3,
                        Cli.sets("protocol.trials=20"))
                .get("results")
                .get(0);
        assertEquals("small-steps", result.at("/findings/0/kind").asText());
        assertEquals("rounding of weight changes", result.at("/blame/0/suspect").asText());
        assertFalse(result.at("/blame/1/guilty").asBoolean());
    }

    @Test
    @org.junit.jupiter.api.Tag("slow")
    void aNetworkThatAnswersUntrainedHasNotLearned() {
        JsonNode result = Cli.json(
                        "compare",
                        "wave-conditioning",
                        "--profile",
                        "generic-16",
                        "--seeds",
                        2,
                        "--blame",
                        "never",
                        Cli.sets("protocol.trials=12; profile.membrane={bits: 8, rounding: stochastic}"))
                .get("results")
                .get(0);
        assertEquals("false-success", result.get("verdict").asText());
        assertTrue(
                result.at("/findings/0/text").asText().contains("untrained"),
                result.get("findings").toString());
    }
}
