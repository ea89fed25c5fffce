package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.NE;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.fixed.Dither;
import org.spikefix.fixed.Rounder;

/**
 * The vector twins for products that fit 32 bits. Only code that has checked {@link Lanes#AVAILABLE} may touch this
 * class. {@link Rounder}'s formula is spelt out in each kernel: a vector passed to a helper that the compiler does not
 * inline is put on the heap, which made runs five times as slow. For the same reason, no method is called on a
 * vector that a loop carries, whose class the compiler cannot be sure of.
 */
final class IntLanes {
    static final VectorSpecies<Integer> S = VectorSpecies.of(
            int.class, VectorShape.forBitSize(Lanes.bits(IntVector.SPECIES_PREFERRED.vectorBitSize())));

    static final int COUNT = S.length();

    /** A cast to it tells the compiler a vector's class, which it otherwise guesses from profiles that all kernels share. */
    static final Class<? extends IntVector> TYPE = IntVector.zero(S).getClass();

    /** As many lanes, of 16 bits. */
    private static final VectorSpecies<Short> HALF =
            VectorSpecies.of(short.class, VectorShape.forBitSize(COUNT * Short.SIZE));

    /** Read from {@code COUNT - n}, it keeps n lanes. Masked access is slow on JDK 17. */
    static final int[] HEAD =
            IntStream.range(0, 2 * COUNT).map(i -> i < COUNT ? -1 : 0).toArray();

    private static final int[] BITS =
            IntStream.range(0, Integer.SIZE).map(i -> 1 << i).toArray();
    private static final int[] WEYL =
            IntStream.range(0, COUNT).map(i -> i * Dither.GOLDEN).toArray();

    private IntLanes() {}

