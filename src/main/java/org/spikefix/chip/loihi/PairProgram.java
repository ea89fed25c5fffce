package org.spikefix.chip.loihi;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.Epochs;
import org.spikefix.engine.IncomingSynapses;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.engine.PairTerms;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Tally;
import org.spikefix.network.Program;
import org.spikefix.network.Wiring;

/** A quick twin of {@link Learning}'s update, for {@link PairTerms}. */
final class PairProgram {
    private final short[] weights;
    private final OutgoingRuns rows;
    private final IncomingSynapses columns;
    private final int[] selected;
    private final Tally tally;
    private final int least;
    private final int most;
    private final Side up;
    private final Side down;
    private final boolean upFirst;
    private int carry;

    /** Changes since the last report: asked for in 128ths and made, upward and then downward. */
    private final long[] changes = new long[4];

    /** One term: the trace that it reads, and its product for each value of that. */
    private record Side(int[] trace, int[] products) {
        static Side of(Program.Term term, Learning learning) {
            return new Side(
                    learning.traces[PairTerms.trace(term)],
                    IntStream.range(0, 128)
                            .map(x -> (int) Learning.limit(term.mantissa() * x << (term.exponent() + 7)))
                            .toArray());
        }

        int at(int member) {
            return products[trace[member]];
        }
    }

    /** Weights beyond their range are left to the general update, whose first epoch clamps them all. */
    static boolean fits(WeightFormat format, short[] weights) {
        return IntStream.range(0, weights.length).allMatch(s -> format.clamp(weights[s]) == weights[s]);
    }

    PairProgram(PairTerms terms, Wiring wiring, int targets, Learning learning, WeightFormat format, Tally tally) {
        this.tally = tally;
        weights = learning.variables[0];
        rows = new OutgoingRuns(wiring, ActiveSet.WINDOW);
        columns = new IncomingSynapses(wiring, targets);
        selected = new int[3 * rows.longestAxon()];
        least = (int) format.least();
        most = (int) format.most();
        upFirst = terms.upFirst();
        up = Side.of(terms.up(), learning);
        down = Side.of(terms.down(), learning);
    }

    /** As {@link Epochs#finish}. The sets hold at least the members that have fired or hold a trace. */
    void finish(
            Spikes axons,
            Spikes fired,
            Epochs times,
            ActiveSet senders,
            ActiveSet receivers,
            boolean writing,
            long draw) {
        carry = 127 - (int) (draw >> 46);
        for (int k = 0; k < axons.size(); k++) {
            int axon = axons.get(k);
            // A mark of 2 tells a member that is done from one that fired again.
            if (writing && times.pre[axon] == 1) {
                row(axon, times.post, receivers);
            }
            times.pre[axon] = 2;
        }
        for (int k = 0; k < fired.size(); k++) {
            int target = fired.get(k);
            if (writing && times.post[target] == 1) {
                column(target, times.pre, senders);
            }
            times.post[target] = 0;
        }
        for (int k = 0; k < axons.size(); k++) {
            times.pre[axons.get(k)] = 0;
        }
        tally.rounded(changes[0] / 128.0, (double) changes[1]);
        tally.rounded(changes[2] / 128.0, (double) changes[3]);
        Arrays.fill(changes, 0);
    }

    private void row(int axon, int[] post, ActiveSet receivers) {
        int base = rows.base(axon);
        int own = up.at(axon);
        for (int r = 0, end = rows.select(axon, receivers, ActiveSet.WINDOW, selected); r < end; r += 3) {
            int synapse = base + selected[r];
            int target = selected[r + 1];
            for (long left = selected[r + 2]; left != 0; left--, synapse++, target++) {
                int gain = post[target] == 0 ? 0 : own;
                int loss = down.at(target);
                write(synapse, upFirst ? gain : loss, upFirst ? loss : gain);
            }
        }
    }

    private void column(int target, int[] pre, ActiveSet senders) {
        columns.select(target, senders);
        for (int c = columns.from; c < columns.to; c++) {
            int axon = columns.axon[c];
            if (pre[axon] == 0) {
                write(columns.synapse(c), up.at(axon), 0);
            }
        }
    }

    private void write(int synapse, int first, int second) {
        int weight = weights[synapse];
        int sum = limit(limit((weight << 7) + first) + second);
        int rounded = sum + carry >> 7;
        int side = sum - (weight << 7) >>> 31 << 1;
        changes[side] += sum - (weight << 7);
        changes[side + 1] += rounded - weight;
        weights[synapse] = (short) Math.max(least, Math.min(most, rounded));
    }

    private static int limit(int sum) {
        return Math.max(-32769, Math.min(32767, sum));
    }
}
