package org.spikefix.target.generic;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2L;
import static jdk.incubator.vector.VectorOperators.L2I;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.NE;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.spikefix.engine.Rows;
import org.spikefix.fixed.Rounder;

/** As {@link IntLanes}, for products that need 64 bits. */
final class LongLanes {
    private static final int BITS = IntLanes.COUNT * Integer.SIZE;
    private static final VectorSpecies<Long> S = VectorSpecies.of(long.class, VectorShape.forBitSize(BITS));
    private static final VectorSpecies<Integer> HALF = VectorSpecies.of(int.class, VectorShape.forBitSize(BITS / 2));

    static final int COUNT = S.length();

    private static final long[] HEAD =
            IntStream.range(0, 2 * COUNT).mapToLong(i -> i < COUNT ? -1 : 0).toArray();

    private LongLanes() {}

    static int leak(FixedInputs in, int from, Factor decay, long constant) {
        int[] v = in.v;
        long[] sums = in.direct.wide;
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        int fadeDrop = fade.drop();
        int moveDrop = move.drop();
        int lift = move.lift();
        int inputBits = in.direct.word.format().bits();
        int membraneBits = in.membrane.format().bits();
        LongVector factor = LongVector.broadcast(S, (long) decay.codes()[0] << fade.lift());
        LongVector fadeBias = LongVector.broadcast(S, fade.bias());
        LongVector fadeNegative = LongVector.broadcast(S, fade.negativeBias());
        LongVector moveBias = LongVector.broadcast(S, move.bias());
        LongVector moveNegative = LongVector.broadcast(S, move.negativeBias());
        LongVector bias = LongVector.broadcast(S, constant);
        LongVector inputHalf = LongVector.broadcast(S, 1L << (inputBits - 1));
        LongVector membraneHalf = LongVector.broadcast(S, 1L << (membraneBits - 1));
        LongVector zero = LongVector.zero(S);
        int i = from;
        for (int last = v.length - COUNT; i <= last; i += COUNT) {
            LongVector sum = LongVector.fromArray(S, sums, i);
            LongVector p = ((LongVector) IntVector.fromArray(HALF, v, i).convertShape(I2L, S, 0)).mul(factor);
            LongVector q = sum.lanewise(LSHL, lift);
            LongVector next = p.add(fadeBias)
                    .add(p.lanewise(ASHR, 63).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .add(q.add(moveBias)
                            .add(q.lanewise(ASHR, 63).and(moveNegative))
                            .lanewise(ASHR, moveDrop))
                    .add(bias);
            LongVector excess = sum.add(inputHalf)
                    .lanewise(LSHR, inputBits)
                    .or(next.add(membraneHalf).lanewise(LSHR, membraneBits));
            if (excess.compare(NE, zero).anyTrue()) {
                break;
            }
            ((IntVector) next.convertShape(L2I, HALF, 0)).intoArray(v, i);
            zero.intoArray(sums, i);
        }
        return i;
    }

    static void deliver(Rows rows, int axon, int[] weights, long payload, Rounder rounder, long[] sums) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        int drop = rounder.drop();
        LongVector factor = LongVector.broadcast(S, payload << rounder.lift());
        LongVector bias = LongVector.broadcast(S, rounder.bias());
        LongVector negative = LongVector.broadcast(S, rounder.negativeBias());
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            LongVector p = ((LongVector) IntVector.fromArray(HALF, weights, base + rows.entry[r])
                            .convertShape(I2L, S, 0))
                    .mul(factor);
            p.add(bias)
                    .add(p.lanewise(ASHR, 63).and(negative))
                    .lanewise(ASHR, drop)
                    .and(LongVector.fromArray(S, HEAD, COUNT - rows.length[r]))
                    .add(LongVector.fromArray(S, sums, target))
                    .intoArray(sums, target);
        }
    }

    static void decay(int[] traces, int size, long decay, Rounder rounder) {
        int drop = rounder.drop();
        LongVector factor = LongVector.broadcast(S, decay << rounder.lift());
        LongVector bias = LongVector.broadcast(S, rounder.bias());
        for (int i = 0; i < size; i += COUNT) {
            LongVector x = (LongVector) IntVector.fromArray(HALF, traces, i).convertShape(I2L, S, 0);
            ((IntVector) x.mul(factor).add(bias).lanewise(ASHR, drop).convertShape(L2I, HALF, 0)).intoArray(traces, i);
        }
    }
}
