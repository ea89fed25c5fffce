package org.spikefix.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spikefix.model.Wiring;

/**
 * Each axon's synapses as runs: stretches in which both the synapse number and the target count up. A stencil has one
 * set of runs for each column of its sheet, already cut where it wraps, so no inner loop wraps or needs an index array.
 *
 * <p>Run {@code r} of an axon starts at synapse {@code base(axon) + entry[r]}, where {@code entry} is also the place
 * in the wiring's pattern, and at {@code target(r, shift(axon))}.
 */
public final class Rows {
    public final int[] entry;
    public final int[] length;

    private final int[] targets;
    private final int[] first;
    private final int period;
    private final int stride;
    private final int cells;
    private final int longestAxon;

    /** No run is longer than {@code longest}. */
    public Rows(Wiring wiring, int longest) {
        period = wiring instanceof Wiring.Stencil stencil ? stencil.width() : Math.max(1, wiring.axons());
        stride = wiring instanceof Wiring.Stencil ? wiring.pattern() : 0;
        cells = wiring instanceof Wiring.Stencil ? wiring.axons() : Integer.MAX_VALUE;
        first = new int[period + 1];
        IntStream.Builder entries = IntStream.builder();
        IntStream.Builder starts = IntStream.builder();
        IntStream.Builder lengths = IntStream.builder();
        for (int axon = 0; axon < Math.min(period, wiring.axons()); axon++) {
            first[axon + 1] = first[axon];
            int synapse = wiring.start(axon);
            while (synapse < wiring.start(axon + 1)) {
                int run = runFrom(wiring, synapse, Math.min(longest, wiring.start(axon + 1) - synapse));
                entries.add(synapse - base(axon));
                starts.add(wiring.target(synapse));
                lengths.add(run);
                first[axon + 1]++;
                synapse += run;
            }
        }
        entry = entries.build().toArray();
        targets = starts.build().toArray();
        length = lengths.build().toArray();
        longestAxon = IntStream.range(0, Math.min(period, wiring.axons()))
                .map(axon -> wiring.start(axon + 1) - wiring.start(axon))
                .max()
                .orElse(0);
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

    /** Whether runs are long enough for vectors to pay. */
    public boolean suitVectors() {
        return Arrays.stream(length).average().orElse(0)
                        >= Math.min(3, Arrays.stream(length).max().orElse(0))
                && Arrays.stream(length).anyMatch(run -> run > 1);
    }

    /**
     * Cuts an axon's runs, none longer than 64, into vectors. Lists the entry, target and length of each that reaches a
     * marked target, and returns the length of that list. Neighbouring runs are kept apart: a vector's spare lanes
     * overlap the next run, and a load that overlaps the last store stalls.
     */
    public int select(int axon, Marks marked, int lanes, int[] selected) {
        int shift = shift(axon);
        int first = first(axon);
        int end = end(axon);
        int count = 0;
        for (int parity = 0; parity < 2; parity++) {
            for (int r = first + parity; r < end; r += 2) {
                int target = target(r, shift);
                long bits = marked.bits(target, length[r]);
                while (bits != 0) {
                    int skipped = Long.numberOfTrailingZeros(bits);
                    selected[count++] = entry[r] + skipped;
                    selected[count++] = target + skipped;
                    selected[count++] = Math.min(lanes, length[r] - skipped);
                    bits &= -1L << lanes << skipped;
                }
            }
        }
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
        return first[axon % period + 1];
    }

    public int base(int axon) {
        return axon * stride;
    }

    public int shift(int axon) {
        return axon - axon % period;
    }

    public int target(int run, int shift) {
        int target = targets[run] + shift;
        return target < cells ? target : target - cells;
    }
}
