package org.spikefix.io;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.spikefix.model.BadInputException;

/** Reads YAML 1.2 into {@link Setting}s. */
public final class Yaml {
    private static final int MAX_BYTES = 2 << 20;
    private static final int MAX_DEPTH = 32;
    /** Counted with aliases expanded. */
    private static final int MAX_VALUES = 1_000_000;

    private final String name;
    private final boolean numbered;
    private final Path folder;
    private int values;

    private Yaml(String name, boolean numbered, Path folder) {
        this.name = name;
        this.numbered = numbered;
        this.folder = folder;
    }

    public static Setting read(Path file) {
        Path folder = file.getParent() != null ? file.getParent() : Path.of("");
        boolean packed = !file.getFileSystem().equals(FileSystems.getDefault());
        String name = String.valueOf(packed ? file.getFileName() : file);
        Setting document = new Yaml(name, true, folder).parse(Text.read(file, MAX_BYTES));
        if (!document.isMap()) {
            throw document.error(document.present() ? "must hold keys with values, such as 'format: 1'" : "is empty");
        }
        return document;
    }

    /** A value from the command line; {@code origin} stands in for file and line. */
    public static Setting value(String text, String origin) {
        return new Yaml(origin, false, Path.of("")).parse(text);
    }

    /** A text that is not to be parsed, such as a file name. */
    public static Setting literal(String text, String origin) {
        return new Setting("", new Setting.Raw(text, origin, Path.of("")));
    }

    /** A document that a program has built, of maps, lists, arrays of doubles and single values. */
    public static Setting of(Object tree, String origin) {
        return new Setting("", built(tree, origin));
    }

    private static Setting.Raw built(Object tree, String origin) {
        Object content = tree instanceof Number number
                ? Json.number(number.doubleValue())
                : tree instanceof double[] ? tree : tree.toString();
        if (tree instanceof Map<?, ?> map) {
            Map<String, Setting.Raw> children = new LinkedHashMap<>();
            map.forEach((key, value) -> children.put(key.toString(), built(value, origin)));
            content = children;
        } else if (tree instanceof List<?> items) {
            content = items.stream().map(item -> built(item, origin)).toList();
        }
        return new Setting.Raw(content, origin, Path.of(""));
    }

    private Setting parse(String text) {
        LoadSettings settings =
                LoadSettings.builder().setMaxAliasesForCollections(1000).build();
        try {
            checkDepth(new Parse(settings).parseString(text));
            Optional<Node> root = new Compose(settings).composeString(text);
            return new Setting(
                    "", root.isEmpty() ? new Setting.Raw(null, name, folder) : convert(root.get(), root.get(), 0));
        } catch (MarkedYamlEngineException e) {
            String problem = e.getProblem().contains("\\t(TAB)") ? "indent with spaces, not tabs" : e.getProblem();
            throw new BadInputException(origin(e.getProblemMark()) + ": not valid YAML: " + problem);
        } catch (YamlEngineException e) {
            throw new BadInputException(name + ": not valid YAML: "
                    + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
    }

    /** Before composing, which recurses. */
    private void checkDepth(Iterable<Event> events) {
        int depth = 0;
        for (Event event : events) {
            depth += event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
            if (depth > MAX_DEPTH) {
                throw tooDeep(origin(event.getStartMark()));
            }
        }
    }

    private static BadInputException tooDeep(String origin) {
        return new BadInputException(origin + ": is nested more than " + MAX_DEPTH + " deep, or contains itself");
    }

    private String origin(Optional<Mark> mark) {
        return numbered && mark.isPresent() ? name + ":" + (mark.get().getLine() + 1) : name;
    }

    /** A value takes the line of its key. */
    private Setting.Raw convert(Node node, Node key, int depth) {
        String origin = origin(key.getStartMark());
        if (depth > MAX_DEPTH) {
            throw tooDeep(origin);
        }
        if (++values > MAX_VALUES) {
            throw new BadInputException(origin + ": expands to more than a million values; put data in .npy files");
        }
        if (node instanceof ScalarNode scalar) {
            boolean none = scalar.isPlain() && scalar.getValue().matches("|~|null|Null|NULL");
            return new Setting.Raw(none ? null : scalar.getValue(), origin, folder);
        }
        if (node instanceof SequenceNode sequence) {
            return new Setting.Raw(
                    sequence.getValue().stream()
                            .map(item -> convert(item, item, depth + 1))
                            .toList(),
                    origin,
                    folder);
        }
        return new Setting.Raw(mapping((MappingNode) node, depth), origin, folder);
    }

    private Map<String, Setting.Raw> mapping(MappingNode node, int depth) {
        Map<String, Setting.Raw> children = new LinkedHashMap<>();
        for (NodeTuple entry : node.getValue()) {
            String origin = origin(entry.getKeyNode().getStartMark());
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                throw new BadInputException(origin + ": a key must be a word, not a list or mapping");
            }
            Setting.Raw earlier = children.put(key.getValue(), convert(entry.getValueNode(), key, depth + 1));
            if (earlier != null) {
                throw new BadInputException(origin + ": " + key.getValue() + ": is given twice, first at "
                        + earlier.origin() + "; keep one");
            }
        }
        return children;
    }
}
