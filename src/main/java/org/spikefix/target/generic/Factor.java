package org.spikefix.target.generic;

import org.spikefix.fixed.Rounder;

/** A multiplier with its constants, one for each neuron. */
record Factor(int[] codes, Rounder rounder) {
    long times(int operand, int neuron) {
        return rounder.round((long) operand * codes[neuron], neuron);
    }

    long decay(int operand, int neuron) {
        return rounder.decay(operand, codes[neuron], neuron);
    }
}
