package org.spikefix.network.equations;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.io.Yaml;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

class ParserTest {
    private static final String NEURON =
            """
            populations:
              cells:
                size: 3
                neuron:
                  model: equations
                  parameters: {tau: 10, rest: -65}
                  %s
            """;

    @TempDir
    Path folder;

    private Path config(String keys) throws IOException {
        return Files.writeString(folder.resolve("net.yaml"), NEURON.formatted(keys.replace("\\n", "\n      ")));
    }

    /** The values are those that Python gives. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            -2**2 + 2**3**2 + 2**-1                 | 508.5
            7 - 3 - 2 + 8 / 4 / 2                   | 3
            -7 // 2 + -7 % 3 + 7.5 % -2             | -2.5
            not 1 > 2 and 3 <= 3 or False           | 1
            int(-2.7) + ceil(-2.7) + floor(-2.7)    | -7
            clip(5, 0, inf) + sign(-3) * abs(-.5e1) | 0
            (1 +\\n 2)\\n * 3 # a comment           | 9
            exprel(0) + timestep(0.3, 0.1)          | 4
            """)
    void aFormulaMeansWhatItDoesInPython(String formula, double value) throws IOException {
        // Once folded as constants, and once computed in the run.
        for (String text :
                List.of(formula, formula.replaceAll("(?<![\\w.])(\\d+(\\.\\d+)?)(?![\\w.])", "($1 + zero)"))) {
            Path file = config(
                    "initial: {x: 0, zero: 0}\\nupdate: |\\n  x = " + text.replace("\\n", "\\n  ") + "\\n  zero = 0");
            Backend backend = Cli.deployment(file, null, "").start(1);
            backend.step();
            assertEquals(
                    value,
                    backend.variables()
                            .get(new Variables.Key("cells", new VariableKey("x")))
                            .get(2),
                    1e-12,
                    text);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '@',
            quoteCharacter = '~',
            textBlock =
                    """
            equations: |\\n  # leak\\n  dv/dt = (rest - v) / tua  @ net.yaml:9:30: populations.cells.neuron.equations: 'tua' is not defined; did you mean 'tau'?
            equations: "dv/dt = epx(v)"                          @ :7:27: populations.cells.neuron.equations: 'epx' is no function
            equations: dv/dt = v^2                               @ :7:27: populations.cells.neuron.equations: '^' has no meaning here; write a power as x**2
            equations: dv/dt = (rest - v / tau                   @ :7:26: populations.cells.neuron.equations: this '(' is never closed
            equations: dv/dt = -v / 0,5                          @ a point for decimals
            equations: dv/dt = 2 v                               @ expected an operator
            equations: tau * dv/dt = -v                          @ expected 'dv/dt = ...'
            equations: "dv/dt = -v : volt (unless refactory)"    @ did you mean 'unless refractory'?
            equations: dv/dt = -v / (tau - 10)                   @ look for a division by zero
            equations: a = b; b = a; dv/dt = a                   @ in terms of itself
            equations: dv/dt = 1; dv/dt = 2                      @ v is defined twice
            equations: dv/dt = 1\\nthreshold: -50                @ must be a condition, such as 'v > -50'
            equations: dv/dt = 1\\nthreshold: 0 < v < 1          @ 'and' between two comparisons
            equations: dv/dt = 1\\nthreshold: v > 1\\nreset: V = 0   @ 'V' is no variable, and nothing reads it; did you mean 'v'?
            equations: dv/dt = 1\\nthreshold: v > 1\\nreset: tau = 0 @ 'tau' is no variable that can be changed; use one of: v.
            equations: dv/dt = 1\\ninitial: {vv: 1}              @ did you mean 'v'?
            equations: dtau/dt = 1                               @ a starting value goes under 'initial'
            equations: dv/dt = v*v\\nmethod: exponential-euler   @ 'v*v' is not linear in v
            equations: dv/dt = xi\\nmethod: rk4                  @ 'method: euler'
            equations: dv/dt = __import__("os").system("ls")     @ has no meaning here
            equations: dv/dt = open(v)                           @ 'open' is no function
            """)
    void aMistakeIsNamedWithItsPlace(String keys, String message) throws IOException {
        Cli.run("run", config(keys)).assertRefused(message);
    }

    @Test
    void whatIsPastALimitIsRefused() throws IOException {
        Cli.run("run", config("equations: dv/dt = " + "(".repeat(5000) + "v" + ")".repeat(5000)))
                .assertRefused("limit of 50");
        Cli.run("run", config("equations: dv/dt = v" + "+v".repeat(5000))).assertRefused("limit of 300");
        Cli.run("run", config("equations: dv/dt = v" + " ".repeat(200_000) + "+ 1"))
                .assertRefused("limit of 100000");
        String chain = IntStream.range(0, 3000)
                .mapToObj(k -> "a" + k + " = sin(a" + (k + 1) + ")")
                .collect(Collectors.joining("; "));
        Cli.run("run", config("equations: dv/dt = a0; a3000 = v; " + chain)).assertRefused("limit of 400");
    }

    @Test
    void damagedEquationsRunOrAreRefusedInOneLine() {
        String text = Text.read(Path.of("tests/equations/everything.yaml"), 1 << 20);
        Setting whole = Yaml.value(text, "fuzz");
        List<String> keys = List.of(
                "populations.cells.neuron.equations",
                "populations.cells.neuron.threshold",
                "populations.cells.neuron.reset",
                "populations.cells.neuron.refractory",
                "populations.others.neuron.update",
                "projections.feed.synapse.equations",
                "projections.feed.synapse.on_pre.send",
                "projections.feed.synapse.on_post",
                "projections.gaps.synapse.equations");
        String[] pieces =
                "( ) , ; : = += ** / - < not and 0 1e308 inf t dt xi i j N I v v_pre x_post w é \n # rand() exp( wave (summed) (shared) lastspike"
                        .split(" ");
        Random random = new Random(1);
        int ran = 0;
        for (int round = 0; round < 1500; round++) {
            List<String> path = List.of(keys.get(random.nextInt(keys.size())).split("\\."));
            Setting part = whole;
            for (String key : path) {
                part = part.get(key);
            }
            List<String> words = new ArrayList<>(List.of(part.text().split("\\b")));
            for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
                int at = random.nextInt(words.size());
                words.set(at, (random.nextBoolean() ? "" : words.get(at)) + pieces[random.nextInt(pieces.length)]);
            }
            String damaged = String.join("", words);
            try {
                Deployment deployment = Deployment.of(
                        Source.of(Path.of("fuzz.yaml"), whole.with(path, Yaml.literal(damaged, "fuzz"))), null);
                deployment.experiment().run(deployment.start(1), 1, Session.Observer.stopAfter(3));
                ran++;
            } catch (BadInputException refused) {
                assertEquals(1, refused.getMessage().lines().count(), damaged);
            } catch (RuntimeException crash) {
                throw new AssertionError(damaged, crash);
            }
        }
        assertTrue(ran > 30, "only " + ran + " were sound");
    }
}
