package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2L;
import static jdk.incubator.vector.VectorOperators.L2I;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;
import static org.spikefix.chip.generic.IntLanes.COUNT;
import static org.spikefix.chip.generic.IntLanes.HEAD;
import static org.spikefix.chip.generic.IntLanes.S;
import static org.spikefix.chip.generic.LongLanes.HALF;
import static org.spikefix.chip.generic.LongLanes.L;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import org.spikefix.fixed.Dither;
import org.spikefix.fixed.Rounder;

/**
 * The vector twin of potentiation on a stencil, where only the upper bound can be met. A target's synapses have no
 * neighbours in memory, but their senders' traces do. So vectors list what is to be done, and one short loop does it.
 */
final class ColumnLanes {
    private final FixedWeights weights;
    private final int[] pre;
    private final int pattern;
    private final long factor;
    private final Rounder rounder;
    private final int[] upperReversed;

    /** The synapses of a run that starts at axon 0 and the pattern's last entry. */
    private final int[] distances;

    private final int[] synapses;
    private final int[] changes;
    private final int[] limits;
    private final int[] met;

    ColumnLanes(int pattern, FixedWeights weights, int[] pre, int amplitude, Rounder rounder) {
        this.weights = weights;
        this.pre = pre;
        this.pattern = pattern;
        this.rounder = rounder;
        factor = (long) amplitude << rounder.lift();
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
        met = new int[pattern + COUNT];
    }

    void potentiate(int[] runs, int end, long[] totals) {
        if (!weights.isNarrow()) {
            writeWide(listWide(runs, end), totals);
        } else {
            write(rounder.isStochastic() ? listAtRandom(runs, end, totals) : list(runs, end, totals));
        }
    }

    private int listWide(int[] runs, int end) {
        int drop = rounder.drop();
        int count = 0;
        for (int r = 0; r < end; r += 3) {
            IntVector trace = IntVector.fromArray(HALF, pre, runs[r + 1]);
            LongVector change = ((LongVector) trace.convertShape(I2L, L, 0))
                    .mul(LongVector.broadcast(L, factor))
                    .add(LongVector.broadcast(L, rounder.bias()))
                    .lanewise(LSHR, drop);
            IntVector.fromArray(HALF, distances, 0)
                    .add(IntVector.broadcast(HALF, runs[r + 1] * pattern - runs[r]))
                    .intoArray(synapses, count);
            ((IntVector) change.convertShape(L2I, HALF, 0)).intoArray(changes, count);
            trace.intoArray(met, count);
            IntVector.fromArray(HALF, upperReversed, runs[r]).intoArray(limits, count);
            count += runs[r + 2];
        }
        return count;
    }

    private void writeWide(int count, long[] totals) {
        int[] w = weights.wide;
        long traces = 0;
        long total = 0;
        for (int i = 0; i < count; i++) {
            w[synapses[i]] = Math.min(limits[i] - changes[i], w[synapses[i]]) + changes[i];
            traces += met[i];
            total += changes[i];
        }
        totals[FixedPairRule.UP] += traces;
        totals[FixedPairRule.UP + 1] += total;
    }

    private int list(int[] runs, int end, long[] totals) {
        int drop = rounder.drop();
        IntVector amplitude = IntVector.broadcast(S, (int) factor);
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
        IntVector amplitude = IntVector.broadcast(S, (int) factor);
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
        short[] w = weights.narrow;
        for (int i = 0; i < count; i++) {
            w[synapses[i]] = (short) Math.min(limits[i], w[synapses[i]] + changes[i]);
        }
    }
}
