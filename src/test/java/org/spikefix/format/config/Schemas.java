package org.spikefix.format.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** The files in {@code schema}, as an editor reads them. */
final class Schemas {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Map<String, JsonNode> FILES = new HashMap<>();
    private static final Map<URI, Schema> COMPILED = new HashMap<>();
    private static final SchemaRegistry REGISTRY = SchemaRegistry.withDefaultDialect(
            SpecificationVersion.DRAFT_7,
            builder -> builder.schemas(uri -> uri.startsWith("file:") ? text(Path.of(URI.create(uri))) : null));

    private Schemas() {}

    static Part root(String name) {
        return new Part(URI.create(Path.of("schema", name + ".schema.json").toUri() + "#"));
    }

    /** With the types that YAML 1.2 gives its values. */
    static JsonNode yaml(String text) {
        return JSON.valueToTree(
                new Load(LoadSettings.builder().setSchema(new CoreSchema()).build()).loadFromString(text));
    }

    static String text(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A place in a schema. */
    record Part(URI uri) {
        JsonNode node() {
            return FILES.computeIfAbsent(uri.getPath(), file -> {
                        try {
                            return JSON.readValue(Path.of(file).toFile(), ObjectNode.class);
                        } catch (IOException e) {
                            throw new UncheckedIOException(e);
                        }
                    })
                    .at(uri.getFragment());
        }

        Part at(String pointer) {
            return new Part(URI.create(uri + "/" + pointer));
        }

        List<?> errors(JsonNode value) {
            return COMPILED.computeIfAbsent(
                            uri,
                            place -> REGISTRY.getSchema(
                                    SchemaLocation.of("file://" + place.getRawPath() + "#" + place.getFragment())))
                    .validate(value);
        }

        boolean accepts(JsonNode value) {
            return errors(value).isEmpty();
        }

        /** The alternatives, with references followed. */
        Stream<Part> forms() {
            if (node().has("$ref")) {
                String ref = node().get("$ref").asText();
                return new Part(uri.resolve(ref.contains("#") ? ref : ref + "#")).forms();
            }
            return node().has("anyOf")
                    ? IntStream.range(0, node().get("anyOf").size()).boxed().flatMap(k -> at("anyOf/" + k)
                            .forms())
                    : Stream.of(this);
        }

        Set<String> keys() {
            Set<String> keys = new TreeSet<>();
            node().path("properties").fieldNames().forEachRemaining(keys::add);
            return keys;
        }

        /** What holds for a key or item inside. */
        Part child(String key) {
            return at(
                    node().has("properties")
                            ? "properties/" + key
                            : node().has("items") ? "items" : "additionalProperties");
        }

        /** Every form with fixed keys, here or further down. */
        Stream<Part> sections() {
            return forms().flatMap(form -> form.node().has("properties")
                    ? Stream.concat(Stream.of(form), form.keys().stream().flatMap(key -> form.child(key)
                            .sections()))
                    : form.child("").node().isObject() ? form.child("").sections() : Stream.empty());
        }

        /** The words that it allows, if it lists them. */
        Stream<String> words() {
            return forms().flatMap(form -> form.node().has("const")
                            ? Stream.of(form.node().get("const"))
                            : form.node().path("enum").valueStream())
                    .map(JsonNode::asText);
        }

        @Override
        public String toString() {
            return Path.of(uri.getPath()).getFileName() + "#" + uri.getFragment();
        }
    }
}
