package org.spikefix.format.config;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Digest;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.io.Npy;
import org.spikefix.io.Shipped;
import org.spikefix.network.Hints;
import org.spikefix.network.Values;

/** A mapping of a config in the making. What has its default is left out, and long arrays go to files beside the config. */
final class Section {
    private static final int MOST_INLINE = 12;
    private static final int LONGEST_NAME = 100;

    private final Map<String, Object> keys = new LinkedHashMap<>();
    private final Path config;
    private final String path;
    private final Set<String> taken;

    Section(Path config) {
        this(config, Shipped.stem(String.valueOf(config.getFileName())), new HashSet<>());
    }

    private Section(Path config, String path, Set<String> taken) {
        this.config = config;
        this.path = path;
        this.taken = taken;
    }

    Map<String, Object> tree() {
        return keys;
    }

    /** A section below this one; with {@code named}, its key becomes part of the names of its files. */
    Section child(String key, boolean named) {
        Section child = new Section(config, named ? path + "." + key.replaceAll("[^\\w.-]+", "_") : path, taken);
        keys.put(key, child.keys);
        return child;
    }

    /** Leaves out what is null or not finite. */
    Section put(String key, @Nullable Object value) {
        if (value instanceof Values values) {
            return values.size() == 1 ? put(key, values.at(0)) : array(key, List.of(values.size()), values::at);
        } else if (value != null && !(value instanceof Double number && !Double.isFinite(number))) {
            keys.put(key, value);
        }
        return this;
    }

    Section put(String key, Object value, Object usual) {
        return Digest.of(value instanceof Number n ? Values.of(n.doubleValue()) : value)
                        .equals(Digest.of(usual instanceof Number n ? Values.of(n.doubleValue()) : usual))
                ? this
                : put(key, value);
    }

    Section array(String key, int[] numbers) {
        return array(key, List.of(numbers.length), i -> numbers[i]);
    }

    Section array(String key, List<Integer> shape, IntToDoubleFunction numbers) {
        if (shape.size() == 1 && shape.get(0) <= MOST_INLINE) {
            return put(
                    key, IntStream.range(0, shape.get(0)).mapToDouble(numbers).toArray());
        }
        return put(key, Map.of("file", file(key + ".npy", file -> Npy.write(file, shape, numbers))));
    }

    /** Writes a file beside the config, and returns its name. No two differ only in case. */
    String file(String ending, Consumer<Path> writer) {
        String stem = path.substring(0, Math.min(path.length(), LONGEST_NAME));
        String name = stem + "." + ending;
        for (int n = 2; !taken.add(name.toLowerCase(Locale.ROOT)); n++) {
            name = stem + "-" + n + "." + ending;
        }
        writer.accept(config.resolveSibling(name));
        return name;
    }

    Section hints(Hints hints) {
        if (!hints.ranges().isEmpty()) {
            put("range", hints.ranges());
        }
        if (!hints.fallbacks().isEmpty()) {
            put("fallback_range", hints.fallbacks());
        }
        if (!hints.precisions().isEmpty()) {
            Section all = child("precision", false);
            hints.precisions().forEach((quantity, wish) -> all.child(Names.of(quantity), false)
                    .put("bits", wish.bits())
                    .put("fraction_bits", wish.fraction())
                    .put("rounding", wish.rounding())
                    .put("overflow", wish.overflow()));
        }
        return put("unit", hints.unit());
    }

    /** Steps as a time, without the last digits that the product would bring. */
    static double ms(int steps, double dtMs) {
        return java.math.BigDecimal.valueOf(steps)
                .multiply(new java.math.BigDecimal(Json.number(dtMs)))
                .doubleValue();
    }
}
