package org.spikefix.io;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** Reads YAML 1.2 into {@link Setting}s. */
public final class Yaml {
    private static final int MAX_BYTES = 2 << 20;
    private static final int MAX_DEPTH = 32;
    /** Of lists and mappings; an alias of a single value costs nothing. */
    private static final int MAX_ALIASES = 1000;
    /** Counted with aliases expanded. */
    private static final int MAX_VALUES = 1_000_000;

    private static final Pattern WHOLE = Pattern.compile("[-+]?\\d{1,20}");

    private final String name;
    private final boolean numbered;
    private final Path folder;
    private int values;
    private String source = "";

    private Yaml(String name, boolean numbered, Path folder) {
        this.name = name;
        this.numbered = numbered;
        this.folder = folder;
    }

    public static Setting read(Path file) {
        Path folder = file.getParent() != null ? file.getParent() : Path.of("");
        boolean packed = !file.getFileSystem().equals(FileSystems.getDefault());
        String name = String.valueOf(packed ? file.getFileName() : file);
        Setting document = new Yaml(name, true, folder).parse(unpasted(Text.read(file, MAX_BYTES)));
        if (!document.isMap()) {
            throw document.error(document.present() ? "must hold keys with values, such as 'format: 1'" : "is empty");
        }
        return document;
    }

    /** Text copied from a page comes with no-break spaces, or inside a Markdown fence. */
    private static String unpasted(String text) {
        return text.replace('\u00A0', ' ').replaceAll("(?m)^```\\w*$", "");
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
        source = text;
        LoadSettings settings = LoadSettings.builder()
                .setMaxAliasesForCollections(MAX_ALIASES)
                // All at once: refilling takes quadratic time on a long value.
                .setBufferSize(text.length() + 1)
                .build();
        try {
            checkDepth(new Parse(settings).parseString(text));
            Optional<Node> root = new Compose(settings).composeString(text);
            return new Setting(
                    "", root.isEmpty() ? new Setting.Raw(null, name, folder) : convert(root.get(), root.get(), 0));
        } catch (MarkedYamlEngineException e) {
            throw new BadInputException(origin(e.getProblemMark()) + ": not valid YAML: " + problem(e));
        } catch (ReaderException e) {
            throw new BadInputException(name + (numbered ? ":" + Text.lineAt(text, text.indexOf(e.getCodePoint())) : "")
                    + ": holds the control character " + String.format(Locale.ROOT, "U+%04X", e.getCodePoint())
                    + "; delete it");
        } catch (YamlEngineException e) {
            String problem = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
            throw new BadInputException(name
                    + (problem.startsWith("Number of aliases")
                            ? ": has more than the limit of " + MAX_ALIASES + " aliases; write some of them out"
                            : ": not valid YAML: " + problem));
        }
    }

