package org.spikefix.compile;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.spikefix.io.Json;
import org.spikefix.io.Text;
import org.spikefix.network.equations.Expression;
import org.spikefix.network.equations.Functions;

/** Turns the operators and functions of equations into operations. */
final class Calls {
    private static final int HIGHEST_PRODUCT = 16;
    private static final Map<String, Integer> OTHERS = Map.ofEntries(
            Map.entry("abs", 1),
            Map.entry("sign", 1),
            Map.entry("floor", 1),
            Map.entry("ceil", 1),
            Map.entry("int", 1),
            Map.entry("clip", 3),
            Map.entry("min", 2),
            Map.entry("max", 2),
            Map.entry("timestep", 2),
            Map.entry("rand", 0),
            Map.entry("randn", 0),
            Map.entry("binomial", 2),
            Map.entry("poisson", 1));
    /** A last bit can change what these give, so their arguments are computed just as they are written. */
    static final Set<String> ABRUPT =
            Set.of("<", "<=", ">", ">=", "==", "!=", "%", "//", "floor", "ceil", "int", "sign", "timestep");

    static final Set<String> CONDITIONS = Set.of("<", "<=", ">", ">=", "==", "!=", "and", "or", "not");

    private static final Affine ZERO = Affine.constant(0);
    private static final Affine ONE = Affine.constant(1);

    private final Dataflow flow;
    /** Whether sums and products must keep their order. */
    boolean verbatim;
    /** Whether all members get one draw. */
    boolean shared;

    Calls(Dataflow flow) {
        this.flow = flow;
    }

    static void check(Expression.Call call, Collection<String> arrays) {
        String name = call.function();
        Integer wanted = Functions.SMOOTH.containsKey(name) ? Integer.valueOf(1) : OTHERS.get(name);
        if (wanted == null
                && Character.isUnicodeIdentifierPart(name.charAt(0))
                && !CONDITIONS.contains(name)
                && !(name.equals(Expression.NEGATE) && call.arguments().size() == 1)) {
            Set<String> all = new TreeSet<>(arrays);
            all.addAll(Functions.SMOOTH.keySet());
            all.addAll(OTHERS.keySet());
            throw call.span().error(Text.quote(name) + " is no function; " + Text.suggest(name, all));
        } else if (wanted != null && wanted != call.arguments().size()) {
            throw call.span()
                    .error(name + " takes " + wanted + (wanted == 1 ? " argument" : " arguments") + ", not "
                            + call.arguments().size());
        }
    }

    Affine call(String function, String words, Affine... arguments) {
        Affine a = arguments.length > 0 ? arguments[0] : ZERO;
        Affine b = arguments.length > 1 ? arguments[1] : ZERO;
        boolean written = verbatim || flow.areWide(arguments);
        Affine result =
                switch (function) {
                    case "+" -> written ? flow.apply(Operation.Code.ADD, words, a, b) : a.plus(b);
                    case "-" -> written ? flow.apply(Operation.Code.SUBTRACT, words, a, b) : a.plus(b.times(-1));
                    case Expression.NEGATE -> call("-", words, ZERO, a);
                    case "*" -> written ? flow.apply(Operation.Code.MULTIPLY, words, a, b) : flow.multiply(a, b, words);
                    case "/" -> written ? flow.apply(Operation.Code.DIVIDE, words, a, b) : flow.divide(a, b, words);
                    case "//" -> call("floor", words, flow.apply(Operation.Code.DIVIDE, words, a, b));
                    case "%" -> flow.apply(Operation.Code.MODULO, words, a, b);
                    case "**" -> power(a, b, words);
                    case "<" -> flow.apply(Operation.Code.LESS, words, a, b);
                    case ">" -> flow.apply(Operation.Code.LESS, words, b, a);
                    case "<=" -> flow.apply(Operation.Code.AT_MOST, words, a, b);
                    case ">=" -> flow.apply(Operation.Code.AT_MOST, words, b, a);
                    case "==" -> flow.apply(Operation.Code.EQUAL, words, a, b);
                    case "!=" -> call("not", words, call("==", words, a, b));
                    case "not" -> call("==", words, a, ZERO);
                    case "and" -> flow.apply(Operation.Code.MIN, Dataflow.Type.TRUTH, words, truth(a), truth(b));
                    case "or" -> flow.apply(Operation.Code.MAX, Dataflow.Type.TRUTH, words, truth(a), truth(b));
                    case "min" -> flow.apply(Operation.Code.MIN, words, a, b);
                    case "max" -> flow.apply(Operation.Code.MAX, words, a, b);
                    case "clip" -> call("min", words, call("max", "lower bound of " + words, a, b), arguments[2]);
                    case "abs" -> flow.apply(Operation.Code.ABS, words, a);
                    case "sign" -> call("-", words, call(">", words, a, ZERO), call("<", words, a, ZERO));
                    case "floor" -> flow.apply(Operation.Code.FLOOR, words, a);
                    case "ceil" -> call("-", words, ZERO, call("floor", words, call("-", words, ZERO, a)));
                    case "int" ->
                        flow.type(a) == Dataflow.Type.TRUTH
                                ? a
                                : flow.apply(
                                        Operation.Code.SELECT,
                                        flow.areWide(a) ? Dataflow.Type.WIDE : Dataflow.Type.REAL,
                                        words,
                                        call("<", words, a, ZERO),
                                        call("ceil", words, a),
                                        call("floor", words, a));
                    case "timestep" -> call("//", words, call("+", words, a, b.times(1e-3)), b);
                    case "rand", "randn", "binomial", "poisson" -> flow.draw(function, shared, words, a, b);
                    default -> flow.function(function + "(x)", a, words);
                };
        return result.called(words);
    }

