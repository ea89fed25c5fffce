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

    private final Wiring wiring;
    private final int stride;
    /** Listed: each target's first place. Stencil: the first offset of each stretch of neighbouring offsets. */
    private final int[] starts;

    public Columns(Wiring wiring, int targets) {
        this.wiring = wiring;
        axon = new int[wiring.pattern()];
        entry = new int[wiring.pattern()];
        if (wiring instanceof Wiring.Stencil stencil) {
            int[] dx = stencil.dx();
            int[] dy = stencil.dy();
            stride = dx.length;
            starts = IntStream.rangeClosed(0, stride)
                    .filter(k -> k == 0 || k == stride || dy[k] != dy[k - 1] || dx[k] != dx[k - 1] + 1)
                    .toArray();
        } else {
            stride = 0;
            starts = new int[targets + 1];
            invert();
        }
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
        if (!(wiring instanceof Wiring.Stencil stencil)) {
            from = starts[target];
            to = starts[target + 1];
            return;
        }
        int width = stencil.width();
        int y = target / width;
        int x = target - y * width;
        int count = 0;
        for (int r = 0; r + 1 < starts.length; r++) {
            int last = starts[r + 1] - 1;
            int cells = last + 1 - starts[r];
            int row = wrap(y - stencil.dy()[last], stencil.height()) * width;
            int left = wrap(x - stencil.dx()[last], width);
            int beforeEdge = Math.min(cells, width - left);
            count = collect(marked, row + left, beforeEdge, last, count);
            if (beforeEdge < cells) {
                count = collect(marked, row, cells - beforeEdge, last - beforeEdge, count);
            }
        }
        to = count;
    }

    private static int wrap(int coordinate, int size) {
        return coordinate < 0 ? coordinate + size : coordinate >= size ? coordinate - size : coordinate;
    }

    private int collect(Marks marked, int firstAxon, int cells, int firstEntry, int listed) {
        int count = listed;
        for (int done = 0; done < cells; done += Long.SIZE) {
            for (long bits = marked.bits(firstAxon + done, cells - done); bits != 0; bits &= bits - 1) {
                int k = done + Long.numberOfTrailingZeros(bits);
                axon[count] = firstAxon + k;
                entry[count++] = firstEntry - k;
            }
        }
        return count;
    }
}
