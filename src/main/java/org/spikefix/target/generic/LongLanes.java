package org.spikefix.target.generic;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import org.spikefix.engine.Marks;
import org.spikefix.fixed.Rounder;
import org.spikefix.engine.Rows;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
/** As {@link IntLanes}, for products that need 64 bits. */
final class LongLanes {
    private static final int BITS = IntLanes.COUNT * Integer.SIZE;
    private static final VectorSpecies<Long> SPECIES = VectorSpecies.of(long.class, VectorShape.forBitSize(BITS));
    private static final VectorSpecies<Integer> HALF = VectorSpecies.of(int.class, VectorShape.forBitSize(BITS / 2));

    static final int COUNT = SPECIES.length();

    private static final long[] HEAD =
            IntStream.range(0, 2 * COUNT).mapToLong(i -> i < COUNT ? -1 : 0).toArray();

    private LongLanes() {}

    static int leak(FixedInputs in, int from, Factor decay, long bias) {
        int[] v = in.v;
        long[] sums = in.direct.wide;
        long factor = (long) decay.codes()[0] << decay.rounder().lift();
        Rounder fade = decay.rounder();
        Rounder move = in.directToMembrane;
        int lift = move.lift();
        int inputTop = in.direct.word.format().bits() - 1;
        int membraneTop = in.membrane.format().bits() - 1;
        int i = from;
        for (int last = v.length - COUNT; i <= last; i += COUNT) {
            LongVector sum = LongVector.fromArray(SPECIES, sums, i);
            LongVector next = round(load(v, i).mul(factor), fade)
                    .add(bias)
                    .add(round(sum.lanewise(VectorOperators.LSHL, lift), move));
            if (excess(sum, inputTop).or(excess(next, membraneTop)).compare(VectorOperators.NE, 0).anyTrue()) {
                break;
            }
            store(next, v, i);
            LongVector.zero(SPECIES).intoArray(sums, i);
        }
        return i;
    }

    private static LongVector excess(LongVector value, int top) {
        return value.lanewise(VectorOperators.ASHR, top)
                .lanewise(VectorOperators.XOR, value.lanewise(VectorOperators.ASHR, 63));
    }

    static void deliver(Rows rows, int axon, int[] weights, long payload, Rounder rounder, long[] sums) {
        int base = rows.base(axon);
        int shift = rows.shift(axon);
        long factor = payload << rounder.lift();
        for (int r = rows.first(axon), end = rows.end(axon); r < end; r++) {
            int target = rows.target(r, shift);
            round(load(weights, base + rows.entry[r]).mul(factor), rounder)
                    .and(LongVector.fromArray(SPECIES, HEAD, COUNT - rows.length[r]))
                    .add(LongVector.fromArray(SPECIES, sums, target))
                    .intoArray(sums, target);
        }
    }

    static void decay(int[] traces, int size, Marks live, long decay, Rounder rounder) {
        long factor = decay << rounder.lift();
        for (int word = 0; word < size; word += Long.SIZE) {
            if (live.bits(word, Long.SIZE) != 0) {
                for (int i = 0; i < Long.SIZE; i += COUNT) {
                    store(round(load(traces, word + i).mul(factor), rounder), traces, word + i);
                }
            }
        }
    }

    private static LongVector round(LongVector product, Rounder rounder) {
        return product.add(rounder.bias())
                .add(product.lanewise(VectorOperators.ASHR, 63).and(rounder.negativeBias()))
                .add(product.lanewise(VectorOperators.ASHR, rounder.drop()).and(rounder.oddBias()))
                .lanewise(VectorOperators.ASHR, rounder.drop());
    }

    private static LongVector load(int[] array, int at) {
        return (LongVector) IntVector.fromArray(HALF, array, at).convertShape(VectorOperators.I2L, SPECIES, 0);
    }

    private static void store(LongVector values, int[] array, int at) {
        ((IntVector) values.convertShape(VectorOperators.L2I, HALF, 0)).intoArray(array, at);
    }
}
