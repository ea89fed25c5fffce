package org.spikefix.format.config;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.Values;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Passage;

/** The inverse of {@link EquationsReader}. */
final class EquationsWriter {
    private EquationsWriter() {}

    static void write(Equations model, double dt, Section out) {
        out.put("time_unit", model.clock().seconds() ? "s" : null)
                .put("equations", text(model.equations()))
                .put("method", model.method(), Equations.Method.EULER);
        Map<String, Map<String, Object>> groups = new LinkedHashMap<>();
        for (Equations.Action action : model.actions()) {
            String key = action.trigger().name().toLowerCase(Locale.ROOT);
            List<Integer> range = action.to() == Integer.MAX_VALUE ? null : List.of(action.from(), action.to() - 1);
            if (action.trigger().isRegular()) {
                Section regular = new Section(Path.of(""))
                        .put("code", action.code().text().strip())
                        .put("every_ms", Section.ms(action.everySteps(), dt), dt)
                        .put("when", key, "start")
                        .put("neurons", range);
                groups.computeIfAbsent("regular", unused -> new LinkedHashMap<>())
                        .put(action.name(), regular.tree());
            } else if (action.trigger() == Equations.Trigger.SUMMED) {
                if (range != null) {
                    groups.computeIfAbsent("summed_into", unused -> new LinkedHashMap<>())
                            .put(action.name(), range);
                }
            } else if (key.startsWith("on_")
                    && model.actions().stream()
                            .anyMatch(other -> other.trigger() == action.trigger()
                                    && !other.name().equals(key))) {
                groups.computeIfAbsent(key, unused -> new LinkedHashMap<>())
                        .put(action.name(), action.code().text().strip());
            } else {
                out.put(
                        action.name(),
                        key.startsWith("on_") ? action.code().text().strip() : text(action.code()));
            }
        }
        out.put("refractory", text(model.refractory()));
        groups.forEach(out::put);
        if (!model.weight().isEmpty()) {
            out.put("weight_name", model.weight(), EquationsReader.USUAL_WEIGHT);
        }
        values(out, "parameters", model.parameters());
        values(out, "initial", model.variables());
        if (!model.arrays().isEmpty()) {
            Section all = out.child("timed_arrays", false);
            model.arrays().forEach((name, array) -> all.child(name, true)
                    .array(
                            "values",
                            array.columns() == 1
                                    ? List.of(array.values().size())
                                    : List.of(array.values().size() / array.columns(), array.columns()),
                            array.values()::at)
                    .put("every_ms", array.everyMs()));
        }
        if (!model.links().isEmpty()) {
            Section all = out.child("linked", false);
            model.links().forEach((name, link) -> {
                Section one = all.child(name, true).put("of", link.owner()).put("variable", link.variable(), name);
                if (link.indices().length > 0) {
                    one.array("neurons", link.indices());
                }
            });
        }
        if (model.inFlight().steps().length > 0) {
            out.child("in_flight", true)
                    .array("synapse", model.inFlight().synapses())
                    .array("step", model.inFlight().steps());
        }
    }

    private static void values(Section out, String key, Map<String, Values> all) {
        Section section = out.child(key, false);
        all.forEach((name, values) -> {
            if (values.size() > 1 || !Double.valueOf(values.at(0)).equals(Equations.OWN.get(name))) {
                section.put(name, values);
            }
        });
        out.tree().remove(key, Map.of());
    }

    private static @Nullable String text(Passage passage) {
        return passage.isEmpty() ? null : passage.text().strip();
    }
}
