package org.spikefix.compile;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Expression;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Statement;

/** Turns one action of a model into operations. */
final class ActionLowering {
    private final Evaluator in;
    private final Equations.Action action;
    private final Set<List<String>> read;
    /** What is added to variables of other parts that the routine never reads, so that the order of members is free. */
    private final Map<Dataflow.Place, Affine> added = new LinkedHashMap<>();

    private ActionLowering(Evaluator evaluator, Equations.Action action, Set<List<String>> read) {
        in = evaluator;
        this.action = action;
        this.read = read;
    }

    /** @param fed the variables that built-in projections add to */
    static Dataflow lower(Equations.Action action, Supplier<Evaluator> evaluators, List<String> fed) {
        ActionLowering trial = new ActionLowering(evaluators.get(), action, Set.of());
        trial.lower(fed);
        if (trial.added.keySet().stream()
                .noneMatch(place -> trial.in.loaded.contains(List.of(place.owner(), place.name())))) {
            return trial.in.flow;
        }
        ActionLowering inTurn = new ActionLowering(evaluators.get(), action, trial.in.loaded);
        inTurn.lower(fed);
        return inTurn.in.flow;
    }

    private void lower(List<String> fed) {
        in.context = action.name();
        switch (action.trigger()) {
            case UPDATE, SYNAPSE_UPDATE -> {
                refractoriness();
                for (String name : fed) {
                    Dataflow.Place place = in.own.place(name);
                    in.write(
                            in.own,
                            name,
                            in.read(place, name).plus(in.flow.read(Operation.Code.ARRIVED, place, "input to " + name)));
                }
                new Integration(in, false).step();
                statements();
            }
            case THRESHOLD -> threshold();
            case SUMMED -> summed();
            case ON_PRE, ON_POST -> {
                new Integration(in, true).catchUp();
                statements();
                if (in.own.variable(Equations.LAST_UPDATE) != null) {
                    in.write(in.own, Equations.LAST_UPDATE, in.flow.step());
                }
            }
            case START, RESET, END -> statements();
        }
        in.storeAll();
        added.forEach((place, value) -> in.flow.effect(Operation.Code.ACCUMULATE, place, value));
    }

    /** What a spike does to a neuron that can be refractory. */
    static Dataflow atSpike(Evaluator in) {
        in.write(in.own, Equations.NOT_REFRACTORY, Affine.constant(0));
        in.write(in.own, Equations.LAST_SPIKE, in.flow.step());
        in.storeAll();
        return in.flow;
    }

    private void refractoriness() {
        if (!in.own.isRefractory()) {
            return;
        }
        Expression formula = Parser.formula(in.model.refractory());
        String words = "refractory";
        in.context = words;
        Affine value = in.value(formula);
        Affine free;
        if (isCondition(formula, value)) {
            free = in.calls.call(
                    "or",
                    words,
                    in.read(in.own.place(Equations.NOT_REFRACTORY), words),
                    in.calls.call("not", words, value));
        } else {
            Affine steps = in.calls.call("timestep", "steps of refractory", value, Affine.constant(in.dt));
            free = in.calls.call(
                    "<=",
                    words,
                    in.read(in.own.place(Equations.LAST_SPIKE), words),
                    in.flow.apply(Operation.Code.SUBTRACT, Dataflow.Type.COUNT, words, in.flow.step(), steps));
        }
        in.write(in.own, Equations.NOT_REFRACTORY, free);
    }

    private boolean isCondition(Expression formula, Affine value) {
        return in.flow.type(value) == Dataflow.Type.TRUTH
                || (formula instanceof Expression.Call call && Calls.CONDITIONS.contains(call.function()))
                || (formula instanceof Expression.Name name
                        && List.of("True", "False").contains(name.name()));
    }

    private void threshold() {
        if (action.code().isEmpty()) {
            return;
        }
        Expression formula = Parser.formula(action.code());
        Affine fires = in.value(formula);
        if (!isCondition(formula, fires)) {
            throw formula.span()
                    .error("must be a condition, such as 'v > " + formula.span().words() + "'");
        } else if (in.own.isRefractory()) {
            fires = in.calls.call(
                    "and",
                    "threshold",
                    fires,
                    in.read(in.own.place(Equations.NOT_REFRACTORY), Equations.NOT_REFRACTORY));
        }
        in.flow.effect(Operation.Code.FIRE, in.own.place(Operation.TRUTH), fires);
    }

    private void summed() {
        Definition line = in.model.definitions().stream()
                .filter(one -> one.name().name().equals(action.name()))
                .findFirst()
                .orElseThrow();
        Evaluator.Found found = in.find(in.own, action.name());
        Equations model = found.scope().model;
        Definition own = found.scope().definitions.get(found.name());
        if (found.scope() == in.own
                || model == null
                || !found.scope().isWritable(found.name())
                || (own != null && own.kind() == Definition.Kind.DERIVATIVE)) {
            throw line.name()
                    .span()
                    .error(
                            "a sum goes to 'x_post' or 'x_pre', where x is a variable without an equation, of neurons that are equations too; declare it there as 'x : 1'");
        }
        in.flow.effect(
                Operation.Code.SUM,
                Objects.requireNonNull(found.scope().variable(found.name())),
                in.value(line.value()));
    }

    private void statements() {
        Map<String, Expression.Name> unread = new LinkedHashMap<>();
        for (Statement statement : Parser.statements(action.code())) {
            Expression.Name target = statement.target();
            Evaluator.Found found = in.find(in.own, target.name());
            Scope scope = found.scope();
            Dataflow.Place input = scope.input(found.name());
            Dataflow.Place place = input != null ? input : scope.variable(found.name());
            in.context = action.name();
            in.calls.shared = scope.has(found.name(), Definition.Flag.SHARED);
            in.mentioned.clear();
            Affine value = in.value(statement.value());
            unread.keySet().removeAll(in.mentioned);
            String words = statement.span().words() + " in " + action.name();
            boolean adds =
                    statement.operator().equals("+") || statement.operator().equals("-");
            if (place == null
                    ? scope.names().contains(found.name())
                            || target.name().matches("t|dt|[ij]")
                            || (scope != in.own
                                    && !in.locals.containsKey(target.name())
                                    && !target.name().startsWith("_"))
                    : input == null && !scope.isWritable(found.name())) {
                throw in.unchangeable(target);
            } else if (input != null && !adds) {
                throw target.span()
                        .error("built-in neurons can only be added to; write '" + target.name() + " += ...'");
            } else if (place != null
                    && scope != in.own
                    && adds
                    && !read.contains(List.of(place.owner(), place.name()))) {
                Affine free = in.free(scope, found.name());
                Affine change = value.times(statement.operator().equals("+") ? 1 : -1);
                added.merge(
                        place,
                        (free == null ? change : in.flow.multiply(change, free, words)).called(words),
                        Affine::plus);
                continue;
            }
            value = statement.operator().isEmpty()
                    ? value.called(words)
                    : in.calls.call(statement.operator(), words, in.value(target), value);
            if (place != null) {
                // So that earlier additions to it are made in turn.
                in.loaded.add(List.of(place.owner(), place.name()));
                in.write(scope, found.name(), value);
            } else {
                in.locals.put(target.name(), value);
                in.forget();
                unread.put(target.name(), target);
            }
        }
        // Most likely a misspelt variable. Generated code marks its helper values with an underscore.
        unread.values().stream()
                .filter(name -> !name.name().startsWith("_"))
                .findFirst()
                .ifPresent(name -> {
                    throw in.unknown(name, in.own, "is no variable, and nothing reads it");
                });
    }
}
