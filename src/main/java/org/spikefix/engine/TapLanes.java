package org.spikefix.engine;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * Lists the taps of a {@link WeightTable}'s kernel that a step's arrivals meet. Pixels differ in how many they have, so a loop over
 * each one's would end where the processor cannot predict it.
 */
public final class TapLanes {
    private static final VectorSpecies<Integer> S = VectorSpecies.of(
            int.class, VectorShape.forBitSize(Math.min(256, Lanes.bits(IntVector.SPECIES_PREFERRED.vectorBitSize()))));

    /** Most kernels use wider vectors, and the compiler would guess that these are such too. */
    private static final Class<? extends IntVector> TYPE = IntVector.zero(S).getClass();

    /** So many taps at a time keep the lists in the first cache. */
    private static final int BATCH = 1024;

    /** For each tap: where it adds, where its weights are, and the place of its arrival. */
    public final int[] sums;

    public final int[] weights;
    public final int[] arrivals;
    public int count;

    private final WeightTable table;

    public TapLanes(WeightTable table) {
        this.table = table;
        int most = IntStream.range(1, table.firstTap.length)
                .map(pixel -> table.firstTap[pixel] - table.firstTap[pixel - 1])
                .max()
                .orElse(0);
        sums = new int[BATCH + most + Lanes.PADDING];
        weights = new int[sums.length];
        arrivals = new int[sums.length];
    }

    /** Lists those of some arrivals from a place on, and returns the place of the first that it left. */
    public int list(int[] axons, int from, int to) {
        int[] firstTap = table.firstTap;
        int pixels = firstTap.length - 1;
        long inverse = (1L << 62) / pixels + 1;
        int listed = 0;
        int k = from;
        for (; k != to && listed < BATCH; k++) {
            int channel = (int) Math.multiplyHigh(4L * axons[k], inverse);
            int pixel = axons[k] - channel * pixels;
            int tap = firstTap[pixel];
            int end = firstTap[pixel + 1];
            int at = listed;
            listed += end - tap;
            do {
                TYPE.cast(IntVector.fromArray(S, table.tapSums, tap))
                        .add(table.channelSums[channel])
                        .intoArray(sums, at);
                TYPE.cast(IntVector.fromArray(S, table.tapWeights, tap))
                        .add(channel * table.channelSize)
                        .intoArray(weights, at);
                TYPE.cast(IntVector.broadcast(S, k)).intoArray(arrivals, at);
                at += S.length();
                tap += S.length();
            } while (at < listed);
        }
        count = listed;
        return k;
    }
}
