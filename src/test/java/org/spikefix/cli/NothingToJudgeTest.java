package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;

/** Two runs that agree for want of any result prove nothing. */
class NothingToJudgeTest {
    private static final String HEALTHY = "tests/healthy.yaml";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "inputs=null | no neuron fires in float, and there is no input",
                "runaway_hz=0.001 | float was stopped by runaway firing"
            })
    void compareAndSearchSayWhy(String change, String reason) {
        Cli compared = Cli.run("compare", HEALTHY, "--profile", "generic-16", "--require", "outcome", Cli.sets(change));
        assertEquals(1, compared.code());
        assertTrue(compared.out().contains("cannot be judged: " + reason), compared.out());
        Cli.run("search", HEALTHY, Cli.sets(change)).assertRefused("nothing to keep", reason);
    }

    @Test
    void aPotentialThatGrowsWithoutBoundFailsTheRun() {
        Cli run = Cli.run(
                "run",
                HEALTHY,
                Cli.sets(
                        "populations.cells.neuron={model: lif, tau_ms: 1, integrator: euler, test: never};"
                                + " populations.cells.receptors.syn={kind: conductance, tau_ms: 50, reversal: 1}; protocol.trials=1"));
        assertEquals(1, run.code(), run.err());
        assertTrue(run.err().contains("cells.v is no longer a finite number"), run.err());
    }

    @Test
    void checkNamesAnInputThatTheChipCannotTake() {
        String current = "inputs.steady={kind: current, to: cells, value: 1}; projections.feed.plasticity=null";
        String warnings = Cli.json("check", HEALTHY, "--profile", "loihi1", "--adapt", Cli.sets(current))
                .get("warnings")
                .toString();
        assertTrue(warnings.contains("the input 'steady' needs inject-current"), warnings);
    }
}