    Affine truth(Affine value) {
        return flow.type(value) == Dataflow.Type.TRUTH ? value : call("!=", value.words(), value, ZERO);
    }

    private Affine power(Affine base, Affine exponent, String words) {
        if (base.isConstant() && exponent.isConstant()) {
            return Affine.constant(Affine.each(base.offset(), exponent.offset(), Functions::power));
        } else if (!exponent.isNumber() || !Double.isFinite(exponent.offset()[0])) {
            if (base.isConstant() && Arrays.stream(base.offset()).allMatch(x -> x > 0)) {
                return exponential(base, exponent, words);
            }
            // 0 has no logarithm, so 1 stands in for it. Its negative powers are infinite, and still stop the run.
            Affine zero = call("==", "zero base of " + words, base, ZERO);
            Affine one = both(zero, call(">=", "sign of exponent of " + words, exponent, ZERO), words);
            Affine none = both(zero, call(">", "sign of exponent of " + words, exponent, ZERO), words);
            Affine power = exponential(base.plus(one).called("base of " + words), exponent, words);
            return flow.apply(Operation.Code.SELECT, words, none, ZERO, power);
        }
        double n = exponent.offset()[0];
        if (n % 1 != 0 || Math.abs(n) > HIGHEST_PRODUCT) {
            return flow.function("x**" + number(n), base, words);
        } else if (n <= 1) {
            return n == 1
                    ? base
                    : n == 0 ? ONE : call("/", words, ONE, power(base, Affine.constant(-n), "divisor of " + words));
        }
        Affine part = power(base, Affine.constant(n % 2 == 0 ? n / 2 : n - 1), "factor of " + words);
        return call("*", words, part, n % 2 == 0 ? part : base);
    }

    static String number(double value) {
        return value < 0 ? "(" + Json.number(value) + ")" : Json.number(value);
    }

    /** {@code array(time)} or {@code array(time, column)}. As in Brian2, a time just short of a row counts as that row. */
    Affine timed(
            Expression.Call call,
            double[] values,
            int columns,
            double every,
            double dt,
            String words,
            List<Affine> arguments) {
        if (arguments.isEmpty() || arguments.size() > 2 || (columns > 1 && arguments.size() == 1)) {
            throw call.span()
                    .error("write " + call.function()
                            + (columns > 1 ? "(t, i), since it has " + columns + " columns" : "(t)"));
        }
        Affine column = arguments.size() > 1 ? arguments.get(1) : ZERO;
        if (column.isConstant() && !Arrays.stream(column.offset()).allMatch(c -> c >= 0 && c < columns)) {
            throw call.span().error(call.function() + " has only the columns 0 to " + (columns - 1));
        }
        double parts = Math.max(1, Math.scalb(2.0, Math.getExponent(Math.nextDown(8 / dt * every))));
        Affine rows = call(
                "+",
                "row of " + words,
                call("/", "time of " + words, arguments.get(0), Affine.constant(every)),
                Affine.constant(0.5 / parts));
        Affine index = within(rows, values.length / columns, words);
        if (columns > 1) {
            index = flow.apply(
                    Operation.Code.MULTIPLY_ADD,
                    Dataflow.Type.COUNT,
                    words,
                    index,
                    Affine.constant(columns),
                    within(column, columns, words));
        }
        return flow.lookup(values, index, words);
    }

    private Affine within(Affine index, int count, String words) {
        if (index.isConstant() && Arrays.stream(index.offset()).anyMatch(Double::isNaN)) {
            return ZERO;
        }
        Affine whole = flow.apply(Operation.Code.FLOOR, Dataflow.Type.COUNT, words, index);
        return flow.apply(
                Operation.Code.MIN,
                Dataflow.Type.COUNT,
                words,
                flow.apply(Operation.Code.MAX, Dataflow.Type.COUNT, words, whole, ZERO),
                Affine.constant(count - 1));
    }

    private Affine both(Affine a, Affine b, String words) {
        return call("and", "zero base of " + words, a, b);
    }

    private Affine exponential(Affine base, Affine exponent, String words) {
        return call(
                "exp", words, call("*", "exponent of " + words, exponent, call("log", "logarithm of " + words, base)));
    }
}
