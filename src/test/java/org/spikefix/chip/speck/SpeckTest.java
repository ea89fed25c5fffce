package org.spikefix.chip.speck;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.engine.Backend;
import org.spikefix.run.Deployment;

/** The rules are those of Sinabs' documentation; the values were worked out by hand. */
final class SpeckTest {
    private static final String NET = "tests/cases/chips/speck-events.yaml";

    /** The spikes of the last population in each step; a step is written as its senders. */
    private static String counts(String assignments, String steps) {
        Deployment chip = Cli.deployment(NET, "speck", assignments);
        Backend backend = chip.start(1);
        return Arrays.stream(steps.split(" "))
                .map(senders -> {
                    senders.chars().filter(Character::isDigit).forEach(digit -> backend.force(0, digit - '0'));
                    backend.step();
                    return ""
                            + backend.spikes(chip.experiment()
                                                    .network()
                                                    .populations()
                                                    .size()
                                            - 1)
                                    .size();
                })
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        order matters            | ''                                                   | 01        | 1
        the other order          | projections.s_a.weight=[-12, 12, 0]                  | 01        | 0
        summed                   | profile.event_order=2                                | 01        | 0
        once for each event      | projections.s_a.weight=[35, 1, 0]                    | 0 - 2 1 1 1 | 1 0 0 1 1 0
        repeats come in rounds   | projections.s_a.weight=[6, -6, 0]                    | 0011      | 0
        back to zero             | projections.s_a.weight=[19, 1, 0]; populations.a.neuron={model: if, threshold: 10} | 0 1 00 | 1 0 2
        a lower bound            | populations.a.neuron.lower_bound=-2                  | 1 1 0     | 0 0 1
        a bias at each tick      | populations.a.neuron.bias=4                          | - - - - - | 0 0 1 0 1
        """)
    void eventByEvent(String what, String assignments, String steps, String wanted) {
        assertEquals(wanted, counts(assignments, steps), what);
    }

    @Test
    void aCorePassesItsSpikesOnInTheOrderOfTheirFiring() {
        // Sender 0 fires neuron 1, whose +12 then arrives before the -12 of neuron 0.
        String layers = "populations.a.size=2; projections.s_a.weight=[[0, 10], [10, 0], [0, 0]];"
                + "populations.b={size: 1, unit: 1, neuron: {model: if, threshold: 10, reset: subtract, most_spikes: 255}};"
                + "projections.a_b={from: a, to: b, weight: [-12, 12], delay_ms: 0}";
        assertEquals("1", counts(layers, "01"));
    }

    @Test
    void blameNamesTheOrderOfEvents() {
        JsonNode result = Cli.json(
                        "compare",
                        NET,
                        "--profile",
                        "speck",
                        Cli.sets("inputs.all={kind: poisson, to: s, rate_hz: 500}; protocol.steps=400;"
                                + "populations.a.neuron.lower_bound=0; projections.s_a.weight=[9, -18, 0]"))
                .get("results")
                .get(0);
        assertEquals("lost", result.get("verdict").asText());
        assertEquals(
                List.of("order of events"),
                result.get("blame")
                        .valueStream()
                        .filter(one -> one.get("guilty").asBoolean())
                        .map(one -> one.get("suspect").asText())
                        .toList());
        assertTrue(
                result.at("/event_order/shuffled/against_chip/identical_share").asDouble() < 0.9);
        assertTrue(result.at("/event_order/summed/outcome/median").asDouble()
                < result.at("/outcome/median").asDouble());
        assertTrue(result.get("notices").toString().contains("built from documents"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
    projections.s_a.connect={kind: list, source: [0, 0, 1], target: [0, 0, 0]} | weights from one neuron to another
    projections.back={from: a, to: a, weight: 1}                               | projections onto one core
    populations.s={shape: [1, 1, 3], neuron: {model: source}}                  | a kernel of 1 x 3
    """)
    void whatAKernelCannotHoldDoesNotFit(String assignments, String words) {
        Cli result = Cli.run("check", NET, "--profile", "speck", "--adapt", Cli.sets(assignments));
        assertEquals(1, result.code(), result.err());
        assertTrue(result.out().contains(words), result.out());
    }

    /** Dense layers of these sizes, after 128 inputs. Cores 3 to 6 alone hold more than 16,384 weights, and 5 and 6 more than 32,768. */
    @ParameterizedTest
    @CsvSource({
        "128 128 128 128 128 128 128 128 128, true",
        "8 8 8 8 8 8 8 8 8 8, false",
        "128 128 128 256 128 512 128, true",
        "256 256 256 256, false",
        "1024, false"
    })
    void eachLayerNeedsACoreThatHoldsIt(String sizes, boolean fits) {
        StringBuilder sets = new StringBuilder("populations.s.size=128; projections.s_a=null; populations.a=null");
        String last = "s";
        for (String size : sizes.split(" ", -1)) {
            String name = last + "x";
            sets.append("; populations." + name + "={size: " + size + ", neuron: {model: if}}; projections.to_" + name
                    + "={from: " + last + ", to: " + name + ", weight: 0.1}");
            last = name;
        }
        Cli result = Cli.run("check", NET, "--profile", "speck", Cli.sets(sets.toString()));
        assertEquals(fits ? 0 : 1, result.code(), result.out() + result.err());
    }
}
