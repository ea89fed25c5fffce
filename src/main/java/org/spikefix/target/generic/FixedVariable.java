package org.spikefix.target.generic;

import java.util.Arrays;
import org.spikefix.engine.Variable;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Word;

/** Codes seen as real numbers. This is the host's side of the engine: it rounds to nearest and saturates. */
final class FixedVariable implements Variable {
    private final int[] codes;
    private final int size;
    private final Word word;
    private final double unit;
    private final double scale;
    private final long min;
    private final long max;

    FixedVariable(int[] codes, int size, Word word) {
        this.codes = codes;
        this.size = size;
        this.word = word;
        unit = word.format().unit();
        scale = 1 / unit;
        min = word.format().min();
        max = word.format().max();
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public double get(int index) {
        return codes[index] * unit;
    }

    @Override
    public void set(int index, double value) {
        codes[index] = encode(value);
    }

    @Override
    public void fill(int from, int to, double value) {
        Arrays.fill(codes, from, to, encode(value));
    }

    @Override
    public void load(double[] values) {
        for (int i = 0; i < values.length; i++) {
            codes[i] = encode(values[i]);
        }
    }

    private int encode(double value) {
        long code = Format.nearest(value * scale);
        if (code >= min && code <= max) {
            return (int) code;
        }
        int stored = word.format().saturate(code);
        if (Math.abs(code - stored) > 1) {
            word.tally().overflowed(Overflow.SATURATE, 1);
        }
        return stored;
    }
}
