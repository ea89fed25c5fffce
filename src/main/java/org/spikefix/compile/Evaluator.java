package org.spikefix.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Expression;

/** Gives meaning to the names in one routine, and keeps what its statements have assigned so far. */
final class Evaluator {
    private static final int DEEPEST = 400;
    private static final int MOST_VISITS = 300_000;
    /** Keeps the time of a spike that never happened within reach of 32 bits. */
    private static final double LONG_AGO = -0x1p24;

    private static final Map<String, Double> NUMBERS =
            Map.of("pi", Math.PI, "e", Math.E, "inf", Double.POSITIVE_INFINITY, "True", 1.0, "False", 0.0);

    final Dataflow flow;
    final Calls calls;
    final Scope own;
    final Equations model;
    final double dt;
    /** The variables that the routine reads. */
    final Set<List<String>> loaded = new HashSet<>();
    /** Its own helper values, and the stand-ins for variables within a stage of a method. */
    final Map<String, Affine> locals = new HashMap<>();

    final Set<String> mentioned = new HashSet<>();
    /** Where the present term stands, such as {@code dv/dt}. */
    String context = "";

    private final List<Scope> ends;
    private final Equations.Trigger trigger;
    private final Map<Dataflow.Place, Affine> written = new LinkedHashMap<>();
    private final Map<String, Affine> subexpressions = new HashMap<>();
    private final Set<String> open = new HashSet<>();
    private int depth;
    private int visits;

    /** @param ends a synapse's sender and target; empty for a neuron */
    Evaluator(Scope own, List<Scope> ends, Equations.Trigger trigger, double dtMs) {
        this.own = own;
        this.ends = ends;
        this.trigger = trigger;
        model = Objects.requireNonNull(own.model);
        dt = model.clock().time(dtMs);
        flow = new Dataflow(own.owner);
        calls = new Calls(flow);
    }

    /** A name, in the scope that has it. */
    record Found(Scope scope, String name) {}

    /** In a synapse, a name is its own or else its target's, unless it ends in {@code _pre} or {@code _post}. */
    Found find(Scope scope, String name) {
        if (scope != own || ends.isEmpty() || own.names().contains(name)) {
            return new Found(scope, name);
        } else if (name.endsWith("_pre") || name.endsWith("_post")) {
            return new Found(ends.get(name.endsWith("_pre") ? 0 : 1), name.substring(0, name.lastIndexOf('_')));
        }
        Scope target = ends.get(1);
        return target.names().contains(name) || name.equals("lastspike") || name.equals(Equations.NOT_REFRACTORY)
                ? new Found(target, name)
                : name.equals("i") || name.equals("j")
                        ? new Found(ends.get(name.equals("i") ? 0 : 1), "i")
                        : new Found(own, name);
    }

    Affine value(Expression expression) {
        return value(expression, own);
    }

    private Affine value(Expression expression, Scope scope) {
        if (++depth > DEEPEST || ++visits > MOST_VISITS || flow.size() > 2 * Routine.MOST_OPERATIONS) {
            throw expression
                    .span()
                    .error("with its subexpressions written out, this is past the limit of " + DEEPEST + " levels or "
                            + Routine.MOST_OPERATIONS + " operations; simplify it");
        }
        Affine value;
        if (expression instanceof Expression.Literal literal) {
            value = Affine.constant(literal.value());
        } else if (expression instanceof Expression.Name name) {
            value = name(name, scope);
        } else if (expression instanceof Expression.Call call) {
            value = call(call, scope);
        } else {
            throw new Unhandled(expression);
        }
        depth--;
        return value;
    }

