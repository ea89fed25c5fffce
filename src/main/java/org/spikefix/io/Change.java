package org.spikefix.io;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One {@code --set}: a new value for the key at a path. A path that starts with "profile" changes the profile. */
public record Change(List<String> path, Setting value) {
    private static final String PROFILE = "profile";

    /** Reads {@code a.b.c=value}, which came with the given flag. */
    public static Change parse(String flag, String assignment) {
        if (assignment.indexOf('\uFFFD') >= 0) {
            // Java puts this mark for each byte of an argument that the locale cannot decode.
            throw new BadInputException(flag + " " + Text.quote(assignment)
                    + ": holds letters that this locale does not have; set LC_ALL=C.UTF-8");
        }
        // A name may itself start with "=", so the sign that counts never follows a dot.
        Matcher parts = Pattern.compile("(.*?[^.])=(.*)", Pattern.DOTALL).matcher(Text.composed(assignment));
        if (!parts.matches()) {
            throw new BadInputException(
                    flag + " " + Text.quote(assignment) + ": must be KEY=VALUE, such as protocol.trials=10");
        }
        return of(parts.group(1).strip(), Yaml.value(parts.group(2), flag));
    }

    public static Change of(String dottedKey, Setting value) {
        return new Change(List.of(dottedKey.split("\\.", -1)), value);
    }

    /** A change that the tool itself makes; {@code value} is YAML. */
    public static Change of(String value, String... path) {
        return new Change(List.of(path), Yaml.value(value, "--set"));
    }

    public boolean changesProfile() {
        return path.get(0).equals(PROFILE);
    }

    public Setting applyTo(Setting document) {
        return document.with(changesProfile() ? path.subList(1, path.size()) : path, value);
    }

    @Override
    public String toString() {
        return String.join(".", path) + "=" + value;
    }
}
