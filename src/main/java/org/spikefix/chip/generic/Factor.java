package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.fixed.Rounder;

/** A multiplier with its constants, one for each neuron. */
record Factor(int[] codes, Rounder rounder) {
    long times(int operand, int neuron) {
        return rounder.round((long) operand * codes[neuron], neuron);
    }

    /** Whether it rounds plainly, and no result lies further from zero than its operand. */
    boolean shrinks() {
        return rounder.isPlain()
                && rounder.lift() == 0
                && Arrays.stream(codes).allMatch(code -> code >= 0 && code <= 1L << rounder.drop());
    }

    long decay(int operand, int neuron) {
        return rounder.decay(operand, codes[neuron], neuron);
    }

    boolean isUniform() {
        return Arrays.stream(codes).allMatch(code -> code == codes[0]);
    }
}