    /** Returns the first neuron that it left to the scalar kernel: at the end, or where something overflows. */
    static int leak(FixedInputs in, Factor decay, int constant, int from, int to) {
        int[] v = in.v;
        int[] sums = in.direct.narrow;
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        int fadeDrop = fade.drop();
        int moveDrop = move.drop();
        int lift = move.lift();
        int inputBits = in.direct.word.format().bits();
        int membraneBits = in.membrane.format().bits();
        IntVector factor = IntVector.broadcast(S, decay.codes()[0] << fade.lift());
        IntVector fadeBias = IntVector.broadcast(S, (int) fade.bias());
        IntVector fadeNegative = IntVector.broadcast(S, (int) fade.negativeBias());
        IntVector moveBias = IntVector.broadcast(S, (int) move.bias());
        IntVector moveNegative = IntVector.broadcast(S, (int) move.negativeBias());
        IntVector bias = IntVector.broadcast(S, constant);
        IntVector inputExcess = IntVector.broadcast(S, -1 << inputBits);
        IntVector membraneExcess = IntVector.broadcast(S, -1 << membraneBits);
        IntVector inputHalf = IntVector.broadcast(S, 1 << (inputBits - 1));
        IntVector membraneHalf = IntVector.broadcast(S, 1 << (membraneBits - 1));
        IntVector zero = IntVector.zero(S);
        int i = from;
        for (int last = to - COUNT; i <= last; i += COUNT) {
            IntVector sum = IntVector.fromArray(S, sums, i);
            IntVector p = IntVector.fromArray(S, v, i).mul(factor);
            IntVector leaked = p.add(fadeBias)
                    .add(p.lanewise(ASHR, 31).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .add(bias);
            if (!sum.compare(NE, zero).anyTrue()) {
                leaked.intoArray(v, i);
                continue;
            }
            IntVector q = sum.lanewise(LSHL, lift);
            IntVector next = leaked.add(
                    q.add(moveBias).add(q.lanewise(ASHR, 31).and(moveNegative)).lanewise(ASHR, moveDrop));
            if (sum.add(inputHalf)
                    .and(inputExcess)
                    .or(next.add(membraneHalf).and(membraneExcess))
                    .compare(NE, zero)
                    .anyTrue()) {
                break;
            }
            next.intoArray(v, i);
            zero.intoArray(sums, i);
        }
        return i;
    }

    /** The same with each neuron's own constants. */
    static int leakEach(FixedInputs in, Factor decay, int[] biases, int from, int to) {
        int[] v = in.v;
        int[] sums = in.direct.narrow;
        int[] factors = decay.codes();
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        int fadeDrop = fade.drop();
        int moveDrop = move.drop();
        int lift = move.lift();
        int inputBits = in.direct.word.format().bits();
        int membraneBits = in.membrane.format().bits();
        IntVector fadeBias = IntVector.broadcast(S, (int) fade.bias());
        IntVector fadeNegative = IntVector.broadcast(S, (int) fade.negativeBias());
        IntVector moveBias = IntVector.broadcast(S, (int) move.bias());
        IntVector moveNegative = IntVector.broadcast(S, (int) move.negativeBias());
        IntVector inputExcess = IntVector.broadcast(S, -1 << inputBits);
        IntVector membraneExcess = IntVector.broadcast(S, -1 << membraneBits);
        IntVector inputHalf = IntVector.broadcast(S, 1 << (inputBits - 1));
        IntVector membraneHalf = IntVector.broadcast(S, 1 << (membraneBits - 1));
        IntVector zero = IntVector.zero(S);
        int i = from;
        for (int last = to - COUNT; i <= last; i += COUNT) {
            IntVector sum = IntVector.fromArray(S, sums, i);
            IntVector p = IntVector.fromArray(S, v, i).mul(IntVector.fromArray(S, factors, i));
            IntVector q = sum.lanewise(LSHL, lift);
            IntVector next = p.add(fadeBias)
                    .add(p.lanewise(ASHR, 31).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .add(IntVector.fromArray(S, biases, i))
                    .add(q.add(moveBias)
                            .add(q.lanewise(ASHR, 31).and(moveNegative))
                            .lanewise(ASHR, moveDrop));
            if (sum.add(inputHalf)
                    .and(inputExcess)
                    .or(next.add(membraneHalf).and(membraneExcess))
                    .compare(NE, zero)
                    .anyTrue()) {
                break;
            }
            next.intoArray(v, i);
            zero.intoArray(sums, i);
        }
        return i;
    }

    /** The leak of neurons without input, which cannot overflow. Returns the first neuron that it left to the scalar kernel. */
    static int relax(int[] v, Factor decay, int constant, int from, int to) {
        int drop = decay.rounder().drop();
        IntVector factor = IntVector.broadcast(S, decay.codes()[0]);
        IntVector half = IntVector.broadcast(S, (int) decay.rounder().bias());
        IntVector negative = IntVector.broadcast(S, (int) decay.rounder().negativeBias());
        IntVector bias = IntVector.broadcast(S, constant);
        int i = from;
        for (int last = to - COUNT; i <= last; i += COUNT) {
            IntVector p = TYPE.cast(IntVector.fromArray(S, v, i)).mul(factor);
            p.add(half)
                    .add(p.lanewise(ASHR, 31).and(negative))
                    .lanewise(ASHR, drop)
                    .add(bias)
                    .intoArray(v, i);
        }
        return i;
    }

    /** A bit for each of 32 neurons whose potential reaches its threshold. A mask's own bits are slow to get on JDK 17. */
    static int reaching(int[] v, int[] thresholds, int from) {
        IntVector zero = IntVector.zero(S);
        IntVector bits = zero;
        for (int i = 0; i < Integer.SIZE; i += COUNT) {
            bits = zero.blend(
                            IntVector.fromArray(S, BITS, i),
                            IntVector.fromArray(S, v, from + i)
                                    .compare(GE, IntVector.fromArray(S, thresholds, from + i)))
                    .or(bits);
        }
        return zero.or(bits).reduceLanes(VectorOperators.OR);
    }

    /** Skips whole vectors in which no potential reaches the threshold. */
    static int skipBelow(int[] v, int threshold, int from, int to) {
        IntVector level = IntVector.broadcast(S, threshold);
        int i = from;
        while (i <= to - 4 * COUNT
                && !IntVector.fromArray(S, v, i)
                        .max(IntVector.fromArray(S, v, i + COUNT))
                        .max(IntVector.fromArray(S, v, i + 2 * COUNT).max(IntVector.fromArray(S, v, i + 3 * COUNT)))
                        .compare(GE, level)
                        .anyTrue()) {
            i += 4 * COUNT;
        }
        while (i <= to - COUNT
                && !IntVector.fromArray(S, v, i).compare(GE, level).anyTrue()) {
            i += COUNT;
        }
        return i;
    }

    static void deliver(OutgoingRuns rows, int axon, short[] weights, int payload, Rounder rounder, int[] sums) {
        int from = rows.first(axon);
        int to = rows.end(axon);

        int[] targets = rows.targets;
        int[] lengths = rows.length;
        int cells = rows.cells;
        int shift = rows.shift(axon);
        int synapse = rows.start(axon);
        int drop = rounder.drop();
        IntVector factor = IntVector.broadcast(S, payload << rounder.lift());
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector negative = IntVector.broadcast(S, (int) rounder.negativeBias());
        for (int r = from; r < to; synapse += lengths[r++]) {
            int target = targets[r] + shift;
            target -= cells & (cells - 1 - target) >> 31;

            IntVector p = ((IntVector)
                            ShortVector.fromArray(HALF, weights, synapse).convertShape(VectorOperators.S2I, S, 0))
                    .mul(factor);
            p.add(bias)
                    .add(p.lanewise(ASHR, 31).and(negative))
                    .lanewise(ASHR, drop)
                    .and(IntVector.fromArray(S, HEAD, COUNT - lengths[r]))
                    .add(IntVector.fromArray(S, sums, target))
                    .intoArray(sums, target);
        }
    }

    /**
     * {@code w -= round(amplitude * trace)}, for amplitudes and traces that are not negative. Adds to {@code totals}
     * the traces met and the changes made.
     */
    static void depressAtRandom(
            int[] selected,
            int count,
            int base,
            FixedWeights weights,
            int[] post,
            int amplitude,
            Rounder rounder,
            long[] totals) {

        int drop = rounder.drop();
        int key = rounder.key() + base * Dither.GOLDEN;
        IntVector factor = IntVector.broadcast(S, amplitude << rounder.lift());

        IntVector weyl = IntVector.fromArray(S, WEYL, 0);
        IntVector traces = IntVector.zero(S);
        IntVector changes = IntVector.zero(S);
        for (int k = 0; k < count; k += 3) {
            int entry = selected[k];
            IntVector trace = IntVector.fromArray(S, post, selected[k + 1])
                    .and(IntVector.fromArray(S, HEAD, COUNT - selected[k + 2]));
            IntVector h = weyl.add(key + entry * Dither.GOLDEN);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).mul(Dither.MIX_1);
            h = h.lanewise(XOR, h.lanewise(LSHR, 13)).mul(Dither.MIX_2);
            h = h.lanewise(XOR, h.lanewise(LSHR, 16)).lanewise(LSHR, Integer.SIZE - drop);
            IntVector change = trace.mul(factor).add(h).lanewise(ASHR, drop);
            IntVector w = (IntVector)
                    ShortVector.fromArray(HALF, weights.narrow, base + entry).convertShape(VectorOperators.S2I, S, 0);
            IntVector next = w.sub(change).max(IntVector.fromArray(S, weights.lower, entry));
            ((ShortVector) next.convertShape(VectorOperators.I2S, HALF, 0)).intoArray(weights.narrow, base + entry);
            traces = trace.add(traces);
            changes = change.add(changes);
        }
        totals[FixedPairRule.DOWN] += traces.reduceLanes(ADD);
        totals[FixedPairRule.DOWN + 1] -= changes.reduceLanes(ADD);
    }

    /** The same, for the rounding modes that need no random bits. */
    static void depress(
            int[] selected,
            int count,
            int base,
            FixedWeights weights,
            int[] post,
            int amplitude,
            Rounder rounder,
            long[] totals) {
        int drop = rounder.drop();
        IntVector factor = IntVector.broadcast(S, amplitude << rounder.lift());
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector traces = IntVector.zero(S);
        IntVector changes = IntVector.zero(S);
        for (int k = 0; k < count; k += 3) {
            int entry = selected[k];
            IntVector trace = IntVector.fromArray(S, post, selected[k + 1])
                    .and(IntVector.fromArray(S, HEAD, COUNT - selected[k + 2]));
            IntVector change = trace.mul(factor).add(bias).lanewise(ASHR, drop);
            IntVector w = (IntVector)
                    ShortVector.fromArray(HALF, weights.narrow, base + entry).convertShape(VectorOperators.S2I, S, 0);
            IntVector next = w.sub(change).max(IntVector.fromArray(S, weights.lower, entry));
            ((ShortVector) next.convertShape(VectorOperators.I2S, HALF, 0)).intoArray(weights.narrow, base + entry);
            traces = trace.add(traces);
            changes = change.add(changes);
        }
        totals[FixedPairRule.DOWN] += traces.reduceLanes(ADD);
        totals[FixedPairRule.DOWN + 1] -= changes.reduceLanes(ADD);
    }

    /** For traces that are not negative. Vectors without a marked trace are skipped. */
    static void decay(int[] traces, ActiveSet live, int decay, Rounder rounder, int from, int to) {
        int drop = rounder.drop();
        IntVector factor = IntVector.broadcast(S, decay);
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        for (int first = from; first < to; first += Long.SIZE) {
            long bits = live.word(first);
            while (bits != 0) {
                int lane = Long.numberOfTrailingZeros(bits) & -COUNT;
                IntVector.fromArray(S, traces, first + lane)
                        .mul(factor)
                        .add(bias)
                        .lanewise(ASHR, drop)
                        .intoArray(traces, first + lane);
                bits &= -1L << COUNT << lane;
            }
        }
    }
}
