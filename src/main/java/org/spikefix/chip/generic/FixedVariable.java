package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.engine.Variable;
import org.spikefix.fixed.Word;

/** The first {@code size} codes of an array, seen as real numbers. */
record FixedVariable(int[] codes, int size, Word word) implements Variable {
    @Override
    public double get(int index) {
        return word.value(codes[index]);
    }

    @Override
    public void set(int index, double value) {
        codes[index] = word.encode(value);
    }

    @Override
    public void fill(int from, int to, double value) {
        Arrays.fill(codes, from, to, word.encode(value));
    }

    @Override
    public void load(double[] values) {
        for (int i = 0; i < values.length; i++) {
            codes[i] = word.encode(values[i]);
        }
    }
}
