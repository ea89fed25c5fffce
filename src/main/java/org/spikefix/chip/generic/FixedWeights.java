package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Tiles;
import org.spikefix.engine.Variable;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/** A projection's weights. A write clamps to the bounds, and overflows only where a bound lies beyond the word. */
final class FixedWeights implements Variable {
    private static final int MOST_WIDENED = 1 << 23;

    final Word word;

    /** One of the two holds the codes, and the other is empty. */
    short[] narrow;

    int[] wide;

    /** By place in the pattern, and on into its next repeat, where a vector's spare lanes fall. Cut to the word. */
    final int[] lower;

    final int[] upper;

    /** Whether no write can overflow. */
    final boolean bounded;

    private final long[] trueLower;
    private final long[] trueUpper;
    private final int size;
    private final int pattern;

    /** 0 where one pair of bounds serves all, so that long lists need no arrays of them. */
    private final int mask;

    /** Whether the host has set a weight since a kernel last copied them. */
    boolean written = true;

    /** Only keeps the compiler from dropping {@link #fetch}. */
    int fetched;

    FixedWeights(Layout.Link link, Datapath datapath) {
        word = datapath.word(VariableKey.WEIGHT);
        Format format = word.format();
        size = link.wiring().weights();
        pattern = link.wiring().pattern();
        narrow = new short[format.bits() <= Short.SIZE ? size + Lanes.PADDING : 0];
        wide = new int[isNarrow() ? 0 : size + Lanes.PADDING];
        int[] start =
                datapath.weights().spread(Math.max(pattern, datapath.weights().codes().length));
        for (int synapse = 0; synapse < start.length; synapse++) {
            store(synapse, start[synapse]);
        }
        Tiles.repeat(isNarrow() ? narrow : wide, start.length, size);
        trueLower = link.plastic() ? datapath.constant(ConstantKey.LOWER).codes() : new long[] {format.min()};
        trueUpper = link.plastic() ? datapath.constant(ConstantKey.UPPER).codes() : new long[] {format.max()};
        bounded = LongStream.concat(Arrays.stream(trueLower), Arrays.stream(trueUpper))
                .allMatch(format::holds);
        boolean shared = !(link.learning() instanceof Layout.Traces) && trueLower.length == 1 && trueUpper.length == 1;
        mask = shared ? 0 : -1;
        lower = new CodeBlock.Codes(format, trueLower).spread(shared ? 1 : pattern + Lanes.PADDING);
        upper = new CodeBlock.Codes(format, trueUpper).spread(lower.length);
    }

    /** Before the first step: makes the codes ints, as {@link LongLanes} needs them, unless that would take much memory. */
    boolean widen() {
        if (isNarrow() && size <= MOST_WIDENED) {
            int[] codes = new int[narrow.length];
            for (int synapse = 0; synapse < size; synapse++) {
                codes[synapse] = narrow[synapse];
            }
            wide = codes;
            narrow = new short[0];
        }
        return !isNarrow();
    }

    boolean isNarrow() {
        return narrow.length > 0;
    }

    int code(int synapse) {
        return isNarrow() ? narrow[synapse] : wide[synapse];
    }

    void store(int synapse, int code) {
        if (isNarrow()) {
            narrow[synapse] = (short) code;
        } else {
            wide[synapse] = code;
        }
    }

    /** Rounds the magnitude of a change, gives it back its sign, writes it, and returns it. */
    long add(int synapse, int entry, long product, Rounder rounder) {
        long magnitude = rounder.round(Math.abs(product), synapse);
        long change = product < 0 ? -magnitude : magnitude;
        long next = code(synapse) + change;
        // On ints, min and max need no branch; weights sit at their bounds too often for one to be predicted.
        store(
                synapse,
                bounded && next == (int) next
                        ? clamp((int) next, entry)
                        : word.fit(Math.max(
                                trueLower[entry % trueLower.length],
                                Math.min(trueUpper[entry % trueUpper.length], next))));
        return change;
    }

    private int clamp(int code, int entry) {
        return Math.max(lower[entry & mask], Math.min(upper[entry & mask], code));
    }

    /** The distance to the bound in the direction of a change. */
    long room(int synapse, int entry, boolean up) {
        return up ? (long) upper[entry & mask] - code(synapse) : (long) code(synapse) - lower[entry & mask];
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public double get(int index) {
        return word.value(code(index));
    }

    @Override
    public void set(int index, double value) {
        store(index, clamp(word.encode(value), index % pattern));
        written = true;
    }

    /** Reads one code from each cache line of a range, so that the misses overlap. */
    void fetch(int from, int to) {
        int sum = 0;
        if (isNarrow()) {
            for (int synapse = from; synapse < to; synapse += 32) {
                sum += narrow[synapse];
            }
        } else {
            for (int synapse = from; synapse < to; synapse += 16) {
                sum += wide[synapse];
            }
        }
        if (sum == Integer.MIN_VALUE) {
            fetched++;
        }
    }
}
