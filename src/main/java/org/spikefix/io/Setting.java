package org.spikefix.io;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A value in a YAML document, or its absence. It knows where it stands, so every complaint names file, line and key. */
public final class Setting implements Digest.Part {
    /** Possessive, or a long run of digits would take quadratic time to refuse. */
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

    private final String key;
    private final Raw raw;

    /**
     * A value with its origin.
     *
     * @param content a String, a List or Map of Raw, a long list of numbers as an array, or null for none
     * @param folder what file names in it are relative to
     * @param places gives file, line and column for a place in a text
     */
    record Raw(@Nullable Object content, String origin, Path folder, @Nullable IntFunction<String> places) {
        Raw(@Nullable Object content, String origin, Path folder) {
            this(content, origin, folder, null);
        }
    }

    Setting(String key, Raw raw) {
        this.key = key;
        this.raw = raw;
    }

    public boolean present() {
        return raw.content() != null;
    }

    public boolean isMap() {
        return raw.content() instanceof Map;
    }

    public boolean isList() {
        return raw.content() instanceof List || raw.content() instanceof double[];
    }

    /** File, line and key. */
    public String where() {
        return key.isEmpty() ? raw.origin() : raw.origin() + ": " + key;
    }

    /** File, line, column and key, for a place in its text. */
    public String where(int offset) {
        return raw.places() == null
                ? where() + ", character " + (offset + 1)
                : raw.places().apply(offset) + ": " + key;
    }

    public BadInputException error(String message) {
        return new BadInputException(where() + ": " + message);
    }

    private BadInputException expected(String what) {
        if (!present()) {
            return error("is missing; give " + what);
        }
        String found = raw.content() instanceof String text ? Text.quote(text) : isMap() ? "a mapping" : "a list";
        String hint = raw.content() instanceof String text && what.contains("number") ? Text.numberHint(text) : "";
        return error("must be " + what + ", not " + found + hint);
    }

    @SuppressWarnings("unchecked")
    private Map<String, Raw> map() {
        if (present() && !isMap()) {
            throw expected("a mapping of keys to values");
        }
        return raw.content() == null ? Map.of() : (Map<String, Raw>) raw.content();
    }

    public Setting get(String child) {
        Raw found = map().get(child);
        return new Setting(
                key.isEmpty() ? child : key + "." + child,
                found != null ? found : new Raw(null, raw.origin(), raw.folder()));
    }

    /** The keys that have a value, in the order written. */
    public List<String> keys() {
        return map().keySet().stream().filter(child -> get(child).present()).toList();
    }

    /** Those too whose value is null. */
    public List<String> allKeys() {
        return List.copyOf(map().keySet());
    }

    /** Refuses any other key. Call it first, so that a misspelt key is named in place of the one it leaves missing. */
    public Setting allow(String... known) {
        return allow(List.of(known));
    }

    public Setting allow(List<String> known) {
        for (String child : map().keySet()) {
            if (!known.contains(child)) {
                throw get(child)
                        .error(
                                child.matches("\\d+")
                                        ? "unknown key; if it is part of a number, write decimals with a point"
                                        : "unknown key; " + Text.suggest(child, known));
            }
        }
        return this;
    }

    /** Reads the key that says which kind of thing this is, and refuses the keys that the kind does not have. */
    public String kind(String tag, Map<String, List<String>> keysByKind, @Nullable String fallback) {
        Collection<String> all = new TreeSet<>(List.of(tag));
        keysByKind.values().forEach(all::addAll);
        if (!get(tag).present()) {
            allow(List.copyOf(all)); // A misspelt tag must be named as that, not as a missing one.
        }
        Collection<String> kinds = new TreeSet<>(keysByKind.keySet());
        String kind = fallback == null ? get(tag).oneOf(kinds) : get(tag).oneOf(kinds, fallback);
        List<String> own = Objects.requireNonNull(keysByKind.get(kind));
        // Another kind's key may stand, if it was removed with null.
        all.removeIf(k -> k.equals(tag) || own.contains(k) || !map().containsKey(k) || get(k).present());
        allow(Stream.of(List.of(tag), own, all).flatMap(Collection::stream).toList());
        return kind;
    }

