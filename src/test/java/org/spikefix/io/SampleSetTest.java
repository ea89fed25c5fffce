package org.spikefix.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SampleSetTest {
    @Test
    void aShelfReadsBackFromMemoryAndFromDisk() {
        Random random = new Random(1);
        Shelf shelf = new Shelf(500);
        List<int[][]> records = new ArrayList<>();
        for (int k = 0; k < 60; k++) {
            records.add(new int[][] {
                random.ints(k % 7, 0, 257).toArray(),
                random.ints(k, 65_000, 65_540).toArray(),
                random.ints(k % 3).toArray()
            });
            shelf.add(records.get(k));
        }
        IntStream.range(0, 60).forEach(k -> assertArrayEquals(records.get(k), shelf.get(k)));
    }

    /** Each sample needs another of the forms in which values are kept; the blocks cut through rows and samples. */
    @Test
    void numbersComeBackExactly() {
        double[][] kinds = {{0}, {0, 1}, {0, 1, 3, 70_000}, {0, -2}, {0, 0.1f, 1}, {0, 0.1, -1e300, Double.MIN_VALUE}};
        Random random = new Random(1);
        double[] numbers = IntStream.range(0, kinds.length * 9 * 5)
                .mapToDouble(i -> i / 5 % 4 == 1 ? 0 : kinds[i / 45][random.nextInt(kinds[i / 45].length)])
                .toArray();
        SampleSet set = new SampleSet(Path.of("set"), 5);
        for (int from = 0; from < numbers.length; from += 7) {
            set.addNumbers(Arrays.copyOfRange(numbers, from, Math.min(numbers.length, from + 7)), 9);
        }
        assertArrayEquals(
                numbers,
                IntStream.range(0, numbers.length)
                        .mapToDouble(i -> set.get(i / 45).value(i / 5 % 9, i % 5))
                        .toArray());
        assertEquals(List.of(6, -1e300, 70_000.0, false), List.of(set.size(), set.least(), set.most(), set.isWhole()));
    }
}
