package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.spikefix.compile.Operation;
import org.spikefix.network.equations.Expression;
import org.spikefix.network.equations.Functions;

/** The operations of routines on tiles of float64. These loops are the definition; {@link OperationLanes} has twins. */
final class FloatOperations {
    private final boolean vector;

    FloatOperations(boolean vector) {
        this.vector = vector;
    }

    /** A function of a whole tile. Its result is valid until the next call. */
    interface Formula {
        double[] apply(double[] x, int count);
    }

    void apply(Operation.Code code, double[] a, double[] b, double[] c, double[] out, int count) {
        switch (code) {
            case ADD -> add(a, b, out, count);
            case SUBTRACT -> subtract(a, b, out, count);
            case MULTIPLY -> multiply(a, b, out, count);
            case MULTIPLY_ADD -> multiplyAdd(a, b, c, out, count);
            case DIVIDE -> divide(a, b, out, count);
            default -> {
                for (int k = vector ? OperationLanes.choose(code, a, b, c, out, count) : 0; k < count; k++) {
                    out[k] = code.apply(a[k], b[k], c[k]);
                }
            }
        }
    }

    // The compiler makes vector code of loops as plain as these.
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

    void exp(double[] x, double[] out, int count) {
        for (int k = vector ? OperationLanes.exp(x, out, count) : 0; k < count; k++) {
            out[k] = Functions.exp(x[k]);
        }
    }

    /** The first place from {@code from} on that is not 0, or {@code count}. */
    int nextTrue(double[] x, int from, int count) {
        int k = vector ? OperationLanes.skipZeros(x, from, count) : from;
        while (k < count && x[k] == 0) {
            k++;
        }
        return k;
    }

    /** The largest magnitude; NaN if there is one. */
    double peak(double[] x, int count) {
        int done = vector ? OperationLanes.whole(count) : 0;
        long peak = done > 0 ? OperationLanes.peakBits(x, done) : 0;
        // The bits of a magnitude sort as it does, with NaN on top.
        for (int k = done; k < count; k++) {
            peak = Math.max(peak, Double.doubleToRawLongBits(x[k]) & Long.MAX_VALUE);
        }
        return Double.longBitsToDouble(peak);
    }

    boolean areFinite(double[] x, int count) {
        for (int k = vector ? OperationLanes.skipFinite(x, count) : 0; k < count; k++) {
            if (!Double.isFinite(x[k])) {
                return false;
            }
        }
        return true;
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
