package org.spikefix.network.equations;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.spikefix.io.Text;

/** What operators and functions give in float64: the same bits on every JDK and machine. */
public final class Functions {
    /** {@code 1 / (k + 1)!}, the series of {@code (exp(x) - 1) / x}. Up to {@code ln(2) / 2}, the rest is below 2^-54. */
    private static final double[] SERIES = new double[13];

    public static final double LOG2_E = 1.4426950408889634;
    /** The first has few bits, so that its whole multiples are exact. */
    public static final double LN2_HIGH = 0x1.62e42feep-1;

    public static final double LN2_LOW = 0x1.a39ef35793c76p-33;
    /** Added, it rounds to a whole number, which then stands in the lowest bits. */
    public static final double ROUNDER = 0x1.8p52;
    /** Beyond it, a power of two may not be a normal number. */
    public static final double LARGEST_EXPONENT = 700;

    /** Those that an integer engine looks up in a table. */
    public static final Map<String, DoubleUnaryOperator> SMOOTH = new TreeMap<>(Map.ofEntries(
            Map.entry("exp", Functions::exp),
            Map.entry("exprel", x -> exprel(x, exp(x))),
            Map.entry("expm1", StrictMath::expm1),
            Map.entry("log", StrictMath::log),
            Map.entry("log10", StrictMath::log10),
            Map.entry("log1p", StrictMath::log1p),
            Map.entry("sqrt", Math::sqrt),
            Map.entry("sin", StrictMath::sin),
            Map.entry("cos", StrictMath::cos),
            Map.entry("tan", StrictMath::tan),
            Map.entry("sinh", StrictMath::sinh),
            Map.entry("cosh", StrictMath::cosh),
            Map.entry("tanh", StrictMath::tanh),
            Map.entry("arcsin", StrictMath::asin),
            Map.entry("arccos", StrictMath::acos),
            Map.entry("arctan", StrictMath::atan)));

    /** The signs that a table's formula may hold. */
    public static final Map<String, DoubleBinaryOperator> ARITHMETIC = Map.of(
            "+",
            (a, b) -> a + b,
            "-",
            (a, b) -> a - b,
            "*",
            (a, b) -> a * b,
            "/",
            (a, b) -> a / b,
            "**",
            Functions::power);

    static {
        double factorial = 1;
        for (int k = 0; k < SERIES.length; k++) {
            factorial *= k + 1;
            SERIES[k] = 1 / factorial;
        }
    }

    private Functions() {}

    public static double coefficient(int power) {
        return SERIES[power];
    }

    /** Within two units in the last place. {@link Math#exp} differs between machines, and StrictMath's has no fast twin. */
    public static double exp(double x) {
        if (!(Math.abs(x) < LARGEST_EXPONENT)) {
            return StrictMath.exp(x);
        }
        double shifted = x * LOG2_E + ROUNDER;
        double whole = shifted - ROUNDER;
        double rest = x - whole * LN2_HIGH - whole * LN2_LOW;
        return (series(rest) * rest + 1) * Double.longBitsToDouble(Double.doubleToRawLongBits(shifted) + 1023 << 52);
    }

    /** {@code (exp(x) - 1) / x}, which is 1 at 0, given {@code exp(x)}. */
    public static double exprel(double x, double exp) {
        return Math.abs(x) < LN2_HIGH / 2 ? series(x) : Double.isInfinite(exp) ? exp : (exp - 1) / x;
    }

    /** Even and odd terms apart, which halves the wait for each result. */
    private static double series(double x) {
        double square = x * x;
        double even = SERIES[12];
        double odd = SERIES[11];
        for (int k = 10; k > 0; k -= 2) {
            even = even * square + SERIES[k];
            odd = odd * square + SERIES[k - 1];
        }
        return (even * square + odd * x) + 1;
    }

    public static double power(double base, double exponent) {
        return exponent == 2 ? base * base : StrictMath.pow(base, exponent);
    }

    /** With the sign of the divisor, as in Python. */
    public static double modulo(double a, double b) {
        double rest = a % b;
        return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
    }

    /** A formula in {@code x}, of numbers, arithmetic and smooth functions. */
    public static DoubleUnaryOperator of(Expression formula) {
        if (formula instanceof Expression.Literal literal) {
            return x -> literal.value();
        } else if (formula instanceof Expression.Call call) {
            List<DoubleUnaryOperator> parts =
                    call.arguments().stream().map(Functions::of).toList();
            DoubleUnaryOperator unary =
                    call.function().equals(Expression.NEGATE) ? x -> -x : SMOOTH.get(call.function());
            DoubleBinaryOperator binary = ARITHMETIC.get(call.function());
            if (unary != null && parts.size() == 1) {
                return parts.get(0).andThen(unary);
            } else if (binary != null) {
                return x -> binary.applyAsDouble(
                        parts.get(0).applyAsDouble(x), parts.get(1).applyAsDouble(x));
            }
            throw call.span().error(Text.quote(call.function()) + " cannot stand in a table");
        }
        return x -> x;
    }
}
