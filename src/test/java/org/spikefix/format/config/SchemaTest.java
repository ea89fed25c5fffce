package org.spikefix.format.config;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.format.config.Schemas.Part;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Setting;
import org.spikefix.io.Shipped;
import org.spikefix.io.Yaml;

/** Holds the schemas against the readers, whose messages list the keys and words that they know. */
class SchemaTest {
    private static final String BLOCKS = "tests/schema/blocks.yaml";
    /** A classifier reads either this or its gain, by the kind of its input. */
    private static final List<String> UNREAD = List.of("protocol", "rate_hz");

    private static final String STRANGE = "zzz";
    private static final List<String> VALUES = List.of(STRANGE, "true", "1", "0.5", "-1", "[1, 1]");
    private static final Pattern WRONG_TYPE = Pattern.compile(
            "must be (true or false|a list|a mapping|a word|\\[a, b]|one of|.*not ('zzz'|'true'|a list))");

    private final Set<Part> seen = new HashSet<>();
    private final List<String> disagreements = new ArrayList<>();

    /** A document as both sides see it. */
    private record Sample(JsonNode json, Setting setting, Consumer<Setting> reader) {
        static Sample config(String file) {
            return of(
                    Path.of(file), setting -> Source.of(Path.of(file), setting).load());
        }

        static Sample profile(String file) {
            return of(Path.of(file), setting -> ProfileReader.read("profile", setting));
        }

        static Sample of(Path file, Consumer<Setting> reader) {
            return new Sample(Schemas.yaml(Schemas.text(file)), Yaml.read(file), reader);
        }

        Sample protocol(String value) {
            JsonNode changed = json.<ObjectNode>deepCopy().set("protocol", Schemas.yaml(value));
            return new Sample(changed, setting.with(List.of("protocol"), Yaml.value(value, "test")), reader);
        }

        /** The reader's message once a value is changed; empty if it has none. */
        String complaint(List<String> path, String value) {
            try {
                reader.accept(setting.with(path, Yaml.value(value, "test")));
                return "";
            } catch (BadInputException e) {
                return e.getMessage();
            }
        }
    }

    @Test
    void theConfigSchemaAgreesWithTheReaders() {
        Stream<Sample> small = Stream.of(
                Sample.config(BLOCKS),
                Sample.config("tests/schema/classify.yaml"),
                Sample.config("tests/equations/everything.yaml"),
                Sample.config("tests/schema/graph.yaml"),
                Sample.config("tests/healthy.yaml"),
                Sample.config("tests/formats/v1/config.yaml"),
                Sample.config("tests/healthy.yaml")
                        .protocol("{kind: episodes, episodes: 1, ensembles: 10, ensemble_size: 2}"),
                Sample.config("configs/context-replay.yaml").protocol("{kind: replay-test}"),
                Sample.config("tests/schema/slope.yaml"),
                Sample.config("tests/schema/theta.yaml"),
                Sample.config("tests/schema/theta.yaml")
                        .protocol("{kind: theta-phase, windows: [0, 1, 2, 3], cells_per_field: 1}"),
                Sample.config("configs/wave-conditioning.yaml").protocol("{kind: wave-test, test: meeting}"));
        check(
                "config",
                Stream.concat(
                        small,
                        Shipped.CONFIG.names().stream().map(name -> Sample.config("configs/" + name + ".yaml"))));
    }

