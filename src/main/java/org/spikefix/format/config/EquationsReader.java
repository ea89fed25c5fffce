package org.spikefix.format.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.spikefix.compile.Routine;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.io.Text;
import org.spikefix.network.Population;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Passage;

/** Reads a neuron or a synapse that is given as equations. Their meaning is checked when they are lowered. */
final class EquationsReader {
    static final List<String> NEURON_KEYS = List.of(
            "equations",
            "method",
            "update",
            "threshold",
            "reset",
            "refractory",
            "refractory_ms",
            "parameters",
            "initial",
            "timed_arrays",
            "linked",
            "regular",
            "time_unit");
    static final String USUAL_WEIGHT = "w";

    private static final List<String> SYNAPSE_KEYS = List.of(
            "equations",
            "method",
            "update",
            "on_pre",
            "on_post",
            "parameters",
            "initial",
            "timed_arrays",
            "linked",
            "regular",
            "time_unit",
            "weight_name",
            "summed_into",
            "in_flight");

    private final Setting setting;
    private final double dt;
    private final int firstStep;
    private final ValuesReader values;
    private final Map<String, Definition> lines = new LinkedHashMap<>();
    private final List<Equations.Action> actions = new ArrayList<>();

    EquationsReader(Setting setting, double dt, int firstStep, ValuesReader values) {
        this.setting = setting;
        this.dt = dt;
        this.firstStep = firstStep;
        this.values = values;
        for (Definition line : Parser.definitions(passage(setting.get("equations")))) {
            if (lines.put(line.name().name(), line) != null) {
                throw line.name().span().error(line.name().name() + " is defined twice; keep one");
            }
        }
    }

    static Passage passage(Setting text) {
        return text.present() ? new Passage(text.text(), text::where) : Passage.of("", text.where());
    }

    Equations neuron() {
        refuse(Definition.Flag.EVENT_DRIVEN, Definition.Flag.SUMMED);
        action("update", Equations.Trigger.UPDATE, setting.get("update"), true);
        action("threshold", Equations.Trigger.THRESHOLD, setting.get("threshold"), true);
        action("reset", Equations.Trigger.RESET, setting.get("reset"), false);
        Setting time = setting.get("refractory_ms");
        if (time.present() && setting.get("refractory").present()) {
            throw time.error("stands beside refractory; keep one of the two");
        }
        Passage refractory = time.present()
                ? Passage.of(time.steps(dt, 0) + " * dt", time.where())
                : passage(setting.get("refractory"));
        for (String key : List.of("reset", "refractory", "refractory_ms")) {
            if (setting.get(key).present() && !setting.get("threshold").present()) {
                throw setting.get(key).error("needs a threshold, such as 'threshold: v > -50'");
            }
        }
        return model(
                refractory,
                "",
                refractory.isEmpty() ? List.of() : List.of(Equations.NOT_REFRACTORY, Equations.LAST_SPIKE),
                Equations.InFlight.NONE);
    }

    /** Whether a synapse's equations speak of its weight. */
    static boolean usesWeight(Setting synapse) {
        Pattern name =
                Pattern.compile("\\b" + Pattern.quote(synapse.get("weight_name").text(USUAL_WEIGHT)) + "\\b");
        return Stream.of("equations", "update", "on_pre", "on_post", "regular")
                .anyMatch(key -> name.matcher(synapse.get(key).toString()).find());
    }

    Equations synapse(Connections connections, Population from, Population to) {
        setting.allow(SYNAPSE_KEYS);
        refuse(Definition.Flag.UNLESS_REFRACTORY);
        List<String> sums = lines.values().stream()
                .filter(line -> line.kind() == Definition.Kind.SUMMED)
                .map(line -> line.name().name())
                .toList();
        setting.get("summed_into").allow(sums);
        for (String sum : sums) {
            actions.add(over(
                    new Equations.Action(sum, Equations.Trigger.SUMMED, Passage.EMPTY),
                    setting.get("summed_into").get(sum),
                    (sum.endsWith("_pre") ? from : to).size()));
        }
        action(
                "update",
                Equations.Trigger.SYNAPSE_UPDATE,
                setting.get("update"),
                lines.values().stream().anyMatch(EquationsReader::isClockDriven));
        for (Equations.Trigger trigger : List.of(Equations.Trigger.ON_PRE, Equations.Trigger.ON_POST)) {
            String key = trigger.name().toLowerCase(Locale.ROOT);
            Setting code = setting.get(key);
            for (String name : code.isMap() ? code.keys() : List.of(key)) {
                action(name, trigger, code.isMap() ? code.get(name) : code, false);
            }
        }
        boolean timed = lines.values().stream().anyMatch(line -> line.has(Definition.Flag.EVENT_DRIVEN))
                || actions.stream().anyMatch(action -> action.code().text().contains("lastupdate"));
        Equations model = model(
                        Passage.EMPTY,
                        setting.get("weight_name").text(USUAL_WEIGHT),
                        timed ? List.of(Equations.LAST_UPDATE) : List.of(),
                        inFlight(connections.order().length))
                .inOrder(connections.order());
        if (model.actions().isEmpty()) {
            throw setting.error("does nothing; give on_pre, such as 'v_post += w', or a summed variable");
        }
        return model;
    }

