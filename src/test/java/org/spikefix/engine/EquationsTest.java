package org.spikefix.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.chip.generic.GenericEngine;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.ProfileReader;
import org.spikefix.io.Digest;
import org.spikefix.io.Shipped;
import org.spikefix.io.Tensor;
import org.spikefix.io.Text;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Functions;
import org.spikefix.run.Deployment;

class EquationsTest {
    private static final String EVERYTHING = "tests/equations/everything.yaml";

    @TempDir
    Path folder;

    private Path config(String text) throws IOException {
        return Files.writeString(folder.resolve("net.yaml"), text);
    }

    private static Variable after(Deployment deployment, String owner, String name) {
        Backend backend = deployment.start(1);
        assertNull(
                deployment.experiment().run(backend, 1, Session.Observer.NONE).runaway());
        return backend.variables().get(new Variables.Key(owner, new VariableKey(name)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"dopamine", "nmda", "hodgkin-huxley"})
    void floatGivesBrian2sSpikes(String model) throws IOException {
        Path source = Path.of("tests/equations", model);
        Function<Path, List<String>> cells = file -> Text.read(file, 1 << 20)
                .lines()
                .filter(line -> line.contains(",cells,"))
                .toList();
        List<String> wanted = cells.apply(source.resolve("spikes.csv"));
        Cli.json("run", source.resolve("saved/net.yaml"), "--out", folder);
        assertEquals(wanted, cells.apply(folder.resolve("spikes.csv")));
        if (Files.exists(source.resolve("final-weights.npy"))) {
            assertArrayEquals(
                    Tensor.read(source.resolve("final-weights.npy")).data(),
                    Tensor.read(folder.resolve("weights-plastic.npy")).data(),
                    1e-9);
        }
        Cli.json("run", source.resolve("saved/net.yaml"), "--profile", "generic-24", "--out", folder);
        assertEquals(wanted.size(), cells.apply(folder.resolve("spikes.csv")).size(), 0.05 * wanted.size());
    }

    /** The solution of {@code dx/dt = cos(t) x} is {@code exp(sin(t))}. */
    @ParameterizedTest
    @CsvSource({"euler, 1", "exponential-euler, 1", "rk2, 2", "rk4, 4"})
    void aMethodHasItsOrder(String method, int order) throws IOException {
        Path file = config(
                "populations: {a: {size: 1, neuron: {model: equations, equations: dx/dt = cos(t)*x, initial: {x: 1}, method: "
                        + method + "}}}\nprotocol: {duration_ms: 2}");
        DoubleUnaryOperator error =
                dt -> after(Cli.deployment(file, null, "dt_ms=" + dt), "a", "x").get(0) - Math.exp(Math.sin(2));
        assertEquals(order, Math.log(error.applyAsDouble(0.02) / error.applyAsDouble(0.01)) / Math.log(2), 0.1);
    }

    /** An Ornstein-Uhlenbeck process has the variance {@code sigma^2 tau / 2}. */
    @ParameterizedTest
    @CsvSource({"x, 0, 1.25", "tries, 3, 2.1", "many, 900, 90", "events, 4, 4", "even, 0.5, 0.08333"})
    void noiseHasItsMoments(String name, double mean, double variance) throws IOException {
        Path file = config(
                """
                dt_ms: 0.1
                populations:
                  a:
                    size: 4000
                    neuron:
                      model: equations
                      equations: dx/dt = -x/10 + 0.5*xi
                      regular: {draw: {code: "tries = binomial(10, 0.3); many = binomial(1000, 0.9); events = poisson(4); even = rand()", every_ms: 20}}
                      initial: {tries: 0, many: 0, events: 0, even: 0}
                protocol: {duration_ms: 40}""");
        double[] values = after(Cli.deployment(file, null, ""), "a", name).toArray();
        double centre = Arrays.stream(values).average().orElseThrow();
        assertEquals(mean, centre, 4 * Math.sqrt(variance / values.length));
        assertEquals(
                variance,
                Arrays.stream(values)
                        .map(x -> (x - centre) * (x - centre))
                        .average()
                        .orElseThrow(),
                0.1 * variance);
    }

    @ParameterizedTest
    @CsvSource({"before, 1", "x, 1", "own, 3", "z, 1", "fresh, 3"})
    void sharedNamesDrawOnceForAll(String name, int values) throws IOException {
        Path file = config(
                """
                populations:
                  a:
                    size: 3
                    neuron:
                      model: equations
                      equations: |
                        dbefore/dt = xi
                        dx/dt = xi + rand() (shared)
                        down/dt = xi_2
                        r = rand() (shared)
                        dz/dt = r
                        dfresh/dt = r + rand()
                protocol: {steps: 3}""");
        assertEquals(
                values,
                Arrays.stream(after(Cli.deployment(file, null, ""), "a", name).toArray())
                        .distinct()
                        .count());
    }

    @Test
    void zeroHasPowersWhereTheExponentVaries() throws IOException {
        Path file = config(
                """
                populations: {a: {size: 4, neuron: {model: equations, update: y = x**n, initial: {x: [0, 0, 2, 2], y: 0}, parameters: {n: [0, 2.5, 3, -1]}}}}
                protocol: {steps: 1}""");
        double[] wanted = {1, 0, 8, 0.5};
        assertArrayEquals(
                wanted, after(Cli.deployment(file, null, ""), "a", "y").toArray(), 1e-14);
        assertArrayEquals(
                wanted, after(Cli.deployment(file, "generic-16", ""), "a", "y").toArray(), 0.05);
    }

    @Test
    void arrivalsAtOneTargetActInTurn() throws IOException {
        Path file = config(
                """
                populations: {in: {size: 2, neuron: {model: source}}, a: {size: 1, neuron: {model: equations, equations: "v : 1"}}}
                projections: {p: {from: in, to: a, synapse: {on_pre: v += 0.5 * (1 - v)}}}
                inputs: {both: {kind: spikes, to: in, times_ms: [[1], [1]]}}
                protocol: {steps: 3}""");
        assertEquals(0.75, after(Cli.deployment(file, null, ""), "a", "v").get(0));
        assertEquals(
                0.75, after(Cli.deployment(file, "generic-16", ""), "a", "v").get(0));
    }

    @Test
    void equationsAndBuiltInPartsStandInForEachOther() throws IOException {
        Path file = config(
                """
                populations:
                  in: {size: 30, neuron: {model: source}}
                  a: {size: 10, neuron: {model: lif, tau_ms: 10, integrator: euler}, receptors: {g: {tau_ms: 4, integrator: euler}}}
                projections: {p: {from: in, to: a, receptor: g, weight: {uniform: [0, 0.5]}, delay_ms: 1}}
                inputs: {drive: {kind: poisson, to: in, rate_hz: 40}, noise: {kind: gaussian, to: a, sd: 1}}""");
        JsonNode builtIn = Cli.json("run", file);
        assertTrue(builtIn.at("/measures/rate_hz").asDouble() > 20);
        String neuron =
                "populations.a.receptors=null; populations.a.neuron={model: equations, equations: \"dv/dt = (g + I - v)/10\\ndg/dt = -g/4\", threshold: v >= 1, reset: v = 0};";
        String synapse =
                "projections.p.receptor=null; projections.p.delay_ms=0; projections.p.synapse={on_pre: g += w};";
        for (String changes : List.of(neuron, synapse, neuron + synapse)) {
            assertEquals(
                    builtIn.get("spikes_sha256"),
                    Cli.json("run", file, Cli.sets(changes)).get("spikes_sha256"),
                    changes);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"float", "generic-16", "generic-8-stochastic", "generic-24"})
    void vectorKernelsGiveTheBitsOfScalarOnes(String profile) {
        for (String config : List.of(EVERYTHING, "hodgkin-huxley", "adex")) {
            Deployment deployment = Cli.deployment(
                    config,
                    profile.equals("float") ? null : profile,
                    "populations.cells.size=" + (config.equals("adex") ? Interpreter.TILE + 70 : 70)
                            + "; protocol.duration_ms=30");
            List<String> results = new ArrayList<>();
            for (boolean vector : new boolean[] {false, true}) {
                Backend backend = deployment.fixed() == null
                        ? ReferenceEngine.of(deployment.experiment().plan(), vector)
                        : GenericEngine.of(
                                deployment.compiled().image(),
                                1,
                                vector ? GenericEngine.Kernels.VECTOR : GenericEngine.Kernels.SCALAR);
                int spikes = deployment
                        .experiment()
                        .run(backend, 1, Session.Observer.NONE)
                        .spikes()
                        .size();
                results.add(spikes
                        + Digest.of(
                                backend.variables().evolving().stream()
                                        .map(key -> backend.variables().get(key).toArray())
                                        .toList(),
                                backend.counters().stream()
                                        .map(counter -> counter.tally().overflows())
                                        .toList()));
            }
            assertEquals(results.get(0), results.get(1), config);
        }
    }

    @Test
    void expIsWithinTwoUnitsInTheLastPlace() {
        new Random(1).doubles(100_000, -1, 1).map(x -> 740 * x * x * x).forEach(x -> {
            double exact = StrictMath.exp(x);
            assertEquals(exact, Functions.exp(x), Double.isInfinite(exact) ? 0 : 2 * Math.ulp(exact));
            assertEquals(1, x > 700 ? 1 : Functions.exprel(x, Functions.exp(x)) / (StrictMath.expm1(x) / x), 2e-15);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "exp(3*x)",
                "sin(20*x)",
                "cos(9*x)",
                "tanh(x)",
                "log(x + 3)",
                "x / (x + 3)",
                "x / (exp(x) - 1)",
                "(x + 3)**0.7",
                "x % 0.37 + floor(x) + abs(x)"
            })
    void wideIntegersFollowFloat(String formula) throws IOException {
        Path file = config("populations: {a: {size: 200, neuron: {model: equations, update: \"y = " + formula
                + "\", initial: {y: 0, x: {uniform: [-2, 2]}}}}}\nprotocol: {steps: 1}");
        double[] wanted = after(Cli.deployment(file, null, ""), "a", "y").toArray();
        double scale = Values.of(wanted).largestMagnitude();
        assertArrayEquals(
                wanted, after(Cli.deployment(file, "generic-32", ""), "a", "y").toArray(), 2e-6 * scale);
    }

    @Test
    void aTermThatIsNotFiniteStopsTheRun() throws IOException {
        Cli result = Cli.run(
                "run",
                config(
                        "populations: {a: {size: 2, neuron: {model: equations, equations: dv/dt = -1 + sqrt(v + i)/100, initial: {v: 3}}}}"));
        assertEquals(1, result.code());
        assertTrue(result.err().contains("NaN in 'a': sqrt(v + i) in dv/dt, for number 0 in step 4"), result.err());
    }

    @Test
    void aChipRefusesEquationsByName() {
        Shipped.PROFILE.names().stream()
                .filter(name -> !ProfileReader.read(name, List.of()).isGeneric())
                .forEach(chip -> Cli.run("run", EVERYTHING, "--profile", chip, "--adapt")
                        .assertRefused("'cells' has neurons given as equations"));
    }

    @Test
    void nirRefusesSynapsesOfEquations() {
        Cli.run(
                        "export",
                        Blocks.BASE,
                        Cli.sets(Blocks.ALL.get("equations before lif")),
                        "-o",
                        folder.resolve("net.nir"))
                .assertRefused("no synapses of equations");
    }

    @Test
    void anImageHoldsItsProgram() throws IOException {
        Path stored = Path.of("tests/formats/v2/equations.pb");
        List<Object> flags = List.of("--profile", "generic-8-stochastic");
        Cli.json("export", EVERYTHING, flags, "-o", folder.resolve("net.pb"));
        assertEquals(
                Cli.json("run", EVERYTHING, flags).get("spikes_sha256"),
                Cli.json("run", EVERYTHING, "--image", folder.resolve("net.pb")).get("spikes_sha256"));
        assertEquals(
                Files.readString(stored.resolveSibling("equations.sha256")).strip(),
                Cli.json("run", stored).get("spikes_sha256").asText());
    }

    /** A few straight lines cannot follow sinh, while the small sine hardly matters. */
    @Test
    void blameNamesTheTerm() throws IOException {
        Path file = config(
                """
                populations:
                  a:
                    size: 8
                    neuron: {model: equations, equations: dv/dt = 0.01*sinh(4*v) + 0.003*(1 + i) + 0.0001*sin(v), threshold: v > 1, reset: v = 0}
                protocol: {steps: 500}""");
        JsonNode result = Cli.json("compare", file, "--profile", "generic-24", "--set", "profile.table.bits=3")
                .at("/results/0");
        assertEquals("lost", result.get("verdict").asText());
        List<String> guilty = new ArrayList<>();
        result.get("blame")
                .forEach(blame -> guilty.add(
                        blame.get("guilty").asBoolean() ? blame.get("suspect").asText() : ""));
        guilty.removeIf(String::isEmpty);
        assertEquals(List.of("rounding of function tables", "table of sinh(4*v) in dv/dt, in a"), guilty);
    }

    /** By hand: v takes four products, w two, and the exponential one for its argument and two of its own. */
    @Test
    void checkCountsWhatAnUpdateCosts() {
        JsonNode update = Cli.json("check", "adex", "--profile", "generic-16").at("/datapath/0");
        assertEquals(9, update.get("multipliers").asInt());
        assertEquals(1025 * 18, update.get("table_bits").asInt());
    }
}