    /** The parser's complaint, with a way out of the common ones. */
    private String problem(MarkedYamlEngineException e) {
        String problem = e.getProblem().replaceAll("\\s+", " ");
        if (problem.contains("\\t(TAB)")) {
            return "indent with spaces, not tabs";
        } else if (problem.contains("another document")) {
            return "a second document starts here; remove the '---'";
        } else if (problem.contains("escape") || problem.contains("hexadecimal")) {
            return "a backslash within double quotes starts an escape; use single quotes, or / in a file name";
        } else if (problem.startsWith("mapping values") || problem.startsWith("expected <block end>")) {
            return problem
                    + "; check the indentation, put a space after each key's colon, and quote a text that holds one";
        }
        // An unclosed bracket or quote shows only further down.
        return numbered
                        && e.getContextMark().isPresent()
                        && !origin(e.getContextMark()).equals(origin(e.getProblemMark()))
                ? problem + "; look for a missing colon, bracket or quote from " + origin(e.getContextMark()) + " on"
                : problem;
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
            throw new BadInputException(
                    origin + ": holds more than a million values, with aliases written out; put data in .npy files");
        }
        if (node instanceof ScalarNode scalar) {
            boolean none = scalar.isPlain() && scalar.getValue().matches("|~|null|Null|NULL");
            return new Setting.Raw(
                    none ? null : scalar.getValue(), origin, folder, numbered ? offset -> place(scalar, offset) : null);
        }
        if (node instanceof SequenceNode sequence) {
            checkCommas(sequence.getValue(), origin);
            return new Setting.Raw(
                    sequence.getValue().stream()
                            .map(item -> convert(item, item, depth + 1))
                            .toList(),
                    origin,
                    folder);
        }
        return new Setting.Raw(mapping((MappingNode) node, depth), origin, folder);
    }

    /** Indentation, folding and quotes set a text apart from its source, so its other characters are looked up one by one. */
    private String place(ScalarNode scalar, int offset) {
        int at =
                source.offsetByCodePoints(0, scalar.getStartMark().orElseThrow().getIndex());
        if (scalar.getScalarStyle() == ScalarStyle.LITERAL || scalar.getScalarStyle() == ScalarStyle.FOLDED) {
            at = Math.max(at, source.indexOf('\n', at));
        }
        String text = scalar.getValue();
        int found = at;
        for (int k = 0; k <= offset && k < text.length(); k++) {
            int next = Character.isWhitespace(text.charAt(k)) ? -1 : source.indexOf(text.charAt(k), at);
            found = next < 0 ? at : next;
            at = Math.max(at, next + 1);
        }
        found = offset < text.length() ? found : at;
        return name + ":" + Text.lineAt(source, found) + ":" + (found - source.lastIndexOf('\n', found - 1));
    }

    /** YAML reads [0,5, 1,5] as four numbers. Its spacing gives away that two may be meant. */
    private static void checkCommas(List<Node> items, String origin) {
        int pair = -1;
        boolean spaced = false;
        for (int k = 1; k < items.size(); k++) {
            if (!isWhole(items.get(k - 1)) || !isWhole(items.get(k)) || (pair == k - 1 && touch(items, k))) {
                return;
            }
            pair = touch(items, k) ? k : pair;
            spaced |= !touch(items, k);
        }
        if (pair > 0 && spaced) {
            String number =
                    ((ScalarNode) items.get(pair - 1)).getValue() + "," + ((ScalarNode) items.get(pair)).getValue();
            throw new BadInputException(origin + ": " + Text.quote(number)
                    + " may be one number or two; write decimals with a point, and a space after each comma of a list");
        }
    }

    private static boolean isWhole(Node node) {
        return node instanceof ScalarNode scalar
                && scalar.isPlain()
                && WHOLE.matcher(scalar.getValue()).matches();
    }

    /** Whether nothing but a comma stands between an item and the one before. */
    private static boolean touch(List<Node> items, int k) {
        return items.get(k).getStartMark().orElseThrow().getIndex()
                == items.get(k - 1).getEndMark().orElseThrow().getIndex() + 1;
    }

    private Map<String, Setting.Raw> mapping(MappingNode node, int depth) {
        Map<String, Setting.Raw> children = new LinkedHashMap<>();
        String before = "";
        for (NodeTuple entry : node.getValue()) {
            String origin = origin(entry.getKeyNode().getStartMark());
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                throw new BadInputException(origin + ": a key must be a word, not a list or mapping");
            }
            if (key.getValue().equals("<<")) {
                throw new BadInputException(origin
                        + ": <<: YAML 1.2 has no merge key; write the keys out, or use an alias for a whole value");
            }
            // In braces, {a: 1,5} has a key 5 without a value.
            if (node.getFlowStyle() == FlowStyle.FLOW
                    && !before.isEmpty()
                    && isWhole(key)
                    && entry.getValueNode() instanceof ScalarNode value
                    && value.getValue().isEmpty()) {
                throw new BadInputException(origin + ": " + before + ": its number goes on after a comma, with "
                        + Text.quote(key.getValue()) + "; write decimals with a point");
            }
            before = key.getValue();
            Setting.Raw earlier = children.put(key.getValue(), convert(entry.getValueNode(), key, depth + 1));
            if (earlier != null) {
                throw new BadInputException(origin + ": " + key.getValue() + ": is given twice, first at "
                        + earlier.origin() + "; keep one");
            }
        }
        return children;
    }
}
