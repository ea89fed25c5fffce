package org.spikefix.chip.generic;

import org.spikefix.engine.IncomingSynapses;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.network.Wiring;

/**
 * Twins with {@link Rounder}'s formula spelt out over local variables. The JIT vectorises those on ints. Those on
 * longs stay scalar, which beats vectors wherever the processor has no 64-bit vector multiply.
 */
final class Loops {
    private Loops() {}

    static void addProducts(long[] sums, int sign, int[] x, int[] y, Rounder rounder, int from, int to) {
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        if (drop == 0) {
            for (int i = from, lift = rounder.lift(); i < to; i++) {
                sums[i] += ((long) x[i] * y[i] << lift) * sign;
            }
            return;
        }
        for (int i = from; i < to; i++) {
            long p = (long) x[i] * y[i];
            sums[i] += ((p + bias + (p >> 63 & negative)) >> drop) * sign;
        }
    }

    /** For factors from 0 to 1, which cannot overflow. */
    static void decay(int[] x, int[] factors, Rounder rounder, int from, int to) {
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        if (rounder.fitsLanes(Integer.SIZE)) {
            for (int i = from, half = (int) bias, less = (int) negative; i < to; i++) {
                int p = x[i] * factors[i];
                x[i] = (p + half + (p >> 31 & less)) >> drop;
            }
            return;
        }
        for (int i = from; i < to; i++) {
            long p = (long) x[i] * factors[i];
            x[i] = (int) ((p + bias + (p >> 63 & negative)) >> drop);
        }
    }

    /** Returns false, with {@code out} spoilt, if any sum lies outside the format. */
    static boolean narrow(long[] sums, int[] out, Format format, int from, int to) {
        long half = -format.min();
        long excess = 0;
        for (int i = from; i < to; i++) {
            out[i] = (int) sums[i];
            excess |= sums[i] + half;
        }
        return excess >>> format.bits() == 0;
    }

    /** Returns the first neuron that it left to the scalar kernel: the end, or one that overflows. */
    static int leak(FixedInputs in, Factor decay, long constant, int from, int to) {
        int[] v = in.v;
        long[] sums = in.direct.wide;
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        long factor = (long) decay.codes()[0] << fade.lift();
        int drop = fade.drop();
        long bias = fade.bias();
        long negative = fade.negativeBias();
        int lift = move.lift();
        int moveDrop = move.drop();
        long moveBias = move.bias();
        long moveNegative = move.negativeBias();
        long membraneHalf = -in.membrane.format().min();
        long inputHalf = -in.direct.word.format().min();
        for (int i = from; i < to; i++) {
            long p = v[i] * factor;
            long next = ((p + bias + (p >> 63 & negative)) >> drop) + constant;
            long sum = sums[i];
            if (sum != 0) {
                next += ((sum << lift) + moveBias + (sum >> 63 & moveNegative)) >> moveDrop;
                if (sum + inputHalf >>> 1 >= inputHalf || next + membraneHalf >>> 1 >= membraneHalf) {
                    return i;
                }
                sums[i] = 0;
            }
            v[i] = (int) next;
        }
        return to;
    }

    static void deliver(OutgoingRuns rows, int axon, FixedWeights weights, long payload, Rounder rounder, long[] sums) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        long factor = payload << rounder.lift();
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            int offset = base + rows.entry[r] - target;
            for (int i = target, stop = target + rows.length[r]; i < stop; i++) {
                long p = weights.code(offset + i) * factor;
                sums[i] += (p + bias + (p >> 63 & negative)) >> drop;
            }
        }
    }

    static void scatter(
            Wiring.Listed wiring, int axon, FixedWeights weights, long payload, Rounder rounder, Sums sums) {
        int[] targets = wiring.targets();
        long factor = payload << rounder.lift();
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();

        if (weights.isNarrow() && !sums.isWide()) {
            short[] codes = weights.narrow;
            int[] narrow = sums.narrow;
            for (int synapse = wiring.start(axon), end = wiring.start(axon + 1); synapse < end; synapse++) {
                long p = codes[synapse] * factor;
                narrow[targets[synapse]] += (int) ((p + bias + (p >> 63 & negative)) >> drop);
            }
            return;
        }
        for (int synapse = wiring.start(axon), end = wiring.start(axon + 1); synapse < end; synapse++) {
            long p = weights.code(synapse) * factor;
            sums.add(targets[synapse], (p + bias + (p >> 63 & negative)) >> drop);
        }
    }

    /** Where only the lower bound can be met. */
    static void depress(
            OutgoingRuns rows,
            int axon,
            FixedWeights weights,
            FixedTrace post,
            int amplitude,
            Rounder rounder,
            long[] totals) {
        int[] x = post.values;
        int[] lower = weights.lower;
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        int drop = rounder.drop();
        long factor = (long) amplitude << rounder.lift();
        long bias = rounder.bias();
        boolean stochastic = rounder.isStochastic();
        int key = rounder.key();
        long traces = 0;
        long changes = 0;
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            for (long bits = post.live.bits(target, rows.length[r]); bits != 0; bits &= bits - 1) {
                int i = Long.numberOfTrailingZeros(bits);
                int entry = rows.entry[r] + i;
                int change =
                        (int) ((x[target + i] * factor + (stochastic ? Rounder.draw(key, base + entry, drop) : bias))
                                >> drop);
                weights.store(base + entry, Math.max(lower[entry] + change, weights.code(base + entry)) - change);
                traces += x[target + i];
                changes -= change;
            }
        }
        totals[FixedPairRule.DOWN] += traces;
        totals[FixedPairRule.DOWN + 1] += changes;
    }

    /** Where only the upper bound can be met. */
    static void potentiate(
            IncomingSynapses column, FixedWeights weights, int[] pre, int amplitude, Rounder rounder, long[] totals) {
        int[] upper = weights.upper;
        int drop = rounder.drop();
        long factor = (long) amplitude << rounder.lift();
        long bias = rounder.bias();
        boolean stochastic = rounder.isStochastic();
        int key = rounder.key();
        long traces = 0;
        long changes = 0;
        for (int c = column.from, to = column.to; c < to; c++) {
            int trace = pre[column.axon[c]];
            int synapse = column.synapse(c);
            int change = (int) ((trace * factor + (stochastic ? Rounder.draw(key, synapse, drop) : bias)) >> drop);
            // In this order nothing can overflow, even at 32 bits.
            weights.store(synapse, Math.min(upper[column.entry[c]] - change, weights.code(synapse)) + change);
            traces += trace;
            changes += change;
        }
        totals[FixedPairRule.UP] += traces;
        totals[FixedPairRule.UP + 1] += changes;
    }

    /** {@code v = free / (1 + shunt)}. Returns the first neuron that it left to the scalar kernel, as {@link #leak} does. */
    static int divide(
            int[] free, FixedInputs in, long[] reciprocals, int lift, Rounder rounder, long ceiling, int from, int to) {
        int[] v = in.v;
        int[] shunt = in.shunt;

        long half = -in.membrane.format().min();
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        for (int i = from; i < to; i++) {
            long x = free[i];
            if (shunt[i] < 0 || Math.abs(x) > 2 * half) {
                return i;
            }
            long q = Math.multiplyHigh(x << lift, reciprocals[shunt[i]]) - (x >> 63);
            long next = Math.min(ceiling, (q + bias + (q >> 63 & negative)) >> drop);
            if (next < -half || next >= half) {
                return i;
            }
            v[i] = (int) next;
            free[i] = 0;
        }
        return to;
    }
}
