package org.spikefix.analysis.compare;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cases;
import org.spikefix.Cli;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Tensor;

class VerdictCasesTest {
    private static String net(String name) {
        return "tests/cases/verdicts/" + name + "/net.yaml";
    }

    private static JsonNode compare(String config, String profile, Object... flags) {
        return Cli.json(
                        "compare",
                        config,
                        "--profile",
                        profile,
                        "--blame",
                        "never",
                        Arrays.stream(flags)
                                .flatMap(flag -> flag instanceof List<?> some ? some.stream() : Stream.of(flag))
                                .toList())
                .at("/results/0");
    }

    private static String verdict(JsonNode result) {
        return result.get("verdict").asText();
    }

    private static Cli require(String config, String profile, Object... flags) {
        return Cli.run(
                "compare", config, "--profile", profile, "--blame", "never", "--require", "outcome", List.of(flags));
    }

    /** Two of ten relays never fire, so every seed is 20 % lower, however widely the seeds themselves spread. */
    @Test
    void aLossInEveryPairIsLost() {
        JsonNode narrow = compare(net("verdict-ignores-pairing"), "generic-8");
        assertEquals("lost", verdict(narrow));
        assertEquals(
                -2,
                narrow.at("/difference/estimate").asDouble()
                        / narrow.at("/difference/tolerance").asDouble(),
                0.2);
        assertEquals("kept", verdict(compare(net("verdict-ignores-pairing"), "generic-16")));
    }

    @Test
    void aClassifierThatIsAlwaysWrongDecidesNothing() {
        Cli done = require(net("zero-against-zero-kept"), "generic-16");
        assertEquals(1, done.code());
        assertTrue(done.out().contains("no better than chance"), done.out());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8})
    void seedsThatChangeNothingAreOneRun(int seeds) {
        JsonNode result = compare(net("seeds-of-one-run"), "generic-16", "--seeds", seeds);
        assertEquals("one-run", result.at("/difference/basis").asText());
        assertNotEquals("undecided", verdict(result));
        assertTrue(result.at("/difference/interval").isNull()
                && result.at("/outcome/p_value").isNull());
        assertEquals(0, result.at("/outcome/confidence").asDouble());
    }

    /** In seed 5 only the weak cue fires, and its 1.004 rounds to 1. */
    @Test
    void aSeedThatFailsOutrightIsNamed() {
        JsonNode result = compare(net("one-failed-seed-untold"), "generic-8", "--seeds", 9);
        assertEquals("{\"float\":[],\"fixed\":[5]}", result.get("failed_seeds").toString());
        assertEquals("undecided", verdict(result));
        assertTrue(
                result.get("findings").toString().contains("seed 5 gives 0"),
                result.get("findings").toString());
    }

    @Test
    void oneRunawaySeedFailsTheRequirement() {
        Cli done = require(net("runaway-seed-passes-require"), "generic-8");
        assertEquals(1, done.code());
        assertTrue(done.out().contains("runs away in 1 of 7 seeds"), done.out());
    }

    @ParameterizedTest
    @CsvSource({
        "balanced-network-range, generic-32",
        "range-of-stencil-and-list, generic-32",
        "range-far-too-wide, generic-16",
        "stuck-conductance, generic-16"
    })
    void aSoundDesignIsNotLostToOurOwnRanges(String name, String profile) {
        assertEquals("kept", verdict(compare(net(name), profile)));
    }

    @Test
    void seedsAreAddedOnlyIfTheUserFixedNone() {
        JsonNode one = compare("first-example", "generic-8", "--seeds", 1, Cli.sets("protocol.trials=2"));
        assertEquals("undecided", verdict(one));
        assertTrue(one.get("reason").asText().contains("--seeds"));
        JsonNode open = compare("first-example", "generic-8", Cli.sets("protocol.trials=2"));
        assertNotEquals("undecided", verdict(open));
        assertTrue(open.get("seeds").size() >= 5);
    }

    @Test
    void aProfileThatCannotRunTheNetworkIsARowOfItsOwn() {
        List<Object> both = List.of(
                "compare",
                "first-example",
                "--profile",
                "xylo-audio2",
                "--profile",
                "generic-32",
                "--set",
                "protocol.trials=1");
        JsonNode results = Cli.json(both).get("results");
        assertEquals(List.of("refused", "kept"), List.of(verdict(results.get(0)), verdict(results.get(1))));
        assertTrue(results.at("/0/reason").asText().contains("cannot run this network"));
        assertEquals(1, Cli.run(both, "--require", "outcome").code());
        Cli.run(both, "--profile", "generic-17").assertRefused("generic-17");
        Cli.run("compare", "first-example", "--profile", "xylo-audio2", "--profile", "odin")
                .assertRefused("cannot run");
    }

    /** With weights of 1/64 in place of 1/100, and nothing else narrow, a linear neuron's trace is 56.25 % too large. */
    @Test
    void aNetworkThatNeverFiresIsJudgedByItsTraces(@TempDir Path folder) {
        String config = "tests/cases/advice/never-fires.yaml";
        List<String> coarse =
                Cli.sets("projections.feed.weight=0.01; projections.feed.precision.weight.fraction_bits=6");
        Cli.json("run", config, coarse, "--out", folder);
        double[] v = Tensor.read(folder.resolve("state-cell.v.npy")).data();
        double rms = Math.sqrt(Arrays.stream(v).map(x -> x * x).average().orElseThrow());
        assertEquals(
                0.5625 * rms / Stats.deviation(v),
                compare(config, "generic-32", coarse, "--seeds", 1)
                        .at("/outcome/median")
                        .asDouble(),
                1e-4);
        assertEquals("lost", verdict(compare(config, "generic-32", coarse)));
        assertEquals("kept", verdict(compare(config, "generic-16")));
    }

    @Test
    void aStatisticIsAnOutcomeInCompareAndSweep() {
        List<String> regularity = Cli.sets("protocol.trials=2; outcome.measure=cv_isi_cells");
        JsonNode compared = compare("tests/healthy.yaml", "generic-8", regularity, "--seeds", 3);
        JsonNode swept = Cli.json(
                        "sweep", "tests/healthy.yaml", "--vary", "profile=generic-8", regularity, "--seeds", 3)
                .at("/points/0");
        assertEquals(compared.at("/seeds/2/fixed/measures/cv_isi_cells"), swept.at("/outcomes/2"));
        assertEquals(compared.get("difference"), swept.get("difference"));
        assertEquals(compared.get("verdict"), swept.get("verdict"));
        Cli.run("compare", "tests/healthy.yaml", "--profile", "generic-8", Cli.sets("outcome.measure=cv_isi_cell"))
                .assertRefused("cv_isi_cells");
    }

    @Test
    void checkShowsWhichRangesWereMeasured() {
        List<Object> check = List.of(
                "check", "tests/healthy.yaml", "--profile", "generic-16", "--set", "populations.cells.range.v=2");
        assertEquals(
                List.of("syn", "trace"),
                Cases.list(Cli.json(check).at("/audit/variables")).stream()
                        .filter(variable -> variable.get("measured").asBoolean())
                        .map(variable -> variable.get("variable").asText())
                        .toList());
        assertEquals(
                2,
                Cli.run(check)
                        .out()
                        .lines()
                        .filter(line -> line.contains("a float peak of"))
                        .count());
    }
}