    private Affine call(Expression.Call call, Scope scope) {
        Map<String, Equations.TimedArray> arrays =
                Objects.requireNonNull(scope.model).arrays();
        Equations.TimedArray array = arrays.get(call.function());
        if (array == null) {
            Calls.check(call, arrays.keySet());
        }
        String words = call.span().words() + " in " + context;
        Affine fused = array != null ? null : Quotients.tabulated(call, words, this, part -> value(part, scope));
        if (fused != null) {
            return fused;
        }
        boolean before = calls.verbatim;
        calls.verbatim |= array != null || Calls.ABRUPT.contains(call.function());
        List<Affine> arguments = new ArrayList<>();
        for (Expression argument : call.arguments()) {
            arguments.add(value(argument, scope));
        }
        Affine result = array == null
                ? calls.call(call.function(), words, arguments.toArray(Affine[]::new))
                : calls.timed(
                        call,
                        array.values().toArray(),
                        array.columns(),
                        model.clock().time(array.everyMs()),
                        dt,
                        words,
                        arguments);
        calls.verbatim = before;
        if (result.terms().values().stream()
                        .flatMapToDouble(Arrays::stream)
                        .anyMatch(factor -> !Double.isFinite(factor))
                || Arrays.stream(result.offset()).anyMatch(Double::isNaN)) {
            throw call.span()
                    .error(Text.quote(call.span().words())
                            + " is not a finite number with these parameters; look for a division by zero");
        }
        return result;
    }

    private Affine name(Expression.Name use, Scope from) {
        mentioned.add(use.name());
        Affine local = from == own || use.name().equals("t") ? locals.get(use.name()) : null;
        if (local != null) {
            return local;
        }
        Found found = find(from, use.name());
        Scope scope = found.scope();
        String name = found.name();
        Dataflow.Place place = scope.variable(name);
        Values parameter = scope.model == null ? null : scope.model.parameters().get(name);
        Definition line = scope.definitions.get(name);
        if (place != null) {
            if (scope.has(name, Definition.Flag.EVENT_DRIVEN)
                    && (trigger == Equations.Trigger.SUMMED || trigger == Equations.Trigger.SYNAPSE_UPDATE)) {
                throw use.span()
                        .error(name + " is event-driven, so it is out of date between spikes; make it clock-driven");
            }
            return read(place, use.name());
        } else if (parameter != null) {
            return scope.constant(parameter.toArray()).called(use.name() + " in " + context);
        } else if (line != null && line.kind() == Definition.Kind.SUBEXPRESSION) {
            return subexpression(use, scope, line);
        }
        return builtIn(use, from, scope, name);
    }

    private Affine subexpression(Expression.Name use, Scope scope, Definition line) {
        String key = scope.access + " " + line.name().name();
        Affine value = subexpressions.get(key + calls.verbatim);
        if (value == null) {
            if (!open.add(key)) {
                throw use.span()
                        .error(use.name() + " is defined in terms of itself; for a change over time, write d"
                                + use.name() + "/dt");
            }
            String outer = context;
            context = use.name();
            boolean shared = calls.shared;
            calls.shared |= line.has(Definition.Flag.SHARED);
            value = value(line.value(), scope).called(use.name() + " in " + outer);
            calls.shared = shared;
            context = outer;
            open.remove(key);
            subexpressions.put(key + calls.verbatim, value);
        }
        return value;
    }

