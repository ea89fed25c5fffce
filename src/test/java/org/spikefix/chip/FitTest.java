package org.spikefix.chip;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

/** Limits, with the values of the vendors' own tools. */
final class FitTest {
    private static final String CASES = "tests/cases/chips/";

    private static JsonNode check(String config, String profile, String assignments) {
        Cli result = Cli.run("check", CASES + config + ".yaml", "--profile", profile, Cli.sets(assignments), "--json");
        assertEquals(result.document().get("fits").asBoolean() ? 0 : 1, result.code(), result.err());
        return result.document();
    }

    private static JsonNode named(JsonNode list, String key, String name) {
        return list.valueStream()
                .filter(each -> each.get(key).asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** From the placements of sPyNNaker 7.4.1. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        cores-delays    | ''                                                                     | 21 | false
        cores-fine-step | ''                                                                     | 17 | false
        cores-sources   | ''                                                                     | 3  | true
        cores-sources   | inputs.drive=null                                                      | 2  | true
        cores-sources   | populations.a.size=100; projections.s_a.delay_ms=576                   | 5  | true
        cores-sources   | populations.a.size=100; projections.s_a.delay_ms=577                   | 5  | false
        cores-delays    | populations.b.size=100; projections.a_b.delay_ms=70; projections.a_a={from: a, to: a, receptor: syn, weight: 0.1, delay_ms: 70, connect: {kind: one-to-one}} | 13 | false
        """)
    void spinnakerCores(String config, String assignments, int cores, boolean fits) {
        JsonNode fit = check(config, "spinnaker1", assignments);
        assertEquals(
                cores, named(fit.get("limits"), "name", "cores").get("used").asInt());
        assertEquals(
                16, named(fit.get("limits"), "name", "cores").get("available").asInt());
        assertEquals(fits, fit.get("fits").asBoolean());
    }

    @Test
    void aPlasticRowHolds254AndTheRemedyWorks() {
        String plastic =
                "populations.s.size=30; populations.a.size=255; projections.s_a.plasticity={rule: deferred, a_plus: 0.001, a_minus: 0.001, bounds: [0, 0.04]}";
        JsonNode fit = check("cores-sources", "spinnaker1", plastic);
        assertFalse(fit.get("fits").asBoolean());
        assertTrue(fit.get("warnings").toString().contains("--set profile.neurons_per_core=254"));
        fit = check("cores-sources", "spinnaker1", plastic + "; profile.neurons_per_core=254");
        assertTrue(fit.get("fits").asBoolean());
        assertEquals(3, named(fit.get("limits"), "name", "cores").get("used").asInt());
    }

    /** From Rockpool's overview and memory maps. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
    xylo-audio2 | projections.a_a.connect.targets=32                         | ''
    xylo-audio2 | projections.a_a.connect.targets=33                         | recurrent weights on one current
    xylo-audio2 | projections.a_a.connect.targets=50; projections.a_a.weight=0 | ''
    xylo-audio2 | populations.a.receptors.slow={tau_ms: 8, integrator: euler}; projections.b={from: a, to: a, receptor: slow, weight: 0.1, connect: {kind: fan-out, targets: 30}} | ''
    xylo-audio2 | projections.again={from: s, to: a, receptor: syn, weight: 0.1} | weights from one neuron to another's current
    xylo-audio3 | populations.a.size=128                                     | ''
    xylo-audio3 | populations.a.size=992; projections.a_a.connect.targets=33; profile.window=992 | recurrent weights on one current
    xylo-imu    | populations.a.size=496; projections.a_a.connect.targets=64; profile.window=496 | ''
    xylo-imu    | populations.a.size=497; profile.window=497                 | hidden neurons
    xylo-imu    | populations.a.size=129                                     | hidden neurons that take input, hidden neurons that feed the readout, hidden neurons that do both
    """)
    void xyloLimits(String profile, String assignments, String broken) {
        JsonNode fit = check("xylo-weight-memory", profile, assignments);
        assertEquals(
                broken,
                fit.get("limits")
                        .valueStream()
                        .filter(limit -> !limit.get("fits").asBoolean())
                        .map(limit -> limit.get("name").asText())
                        .collect(Collectors.joining(", ")));
        assertEquals(broken.isEmpty(), fit.get("fits").asBoolean());
    }

    @Test
    void spinnakerWeightsAreWordsOf16Bits() {
        JsonNode audit = check("cores-delays", "spinnaker1", "").get("audit");
        for (String projection : List.of("s_a", "b_a")) {
            JsonNode weight = named(audit.get("variables"), "owner", projection);
            assertEquals(16, weight.get("bits").asInt());
            assertEquals(
                    65_535,
                    (weight.get("range").get(1).asDouble()
                                    - weight.get("range").get(0).asDouble())
                            / weight.get("unit").asDouble(),
                    1e-6);
            assertTrue(named(audit.get("parameters"), "owner", projection)
                            .get("stored")
                            .asInt()
                    > 0);
        }
    }

    @Test
    void theManualOpensWithTheRealTable() throws IOException {
        String table = Cli.run("check", "shapes").out().split("\n\n", -1)[0];
        assertTrue(Files.readString(Path.of("docs/chips.md")).contains("```text\n" + table + "\n```"), table);
    }

    @Test
    void theTableOfChipsSaysWhatEachCheckSays() {
        JsonNode chips = Cli.json("check", "first-example").get("chips");
        assertEquals(
                Chips.chips(),
                chips.valueStream().map(row -> row.get("profile").asText()).collect(Collectors.toSet()));
        for (JsonNode row : chips) {
            List<String> one = List.of(
                    "check", "first-example", "--profile", row.get("profile").asText(), "--json");
            JsonNode adapted = Cli.run(one, "--adapt").document();
            assertEquals(Cli.run(one).document().get("fits"), row.get("fits"));
            assertEquals(adapted.get("fits"), row.get("fits_adapted"));
            assertEquals(adapted.get("adaptations"), row.get("adaptations"));
        }
        assertEquals(
                "input channels 20 of 16",
                named(chips, "profile", "xylo-audio2").get("binds").asText());
        Cli.run("check", "first-example", "--set", "profile.cores=4").assertRefused("add --profile");
    }
}
