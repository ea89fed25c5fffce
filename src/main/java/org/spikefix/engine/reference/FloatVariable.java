package org.spikefix.engine.reference;

import java.util.Arrays;
import org.spikefix.engine.Variable;

/** The first {@code size} entries of an array. */
record FloatVariable(double[] values, int size) implements Variable {
    @Override
    public double get(int index) {
        return values[index];
    }

    @Override
    public void set(int index, double value) {
        values[index] = value;
    }

    @Override
    public void fill(int from, int to, double value) {
        Arrays.fill(values, from, to, value);
    }

    @Override
    public void load(double[] source) {
        System.arraycopy(source, 0, values, 0, source.length);
    }

    @Override
    public boolean isFinite() {
        return Arrays.stream(values, 0, size).allMatch(Double::isFinite);
    }
}
