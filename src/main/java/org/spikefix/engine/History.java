package org.spikefix.engine;

import java.util.Arrays;

/** When each of a group of neurons or axons fired, as far back as a learning window reaches. */
public final class History {
    /** The age of a spike that never happened. */
    public static final int NEVER = Integer.MAX_VALUE;

    private static final int[] NONE = new int[0];

    private final int[] last;
    private final int[][] recent;
    private final int[] counts;
    private final int window;
    private final ActiveSet fired;

    /** Keeps all spikes younger than {@code window} steps; with 0, only the latest. */
    public History(int size, int window) {
        this.window = window;
        last = new int[size];
        counts = new int[window > 0 ? size : 0];
        recent = new int[counts.length][];
        fired = new ActiveSet(size);
        Arrays.fill(recent, NONE);
        clear();
    }

    public void note(int member, int step) {
        last[member] = step;
        fired.mark(member);
        if (window == 0) {
            return;
        }
        int[] times = recent[member];
        int kept = 0;
        for (int k = 0; k < counts[member]; k++) {
            if (step - times[k] < window) {
                times[kept++] = times[k];
            }
        }
        if (kept == times.length) {
            recent[member] = Arrays.copyOf(times, 2 * kept + 2);
        }
        recent[member][kept] = step;
        counts[member] = kept + 1;
    }

    /** Steps since the latest spike, or {@link #NEVER}. */
    public int age(int member, int step) {
        return last[member] < 0 ? NEVER : step - last[member];
    }

    /** Lists the ages of the kept spikes, oldest first. */
    void ages(int member, int step, Spikes ages) {
        ages.clear();
        for (int k = 0; k < counts[member]; k++) {
            ages.add(step - recent[member][k]);
        }
    }

    ActiveSet everFired() {
        return fired;
    }

    public void clear() {
        Arrays.fill(last, -1);
        Arrays.fill(counts, 0);
        fired.clear();
    }
}
