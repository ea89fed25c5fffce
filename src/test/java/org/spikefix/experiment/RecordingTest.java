package org.spikefix.experiment;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RecordingTest {
    /** Past a million spikes, chunks move to disk. */
    @Test
    void aLongRecordingReadsBackInAnyOrder() {
        int size = 2_500_000;
        Recording spikes = new Recording();
        for (int k = 0; k < size; k++) {
            spikes.add(k / 7 * 2, k % 3, k);
        }
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            int k = round < 2 ? round * (size - 1) : round % 2 == 0 ? random.nextInt(size) : random.nextInt(150) << 14;
            assertEquals(List.of(k / 7 * 2, k % 3, k), List.of(spikes.step(k), spikes.population(k), spikes.neuron(k)));
            assertEquals(k / 7 * 7, spikes.firstFrom(k / 7 * 2));
            assertEquals(Math.min(size, k / 7 * 7 + 7), spikes.firstFrom(k / 7 * 2 + 1));
        }
    }
}
