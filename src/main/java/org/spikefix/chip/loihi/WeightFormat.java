package org.spikefix.chip.loihi;

import org.spikefix.compile.CodeBlock;
import org.spikefix.fixed.Format;

/**
 * What the synapses of a group share.
 *
 * @param signMode 1 for mixed, 2 for excitatory, 3 for inhibitory
 */
record WeightFormat(int signMode, int bits, int exponent) {
    static final int MIXED = 1;
    static final int EXCITATORY = 2;
    static final int INHIBITORY = 3;

    static WeightFormat of(CodeBlock block) {
        return new WeightFormat(
                (int) block.code(LoihiRegister.SIGN_MODE), (int) block.code(LoihiRegister.WEIGHT_BITS), (int)
                        block.code(LoihiRegister.WEIGHT_EXP));
    }

    /** The grid's step is two to this power. */
    int step() {
        return 8 - bits + (signMode == MIXED ? 1 : 0);
    }

    long least() {
        return signMode == MIXED ? -256 : signMode == INHIBITORY ? -255 : 0;
    }

    long most() {
        return signMode == INHIBITORY ? 0 : 255;
    }

    long clamp(long weight) {
        return Math.max(least(), Math.min(most(), weight));
    }

    /** Lava floors a mixed weight; brian2_loihi cuts every weight toward zero. */
    long grid(long weight, boolean lava) {
        return (lava && signMode != INHIBITORY
                        ? weight >> step()
                        : lava ? -(-weight >> step()) : weight / (1 << step()))
                << step();
    }

    long shift(long value) {
        return exponent >= 0 ? value << exponent : value >> -exponent;
    }

    /** The nearest mantissa on the grid. */
    long nearest(double weight) {
        long grid = 1L << step();
        return clamp(Format.nearest(weight / grid) * grid) / grid * grid;
    }
}
