package org.spikefix.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.chip.generic.GenericEngine;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.format.spikes.SpikeFile;
import org.spikefix.io.Names;
import org.spikefix.run.Deployment;

/** The scalar kernels are the definition; every other kind must give the same bits, and the same counts. */
class TwinsTest {
    private static final String LARGER = "populations.cells.size=70; protocol.trials=2; protocol.duration_ms=100; ";

    @Test
    void theVectorKernelsAreThere() {
        assertTrue(Lanes.AVAILABLE);
    }

    @ParameterizedTest
    @MethodSource("org.spikefix.engine.Blocks#names")
    void floatTwinsAgree(String block) {
        Deployment deployment = Cli.deployment(Blocks.BASE, null, LARGER + Blocks.ALL.get(block));
        Plan plan = deployment.experiment().plan();
        assertEquals(
                trace(deployment, ReferenceEngine.of(plan, false, 1)),
                trace(deployment, ReferenceEngine.of(plan, true, 1)));
    }

    @ParameterizedTest
    @MethodSource("org.spikefix.engine.Blocks#names")
    void integerTwinsAgreeInRandomArithmetics(String block) {
        Random random = new Random(block.hashCode());
        for (int round = 0; round < 14; round++) {
            StringBuilder profile = new StringBuilder();
            for (Quantity quantity : Quantity.values()) {
                // Mostly the usual modes, for which most twins exist.
                Rounding rounding = random.nextInt(3) > 0
                        ? Rounding.NEAREST
                        : Rounding.values()[random.nextInt(Rounding.values().length)];
                int bits = round % 2 == 0 ? 6 + random.nextInt(11) : new int[] {8, 16, 24, 31, 32}[random.nextInt(5)];
                profile.append("; profile.%s={bits: %s, rounding: %s, overflow: %s}"
                        .formatted(
                                Names.of(quantity),
                                bits,
                                Names.of(rounding),
                                random.nextInt(5) > 0 ? "saturate" : "wrap"));
            }
            String tight = round % 3 == 0 ? "; populations.cells.range.input=0.3" : "";
            Deployment deployment =
                    Cli.deployment(Blocks.BASE, "generic-16", LARGER + Blocks.ALL.get(block) + tight + profile);
            Image image = deployment.compiled().image();
            List<Object> scalar = trace(deployment, GenericEngine.of(image, round, GenericEngine.Kernels.SCALAR, 1));
            assertEquals(
                    scalar,
                    trace(deployment, GenericEngine.of(image, round, GenericEngine.Kernels.VECTOR, 1)),
                    profile.toString());
            assertEquals(
                    scalar,
                    trace(deployment, GenericEngine.of(image, round, GenericEngine.Kernels.METERED, 1)),
                    profile.toString());
        }
    }

    /** Three threads on a sheet whose rows do not end where bands do, so that runs and spare lanes cross them. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "lattice",
                "lattice, lopsided",
                "lattice, direct only",
                "two currents",
                "conductance",
                "izhikevich-2007",
                "homeostasis",
                "kernel, stochastic"
            })
    void threadsChangeNoBit(String block) {
        String large = Blocks.ALL.get(block)
                + "; populations.cells.size=null; populations.cells.shape=[199, 251]; protocol.trials=1; protocol.duration_ms=40; runaway_hz=1000;"
                + " projections.feed.connect={kind: random, probability: 0.01}; inputs.kick={kind: poisson, to: cells, rate_hz: 5}";
        for (String profile : new String[] {null, "generic-8-stochastic", "generic-32"}) {
            Deployment deployment = Cli.deployment(Blocks.BASE, profile, large);
            assertEquals(
                    3,
                    StepThreads.of(deployment.experiment().plan().layout(), 3).size());
            assertEquals(trace(deployment, deployment.start(1, 1)), trace(deployment, deployment.start(1, 3)), profile);
        }
    }

    private static List<Object> trace(Deployment deployment, Backend backend) {
        Run run = deployment.experiment().run(backend, 1, Session.Observer.NONE);
        List<Object> seen = new ArrayList<>(
                List.of(SpikeFile.sha256(run.spikes(), deployment.experiment().network())));
        backend.variables()
                .evolving()
                .forEach(key -> seen.add(key + " "
                        + Arrays.hashCode(
                                Arrays.stream(backend.variables().get(key).toArray())
                                        .map(x -> x + 0.0)
                                        .toArray())));
        run.counters()
                .forEach(c -> seen.add(c.key() + " " + c.tally().overflows()
                        + (c.quantity() == Quantity.WEIGHT
                                ? " " + (float) c.tally().survivedUp() + " "
                                        + (float) c.tally().survivedDown()
                                : "")));
        return seen;
    }
}
