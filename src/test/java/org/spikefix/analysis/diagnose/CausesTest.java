package org.spikefix.analysis.diagnose;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cases;
import org.spikefix.Cli;

/** Causes that no counter shows. */
class CausesTest {
    private static final String CONDUCTANCES = "tests/cases/verdicts/stuck-conductance/net.yaml";

    private static JsonNode compare(String config, String profile, String changes) {
        return Cli.json("compare", config, "--profile", profile, Cli.sets(changes))
                .at("/results/0");
    }

    private static String alarm(JsonNode result, String kind) {
        return Cases.list(result.get("findings")).stream()
                .filter(one ->
                        one.get("alarm").asBoolean() && one.get("kind").asText().equals(kind))
                .map(one -> one.get("text").asText())
                .collect(Collectors.joining(" "));
    }

    /** A step's decay is under half a unit below 0.5 / (1 - exp(-0.1 / 10)) = 50 units. */
    @ParameterizedTest
    @ValueSource(strings = {"ranges=worst-case", "populations.cells.range.gaba=4096"})
    void aDecayThatSticksInTooWideARangeIsMendedWithoutMoreBits(String wide) {
        String changes = wide + "; protocol.duration_ms=200; populations.cells.size=40; populations.drive.size=40";
        JsonNode result = compare(CONDUCTANCES, "generic-16", changes);
        assertTrue(
                alarm(result, "stuck").matches("cells.gaba sticks \\S+ \\(50 units\\).*"),
                result.get("findings").toString());
        assertTrue(
                alarm(result, "wide-range").contains("cells.gaba"),
                result.get("findings").toString());
        List<String> flags = Cases.list(result.at("/advice/0/set")).stream()
                .map(JsonNode::asText)
                .toList();
        assertTrue(flags.stream().allMatch(flag -> flag.startsWith("populations.cells.range.")), flags.toString());
        assertEquals(
                "kept",
                compare(CONDUCTANCES, "generic-16", changes + ";" + String.join(";", flags))
                        .get("verdict")
                        .asText());
    }

    @ParameterizedTest
    @ValueSource(strings = {"generic-8", "loihi2"})
    void anOutlyingWeightComesBeforeWhatItCauses(String profile) {
        JsonNode result = compare("tests/cases/advice/outlier.yaml", profile, "");
        assertEquals(
                List.of("outlier", "zero-weights", "silence"),
                result.get("findings").findValuesAsText("kind").subList(0, 3));
        assertTrue(alarm(result, "outlier").contains("the largest is 50, and all others lie within 0.15"));
    }

    @Test
    void aPeriodThatIsSlightlyOffIsADriftEvenWhereTheRateIsKept() {
        JsonNode result = compare("tests/cases/advice/tonic.yaml", "generic-32", "profile.coefficient.bits=12");
        assertEquals("kept", result.get("verdict").asText());
        assertTrue(
                alarm(result, "timing-drift").contains("4 of 4 active neurons"),
                result.get("findings").toString());
        assertEquals(
                0,
                compare("tests/cases/advice/tonic.yaml", "generic-32", "")
                        .get("findings")
                        .size());
    }

    @Test
    void aKeptMeanWeightDoesNotHideLostLearning() {
        JsonNode result = compare(
                "tests/healthy.yaml",
                "generic-8",
                "outcome.measure=mean_weight_feed; protocol.trials=2; projections.feed.plasticity.a_plus=0.0016; projections.feed.plasticity.a_minus=0");
        assertEquals("kept", result.get("verdict").asText());
        assertTrue(
                alarm(result, "lost-learning").contains("of the learning in feed is gone"),
                result.get("findings").toString());
    }
}
