package org.spikefix.compile;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.equations.Expression;
import org.spikefix.network.equations.Functions;

/**
 * A rate such as {@code 4 / (1 + exp(-v / 5))} has a divisor that spans more than any word, and {@code x / (exp(x) - 1)}
 * divides 0 by 0. So a quotient in one variable with a function in its divisor is one table, as it would be on a chip.
 */
final class Quotients {
    private static final int MOST_PARTS = 40;

    private Quotients() {}

    /** Null if the call is no such quotient. */
    static @Nullable Affine tabulated(
            Expression.Call call, String words, Evaluator evaluator, Function<Expression, Affine> value) {
        if (!call.function().equals("/")
                || !isFormula(call.arguments().get(1))
                || call.arguments().get(1).parts().stream()
                        .noneMatch(part -> part instanceof Expression.Call inner
                                && Functions.SMOOTH.containsKey(inner.function())
                                && !inner.names().isEmpty())) {
            return null;
        }
        Expression divisor = call.arguments().get(1);
        Map<String, Affine> names = new HashMap<>();
        (isFormula(call) ? call : divisor)
                .names()
                .forEach(name -> names.computeIfAbsent(name.name(), key -> value.apply(name)));
        Function<Expression, List<Affine>> varying = part -> part.names().stream()
                .map(Expression.Name::name)
                .distinct()
                .map(name -> Objects.requireNonNull(names.get(name)))
                .filter(one -> !one.isNumber() || !Double.isFinite(one.offset()[0]))
                .toList();
        List<Affine> x = varying.apply(divisor);
        if (x.size() != 1
                || x.get(0).isConstant()
                || divisor.parts().stream()
                        .noneMatch(part -> part instanceof Expression.Call inner
                                && Functions.SMOOTH.containsKey(inner.function())
                                && !varying.apply(inner).isEmpty())) {
            return null;
        } else if (isFormula(call) && varying.apply(call).size() == 1) {
            return evaluator.flow.function(text(call, names), x.get(0), words);
        }
        Affine inverse = evaluator.flow.function(
                "1/" + text(divisor, names), x.get(0), "1/(" + divisor.span().words() + ") in " + evaluator.context);
        return evaluator.calls.call("*", words, value.apply(call.arguments().get(0)), inverse);
    }

    private static boolean isFormula(Expression expression) {
        return (!(expression instanceof Expression.Call whole) || whole.depth() < MOST_PARTS)
                && expression.parts().size() <= MOST_PARTS
                && expression.parts().stream()
                        .allMatch(part -> !(part instanceof Expression.Call call)
                                || Functions.ARITHMETIC.containsKey(call.function())
                                || (call.arguments().size() == 1
                                        && (Functions.SMOOTH.containsKey(call.function())
                                                || call.function().equals(Expression.NEGATE))));
    }

    private static String text(Expression expression, Map<String, Affine> names) {
        if (expression instanceof Expression.Call call) {
            List<String> parts =
                    call.arguments().stream().map(part -> text(part, names)).toList();
            return parts.size() == 2
                    ? "(" + parts.get(0) + call.function() + parts.get(1) + ")"
                    : call.function().equals(Expression.NEGATE)
                            ? "(-" + parts.get(0) + ")"
                            : call.function() + "(" + parts.get(0) + ")";
        } else if (expression instanceof Expression.Name name) {
            Affine value = Objects.requireNonNull(names.get(name.name()));
            return value.isNumber() ? Calls.number(value.offset()[0]) : "x";
        }
        return Calls.number(((Expression.Literal) expression).value());
    }
}
