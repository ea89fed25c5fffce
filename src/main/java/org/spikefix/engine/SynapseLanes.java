package org.spikefix.engine;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** Lists a target's synapses on a stencil, from {@link IncomingSynapses#runs} that are no longer than a vector of ints. */
public final class SynapseLanes {
    private static final VectorSpecies<Integer> S = VectorSpecies.of(
            int.class, VectorShape.forBitSize(Lanes.bits(IntVector.SPECIES_PREFERRED.vectorBitSize())));
    private static final Class<? extends IntVector> TYPE = IntVector.zero(S).getClass();

    public final int[] synapses;
    private final int pattern;

    /** The synapses of a run that starts at axon 0 and the pattern's last entry. */
    private final int[] distances;

    public SynapseLanes(int pattern) {
        this.pattern = pattern;
        synapses = new int[pattern + Lanes.PADDING];
        distances = IntStream.range(0, S.length())
                .map(lane -> (lane + 1) * (pattern - 1))
                .toArray();
    }

    /** Returns how many there are. */
    public int list(int[] runs, int end) {
        IntVector distance = IntVector.fromArray(S, distances, 0);
        int count = 0;
        for (int r = 0; r < end; r += 3) {
            TYPE.cast(IntVector.broadcast(S, runs[r + 1] * pattern - runs[r]).add(distance))
                    .intoArray(synapses, count);
            count += runs[r + 2];
        }
        return count;
    }
}
