package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.Objects;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Tally;

/** The ring buffers of one population: for each receptor, step and neuron, a sum of 16 bits that saturates. */
final class Ring {
    static final int FULL = 65_535;

    final int slots;

    private final int[][][] sums;
    private final Tally tally;
    private int time;

    Ring(int delayBits, int size, Tally tally) {
        this.tally = tally;
        slots = 1 << Objects.checkIndex(delayBits, 13);
        sums = new int[2][slots][size];
    }

    int time() {
        return time;
    }

    void add(int receptor, int neuron, int delay, int word) {
        int[] slot = sums[receptor][time + delay & slots - 1];
        tally.overflowed(Overflow.SATURATE, slot[neuron] + word > FULL ? 1 : 0);
        slot[neuron] = Math.min(FULL, slot[neuron] + word);
    }

    int take(int receptor, int neuron) {
        int[] slot = sums[receptor][time & slots - 1];
        int sum = slot[neuron];
        slot[neuron] = 0;
        return sum;
    }

    void advance() {
        time++;
    }

    /** The first step then advances to time 0. */
    void reset() {
        time = -1;
        Arrays.stream(sums).flatMap(Arrays::stream).forEach(slot -> Arrays.fill(slot, 0));
    }
}
