package org.spikefix.engine;

import org.jspecify.annotations.Nullable;
import org.spikefix.network.Wiring;

/**
 * Lists of the synapses that a spike changes. On a stencil that is its own mirror image, the marked cells
 * that a neuron reaches are also those that reach it, so the list that served depression serves potentiation again.
 */
public final class SynapseSearch {
    private static final int SLOTS = 64;

    public final IncomingSynapses columns;

    /** What the last search found, as {@link OutgoingRuns#select} and {@link IncomingSynapses#runs} describe. */
    public int[] runs = new int[0];

    private final OutgoingRuns rows;
    private final boolean symmetric;
    private final int[][] lists;
    private final int[] cells = new int[SLOTS];
    private final int[] counts = new int[SLOTS];
    private @Nullable ActiveSet searched;
    private int listed;
    private int asked;

    SynapseSearch(Wiring wiring, int targets, OutgoingRuns rows) {
        this.rows = rows;
        columns = new IncomingSynapses(wiring, targets);
        symmetric = wiring instanceof Wiring.Stencil stencil && stencil.isSymmetric();
        lists = new int[symmetric ? SLOTS : 1][3 * rows.longestAxon()];
    }

    /** Starts a step, in which no mark may change. */
    void forget() {
        listed = 0;
        asked = 0;
    }

    /** Finds an axon's marked targets, and returns how many places of {@link #runs} they take. */
    public int targets(int axon, ActiveSet marked, int lanes) {
        int slot = Math.min(listed++, lists.length - 1);
        runs = lists[slot];
        searched = marked;
        cells[slot] = axon;
        counts[slot] = rows.select(axon, marked, lanes, runs);
        return counts[slot];
    }

    /** The same for a target's marked senders on a stencil. Runs may be as short as {@link #targets} cut them. */
    public int senders(int target, ActiveSet marked, int lanes) {
        int slot = asked++;
        if (symmetric && marked == searched && slot < Math.min(listed, SLOTS) && cells[slot] == target) {
            runs = lists[slot];
            return counts[slot];
        }
        runs = columns.runs;
        return columns.selectRuns(target, marked, lanes);
    }
}
