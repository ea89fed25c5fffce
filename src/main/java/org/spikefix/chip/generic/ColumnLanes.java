package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;
import static org.spikefix.chip.generic.IntLanes.COUNT;
import static org.spikefix.chip.generic.IntLanes.HEAD;
import static org.spikefix.chip.generic.IntLanes.S;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import org.spikefix.fixed.Dither;
import org.spikefix.fixed.Rounder;

/**
 * The vector twin of potentiation on a stencil, where only the upper bound can be met. A target's synapses have no
 * neighbours in memory, but their senders' traces do. So vectors list what is to be done, and one short loop does it.
 */
final class ColumnLanes {
    private final short[] weights;
    private final int[] pre;
    private final int pattern;
    private final int factor;
    private final Rounder rounder;
    private final int[] upperReversed;

    /** The synapses of a run that starts at axon 0 and the pattern's last entry. */
    private final int[] distances;

    private final int[] synapses;
    private final int[] changes;
    private final int[] limits;

    ColumnLanes(int pattern, FixedWeights weights, int[] pre, int amplitude, Rounder rounder) {
        this.weights = weights.narrow;
        this.pre = pre;
        this.pattern = pattern;
        this.rounder = rounder;
        factor = amplitude << rounder.lift();
        upperReversed = new int[pattern + COUNT];
        for (int entry = 0; entry < pattern; entry++) {
            upperReversed[pattern - 1 - entry] = weights.upper[entry];
        }
        distances = IntStream.range(0, COUNT)
                .map(lane -> (lane + 1) * (pattern - 1))
                .toArray();
        synapses = new int[pattern + COUNT];
        changes = new int[pattern + COUNT];
        limits = new int[pattern + COUNT];
    }

    void potentiate(int[] runs, int end, long[] totals) {
        write(rounder.isStochastic() ? listAtRandom(runs, end, totals) : list(runs, end, totals));
    }

    private int list(int[] runs, int end, long[] totals) {
        int drop = rounder.drop();
        IntVector amplitude = IntVector.broadcast(S, factor);
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector distance = IntVector.fromArray(S, distances, 0);
        IntVector traces = IntVector.zero(S);
        IntVector total = IntVector.zero(S);
        int count = 0;
        for (int r = 0; r < end; r += 3) {
            IntVector trace =
                    IntVector.fromArray(S, pre, runs[r + 1]).and(IntVector.fromArray(S, HEAD, COUNT - runs[r + 2]));
            IntVector change = trace.mul(amplitude).add(bias).lanewise(ASHR, drop);
            distance.add(runs[r + 1] * pattern - runs[r]).intoArray(synapses, count);
            change.intoArray(changes, count);
            IntVector.fromArray(S, upperReversed, runs[r]).intoArray(limits, count);
            traces = trace.add(traces);
            total = change.add(total);
            count += runs[r + 2];
        }
        totals[FixedPairRule.UP] += traces.reduceLanes(ADD);
        totals[FixedPairRule.UP + 1] += total.reduceLanes(ADD);
        return count;
    }

    private int listAtRandom(int[] runs, int end, long[] totals) {
        int drop = rounder.drop();
        IntVector amplitude = IntVector.broadcast(S, factor);
        IntVector key = IntVector.broadcast(S, rounder.key());
        IntVector distance = IntVector.fromArray(S, distances, 0);
        IntVector traces = IntVector.zero(S);
        IntVector total = IntVector.zero(S);
        int count = 0;
        for (int r = 0; r < end; r += 3) {
            IntVector trace =
                    IntVector.fromArray(S, pre, runs[r + 1]).and(IntVector.fromArray(S, HEAD, COUNT - runs[r + 2]));
            IntVector synapse = distance.add(runs[r + 1] * pattern - runs[r]);
            IntVector h = synapse.mul(Dither.GOLDEN).add(key);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Dither.MIX_1);
            h = h.lanewise(XOR, h.lanewise(LSHR, 13)).mul(Dither.MIX_2);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).lanewise(LSHR, Integer.SIZE - drop);
            IntVector change = trace.mul(amplitude).add(h).lanewise(ASHR, drop);
            synapse.intoArray(synapses, count);
            change.intoArray(changes, count);
            IntVector.fromArray(S, upperReversed, runs[r]).intoArray(limits, count);
            traces = trace.add(traces);
            total = change.add(total);
            count += runs[r + 2];
        }
        totals[FixedPairRule.UP] += traces.reduceLanes(ADD);
        totals[FixedPairRule.UP + 1] += total.reduceLanes(ADD);
        return count;
    }

    private void write(int count) {
        short[] w = weights;
        for (int i = 0; i < count; i++) {
            w[synapses[i]] = (short) Math.min(limits[i], w[synapses[i]] + changes[i]);
        }
    }
}
