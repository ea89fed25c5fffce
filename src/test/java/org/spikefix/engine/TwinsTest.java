package org.spikefix.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.spikefix.Cli;
import org.spikefix.chip.generic.GenericEngine;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.fixed.Tally;
import org.spikefix.io.Names;
import org.spikefix.network.VariableKey;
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
        assertTwins(
                trace(deployment, ReferenceEngine.of(plan, false)),
                trace(deployment, ReferenceEngine.of(plan, true)),
                "float");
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
            String tight = round % 3 > 0
                    ? ""
                    : "; populations.cells.range."
                            + (Blocks.ALL.get(block).contains("model: equations") ? "syn" : "input") + "=0.3";
            Deployment deployment =
                    Cli.deployment(Blocks.BASE, "generic-16", LARGER + Blocks.ALL.get(block) + tight + profile);
            Image image = deployment.compiled().image();
            Map<String, double[]> scalar =
                    trace(deployment, GenericEngine.of(image, round, GenericEngine.Kernels.SCALAR));
            assertTwins(
                    scalar,
                    trace(deployment, GenericEngine.of(image, round, GenericEngine.Kernels.VECTOR)),
                    profile.toString());
            assertTwins(
                    scalar,
                    trace(deployment, GenericEngine.of(image, round, GenericEngine.Kernels.METERED)),
                    profile.toString());
        }
    }

    /** Kernels that work from a copy of the weights must hear of a change. */
    @Test
    void aWeightThatIsSetInMidRunActs() {
        for (String profile : new String[] {null, "generic-16"}) {
            Deployment deployment = Cli.deployment(
                    Blocks.BASE,
                    profile,
                    LARGER + Blocks.ALL.get("fixed weights, own constants") + "; projections.feed.delay_ms=0");
            Backend backend = deployment.start(1);
            Variable weights = backend.variables().get(new Variables.Key("feed", VariableKey.WEIGHT));
            for (double weight : new double[] {0.0625, 0}) {
                backend.reset();
                weights.set(0, weight);
                backend.force(0, 0);
                backend.step();
                assertEquals(
                        weight,
                        backend.variables()
                                .get(new Variables.Key("cells", VariableKey.V))
                                .get(0));
            }
        }
    }

    /** Spikes, last states and counts, by name. */
    private static Map<String, double[]> trace(Deployment deployment, Backend backend) {
        Run run = deployment.experiment().run(backend, 1, Session.Observer.NONE);
        Recording spikes = run.spikes();
        Map<String, double[]> seen = new LinkedHashMap<>();
        seen.put(
                "spikes as step, population and neuron",
                IntStream.range(0, spikes.size())
                        .flatMap(k -> IntStream.of(spikes.step(k), spikes.population(k), spikes.neuron(k)))
                        .asDoubleStream()
                        .toArray());
        // Adding 0 makes the two zeros one.
        backend.variables()
                .evolving()
                .forEach(key -> seen.put(
                        key.toString(),
                        Arrays.stream(backend.variables().get(key).toArray())
                                .map(x -> x + 0.0)
                                .toArray()));
        for (Backend.Counter counter : run.counters()) {
            Tally tally = counter.tally();
            seen.put("overflows of " + counter.key(), new double[] {tally.saturations(), tally.wraps()});
            if (counter.quantity() == Quantity.WEIGHT) {
                // These are sums in an order that depends on the kernel.
                seen.put(
                        "survival of changes to " + counter.key(),
                        new double[] {(float) tally.survivedUp(), (float) tally.survivedDown()});
            }
        }
        return seen;
    }

    private static void assertTwins(Map<String, double[]> expected, Map<String, double[]> actual, String arithmetic) {
        assertEquals(expected.keySet(), actual.keySet(), arithmetic);
        expected.forEach((name, values) -> assertArrayEquals(values, actual.get(name), name + " in " + arithmetic));
    }
}
