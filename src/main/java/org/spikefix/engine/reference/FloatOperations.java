package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.spikefix.compile.Operation;
import org.spikefix.engine.Interpreter;
import org.spikefix.engine.Lanes;
import org.spikefix.network.equations.Expression;
import org.spikefix.network.equations.Functions;

/**
 * The operations of routines on tiles of float64. {@link Operation.Code#apply} and {@link Functions} are the definition.
 * Their twins here are loops so plain that the compiler makes vector code of them, and they are not slow until then.
 */
final class FloatOperations {
    private static final double C1 = Functions.coefficient(1);
    private static final double C2 = Functions.coefficient(2);
    private static final double C3 = Functions.coefficient(3);
    private static final double C4 = Functions.coefficient(4);
    private static final double C5 = Functions.coefficient(5);
    private static final double C6 = Functions.coefficient(6);
    private static final double C7 = Functions.coefficient(7);
    private static final double C8 = Functions.coefficient(8);
    private static final double C9 = Functions.coefficient(9);
    private static final double C10 = Functions.coefficient(10);
    private static final double C11 = Functions.coefficient(11);
    private static final double C12 = Functions.coefficient(12);

    final boolean twins;

    private final double[] shifted = new double[Interpreter.TILE];
    private final double[] rest = new double[Interpreter.TILE];
    private final double[] spare = new double[Interpreter.TILE];

    FloatOperations(boolean twins) {
        this.twins = twins;
    }

    /** A function of a whole tile. Its result is valid until the next call. */
    interface Formula {
        double[] apply(double[] x, int count);
    }

    void apply(Operation.Code code, double[] a, double[] b, double[] c, double[] out, int count) {
        switch (twins ? code : Operation.Code.MOVE) {
            case ADD -> add(a, b, out, count);
            case SUBTRACT -> subtract(a, b, out, count);
            case MULTIPLY -> multiply(a, b, out, count);
            case MULTIPLY_ADD -> multiplyAdd(a, b, c, out, count);
            case DIVIDE -> divide(a, b, out, count);
            case MIN -> min(a, b, out, count);
            case MAX -> max(a, b, out, count);
            case LESS -> less(a, b, out, count);
            case AT_MOST -> atMost(a, b, out, count);
            case SELECT -> select(a, b, c, out, count);
            default -> {
                for (int k = 0; k < count; k++) {
                    out[k] = code.apply(a[k], b[k], c[k]);
                }
            }
        }
    }

