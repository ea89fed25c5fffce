package org.spikefix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApiTest {
    private static final String HEALTHY = "tests/healthy.yaml";

    @TempDir
    Path folder;

    /** With no input, v = rest + (v0 - rest) exp(-t / tau). */
    @ParameterizedTest
    @ValueSource(strings = {Experiment.FLOAT, "generic-32"})
    void aProtocolOfOnesOwnDrivesEitherArithmetic(String profile) {
        Run run = Experiment.load(HEALTHY)
                .with("inputs.drive.rate_hz", "0")
                .with("populations.cells.range.current", "32")
                .withProtocol("v", session -> {
                    session.set("cells", "v", 3, 0.5);
                    for (int step = 0; step < 20; step++) {
                        session.step();
                    }
                    session.measure("v", session.get("cells", "v", 3));
                    session.fire("inputs", 7);
                    session.inject("cells", 2, 30);
                    session.step();
                    assertArrayEquals(new int[] {2}, session.spikes("cells"));
                })
                .run(profile, 1);
        assertEquals(0.5 / Math.E, run.measures().get("v"), 1e-6);
        assertEquals(
                "[step 20, inputs[7], step 20, cells[2]]", run.spikes().toList().toString());
        assertEquals(50 * 20, run.weights("feed").length);
    }

    @Test
    void aComparisonUsesTheProtocolOnBothSides() {
        Experiment experiment = Experiment.load(HEALTHY).withProtocol("draw", session -> {
            for (int step = 0; step < 300; step++) {
                session.step();
            }
            session.measure("draw", session.random());
        });
        Comparison wide = experiment.compare("generic-32", 2);
        assertTrue(wide.keepsOutcome());
        assertEquals(Optional.empty(), wide.firstDivergence());
        Spike first = experiment
                .with("profile.membrane.bits", "8")
                .compare("generic-8", 1)
                .firstDivergence()
                .orElseThrow();
        assertNotEquals(
                experiment.run(Experiment.FLOAT, 1).spikes().anyMatch(first::equals),
                experiment
                        .with("profile.membrane.bits", "8")
                        .run("generic-8", 1)
                        .spikes()
                        .anyMatch(first::equals));
        wide.writeReport(folder.resolve("report.html"));
        assertTrue(folder.resolve("report.html").toFile().length() > 0);
    }

    @Test
    void aResetDropsWhatWaitsForTheNextStep() {
        Run run = Experiment.load(HEALTHY)
                .with("inputs.drive.rate_hz", "0")
                .withProtocol("v", session -> {
                    session.fire("cells", 1);
                    session.inject("cells", 0, 5);
                    session.reset();
                    session.step();
                    session.measure("v", session.get("cells", "v", 0));
                })
                .run(Experiment.FLOAT, 1);
        assertEquals(0, run.measures().get("v"));
        assertEquals(0, run.spikes().count());
    }

    @Test
    void anExportedImageHoldsWhatWasLearned() {
        Experiment experiment = Experiment.load(HEALTHY);
        experiment.exportTrained("generic-16", 4, folder.resolve("net.pb"));
        assertArrayEquals(
                experiment.run("generic-16", 4).weights("feed"),
                Experiment.load(folder.resolve("net.pb").toString())
                        .run("generic-16", 1)
                        .weights("feed"));
    }

    @Test
    void aGraphComesBackAndAdaptsToAChip() {
        Experiment frozen = Experiment.load(HEALTHY).withProtocol("x", session -> {
            session.setLearning(false);
            session.nextTrial();
            for (int step = 0; step < 100; step++) {
                session.step();
            }
        });
        assertFalse(frozen.export(Experiment.FLOAT, folder.resolve("net.nir")).isEmpty());
        assertEquals(
                frozen.run(Experiment.FLOAT, 1).weights("feed")[0],
                frozen.run(Experiment.FLOAT, 2).weights("feed")[0]);
        assertEquals(
                1000,
                Experiment.loadGraph(folder.resolve("net.nir"), 0.001, "zero")
                        .run(Experiment.FLOAT, 1)
                        .steps());
        assertThrows(SpikefixException.class, () -> frozen.run("loihi2", 1));
        assertTrue(frozen.adapting().run("loihi2", 1).notices().get(0).startsWith("adapted"));
    }

    @Test
    void mistakesAreNamed() {
        Experiment experiment = Experiment.load(HEALTHY);
        Experiment misspelt = experiment.with("populations.cells.neuron.tau", "5");
        assertTrue(assertThrows(SpikefixException.class, () -> misspelt.run(Experiment.FLOAT, 1))
                .getMessage()
                .contains("tau_ms"));
        experiment
                .withProtocol("x", session -> {
                    assertThrows(SpikefixException.class, () -> session.get("cells", "current", 0));
                    assertThrows(SpikefixException.class, () -> session.set("cells", "v", 20, 0));
                    assertThrows(SpikefixException.class, () -> session.inject("cells", 0, Double.NaN));
                })
                .run("generic-16", 1);
        Experiment lost = experiment.withProtocol("x", session -> session.fire("cell", 0));
        assertTrue(assertThrows(SpikefixException.class, () -> lost.run(Experiment.FLOAT, 1))
                .getMessage()
                .contains("cells"));
    }
}
