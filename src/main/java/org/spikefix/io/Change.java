package org.spikefix.io;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One {@code --set}: a new value for the key at a path. A path that starts with "profile" changes the profile. */
public record Change(List<String> path, Setting value) {
    private static final String PROFILE = "profile";

    /** A name in quotes, or else a plain one, which may itself start with "=". */
    private static final Pattern NAME =
            Pattern.compile("(?s)(?:\"((?:[^\"]|\"\")*+)\"|'((?:[^']|'')*+)')(?=[.=]|$)|(?:[^.][^.=]*+)?");

    /** Reads {@code a.b.c=value}, which came with the given flag. */
    public static Change parse(String flag, String assignment) {
        if (assignment.indexOf('\uFFFD') >= 0) {
            // Java puts this mark for each byte of an argument that the locale cannot decode.
            throw new BadInputException(flag + " " + Text.quote(assignment)
                    + ": holds letters that this locale does not have; set LC_ALL=C.UTF-8");
        }
        List<String> path = new ArrayList<>();
        String value = split(Text.composed(assignment), path);
        if (!value.startsWith("=")) {
            throw new BadInputException(
                    flag + " " + Text.quote(assignment) + ": must be KEY=VALUE, such as protocol.trials=10");
        }
        return new Change(path, Yaml.value(value.substring(1), flag));
    }

    /** Adds the names of the key that a text starts with to {@code path}, and returns the rest. */
    public static String split(String text, List<String> path) {
        Matcher name = NAME.matcher(text);
        int at = -1;
        do {
            name.region(at + 1, text.length()).lookingAt();
            path.add(
                    name.group(1) != null
                            ? name.group(1).replace("\"\"", "\"")
                            : name.group(2) != null
                                    ? name.group(2).replace("''", "'")
                                    : name.group().strip());
            at = name.end();
        } while (text.startsWith(".", at));
        return text.substring(at);
    }

    public static Change of(String key, Setting value) {
        List<String> path = new ArrayList<>();
        split(key, path);
        return new Change(path, value);
    }

    /** A change that the tool itself spells; {@code value} is YAML. */
    public static Change of(String value, String... path) {
        return new Change(List.of(path), Yaml.value(value, "--set"));
    }

    /** A path as {@link #split} reads it. */
    public static String key(List<String> path) {
        return path.stream()
                .map(name -> name.matches("(?s)[\"'].*|.*\\..*|.+=.*") ? '"' + name.replace("\"", "\"\"") + '"' : name)
                .collect(Collectors.joining("."));
    }

    public boolean changesProfile() {
        return path.get(0).equals(PROFILE);
    }

    public Setting applyTo(Setting document) {
        return document.with(changesProfile() ? path.subList(1, path.size()) : path, value);
    }

    @Override
    public String toString() {
        return key(path) + "=" + value;
    }
}
