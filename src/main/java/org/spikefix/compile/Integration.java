package org.spikefix.compile;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Text;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Expression;

/** One step of a model's differential equations. All variables move from their old values. */
final class Integration {
    private final Evaluator in;
    private final List<Definition> lines;

    Integration(Evaluator evaluator, boolean eventDriven) {
        in = evaluator;
        lines = evaluator.own.definitions.values().stream()
                .filter(line -> line.kind() == Definition.Kind.DERIVATIVE
                        && line.has(Definition.Flag.EVENT_DRIVEN) == eventDriven)
                .toList();
    }

    void step() {
        List<Affine> changes =
                switch (in.model.method()) {
                    case EULER -> each(k -> rate(k, "").times(in.dt));
                    case EXPONENTIAL_EULER -> each(this::exponential);
                    case RK2 -> stage(2, stage(1, List.of(), 0), 0.5);
                    case RK4 -> {
                        List<Affine> first = stage(1, List.of(), 0);
                        List<Affine> second = stage(2, first, 0.5);
                        List<Affine> third = stage(3, second, 0.5);
                        List<Affine> fourth = stage(4, third, 1);
                        yield each(k -> first.get(k)
                                .plus(second.get(k).times(2))
                                .plus(third.get(k).times(2))
                                .plus(fourth.get(k))
                                .times(1.0 / 6));
                    }
                };
        write(each(k -> old(k).plus(changes.get(k)).called(derivative(k))));
    }

    /** {@code x + (A + B x) dt exprel(B dt)}, which needs no division by {@code B}. */
    private Affine exponential(int k) {
        Affine change = rate(k, "").times(in.dt);
        Affine factor = in.calls.call(
                "exprel",
                "exponential factor of " + derivative(k),
                slope(k).times(in.dt).called("slope of " + derivative(k)));
        return in.flow.multiply(change, factor, "step of " + derivative(k));
    }

    /** {@code dt f(x + share * before, t + share * dt)} */
    private List<Affine> stage(int number, List<Affine> before, double share) {
        for (int k = 0; k < before.size(); k++) {
            in.locals.put(name(k), old(k).plus(before.get(k).times(share)).called(name(k) + " at stage " + number));
        }
        in.locals.put(
                "t",
                in.calls.call(
                        "+", "t at stage " + number, in.time(in.flow.step(), "t"), Affine.constant(share * in.dt)));
        in.forget();
        List<Affine> changes = each(k -> {
            Affine change = rate(k, "@" + number).times(in.dt);
            Affine free = in.free(in.own, name(k));
            return in.flow.settled(free == null ? change : in.flow.multiply(change, free, change.words()));
        });
        in.locals.clear();
        return changes;
    }

    /** Solves {@code dx/dt = A + B x} from the last update to now. */
    void catchUp() {
        if (lines.isEmpty()) {
            return;
        }
        Affine steps = in.flow.apply(
                Operation.Code.SUBTRACT,
                Dataflow.Type.COUNT,
                "",
                in.flow.step(),
                in.read(in.own.place(Equations.LAST_UPDATE), "lastupdate"));
        Affine elapsed = in.time(steps, "t - lastupdate");
        write(each(k -> {
            Affine slope = slope(k);
            in.mentioned.clear();
            in.locals.put(name(k), Affine.constant(0));
            in.forget();
            Affine drive = rate(k, "");
            in.locals.clear();
            in.forget();
            if (in.mentioned.stream().anyMatch(other -> !other.equals(name(k)) && varies(other))) {
                throw lines.get(k)
                        .name()
                        .span()
                        .error(
                                "an event-driven equation may depend on no other equation, and not on t; make it clock-driven");
            } else if (slope.isNumber() && slope.offset()[0] == 0) {
                return old(k).plus(in.calls.call("*", derivative(k), drive, elapsed))
                        .called(derivative(k));
            }
            Affine rest = in.calls.call("/", "rest of " + derivative(k), drive.times(-1), slope);
            Affine decay = in.calls.call(
                    "exp",
                    "decay of " + derivative(k),
                    in.calls.call("*", "exponent of " + derivative(k), slope, elapsed));
            return rest.plus(in.flow.multiply(
                            old(k).plus(rest.times(-1)).called(name(k) + " less its rest"), decay, derivative(k)))
                    .called(derivative(k));
        }));
    }

    private boolean varies(String name) {
        Evaluator.Found found = in.find(in.own, name);
        Definition line = found.scope().definitions.get(found.name());
        return name.equals("t")
                || (line != null
                        ? line.kind() == Definition.Kind.DERIVATIVE
                        : found.scope().model == null && found.scope().variable(found.name()) != null);
    }

    private void write(List<Affine> values) {
        IntStream.range(0, lines.size()).forEach(k -> in.write(in.own, name(k), values.get(k)));
    }

    private Affine rate(int k, String stage) {
        in.context = derivative(k) + stage;
        in.calls.shared = lines.get(k).has(Definition.Flag.SHARED);
        return in.value(lines.get(k).value()).called(in.context);
    }

    /** The {@code B} of {@code dx/dt = A + B x}. */
    private Affine slope(int k) {
        in.context = derivative(k);
        // First, since that refuses definitions that go in a circle or too deep.
        in.value(lines.get(k).value());
        Affine slope = slope(lines.get(k).value(), name(k), new HashMap<>());
        return slope == null ? Affine.constant(0) : slope;
    }

    /** Null where it does not depend on {@code x}. */
    private @Nullable Affine slope(Expression expression, String x, Map<String, Optional<Affine>> known) {
        if (expression instanceof Expression.Name name) {
            Definition line = in.own.definitions.get(name.name());
            if (line == null || line.kind() != Definition.Kind.SUBEXPRESSION) {
                return name.name().equals(x) ? Affine.constant(1) : null;
            } else if (!known.containsKey(name.name())) {
                known.put(name.name(), Optional.ofNullable(slope(line.value(), x, known)));
            }
            return Objects.requireNonNull(known.get(name.name())).orElse(null);
        }
        if (!(expression instanceof Expression.Call call)) {
            return null;
        }
        Affine sum = null;
        String words = "slope of " + call.span().words() + " in " + in.context;
        for (int k = 0; k < call.arguments().size(); k++) {
            Affine part = slope(call.arguments().get(k), x, known);
            String function = call.function();
            if (part == null) {
                continue;
            } else if (function.equals("+") || function.equals("-") || function.equals(Expression.NEGATE)) {
                part = part.times(function.equals("+") || (function.equals("-") && k == 0) ? 1 : -1);
            } else if (function.equals("*") ? sum == null : function.equals("/") && k == 0) {
                part = in.calls.call(
                        function, words, part, in.value(call.arguments().get(1 - k)));
            } else {
                throw call.span()
                        .error(Text.quote(call.span().words()) + " is not linear in " + x
                                + ", as exponential Euler and event-driven equations need; choose another method");
            }
            sum = (sum == null ? part : sum.plus(part)).called(words);
        }
        return sum;
    }

    private Affine old(int k) {
        return in.read(in.own.place(name(k)), name(k));
    }

    private String name(int k) {
        return lines.get(k).name().name();
    }

    private String derivative(int k) {
        return "d" + name(k) + "/dt";
    }

    private List<Affine> each(IntFunction<Affine> value) {
        return IntStream.range(0, lines.size()).mapToObj(value).toList();
    }
}
