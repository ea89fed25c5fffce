package org.spikefix.engine;

import java.util.Arrays;

/** One variable of a population or projection, seen in real units whatever its storage. */
public interface Variable {
    int size();

    double get(int index);

    void set(int index, double value);

    default void raise(int index, double floor) {
        if (get(index) < floor) {
            set(index, floor);
        }
    }

    default void fill(int from, int to, double value) {
        for (int i = from; i < to; i++) {
            set(i, value);
        }
    }

    default void load(double[] values) {
        for (int i = 0; i < values.length; i++) {
            set(i, values[i]);
        }
    }

    default double[] toArray() {
        double[] values = new double[size()];
        Arrays.setAll(values, this::get);
        return values;
    }

    default double mean() {
        double sum = 0;
        for (int i = 0; i < size(); i++) {
            sum += get(i);
        }
        return sum / size();
    }

    /** False once a float has grown without bound. */
    default boolean isFinite() {
        return true;
    }
}