    private static boolean isClockDriven(Definition line) {
        return line.kind() == Definition.Kind.DERIVATIVE && !line.has(Definition.Flag.EVENT_DRIVEN);
    }

    private void refuse(Definition.Flag... flags) {
        for (Definition line : lines.values()) {
            Arrays.stream(flags).filter(line::has).findFirst().ifPresent(flag -> {
                throw line.name()
                        .span()
                        .error("its flag is for " + (flag == Definition.Flag.UNLESS_REFRACTORY ? "neurons" : "synapses")
                                + " only; remove it");
            });
        }
    }

    private void action(String name, Equations.Trigger trigger, Setting code, boolean always) {
        if (code.present() || always) {
            add(new Equations.Action(name, trigger, passage(code)), code);
        }
    }

    private void add(Equations.Action action, Setting where) {
        if (!action.name().matches("[\\w-]{1,64}")
                || action.name().equals(Routine.AT_SPIKE)
                || actions.stream().anyMatch(other -> other.name().equals(action.name()))) {
            throw where.error("needs another name: letters, digits, _ and -, which no other part of this model has");
        }
        actions.add(action);
    }

    private static Equations.Action over(Equations.Action action, Setting range, int size) {
        if (!range.present()) {
            return action;
        }
        range.interval();
        return action.over(
                range.list().get(0).integer(0, size - 1), range.list().get(1).integer(0, size - 1) + 1);
    }

    private Equations model(Passage refractory, String weight, List<String> own, Equations.InFlight inFlight) {
        if (setting.get("update").present() && lines.values().stream().anyMatch(EquationsReader::isClockDriven)) {
            throw setting.get("update")
                    .error(
                            "stands in for differential equations, but there are some; keep one of the two, or use 'regular'");
        }
        for (String name : setting.get("regular").keys()) {
            Setting regular = setting.get("regular").get(name).allow("code", "every_ms", "when", "neurons");
            Equations.Trigger when =
                    regular.get("when").oneOf(List.of("start", "end"), "start").equals("start")
                            ? Equations.Trigger.START
                            : Equations.Trigger.END;
            regular.get("code").text();
            regular.get("every_ms").positive(dt);
            add(
                    over(
                            new Equations.Action(
                                    name,
                                    when,
                                    passage(regular.get("code")),
                                    when.place,
                                    Math.max(1, regular.get("every_ms").steps(dt, dt)),
                                    0,
                                    Integer.MAX_VALUE),
                            regular.get("neurons"),
                            values.size()),
                    regular);
        }
        Map<String, Values> parameters = new LinkedHashMap<>();
        for (String name : setting.get("parameters").keys()) {
            checkFree(setting.get("parameters").get(name), name, weight, Definition.Kind.DECLARATION);
            parameters.put(name, values.any(setting.get("parameters"), name));
        }
        Map<String, Equations.Link> links = new LinkedHashMap<>();
        for (String name : setting.get("linked").keys()) {
            Setting link = setting.get("linked").get(name).allow("of", "variable", "neurons");
            checkFree(link, name, weight, Definition.Kind.DECLARATION);
            int[] given = wholeNumbers(link.get("neurons"), Integer.MAX_VALUE);
            links.put(
                    name,
                    new Equations.Link(
                            link.get("of").text(), link.get("variable").text(name), given));
        }
        Map<String, Values> variables =
                variables(weight, name -> parameters.containsKey(name) || links.containsKey(name), own);
        return new Equations(
                passage(setting.get("equations")),
                setting.get("method").choice(Equations.Method.EULER),
                new Equations.Clock(
                        setting.get("time_unit").oneOf(List.of("ms", "s"), "ms").equals("s"), firstStep),
                variables,
                parameters,
                arrays(),
                links,
                refractory,
                List.copyOf(actions),
                weight,
                inFlight);
    }

