package org.spikefix.analysis.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cases;
import org.spikefix.Cli;

class ChipAdviceTest {
    private static List<String> guilty(JsonNode result) {
        return Cases.list(result.get("blame")).stream()
                .filter(one -> one.get("guilty").asBoolean())
                .map(one -> one.get("suspect").asText())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "loihi, loihi2, rounding of feed.weight, zero-weights",
        "spinnaker, spinnaker1, rounding of feed.weight, zero-weights",
        "xylo, xylo-audio2, rounding of hidden.decay, lost-constant",
        "loihi-decay-drift, loihi1, arithmetic of the chip's state, drift"
    })
    void theCauseIsNamedAndTheAdviceWorksWhenPasted(String name, String profile, String suspect, String kind) {
        List<String> compare = List.of("compare", "tests/cases/advice/" + name + "/net.yaml", "--profile", profile);
        JsonNode report = Cli.json(compare);
        JsonNode result = report.at("/results/0");
        assertEquals(List.of(suspect), guilty(result));
        assertEquals(kind, result.at("/findings/0/kind").asText());
        assertTrue(result.get("tune").asText().endsWith("net.yaml --profile " + profile + " -o tuned.yaml"));
        String flags = Cases.list(result.at("/advice/0/set")).stream()
                .map(JsonNode::asText)
                .collect(Collectors.joining(";"));
        JsonNode mended = Cli.json(compare, Cli.sets(flags)).at("/results/0");
        assertEquals("kept", mended.get("verdict").asText(), flags);
        assertEquals(
                1,
                mended.at("/outcome/median").asDouble()
                        / report.at("/float/outcome/median").asDouble(),
                0.1);
    }

    /** Without its learning the network keeps its starting weights, in float as on the chip. */
    @Test
    void anAdaptationIsBlamedWhereRoundingIsInnocent() {
        JsonNode result = Cli.json(
                        "compare",
                        "first-example",
                        "--profile",
                        "xylo-audio2",
                        "--adapt",
                        Cli.sets("protocol.trials=3; projections.feed.plasticity.a_plus=0.02"))
                .at("/results/0");
        assertEquals("adaptation", result.at("/findings/0/kind").asText());
        assertTrue(
                guilty(result).get(0).contains("its weights stay fixed"),
                guilty(result).toString());
    }

    /** Three bits and a sign cannot hold both 0.1 and 50. */
    @Test
    void whereNoSettingHelpsTheLimitsToTrainUnderAreNamed() {
        JsonNode result = Cli.json(
                        "compare",
                        "tests/cases/advice/outlier.yaml",
                        "--profile",
                        "odin",
                        "--adapt",
                        Cli.sets(
                                "projections.feed.plasticity={rule: pair, a_plus: 0.0001, a_minus: 0.0001, bounds: [-50, 1]}"))
                .at("/results/0");
        assertEquals(0, result.get("advice").size());
        assertTrue(
                result.at("/retrain_with/0").asText().startsWith("weights of feed in steps of 7.143"),
                result.get("retrain_with").toString());
    }
}
