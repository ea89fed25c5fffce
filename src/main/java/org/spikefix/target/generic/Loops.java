package org.spikefix.target.generic;

import org.spikefix.engine.Rows;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;

/**
 * Twins with {@link Rounder}'s formula spelt out over local variables. The JIT vectorises those on ints. Those on
 * longs stay scalar, which beats vectors wherever the processor has no 64-bit vector multiply.
 */
final class Loops {
    private Loops() {}

    static void addProducts(int[] sums, int[] x, int[] y, int size, Rounder rounder) {
        int lift = rounder.lift();
        int drop = rounder.drop();
        int bias = (int) rounder.bias();
        int negative = (int) rounder.negativeBias();
        for (int i = 0; i < size; i++) {
            int p = x[i] * y[i] << lift;
            sums[i] += (p + bias + (p >> 31 & negative)) >> drop;
        }
    }

    static void addProducts(long[] sums, int[] x, int[] y, int size, Rounder rounder) {
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        if (drop == 0) {
            for (int i = 0, lift = rounder.lift(); i < size; i++) {
                sums[i] += (long) x[i] * y[i] << lift;
            }
            return;
        }
        for (int i = 0; i < size; i++) {
            long p = (long) x[i] * y[i];
            sums[i] += (p + bias + (p >> 63 & negative)) >> drop;
        }
    }

    /** For factors from 0 to 1, which cannot overflow. */
    static void decay(int[] x, int[] factors, int size, Rounder rounder) {
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        if (rounder.fitsLanes(Integer.SIZE)) {
            for (int i = 0, half = (int) bias, less = (int) negative; i < size; i++) {
                int p = x[i] * factors[i];
                x[i] = (p + half + (p >> 31 & less)) >> drop;
            }
            return;
        }
        for (int i = 0; i < size; i++) {
            long p = (long) x[i] * factors[i];
            x[i] = (int) ((p + bias + (p >> 63 & negative)) >> drop);
        }
    }

    /** Returns false, with {@code out} spoilt, if any sum lies outside the format. */
    static boolean narrow(long[] sums, int[] out, int size, Format format) {
        long half = -format.min();
        long excess = 0;
        for (int i = 0; i < size; i++) {
            out[i] = (int) sums[i];
            excess |= sums[i] + half;
        }
        return excess >>> format.bits() == 0;
    }

    /** Returns the first neuron that it left to the scalar kernel: the end, or one that overflows. */
    static int leak(FixedInputs in, int from, Factor decay, long constant) {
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
        for (int i = from; i < v.length; i++) {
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
        return v.length;
    }

    static void deliver(Rows rows, int axon, int[] weights, long payload, Rounder rounder, long[] sums) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        long factor = payload << rounder.lift();
        int drop = rounder.drop();
        long bias = rounder.bias();
        long negative = rounder.negativeBias();
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            int offset = base + rows.entry[r] - target;
            for (int last = target + rows.length[r]; target < last; target++) {
                long p = weights[offset + target] * factor;
                sums[target] += (p + bias + (p >> 63 & negative)) >> drop;
            }
        }
    }
}
