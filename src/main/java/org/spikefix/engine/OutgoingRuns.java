package org.spikefix.engine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.Wiring;

/**
 * Each axon's synapses as runs: stretches in which both the synapse number and the target count up. On a stencil, all
 * cells share one set of runs, but for the columns near the edges, whose own sets are already cut where they wrap. So no
 * inner loop wraps or needs an index array.
 *
 * <p>Run {@code r} of an axon starts at synapse {@code base(axon) + entry[r]}, where {@code entry} is also the place
 * in the wiring's pattern, and at {@code target(r, shift(axon))}.
 */
public final class OutgoingRuns {
    public final int[] entry;
    public final int[] length;
    /** With {@link #cells}, for kernels that spell {@link #target} out. */
    public final int[] targets;

    /** For each column, or listed axon: its first run, the end of its runs, and the column they were made for. */
    private final int[] first;

    private final int[] end;
    private final int[] model;
    private final int period;
    private final int stride;
    public final int cells;
    private final int longestAxon;

    private final long[] marks;

    /** No run is longer than {@code longest}. */
    public OutgoingRuns(Wiring wiring, int longest) {
        period = wiring instanceof Wiring.Stencil stencil ? stencil.width() : Math.max(1, wiring.axons());
        stride = wiring instanceof Wiring.Stencil ? wiring.pattern() : 0;
        cells = wiring instanceof Wiring.Stencil ? wiring.axons() : Integer.MAX_VALUE;
        int reach = wiring instanceof Wiring.Stencil stencil
                ? Arrays.stream(stencil.dx()).map(Math::abs).max().orElse(0)
                : period;

        first = new int[period];
        end = new int[period];
        model = new int[period];
        Spikes entries = new Spikes();
        Spikes starts = new Spikes();
        Spikes lengths = new Spikes();
        int most = 0;
        for (int axon = 0; axon < Math.min(period, wiring.axons()); axon++) {
            model[axon] = axon > reach && axon < period - reach ? reach : axon;
            first[axon] = model[axon] == axon ? entries.size() : first[reach];
            for (int synapse = wiring.start(axon); model[axon] == axon && synapse < wiring.start(axon + 1); ) {
                int run = runFrom(wiring, synapse, Math.min(longest, wiring.start(axon + 1) - synapse));
                entries.add(synapse - base(axon));
                starts.add(wiring.target(synapse));
                lengths.add(run);
                synapse += run;
            }
            end[axon] = model[axon] == axon ? entries.size() : end[reach];
            most = Math.max(most, wiring.start(axon + 1) - wiring.start(axon));
        }
        entry = entries.toArray();
        targets = starts.toArray();
        length = lengths.toArray();
        longestAxon = most;

        marks = new long[2 * most];
    }

    private int runFrom(Wiring wiring, int synapse, int most) {
        int target = wiring.target(synapse);
        int room = stride > 0 ? Math.min(most, period - target % period) : most;
        int run = 1;
        while (run < room && wiring.target(synapse + run) == target + run) {
            run++;
        }
        return run;
    }

    /** The wiring if it is a list with runs too short to be worth following; else null. */
    public static Wiring.@Nullable Listed scattered(Wiring wiring) {
        if (!(wiring instanceof Wiring.Listed listed)) {
            return null;
        }
        int[] targets = listed.targets();
        long runs = 0;
        for (int synapse = 0; synapse < targets.length; synapse++) {
            runs += synapse > 0 && targets[synapse] == targets[synapse - 1] + 1 ? 0 : 1;
        }
        return targets.length < 3 * runs ? listed : null;
    }

    /**
     * Lists the entry, target and length of each stretch of marked targets that an axon reaches, cut to {@code lanes},
     * and returns the length of that list. No run may be longer than {@link ActiveSet#WINDOW}.
     */
    public int select(int axon, ActiveSet marked, int lanes, int[] selected) {
        int shift = shift(axon);
        int count = 0;
        for (int k = 0, found = selectRuns(first(axon), end(axon), shift, marked); k < found; k++) {
            int r = (int) marks[2 * k + 1];
            count = selectStretches(marks[2 * k], entry[r], target(r, shift), 1L << lanes, selected, count);
        }
        return count;
    }

    /** Most runs have no marks, and no branch here depends on which. */
    private int selectRuns(int from, int to, int shift, ActiveSet marked) {
        int found = 0;
        for (int r = from; r < to; r++) {
            long bits = marked.bits(target(r, shift), length[r]);
            marks[found] = bits;
            marks[found + 1] = r;
            found += (int) (-bits >> 63) & 2;
        }
        return found / 2;
    }

    private static int selectStretches(long marks, int entry, int target, long stop, int[] selected, int from) {
        int count = from;
        long bits = marks;
        do {
            int skipped = Long.numberOfTrailingZeros(bits);
            int taken = Long.numberOfTrailingZeros(~(bits >>> skipped) | stop);
            selected[count] = entry + skipped;
            selected[count + 1] = target + skipped;
            selected[count + 2] = taken;
            count += 3;
            bits &= -1L << (skipped + taken);
        } while (bits != 0);
        return count;
    }

    /** In synapses. */
    public int longestAxon() {
        return longestAxon;
    }

    public int first(int axon) {
        return first[axon % period];
    }

    public int end(int axon) {
        return end[axon % period];
    }

    public int base(int axon) {
        return axon * stride;
    }

    public int shift(int axon) {
        return axon - model[axon % period];
    }

    public int target(int run, int shift) {
        int target = targets[run] + shift;
        return target < cells ? target : target - cells;
    }

    /** An axon's first synapse, if it has any. Each later run goes on where the one before it ends. */
    public int start(int axon) {
        return first(axon) < end(axon) ? base(axon) + entry[first(axon)] : 0;
    }
}