    @Test
    void theProfileSchemaAgreesWithTheReader() {
        check(
                "profile",
                Stream.concat(
                                Shipped.PROFILE.names().stream().map(name -> "hw-profiles/" + name + ".yaml"),
                                Stream.of("tests/formats/v1/profile.yaml"))
                        .map(Sample::profile));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        ''                        | population | {}
        ''                        | format     | 2
        populations.cells.neuron  | tau_sm     | 20
        populations.cells.neuron  | tau_ms     | soon
        populations.cells.neuron  | a          | 0.02
        populations.cells         | size       | 2.5
        projections.one           | connect    | {kind: random}
        projections.one           | weight     | {uniform: [0, 1], normal: [0, 1]}
        inputs.bell               | shared     | yes
        """)
    void bothRefuseAMistake(String section, String key, String value) {
        Sample sample = Sample.config(BLOCKS);
        List<String> path = section.isEmpty() ? List.of() : List.of(section.split("\\."));
        assertTrue(sample.complaint(plus(path, key), value).contains(key));
        ((ObjectNode) sample.json().at(section.isEmpty() ? "" : "/" + String.join("/", path)))
                .set(key, Schemas.yaml(value));
        assertFalse(Schemas.root("config").accepts(sample.json()));
    }

    private void check(String name, Stream<Sample> samples) {
        Part root = Schemas.root(name);
        samples.forEach(sample -> {
            assertEquals(List.of(), root.errors(sample.json()));
            walk(sample, List.of(), sample.json(), root);
        });
        root.sections()
                .distinct()
                .filter(section -> !seen.contains(section))
                .forEach(section -> disagreements.add(section + " has no sample"));
        assertEquals("", String.join("\n", disagreements));
    }

    private void walk(Sample sample, List<String> path, JsonNode value, Part part) {
        if (!value.isContainerNode()) {
            return;
        }
        Part form = part.forms().filter(one -> one.accepts(value)).findFirst().orElseThrow();
        if (!form.keys().isEmpty() && seen.add(form)) {
            sample.reader().accept(sample.setting());
            compareKeys(sample, path, part, form);
            form.keys().forEach(key -> compareValues(sample, plus(path, key), part, form));
        }
        value.properties()
                .forEach(entry ->
                        walk(sample, plus(path, entry.getKey()), entry.getValue(), form.child(entry.getKey())));
        if (value.path(0).isObject()) {
            walk(sample, plus(path, "0"), value.get(0), form.child("0"));
        }
    }

    private void compareKeys(Sample sample, List<String> path, Part part, Part form) {
        Set<String> known = listed(sample.complaint(plus(path, STRANGE), "1"));
        // Where a key is itself the form, as in {uniform: ...}, a reader names those of the other forms too.
        Set<String> others = part.forms()
                .filter(other ->
                        !other.equals(form) && other.node().path("required").size() == 1)
                .map(other -> other.node().get("required").get(0).asText())
                .filter(key -> !form.keys().contains(key))
                .collect(Collectors.toSet());
        known.removeAll(others);
        if (!known.equals(form.keys())
                || form.node().path("additionalProperties").asBoolean(true)) {
            disagreements.add(form + " must allow just " + known + ", not " + form.keys());
        }
    }

    private void compareValues(Sample sample, List<String> path, Part part, Part form) {
        String key = path.get(path.size() - 1);
        Part child = form.child(key);
        if (child.words().findAny().isPresent()) {
            Set<String> words = (child.node().has("const") ? part.forms() : Stream.of(form))
                    .filter(one -> one.keys().contains(key))
                    .flatMap(one -> one.child(key).words())
                    .collect(Collectors.toSet());
            String complaint = sample.complaint(path, STRANGE);
            if (!words.equals(listed(complaint))) {
                disagreements.add(child + " has " + words + ", but: " + complaint);
            }
            return;
        }
        if (UNREAD.equals(path)) {
            return;
        }
        // The readers take any single value as a text.
        boolean text = child.accepts(Schemas.yaml(STRANGE));
        for (String value : text ? List.of(STRANGE, "[1, 1]") : VALUES) {
            String complaint = sample.complaint(path, value);
            boolean accepted = child.accepts(Schemas.yaml(value));
            if (accepted ? WRONG_TYPE.matcher(complaint).find() : complaint.isEmpty()) {
                disagreements.add(
                        child + (accepted ? " takes " : " refuses ") + value + ", unlike the reader. " + complaint);
            }
        }
    }

    private static Set<String> listed(String complaint) {
        return new TreeSet<>(List.of(complaint.replaceFirst(".*one of: ", "").split(", ")));
    }

    private static List<String> plus(List<String> path, String key) {
        return Stream.concat(path.stream(), Stream.of(key)).toList();
    }
}
