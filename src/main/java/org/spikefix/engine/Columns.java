package org.spikefix.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spikefix.model.Wiring;

/**
 * The synapses that end on one target. After {@link #select}, places {@code from} to {@code to} of {@code axon} and
 * {@code entry} list them. On a stencil only marked axons are listed, since most hold no trace and each one visited
 * costs a cache miss.
 */
public final class Columns {
    public final int[] axon;
    public final int[] entry;
    public int from;
    public int to;

    /** The synapse at a place is {@code axon * stride + entry}. */
    public final int stride;

    private final Wiring wiring;

    /** Listed: each target's first place. */
    private final int[] starts;

    /** Stencil: for each stretch of up to 64 neighbouring offsets, its last entry, its length, and that entry's dy and dx. */
    private final int[] stretches;

    public Columns(Wiring wiring, int targets) {
        this.wiring = wiring;
        axon = new int[wiring.pattern()];
        entry = new int[wiring.pattern()];
        if (wiring instanceof Wiring.Stencil stencil) {
            stride = stencil.pattern();
            starts = new int[0];
            stretches = stretches(stencil.dy(), stencil.dx());
        } else {
            stride = 0;
            starts = new int[targets + 1];
            stretches = new int[0];
            invert();
        }
    }

    private static int[] stretches(int[] dy, int[] dx) {
        IntStream.Builder all = IntStream.builder();
        int length = 0;
        for (int k = 0; k < dx.length; k++) {
            if (++length == Long.SIZE || k + 1 == dx.length || dy[k + 1] != dy[k] || dx[k + 1] != dx[k] + 1) {
                all.add(k).add(length).add(dy[k]).add(dx[k]);
                length = 0;
            }
        }
        return all.build().toArray();
    }

    private void invert() {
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
    public void select(int target, Marks marked) {
        select(target, marked, Share.ALL);
    }

    /** The same for a share of the axons. Only a stencil can be shared out. */
    public void select(int target, Marks marked, Share share) {
        if (!(wiring instanceof Wiring.Stencil stencil)) {
            from = starts[target];
            to = starts[target + 1];
            return;
        }
        int width = stencil.width();
        int height = stencil.height();
        int y = target / width;
        int x = target - y * width;
        boolean all = share.isAll();
        int count = 0;
        for (int r = 0; r < stretches.length; r += 4) {
            int cells = stretches[r + 1];
            int row = wrap(y - stretches[r + 2], height) * width;
            int left = wrap(x - stretches[r + 3], width);
            int beforeEdge = Math.min(cells, width - left);
            long bits = marked.bits(row + left, beforeEdge);
            if (bits != 0) {
                count = collect(all ? bits : bits & share.owned(row + left), row + left, stretches[r], count);
            }
            if (beforeEdge < cells) {
                count = collect(
                        marked.bits(row, cells - beforeEdge) & share.owned(row), row, stretches[r] - beforeEdge, count);
            }
        }
        to = count;
    }

    private static int wrap(int coordinate, int size) {
        return coordinate < 0 ? coordinate + size : coordinate >= size ? coordinate - size : coordinate;
    }

    private int collect(long marks, int firstAxon, int firstEntry, int listed) {
        int count = listed;
        for (long bits = marks; bits != 0; bits &= bits - 1) {
            int k = Long.numberOfTrailingZeros(bits);
            axon[count] = firstAxon + k;
            entry[count++] = firstEntry - k;
        }
        return count;
    }
}
