package org.spikefix.format.config;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.RandomConfigs;
import org.spikefix.compile.Layout;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.Signal;
import org.spikefix.io.Change;
import org.spikefix.io.Digest;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Receptor;
import org.spikefix.network.Wiring;

class ConfigWriterTest {
    @TempDir
    Path folder;

    /** A new neuron, receptor, wiring, rule, input or signal fails here until {@link RandomConfigs} draws it and the writer saves it. */
    @Test
    void everyKindReadsBackAsItself() throws ReflectiveOperationException {
        Set<Class<?>> met = new HashSet<>();
        for (int seed = 0; seed <= 150; seed++) {
            Experiment experiment =
                    (seed < 150 ? RandomConfigs.source(seed) : Source.open("tests/equations/everything.yaml")).load();
            Path file = folder.resolve(seed + ".yaml");
            ConfigWriter.write(experiment, file);
            Experiment read = Source.open(file.toString()).load();
            assertEquals(experiment.digest(), read.digest(), RandomConfigs.text(seed));
            assertEquals(
                    experiment.probes().stream()
                            .map(p -> Digest.of(p.key(), p.indices(), p.everySteps(), p.firstStep()))
                            .toList(),
                    read.probes().stream()
                            .map(p -> Digest.of(p.key(), p.indices(), p.everySteps(), p.firstStep()))
                            .toList());
            collect(
                    List.of(
                            experiment.network(),
                            experiment.inputs().values(),
                            experiment.plan().layout()),
                    met);
        }
        assertEquals(
                List.of(),
                Stream.of(
                                Neuron.class,
                                Receptor.Filter.class,
                                Wiring.class,
                                Plasticity.Rule.class,
                                Input.class,
                                Signal.class,
                                Layout.Dynamics.class,
                                Layout.Learning.class)
                        .flatMap(ConfigWriterTest::leaves)
                        .filter(kind -> !met.contains(kind))
                        .toList());
    }

    private static Stream<Class<?>> leaves(Class<?> type) {
        return type.isSealed()
                ? Arrays.stream(type.getPermittedSubclasses()).flatMap(ConfigWriterTest::leaves)
                : Stream.of(type);
    }

    private static void collect(Object value, Set<Class<?>> met) throws ReflectiveOperationException {
        if (value instanceof Collection<?> items) {
            for (Object item : items) {
                collect(item, met);
            }
        } else if (value instanceof Record) {
            met.add(value.getClass());
            for (RecordComponent field : value.getClass().getRecordComponents()) {
                collect(field.getAccessor().invoke(value), met);
            }
        }
    }

    static List<String> shipped() {
        return Shipped.CONFIG.names();
    }

    @ParameterizedTest
    @MethodSource("shipped")
    void aShippedConfigReadsBackAsItself(String name) {
        Cli.json("export", name, "-o", folder.resolve("net.yaml"));
        Experiment saved = Source.open(folder.resolve("net.yaml").toString()).load();
        Experiment original = Source.open(name).load();
        assertEquals(original.digest(), saved.digest());
        assertEquals(original.outcome().tolerance(), saved.outcome().tolerance());
        assertEquals(original.terms().seeds(), saved.terms().seeds());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        first-example | --profile loihi2 --adapt --set protocol.trials=1 | --profile loihi2
        first-example | --profile odin --adapt --set protocol.trials=1   | --profile odin
        tests/schema/classify.yaml | --profile generic-8 | --profile generic-8
        tests/cases/rewrites/set-reaches-dotted-node/net.nir | --dt 1e-3 --steps 100 --input tests/cases/rewrites/set-reaches-dotted-node/spikes.csv | --seed 1
        """)
    void theSavedFileGivesTheSpikesOfItsSource(String source, String flags, String again) {
        Path file = folder.resolve("a folder/my net.yaml");
        Cli.json("export", source, List.of(flags.split(" ")), "-o", file);
        JsonNode wanted = Cli.json("run", source, List.of(flags.split(" ")));
        assertTrue(wanted.get("spikes").asInt() > 0);
        assertEquals(
                wanted.get("spikes_sha256"),
                Cli.json("run", file, List.of(again.split(" "))).get("spikes_sha256"));
    }

    @ParameterizedTest
    @CsvSource({
        "small-lattice, generic-8-stochastic",
        "first-example, generic-8",
        "loihi-stdp, loihi2",
        "odin-sdsp, odin"
    })
    void aTrainedConfigRunsAsItsTrainedImage(String config, String profile) {
        List<Object> flags = List.of("--profile", profile, "--set", "protocol.trials=2");
        for (String file : List.of("net.yaml", "net.pb")) {
            Cli.json("export", config, flags, "--trained", "-o", folder.resolve(file));
        }
        JsonNode trained = Cli.json("run", config, flags, "--image", folder.resolve("net.pb"))
                .get("spikes_sha256");
        assertNotEquals(Cli.json("run", config, flags).get("spikes_sha256"), trained);
        assertEquals(trained, Cli.json("run", folder.resolve("net.yaml"), flags).get("spikes_sha256"));
        Cli.json("export", folder.resolve("net.yaml"), flags, "-o", folder.resolve("again.pb"));
        assertEquals(
                trained,
                Cli.json("run", config, flags, "--image", folder.resolve("again.pb"))
                        .get("spikes_sha256"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a: b", "# \"x\" \\ {y}", "null", "../up", "- é\u2028\uD83E\uDDE0", "1,5"})
    void aNameStaysText(String name) {
        Experiment odd = Source.open("first-example")
                .with(List.of(new Change(
                        List.of("populations", name),
                        Yaml.value("{size: 20, neuron: {model: lif, tau_ms: {uniform: [5, 9]}}}", "test"))))
                .load();
        ConfigWriter.write(odd, folder.resolve("net.yaml"));
        assertEquals(
                odd.digest(),
                Source.open(folder.resolve("net.yaml").toString()).load().digest());
        List<String> path = List.of("populations", name, "size");
        assertEquals(path, Change.parse("--set", Change.key(path) + "=1").path());
    }
}
