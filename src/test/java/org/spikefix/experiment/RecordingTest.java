package org.spikefix.experiment;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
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

    /** Parts end in the middle of a chunk, one is empty, and the last is long enough to be packed. */
    @Test
    void appendedPartsReadAsOne() {
        Recording whole = new Recording();
        Recording joined = new Recording();
        for (int size : new int[] {20_000, 0, 5, 1_200_000}) {
            Recording part = new Recording();
            int start = whole.steps();
            for (int k = 0; k < size; k++) {
                part.add(k / 9, k % 9 / 5, k % 300);
                whole.add(start + k / 9, k % 9 / 5, k % 300);
            }
            joined.append(part, 1);
        }
        assertArrayEquals((int[]) ((List<?>) whole.content()).get(2), (int[]) ((List<?>) joined.content()).get(2));
        int[] seen = {0};
        joined.forEach((step, population, neurons, from, to) -> {
            assertEquals(
                    List.of(whole.step(seen[0]), whole.population(seen[0]), whole.neuron(seen[0])),
                    List.of(step, population, neurons[from]));
            seen[0] += to - from;
        });
        assertEquals(1_220_005, seen[0]);
        assertEquals(20_005, joined.firstFrom(2_224));
    }
}