    @SuppressWarnings("unchecked")
    public List<Setting> list() {
        if (raw.content() instanceof double[] numbers) {
            return IntStream.range(0, numbers.length)
                    .mapToObj(i ->
                            new Setting(key + "." + i, new Raw(Json.number(numbers[i]), raw.origin(), raw.folder())))
                    .toList();
        }
        if (!(raw.content() instanceof List<?> items)) {
            throw expected("a list, such as [1, 2]");
        }
        return IntStream.range(0, items.size())
                .mapToObj(i -> new Setting(key + "." + i, ((List<Raw>) items).get(i)))
                .toList();
    }

    /** A list of two numbers. */
    public double[] pair() {
        if (!isList() || list().size() != 2) {
            throw present() && isList() ? error("must hold two numbers, not " + list().size()) : expected("[a, b]");
        }
        return numbers();
    }

    /** A list of two numbers, the smaller first. */
    public double[] interval() {
        double[] ends = pair();
        if (ends[0] > ends[1]) {
            throw error("must name the lower end first");
        }
        return ends;
    }

    /** Whether it is a list of lists. */
    public boolean isMatrix() {
        return raw.content() instanceof List
                && !list().isEmpty()
                && list().get(0).isList();
    }

    public double[] numbers() {
        return raw.content() instanceof double[] numbers
                ? numbers.clone()
                : list().stream().mapToDouble(Setting::number).toArray();
    }

    public String text() {
        if (raw.content() instanceof String text) {
            return text;
        }
        throw expected("a word or text");
    }

    public String text(String fallback) {
        return present() ? text() : fallback;
    }

    public Path file() {
        try {
            Path file = raw.folder().resolve(text());
            // Reading composes accents, which a file that came from a Mac may not have done to its name.
            Path apart = raw.folder().resolve(Normalizer.normalize(text(), Normalizer.Form.NFD));
            return !apart.equals(file) && !Files.exists(file) && Files.exists(apart) ? apart : file;
        } catch (InvalidPathException e) {
            throw error(Text.reason(e));
        }
    }

    /** A file that is there; if it is not, the message names the key that asked for it. */
    public Path existingFile() {
        if (!Files.exists(file())) {
            throw error("there is no file " + file() + "; a name in a config is relative to the config's folder");
        }
        return file();
    }

    public String oneOf(Collection<String> choices) {
        if (!(raw.content() instanceof String text)) {
            throw expected("one of: " + String.join(", ", choices));
        }
        if (!choices.contains(text)) {
            throw error(Text.quote(text) + " is not known; " + Text.suggest(text, choices));
        }
        return text;
    }

    public String oneOf(Collection<String> choices, String fallback) {
        return present() ? oneOf(choices) : fallback;
    }

    public <E extends Enum<E>> E choice(Class<E> type) {
        List<String> names =
                Arrays.stream(type.getEnumConstants()).map(Names::of).toList();
        return type.getEnumConstants()[names.indexOf(oneOf(names))];
    }

    public <E extends Enum<E>> E choice(E fallback) {
        return present() ? choice(fallback.getDeclaringClass()) : fallback;
    }

    public boolean flag(boolean fallback) {
        if (raw.content() instanceof String text && text.matches("(?i)true|false")) {
            return Boolean.parseBoolean(text);
        } else if (present()) {
            throw expected("true or false");
        }
        return fallback;
    }

    static boolean isNumber(String text) {
        return NUMBER.matcher(text).matches();
    }

    public double number() {
        return number("a number", x -> true);
    }

    private double number(String what, DoublePredicate valid) {
        if (raw.content() instanceof String text && isNumber(text)) {
            double number = Double.parseDouble(text);
            if (Double.isFinite(number) && valid.test(number)) {
                return number;
            }
        }
        throw expected(what);
    }

    public double number(double fallback) {
        return present() ? number() : fallback;
    }

    public double positive() {
        return number("a number above 0", x -> x > 0);
    }

    public double positive(double fallback) {
        return present() ? positive() : fallback;
    }

    public double between(double low, double high, double fallback) {
        String what = "a number "
                + (Double.isInfinite(high)
                        ? "of at least " + Names.of(low)
                        : "from " + Names.of(low) + " to " + Names.of(high));
        return present() ? number(what, x -> x >= low && x <= high) : fallback;
    }

    public double nonNegative(double fallback) {
        return between(0, Double.POSITIVE_INFINITY, fallback);
    }

    public int integer(int low, int high) {
        return (int) number("a whole number from " + low + " to " + high, x -> x >= low && x <= high && x % 1 == 0);
    }

