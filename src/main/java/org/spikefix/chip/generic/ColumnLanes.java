package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;
import static org.spikefix.chip.generic.IntLanes.COUNT;
import static org.spikefix.chip.generic.IntLanes.S;
import static org.spikefix.chip.generic.IntLanes.TYPE;

import java.util.Arrays;
import jdk.incubator.vector.IntVector;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.SynapseLanes;
import org.spikefix.fixed.Dither;
import org.spikefix.fixed.Rounder;

/**
 * The vector twin of potentiation on a stencil, where only the upper bound can be met. A target's synapses have no
 * neighbours in memory, but their senders' traces do. So vectors list what is to be done, and one short loop does it.
 */
final class ColumnLanes {
    private final FixedWeights weights;
    private final int[] pre;
    private final long factor;
    private final Rounder rounder;
    private final boolean fitsInts;
    private final SynapseLanes column;
    private final int[] upperReversed;
    private final int[] limits;
    private final int[] ones;

    /** The senders' traces, and then the changes that they make. */
    private final int[] changes;

    /** Without {@code fitsInts}, the rounding must not be stochastic. */
    ColumnLanes(int pattern, FixedWeights weights, int[] pre, int amplitude, Rounder rounder, boolean fitsInts) {
        this.weights = weights;
        this.pre = pre;
        this.rounder = rounder;
        this.fitsInts = fitsInts;
        factor = (long) amplitude << rounder.lift();
        column = new SynapseLanes(pattern);
        upperReversed = new int[pattern + COUNT];
        for (int entry = 0; entry < pattern; entry++) {
            upperReversed[pattern - 1 - entry] = weights.upper[entry];
        }
        changes = new int[pattern + Lanes.PADDING];
        limits = new int[changes.length];
        ones = new int[changes.length];
        Arrays.fill(ones, 1);
    }

    void potentiate(int[] runs, int end, long[] totals) {
        int count = column.list(runs, end);
        list(runs, end);
        long before = totals[FixedPairRule.UP + 1];
        if (!fitsInts) {
            roundWide(count, totals);
        } else if (rounder.isStochastic()) {
            roundAtRandom(count, totals);
        } else {
            round(count, totals);
        }
        // Narrow weights mostly do not change, and each one that is visited costs a cache miss.
        if (3 * (totals[FixedPairRule.UP + 1] - before) < count) {
            writeFew(count);
        } else if (weights.isNarrow()) {
            write(weights.narrow, count);
        } else {
            write(weights.wide, count);
        }
    }

    private void list(int[] runs, int end) {
        int[] traces = changes;
        int count = 0;
        for (int r = 0; r < end; r += 3) {
            TYPE.cast(IntVector.fromArray(S, pre, runs[r + 1])).intoArray(traces, count);
            TYPE.cast(IntVector.fromArray(S, upperReversed, runs[r])).intoArray(limits, count);
            count += runs[r + 2];
        }
        Arrays.fill(traces, count, count + Integer.SIZE, 0);
    }

    private void round(int count, long[] totals) {
        int drop = rounder.drop();
        IntVector amplitude = IntVector.broadcast(S, (int) factor);
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector traces = IntVector.zero(S);
        IntVector total = IntVector.zero(S);
        for (int i = 0; i < count; i += COUNT) {
            IntVector trace = IntVector.fromArray(S, changes, i);
            IntVector change = TYPE.cast(trace.mul(amplitude).add(bias).lanewise(ASHR, drop));
            change.intoArray(changes, i);
            traces = trace.add(traces);
            total = change.add(total);
        }
        totals[FixedPairRule.UP] += TYPE.cast(traces).reduceLanes(ADD);
        totals[FixedPairRule.UP + 1] += TYPE.cast(total).reduceLanes(ADD);
    }

    private void roundAtRandom(int count, long[] totals) {
        int drop = rounder.drop();
        IntVector amplitude = IntVector.broadcast(S, (int) factor);
        IntVector key = IntVector.broadcast(S, rounder.key());
        IntVector traces = IntVector.zero(S);
        IntVector total = IntVector.zero(S);
        for (int i = 0; i < count; i += COUNT) {
            IntVector trace = IntVector.fromArray(S, changes, i);
            IntVector h = IntVector.fromArray(S, column.synapses, i)
                    .mul(Dither.GOLDEN)
                    .add(key);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Dither.MIX_1);
            h = h.lanewise(XOR, h.lanewise(LSHR, 13)).mul(Dither.MIX_2);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).lanewise(LSHR, Integer.SIZE - drop);
            IntVector change = TYPE.cast(trace.mul(amplitude).add(h).lanewise(ASHR, drop));
            change.intoArray(changes, i);
            traces = trace.add(traces);
            total = change.add(total);
        }
        totals[FixedPairRule.UP] += TYPE.cast(traces).reduceLanes(ADD);
        totals[FixedPairRule.UP + 1] += TYPE.cast(total).reduceLanes(ADD);
    }

    private void roundWide(int count, long[] totals) {
        int[] x = changes;
        int drop = rounder.drop();
        long bias = rounder.bias();
        long traces = 0;
        long total = 0;
        for (int i = 0; i < count; i++) {
            traces += x[i];
            long change = (x[i] * factor + bias) >> drop;
            x[i] = (int) change;
            total += change;
        }
        totals[FixedPairRule.UP] += traces;
        totals[FixedPairRule.UP + 1] += total;
    }

    private void writeFew(int count) {
        for (int first = 0; first < count; first += Integer.SIZE) {
            for (int bits = IntLanes.reaching(changes, ones, first); bits != 0; bits &= bits - 1) {
                int i = first + Integer.numberOfTrailingZeros(bits);
                int synapse = column.synapses[i];
                weights.store(synapse, Math.min(limits[i] - changes[i], weights.code(synapse)) + changes[i]);
            }
        }
    }

    private void write(short[] w, int count) {
        int[] synapses = column.synapses;
        for (int i = 0; i < count; i++) {
            int synapse = synapses[i];
            w[synapse] = (short) Math.min(limits[i], w[synapse] + changes[i]);
        }
    }

    private void write(int[] w, int count) {
        int[] synapses = column.synapses;
        for (int i = 0; i < count; i++) {
            int synapse = synapses[i];
            // In this order nothing can overflow, even at 32 bits.
            w[synapse] = Math.min(limits[i] - changes[i], w[synapse]) + changes[i];
        }
    }
}
