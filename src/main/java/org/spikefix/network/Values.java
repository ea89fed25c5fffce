package org.spikefix.network;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.spikefix.io.Digest;

/** One number for all members of a group, or one for each. */
public final class Values implements Digest.Part {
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

    public DoubleSummaryStatistics span() {
        return Arrays.stream(numbers).summaryStatistics();
    }

    /** Combines two parameters, member by member. */
    public Values with(Values other, java.util.function.DoubleBinaryOperator formula) {
        return from(i -> formula.applyAsDouble(at(i), other.at(i)), this, other);
    }

    /** Entry k of the result is entry {@code order[k]} of these. */
    public Values inOrder(int[] order) {
        return from(k -> at(order[k]), this);
    }

    @Override
    public Object content() {
        return numbers;
    }
}
