package org.spikefix.compile;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/**
 * {@code sum of factor * operation + offset}, where factors and offset are constants, one for all members or one for each.
 * Sums stay in this form for as long as they can, which folds all their constants into one for each term.
 *
 * @param words what the user would call it
 */
record Affine(Map<Integer, double[]> terms, double[] offset, String words) {
    static Affine constant(double... values) {
        return new Affine(Map.of(), single(values), "");
    }

    static Affine of(int operation) {
        return new Affine(Map.of(operation, new double[] {1}), new double[] {0}, "");
    }

    Affine called(String changed) {
        return new Affine(terms, offset, changed);
    }

    boolean isConstant() {
        return terms.isEmpty();
    }

    /** Whether it is one number for all members. */
    boolean isNumber() {
        return isConstant() && offset.length == 1;
    }

    /** The operation that it is a multiple of, or -1. */
    int sole() {
        return terms.size() == 1 && is(offset, 0) ? terms.keySet().iterator().next() : -1;
    }

    /** The operation that it equals, or -1. */
    int plain() {
        return sole() >= 0 && is(factor(), 1) ? sole() : -1;
    }

    /** Of its first term. */
    double[] factor() {
        return terms.values().iterator().next();
    }

    Affine plus(Affine other) {
        Map<Integer, double[]> sum = new LinkedHashMap<>(terms);
        other.terms.forEach((term, factor) -> sum.merge(term, factor, (a, b) -> each(a, b, Double::sum)));
        sum.values().removeIf(factor -> is(factor, 0));
        return new Affine(sum, each(offset, other.offset, Double::sum), words);
    }

    /** Multiplied or divided by a constant. */
    Affine scaled(double[] by, DoubleBinaryOperator operator) {
        Map<Integer, double[]> scaled = new LinkedHashMap<>();
        terms.forEach((term, factor) -> scaled.put(term, each(factor, by, operator)));
        scaled.values().removeIf(factor -> is(factor, 0));
        return new Affine(scaled, is(offset, 0) && !isConstant() ? offset : each(offset, by, operator), words);
    }

    Affine times(double... by) {
        return scaled(by, (a, b) -> a * b);
    }

    static boolean is(double[] values, double number) {
        return values.length == 1 && values[0] == number;
    }

    /** The shorter one repeats, as a stencil's pattern does. */
    static double[] each(double[] a, double[] b, DoubleBinaryOperator operator) {
        double[] values = new double[Math.max(a.length, b.length)];
        Arrays.setAll(values, i -> operator.applyAsDouble(a[i % a.length], b[i % b.length]));
        return single(values);
    }

    private static double[] single(double[] values) {
        for (double value : values) {
            if (value != values[0]) {
                return values;
            }
        }
        return new double[] {values[0]};
    }
}