    private static void add(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] + b[k];
        }
    }

    private static void subtract(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] - b[k];
        }
    }

    private static void multiply(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] * b[k];
        }
    }

    private static void multiplyAdd(double[] a, double[] b, double[] c, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] * b[k] + c[k];
        }
    }

    private static void divide(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] / b[k];
        }
    }

    private static void min(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = Math.min(a[k], b[k]);
        }
    }

    private static void max(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = Math.max(a[k], b[k]);
        }
    }

    private static void less(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] < b[k] ? 1 : 0;
        }
    }

    private static void atMost(double[] a, double[] b, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] <= b[k] ? 1 : 0;
        }
    }

    private static void select(double[] a, double[] b, double[] c, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = a[k] != 0 ? b[k] : c[k];
        }
    }

    /** The commonest of all: a constant factor, and perhaps a constant to add. */
    void multiplyAdd(double[] a, double factor, double[] c, boolean constant, double[] out, int count) {
        if (constant) {
            double offset = c[0];
            for (int k = 0; k < count; k++) {
                out[k] = a[k] * factor + offset;
            }
            return;
        }
        for (int k = 0; k < count; k++) {
            out[k] = a[k] * factor + c[k];
        }
    }

    /** {@code level < x}, as a threshold has it. Mostly none is, which shows without a branch for each. */
    void above(double level, double[] x, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = Math.max(x[k] - level, 0);
        }
        for (int k = nextTrue(out, 0, count); k < count; k = nextTrue(out, k + 1, count)) {
            out[k] = level < x[k] ? 1 : 0;
        }
    }

    void exp(double[] x, double[] out, int count) {
        if (!twins || count < 16 || firstBeyond(x, Functions.LARGEST_EXPONENT - 1, 0, count) < count) {
            for (int k = 0; k < count; k++) {
                out[k] = Functions.exp(x[k]);
            }
            return;
        }
        reduce(x, shifted, rest, count);
        evenTerms(rest, spare, count);
        oddTerms(rest, out, count);
        join(rest, spare, out, count);
        scale(shifted, out, count);
    }

    private static void reduce(double[] x, double[] shifted, double[] rest, int count) {
        for (int k = 0; k < count; k++) {
            double value = x[k];
            double sum = value * Functions.LOG2_E + Functions.ROUNDER;
            double whole = sum - Functions.ROUNDER;
            shifted[k] = sum;
            rest[k] = value - whole * Functions.LN2_HIGH - whole * Functions.LN2_LOW;
        }
    }

    private static void evenTerms(double[] x, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            double s = x[k] * x[k];
            out[k] = (((((C12 * s + C10) * s + C8) * s + C6) * s + C4) * s + C2) * s;
        }
    }

    private static void oddTerms(double[] x, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            double s = x[k] * x[k];
            out[k] = ((((C11 * s + C9) * s + C7) * s + C5) * s + C3) * s + C1;
        }
    }

    private static void join(double[] x, double[] even, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] = (even[k] + out[k] * x[k] + 1) * x[k] + 1;
        }
    }

    private static void scale(double[] shifted, double[] out, int count) {
        for (int k = 0; k < count; k++) {
            out[k] *= Double.longBitsToDouble(Double.doubleToRawLongBits(shifted[k]) + 1023 << 52);
        }
    }

    /** The first place from {@code from} on that is not 0, or {@code count}. */
    int nextTrue(double[] x, int from, int count) {
        return firstBeyond(x, 0, from, count);
    }

    /** The largest magnitude, or the given one if that is larger; NaN if there is one. */
    double peak(double[] x, int count, double soFar) {
        double peak = soFar;
        for (int k = firstBeyond(x, peak, 0, count);
                k < count && !Double.isNaN(peak);
                k = firstBeyond(x, peak, k + 1, count)) {
            peak = Math.max(peak, Math.abs(x[k]));
        }
        return peak;
    }

    boolean areFinite(double[] x, int count) {
        return firstBeyond(x, Double.MAX_VALUE, 0, count) == count;
    }

    /** The first place from {@code from} on that holds NaN or a magnitude above the bound, or {@code count}. */
    private int firstBeyond(double[] x, double bound, int from, int count) {
        int k = twins && count - from >= Lanes.PADDING ? FloatLanes.skipWithin(x, bound, from, count) : from;
        while (k < count && Math.abs(x[k]) <= bound) {
            k++;
        }
        return k;
    }

    /** Gives what {@link Functions#of} gives. */
    Formula formula(Expression expression, int tile) {
        double[] out = new double[tile];
        if (expression instanceof Expression.Literal literal) {
            Arrays.fill(out, literal.value());
            return (x, count) -> out;
        }
        if (!(expression instanceof Expression.Call call)) {
            return (x, count) -> x;
        }
        Formula first = formula(call.arguments().get(0), tile);
        if (call.arguments().size() == 2) {
            Formula second = formula(call.arguments().get(1), tile);
            Operation.Code code = Map.of(
                            "+",
                            Operation.Code.ADD,
                            "-",
                            Operation.Code.SUBTRACT,
                            "*",
                            Operation.Code.MULTIPLY,
                            "/",
                            Operation.Code.DIVIDE)
                    .get(call.function());
            return (x, count) -> {
                double[] a = first.apply(x, count);
                double[] b = second.apply(x, count);
                if (code != null) {
                    apply(code, a, b, b, out, count);
                }
                for (int k = 0; code == null && k < count; k++) {
                    out[k] = Functions.power(a[k], b[k]);
                }
                return out;
            };
        }
        String name = call.function();
        DoubleUnaryOperator function = Functions.SMOOTH.getOrDefault(name, y -> -y);
        return (x, count) -> {
            double[] a = first.apply(x, count);
            if (name.equals("exp") || name.equals("exprel")) {
                exp(a, out, count);
                for (int k = 0; name.length() > 3 && k < count; k++) {
                    out[k] = Functions.exprel(a[k], out[k]);
                }
                return out;
            }
            for (int k = 0; k < count; k++) {
                out[k] = function.applyAsDouble(a[k]);
            }
            return out;
        };
    }
}