    private Map<String, Values> variables(String weight, Predicate<String> given, List<String> own) {
        Setting initial = setting.get("initial");
        Set<String> names = new LinkedHashSet<>();
        lines.forEach((name, line) -> {
            boolean state = line.kind() == Definition.Kind.DERIVATIVE || line.kind() == Definition.Kind.DECLARATION;
            if (isReserved(name, weight) || (!state && name.equals(weight))) {
                throw line.name()
                        .span()
                        .error(Text.quote(name) + " has a meaning of its own here; choose another name");
            } else if (line.has(Definition.Flag.CONSTANT) && !given.test(name) && !name.equals(weight)) {
                throw line.name().span().error(name + " is a constant without a value; give one under 'parameters'");
            } else if (state && !given.test(name) && !name.equals(weight)) {
                names.add(name);
            }
        });
        for (String name :
                initial.keys().stream().filter(key -> !own.contains(key)).toList()) {
            checkFree(initial.get(name), name, weight, Definition.Kind.DECLARATION, Definition.Kind.DERIVATIVE);
            Pattern word = Pattern.compile("(?<![\\p{L}\\d_])" + Pattern.quote(name) + "(?![\\p{L}\\d_])");
            if (given.test(name)) {
                throw initial.get(name).error("is a parameter or linked too; keep one of the two");
            } else if (!names.contains(name)
                    && Stream.of(
                                    "equations",
                                    "update",
                                    "threshold",
                                    "reset",
                                    "refractory",
                                    "on_pre",
                                    "on_post",
                                    "regular")
                            .noneMatch(key ->
                                    word.matcher(setting.get(key).toString()).find())) {
                throw initial.get(name)
                        .error("the model has no such variable; declare it as '" + name + " : 1', or "
                                + Text.suggest(name, names));
            }
            names.add(name);
        }
        if (names.size() > Equations.MOST_VARIABLES) {
            throw setting.error("has more than the limit of " + Equations.MOST_VARIABLES + " variables");
        }
        Map<String, Values> variables = new LinkedHashMap<>();
        names.forEach(name -> variables.put(name, values.any(initial, name, 0)));
        for (String name : own) {
            Values start = values.any(initial, name, Objects.requireNonNull(Equations.OWN.get(name)));
            if (Arrays.stream(start.toArray())
                    .anyMatch(x -> x % 1 != 0
                            || (name.equals(Equations.NOT_REFRACTORY) ? x < 0 || x > 1 : Math.abs(x) > 1 << 30))) {
                throw initial.get(name)
                        .error(
                                name.equals(Equations.NOT_REFRACTORY)
                                        ? "must be 0 or 1"
                                        : "must be a whole number of steps, at most 2^30");
            }
            variables.put(name, start);
        }
        return variables;
    }

    private static boolean isReserved(String name, String weight) {
        return List.of("t", "dt", "lastspike", "lastupdate", "xi").contains(name)
                || Equations.OWN.containsKey(name)
                || (!weight.isEmpty() && !weight.equals(name) && name.equals(VariableKey.WEIGHT.name()));
    }

    private void checkFree(Setting where, String name, String weight, Definition.Kind... allowed) {
        Definition line = lines.get(name);
        if (!name.matches("[\\p{L}_][\\p{L}\\d_]{0,99}")) {
            throw where.error("is no name that an equation can use; take letters, digits and _");
        } else if (name.equals(weight)) {
            throw where.error("is the synapse's weight; give it as the projection's 'weight'");
        } else if (isReserved(name, weight)) {
            throw where.error("has a meaning of its own in equations; choose another name");
        } else if (line != null && !List.of(allowed).contains(line.kind())) {
            throw where.error("an equation defines it too"
                    + (line.kind() == Definition.Kind.DERIVATIVE
                            ? "; a starting value goes under 'initial'"
                            : "; keep one of the two"));
        }
    }

    private Map<String, Equations.TimedArray> arrays() {
        Map<String, Equations.TimedArray> arrays = new LinkedHashMap<>();
        for (String name : setting.get("timed_arrays").keys()) {
            Setting array = setting.get("timed_arrays").get(name).allow("values", "every_ms");
            Setting given = array.get("values");
            Tensor table = given.isMap()
                    ? ValuesReader.tensor(given.allow("file").get("file"))
                    : given.isMatrix()
                            ? ListReader.inlineMatrix(given)
                            : new Tensor(List.of(given.numbers().length), given.numbers());
            if (table.data().length == 0 || table.shape().size() > 2) {
                throw given.error("must hold a number for each time, or a row of numbers");
            }
            arrays.put(
                    name,
                    new Equations.TimedArray(
                            Values.of(table.data()),
                            table.shape().size() == 2 ? table.shape().get(1) : 1,
                            array.get("every_ms").positive()));
        }
        return arrays;
    }

    private Equations.InFlight inFlight(int count) {
        Setting spikes = setting.get("in_flight").allow("synapse", "step");
        int[] synapses = wholeNumbers(spikes.get("synapse"), count);
        int[] steps = wholeNumbers(spikes.get("step"), Wiring.MAX_DELAY_STEPS + 1);
        if (synapses.length != steps.length) {
            throw spikes.error("needs as many steps as synapses");
        }
        return new Equations.InFlight(synapses, steps);
    }

    private static int[] wholeNumbers(Setting list, int bound) {
        return list.present() ? ListReader.indices(list, bound) : new int[0];
    }
}
