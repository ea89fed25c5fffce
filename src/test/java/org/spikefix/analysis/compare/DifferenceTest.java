package org.spikefix.analysis.compare;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DifferenceTest {
    /** From SciPy 1.17: {@code ttest_ind(d, zeros, trim=0.2, equal_var=False)} and {@code ttest_1samp}. */
    @Test
    void theIntervalsAreScipys() {
        Difference trimmed = Difference.ofSeeds(
                new double[10], new double[] {-47, -2, 6, -2, -11, -17, -1, -1, -3, -10}, 13, Difference.Look.ONLY);
        assertArrayEquals(
                new double[] {-11.505301473208927, 1.8386348065422622},
                new double[] {trimmed.low(), trimmed.high()},
                1e-7);
        assertEquals(Verdict.KEPT, trimmed.verdict());
        Difference plain = Difference.ofSeeds(new double[3], new double[] {1, 2, 4}, 2, Difference.Look.ONLY);
        assertArrayEquals(
                new double[] {-1.4612497002634255, 6.1279163669300925}, new double[] {plain.low(), plain.high()}, 1e-7);
        assertEquals(Verdict.UNDECIDED, plain.verdict());
    }

    /** 12 of 98 samples are lost and 2 gained. With half a sample in each cell, b = 12.5, c = 2.5 and n = 100. */
    @Test
    void aClassifiersIntervalIsAgrestiAndMins() {
        double[] floats =
                IntStream.range(0, 98).mapToDouble(k -> k < 90 ? 1 : 0).toArray();
        double[] fixed = IntStream.range(0, 98)
                .mapToDouble(k -> k >= 12 && k < 92 ? 1 : 0)
                .toArray();
        Difference difference = Difference.ofSamples(floats, fixed, 0.02);
        assertEquals(-10.0 / 98, difference.estimate(), 1e-12);
        assertEquals(-0.1 + 1.959964 * Math.sqrt(15 - 100.0 / 100) / 100, difference.high(), 1e-6);
        assertEquals(Verdict.LOST, difference.verdict());
    }

    @Test
    void anOutcomeThatNoLongerOccursIsLostAtAnyTolerance() {
        double[] none = {Double.NaN, Double.NaN, Double.NaN};
        assertEquals(
                Verdict.LOST,
                Difference.ofSeeds(new double[] {5, 5, 6}, none, 50, Difference.Look.ONLY)
                        .verdict());
    }

    @Test
    void deadSeedsThatOutweighTheToleranceAreNotTrimmedAway() {
        double[] floats = {100, 100, 100, 100, 100};
        double[] fixed = {100, 101, 99, 100, 0};
        assertEquals(
                Verdict.UNDECIDED,
                Difference.ofSeeds(floats, fixed, 10, Difference.Look.ONLY).verdict());
        assertEquals(
                Verdict.KEPT,
                Difference.ofSeeds(floats, fixed, 25, Difference.Look.ONLY).verdict());
    }
}
