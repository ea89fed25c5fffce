package org.spikefix.network;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

/** One number for all members of a group, or one for each. */
public final class Values {
    private final double[] numbers;

    private Values(double[] numbers) {
        this.numbers = numbers;
    }

    public static Values of(double... numbers) {
        return new Values(numbers.clone());
    }

    /** Computes one value for each member, or a single one where all the operands are single. */
    public static Values from(IntToDoubleFunction formula, Values... operands) {
        double[] numbers =
                new double[Arrays.stream(operands).mapToInt(Values::size).max().orElse(1)];
        Arrays.setAll(numbers, formula);
        return new Values(numbers);
    }

    /** {@code amplitude * exp(-rate * i)}, for as long as that is within 2^-54 of its start. */
    public static Values decaying(double amplitude, double rate) {
        double[] numbers = new double[(int) Math.ceil(37.5 / rate) + 1];
        Arrays.setAll(numbers, i -> i == 0 ? amplitude : amplitude * StrictMath.exp(-rate * i));
        return new Values(numbers);
    }

    public double at(int member) {
        return numbers[numbers.length == 1 ? 0 : member];
    }

    public int size() {
        return numbers.length;
    }

    public Values map(DoubleUnaryOperator formula) {
        return new Values(Arrays.stream(numbers).map(formula).toArray());
    }

    public double largestMagnitude() {
        return Arrays.stream(numbers).map(Math::abs).max().orElse(0);
    }

    public double[] toArray() {
        return numbers.clone();
    }
}
