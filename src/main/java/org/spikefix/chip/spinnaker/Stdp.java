package org.spikefix.chip.spinnaker;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.fixed.Tally;
import org.spikefix.network.Plasticity;

/** {@link Plasticity.Deferred} on 16-bit traces and tables, in which 2048 is 1. */
final class Stdp {
    static final List<ConstantKey> TABLES = List.of(
            SpinnakerRegister.TABLE_PLUS,
            SpinnakerRegister.TABLE_MINUS,
            SpinnakerRegister.TABLE_X,
            SpinnakerRegister.TABLE_Y);
    private static final int ONE = 2048;
    private static final int HISTORY = 15;
    private static final Trace NONE = new Trace(0, 0, 0);

    private final Plasticity.Deferral form;
    private final int[][] tables;
    private final int[] amplitudes;
    private final int lowest;
    private final int highest;
    private final int shift;
    private final Tally tally;
    private final Trace[] rows;
    private final List<Deque<Trace>> targets;

    /** A spike, with the pair trace and the triplet trace that it left. */
    private record Trace(int time, int fast, int slow) {}

    Stdp(Plasticity.Deferral form, CodeBlock block, int rowCount, int targetCount, int shift, Tally tally) {
        this.form = form;
        this.shift = shift;
        this.tally = tally;
        tables = TABLES.stream().map(name -> block.constant(name).toInts()).toArray(int[][]::new);
        amplitudes = block.constant(ConstantKey.AMPLITUDES).spread(4);
        lowest = (int) block.code(SpinnakerRegister.W_MIN);
        highest = (int) block.code(SpinnakerRegister.W_MAX);
        rows = new Trace[rowCount];
        targets = Stream.<Deque<Trace>>generate(ArrayDeque::new)
                .limit(targetCount)
                .toList();
        reset();
    }

    void post(int target, int time) {
        Deque<Trace> history = targets.get(target);
        history.add(after(history.isEmpty() ? NONE : history.getLast(), 1, time));
        if (history.size() > HISTORY) {
            history.remove();
        }
    }

    /** After the row's synapses have been updated. */
    void pre(int row, int time) {
        rows[row] = after(rows[row], 0, time);
    }

    /** Side 0 is the sender's, and 1 the target's. */
    private Trace after(Trace last, int side, int time) {
        boolean slow = form.pairs() == Plasticity.Pairs.TRIPLET && last.time != 0;
        return new Trace(
                time,
                (short) (times(last.fast, left(side, time - last.time)) + ONE),
                slow ? (short) times(last.slow + ONE, left(side + 2, time - last.time)) : 0);
    }

    private int left(int table, int age) {
        int index = table < 2 ? age : age >> 2;
        return age < 0 || index >= tables[table].length ? 0 : tables[table][index];
    }

    private static int times(int a, int b) {
        return (short) a * b >> 11;
    }

    /** The new word of one synapse, at a spike of its row. */
    int update(int row, int target, int word, int delay, int time) {
        boolean nearest = form.pairs() == Plasticity.Pairs.NEAREST;
        int dendrite = form.backprop() ? delay : 0;
        Trace last = rows[row];
        int weight = word << shift;
        Trace previous = null;
        for (Trace post : targets.get(target)) {
            if (post.time > Math.max(time - dendrite, 0)) {
                break;
            } else if (post.time > Math.max(last.time - dendrite, 0)) {
                int left = left(0, post.time + dendrite - last.time);
                int x = !nearest ? times(last.fast, left) : previous != null && previous.time > last.time ? 0 : left;
                weight = form.multiplicative()
                        ? weight + amount(S1615.mul(highest - weight, amplitudes[0]), x)
                        : Math.min(
                                highest,
                                weight + amount(amplitudes[0], x) + amount(amplitudes[2], times(x, post.slow)));
            }
            previous = post;
        }
        if (previous != null) {
            int left = left(1, time - previous.time - dendrite);
            int x = nearest ? left : times(previous.fast, left);
            weight = form.multiplicative()
                    ? weight - amount(S1615.mul(weight - lowest, amplitudes[1]), x)
                    : Math.max(
                            lowest,
                            weight
                                    - amount(amplitudes[1], x)
                                    - amount(amplitudes[3], times(x, after(last, 0, time).slow)));
        }
        tally.rounded(Math.scalb((double) weight, -shift) - word, (weight >> shift) - word);
        return weight >> shift & 0xFFFF;
    }

    private static int amount(int amplitude, int trace) {
        return S1615.mul(amplitude, trace << 4);
    }

    void reset() {
        Arrays.fill(rows, NONE);
        targets.forEach(Deque::clear);
    }
}
