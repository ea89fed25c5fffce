package org.spikefix.experiment;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.spikefix.io.Digest;
import org.spikefix.io.Setting;
import org.spikefix.io.Yaml;
import org.spikefix.network.Network;

/**
 * A protocol as a config states it, which is read anew against each rewritten network.
 *
 * @param arrays the files that it has read, so that none is read twice
 */
public record Procedure(
        Setting keys, BiFunction<Setting, ProtocolContext, Protocol> reader, Map<List<Object>, Object> arrays)
        implements Digest.Part {
    public Procedure(Setting keys, BiFunction<Setting, ProtocolContext, Protocol> reader) {
        this(keys, reader, new ConcurrentHashMap<>());
    }

    Protocol on(Network network, Map<String, Input> inputs) {
        return reader.apply(keys, new ProtocolContext(network, inputs, arrays));
    }

    public Procedure with(String key, Setting value) {
        return new Procedure(keys.with(List.of(key), value), reader, arrays);
    }

    /** Takes a name off its lists of the inputs that are on. */
    Procedure withoutInput(String name) {
        Setting changed = withoutInput(keys, name);
        for (int k = 0;
                keys.get("phases").isList() && k < keys.get("phases").list().size();
                k++) {
            changed = changed.with(
                    List.of("phases", "" + k),
                    withoutInput(keys.get("phases").list().get(k), name));
        }
        return new Procedure(changed, reader, arrays);
    }

    private static Setting withoutInput(Setting phase, String name) {
        Setting inputs = phase.get("inputs");
        return !inputs.isList()
                ? phase
                : phase.with(
                        List.of("inputs"),
                        Yaml.of(
                                inputs.list().stream()
                                        .map(Setting::text)
                                        .filter(input -> !input.equals(name))
                                        .toList(),
                                inputs.where()));
    }

    @Override
    public Object content() {
        // A data set takes seconds to hash, and tuning asks for each of its candidates.
        return arrays.computeIfAbsent(List.of(keys), same -> Digest.of(keys));
    }
}
