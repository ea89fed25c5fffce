package org.spikefix.engine;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.Wiring;

/**
 * The synapses that end on one target. After {@link #select}, places {@code from} to {@code to} of {@code axon} and
 * {@code entry} list them. On a stencil only marked axons are listed, since most hold no trace and each one visited
 * costs a cache miss.
 */
public final class IncomingSynapses {
    public final int[] axon;
    public final int[] entry;
    public int from;
    public int to;

    /** The synapse at a place is {@code axon * stride + entry}; 0 unless this is a stencil. */
    public final int stride;

    /** For each run: its first entry counted from the pattern's end, its first axon, and its length. */
    public final int[] runs;

    /** Listed: each target's first place. */
    private final int[] starts;

    /** Stencil: the rows of its mirror image, which lead from a target to its senders. */
    private final @Nullable OutgoingRuns backward;

    public IncomingSynapses(Wiring wiring, int targets) {
        axon = new int[wiring.pattern()];
        entry = new int[wiring.pattern()];
        backward =
                wiring instanceof Wiring.Stencil stencil ? new OutgoingRuns(stencil.mirror(), ActiveSet.WINDOW) : null;
        stride = backward == null ? 0 : wiring.pattern();
        runs = new int[3 * stride];
        starts = new int[backward == null ? targets + 1 : 0];
        if (backward == null) {
            invert(wiring);
        }
    }

    private void invert(Wiring wiring) {
        for (int synapse = 0; synapse < wiring.synapses(); synapse++) {
            starts[wiring.target(synapse) + 1]++;
        }
        Arrays.parallelPrefix(starts, Integer::sum);
        int[] next = starts.clone();
        for (int a = 0; a < wiring.axons(); a++) {
            for (int synapse = wiring.start(a); synapse < wiring.start(a + 1); synapse++) {
                int place = next[wiring.target(synapse)]++;
                axon[place] = a;
                entry[place] = synapse;
            }
        }
    }

    public int synapse(int place) {
        return axon[place] * stride + entry[place];
    }

    /** Lists at least the marked axons that reach a target. */
    public void select(int target, ActiveSet marked) {

        if (backward == null) {
            from = starts[target];
            to = starts[target + 1];
            return;
        }
        int count = 0;
        for (int r = 0, end = selectRuns(target, marked, ActiveSet.WINDOW); r < end; r += 3) {
            for (int i = 0; i < runs[r + 2]; i++) {
                axon[count] = runs[r + 1] + i;
                entry[count++] = stride - 1 - runs[r] - i;
            }
        }
        to = count;
    }

    /** For a stencil: fills {@link #runs}, none longer than {@code lanes}, and returns how many places it used. */
    public int selectRuns(int target, ActiveSet marked, int lanes) {
        return Objects.requireNonNull(backward).select(target, marked, lanes, runs);
    }
}
