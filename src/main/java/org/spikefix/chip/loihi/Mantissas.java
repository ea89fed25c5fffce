package org.spikefix.chip.loihi;

import org.spikefix.compile.CodeBlock;
import org.spikefix.engine.Variable;

/** A projection's weights as real numbers. They are stored in 16 bits, since the cache decides how fast a large one runs. */
record Mantissas(short[] codes, CodeBlock.Slot slot, WeightFormat format) implements Variable {
    @Override
    public int size() {
        return codes.length;
    }

    @Override
    public double get(int index) {
        return slot.value(codes[index]);
    }

    @Override
    public void set(int index, double value) {
        codes[index] = (short) format.clamp(slot.code(value));
    }
}
