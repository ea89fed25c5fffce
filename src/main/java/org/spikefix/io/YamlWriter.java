package org.spikefix.io;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes a tree of maps, lists and single values as YAML. What fits on a line stands on one. */
public final class YamlWriter {
    private static final int LINE = 110;
    private static final Pattern PLAIN = Pattern.compile("(?!(?i:null)$)(\\w|-\\d)([\\w.+ -]*[\\w.])?");

    /** What a literal block gives back unchanged. */
    private static final Pattern LINES = Pattern.compile("(?![\\s\\S]*?(\\n +\\n|\\s\\z|\\n```))[!-~][\\n -~\\p{L}]*+");

    private YamlWriter() {}

    public static String of(Map<?, ?> tree) {
        return block(tree, "");
    }

    private static String block(Map<?, ?> tree, String indent) {
        StringBuilder text = new StringBuilder();
        tree.forEach((key, value) -> {
            String head = indent + flow(key) + ":";
            String line = head + " " + flow(value);
            if (value instanceof String lines && LINES.matcher(lines).matches() && lines.contains("\n")) {
                text.append(head)
                        .append(" |-\n")
                        .append(lines.indent(indent.length() + 2).replaceAll("(?m)^ +$", ""));
                return;
            } else if (value instanceof List<?> items
                    && line.length() > LINE
                    && items.stream().allMatch(String.class::isInstance)) {
                text.append(head).append('\n');
                items.forEach(item ->
                        text.append(indent).append("  - ").append(flow(item)).append('\n'));
                return;
            }
            text.append(
                    value instanceof Map<?, ?> inner
                                    && !inner.isEmpty()
                                    && (indent.isEmpty() || line.length() > LINE || line.contains("\\U0000000A"))
                            ? head + "\n" + block(inner, indent + "  ")
                            : line + "\n");
        });
        return text.toString();
    }

    private static String flow(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(entry -> flow(entry.getKey()) + ": " + flow(entry.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        } else if (value instanceof List<?> items) {
            return items.stream().map(YamlWriter::flow).collect(Collectors.joining(", ", "[", "]"));
        } else if (value instanceof double[] numbers) {
            return flow(Arrays.stream(numbers).boxed().toList());
        }
        String text = value instanceof Number number
                ? Json.number(number.doubleValue())
                : value instanceof Enum<?> constant ? Names.of(constant) : value.toString();
        if (PLAIN.matcher(text).matches()) {
            return text;
        }
        return text.codePoints()
                .mapToObj(c -> c == '"' || c == '\\'
                        ? "\\" + (char) c
                        : Character.isLetterOrDigit(c) || (c >= ' ' && c <= '~')
                                ? Character.toString(c)
                                : String.format(Locale.ROOT, "\\U%08X", c))
                .collect(Collectors.joining("", "\"", "\""));
    }
}