    private Affine builtIn(Expression.Name use, Scope from, Scope scope, String name) {
        Double number = NUMBERS.get(name);
        boolean neuron = ends.isEmpty() || scope != own;
        if (number != null || name.equals("dt") || name.equals("N")) {
            return Affine.constant(number != null ? number : name.equals("N") ? scope.size : dt);
        } else if (name.equals("t") || name.equals("t_in_timesteps")) {
            return name.equals("t") ? time(flow.step(), name) : flow.step();
        } else if (name.equals("i")) {
            return scope.indices();
        } else if (name.equals("I") && neuron && scope.model != null && scope.model.takesCurrent()) {
            return read(scope.place(VariableKey.INJECTED.name()), name);
        } else if (name.equals("lastspike") && scope.isRefractory()) {
            return time(
                    flow.apply(
                            Operation.Code.MAX,
                            Dataflow.Type.COUNT,
                            name,
                            read(scope.place(Equations.LAST_SPIKE), name),
                            Affine.constant(LONG_AGO)),
                    name);
        } else if (name.equals("lastupdate") && scope.variable(Equations.LAST_UPDATE) != null) {
            return time(read(scope.place(Equations.LAST_UPDATE), name), name);
        } else if (isNoise(name) && scope == own) {
            if (model.method() != Equations.Method.EULER
                    || (trigger != Equations.Trigger.UPDATE && trigger != Equations.Trigger.SYNAPSE_UPDATE)) {
                throw use.span()
                        .error(
                                "noise can stand only in differential equations with 'method: euler'; elsewhere use randn()");
            }
            // One name is one noise, so it is shared in all equations if it is in any.
            boolean shared = calls.shared;
            calls.shared |= own.definitions.values().stream()
                    .filter(line -> line.has(Definition.Flag.SHARED))
                    .flatMap(line -> line.value().names().stream())
                    .anyMatch(other -> other.name().equals(name));
            locals.put(name, calls.call("randn", name + " in " + context).times(1 / Math.sqrt(dt)));
            calls.shared = shared;
            return Objects.requireNonNull(locals.get(name));
        } else if (scope.input(name) != null) {
            throw use.span()
                    .error("a receptor of built-in neurons can only be added to; write '" + use.name() + " += ...'");
        }
        throw unknown(use, from, "is not defined");
    }

    static boolean isNoise(String name) {
        return name.equals("xi") || name.startsWith("xi_");
    }

    BadInputException unknown(Expression.Name use, Scope from, String problem) {
        return unknown(use, from, problem, name -> true);
    }

    /** Suggests only names that a statement may change. */
    BadInputException unchangeable(Expression.Name use) {
        return unknown(use, own, "is no variable that can be changed", name -> {
            Found found = find(own, name);
            return found.scope().input(found.name()) != null || found.scope().isWritable(found.name());
        });
    }

    private BadInputException unknown(Expression.Name use, Scope from, String problem, Predicate<String> serves) {
        Set<String> names = from.names();
        if (from == own) {
            names.addAll(locals.keySet());
            for (Scope end : ends) {
                end.names().forEach(name -> names.add(name + (end == ends.get(0) ? "_pre" : "_post")));
            }
        }
        names.addAll(List.of("t", "dt"));
        names.remove(use.name());
        names.removeIf(serves.negate());
        return use.span()
                .error(Text.quote(use.name()) + " " + problem + "; " + Text.suggest(use.name(), names)
                        + ". A constant or a unit goes under 'parameters', and a variable under 'initial'");
    }

    Affine time(Affine steps, String words) {
        return flow.apply(
                Operation.Code.MULTIPLY, words, steps, Affine.constant(dt).called("dt"));
    }

    Affine read(Dataflow.Place place, String words) {
        loaded.add(List.of(place.owner(), place.name()));
        Affine value = written.get(place);
        return value != null ? value : flow.read(Operation.Code.LOAD, place, words);
    }

    /** 1 where a variable may change, or null if it always may. */
    @Nullable
    Affine free(Scope scope, String name) {
        return scope.isRefractory()
                        && scope.has(name, Definition.Flag.UNLESS_REFRACTORY)
                        && trigger != Equations.Trigger.RESET
                ? read(scope.place(Equations.NOT_REFRACTORY), Equations.NOT_REFRACTORY)
                : null;
    }

    void write(Scope scope, String name, Affine value) {
        Dataflow.Place place = Objects.requireNonNull(scope.variable(name));
        Affine free = free(scope, name);
        Affine rounded = flow.into(place, value);
        written.put(
                place,
                free == null
                        ? rounded
                        : flow.into(place, flow.apply(Operation.Code.SELECT, name, free, rounded, read(place, name))));
        forget();
    }

    /** Subexpressions are computed anew once anything has changed. */
    void forget() {
        subexpressions.clear();
    }

    void storeAll() {
        written.forEach((place, value) -> flow.effect(Operation.Code.STORE, place, value));
    }
}