    public int integer(int low, int high, int fallback) {
        return present() ? integer(low, high) : fallback;
    }

    /** A time in ms, as a whole number of steps. */
    public int steps(double dtMs, double fallbackMs) {
        return present() ? toSteps(nonNegative(0), dtMs) : (int) Math.min(1e9, Math.round(fallbackMs / dtMs));
    }

    /** A time that this setting gave, as a whole number of steps. */
    public int toSteps(double ms, double dtMs) {
        return toSteps(ms, dtMs, this::error);
    }

    static int toSteps(double ms, double dtMs, Function<String, BadInputException> error) {
        double steps = ms / dtMs;
        if (ms < 0 || steps > 1e9) {
            throw error.apply(Names.of(ms) + " ms must lie between 0 and a billion steps");
        }
        // The wider margin is that of a time that was saved from float32.
        if (Math.abs(steps - Math.rint(steps)) > Math.max(1e-6, Math.min(steps, 10_000) * Math.ulp(1f))) {
            throw error.apply(Names.of(ms) + " ms is not a whole number of steps of " + Names.of(dtMs) + " ms; use "
                    + Names.of(Math.floor(steps) * dtMs) + " or " + Names.of(Math.ceil(steps) * dtMs));
        }
        return (int) Math.rint(steps);
    }

    /** A copy with the value at a path replaced. Missing mappings on the way are made; list items go by number. */
    public Setting with(List<String> path, Setting value) {
        if (path.isEmpty()) {
            return new Setting(key, value.raw);
        }
        String head = path.get(0);
        List<String> rest = path.subList(1, path.size());
        if (isList()) {
            List<Setting> items = new ArrayList<>(list());
            if (!head.matches("\\d{1,9}") || Integer.parseInt(head) >= items.size()) {
                throw value.error(key + " is a list; name an item from 0 to " + (items.size() - 1));
            }
            items.set(Integer.parseInt(head), items.get(Integer.parseInt(head)).with(rest, value));
            return holding(items.stream().map(item -> item.raw).toList(), raw);
        }
        if (present() && !isMap()) {
            throw value.error(key + " is a single value, with no key '" + head + "' inside");
        }
        Map<String, Raw> children = new LinkedHashMap<>(map());
        // A shell drops the quotes around a name with a dot, so such a name is found without them too.
        for (int parts = path.size(); parts > 1 && !children.containsKey(head); parts--) {
            String joined = String.join(".", path.subList(0, parts));
            if (children.containsKey(joined)) {
                head = joined;
                rest = path.subList(parts, path.size());
            }
        }

        children.put(head, get(head).with(rest, value).raw);
        return !present() && !value.present() ? this : holding(children, present() ? raw : value.raw);
    }

    private Setting holding(Object content, Raw place) {
        return new Setting(key, new Raw(content, place.origin(), place.folder()));
    }

    /** As maps, lists and texts, with a {@link Path} for each file that a key called {@code file}, {@code samples} or {@code labels} names. */
    @Override
    public Object content() {
        if (isMap()) {
            Map<String, Object> tree = new LinkedHashMap<>();
            keys().forEach(child -> tree.put(child, get(child).content()));
            return tree;
        } else if (raw.content() instanceof List) {
            return list().stream().map(Setting::content).toList();
        }
        return !present() ? Map.of() : namesFile() ? file() : Objects.requireNonNull(raw.content());
    }

    private boolean namesFile() {
        return raw.content() instanceof String && key.matches("(?s).*\\.(file|samples|labels)");
    }

    /** The content alone, in YAML's flow style: equal for equal settings, however they were laid out. */
    @Override
    public String toString() {
        if (isMap()) {
            return keys().stream().map(k -> k + ": " + get(k)).collect(Collectors.joining(", ", "{", "}"));
        }
        if (raw.content() instanceof double[] numbers) {
            return numbers.length + " numbers with hash " + Arrays.hashCode(numbers);
        }
        return isList() ? list().toString() : String.valueOf(raw.content());
    }

    /** Every file that is named below this one. */
    public Stream<Path> files() {
        if (isMap() || raw.content() instanceof List) {
            return (isMap() ? keys().stream().map(this::get) : list().stream()).flatMap(Setting::files);
        }
        return namesFile() ? Stream.of(file()) : Stream.empty();
    }
}
