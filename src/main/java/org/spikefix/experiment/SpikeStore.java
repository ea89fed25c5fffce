package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Spikes;
import org.spikefix.io.Shelf;

/**
 * A growing table of spikes, in chunks. The spikes of one population in one step form a run, which holds the two numbers once.
 * All but the first chunks are packed, and move to disk. Once it is complete, several threads may read it.
 */
final class SpikeStore {
    private static final int SHIFT = 14;
    private static final int CHUNK = 1 << SHIFT;
    private static final int UNPACKED = 64;
    private static final int REREAD = 4;

    /** All chunks but the open one. */
    private final List<Closed> closed = new ArrayList<>();

    /** The first spike and the first step of each chunk, the open one included. */
    private final Spikes firstSpikes = new Spikes();

    private final Spikes firstSteps = new Spikes();

    /** For each multiple of {@link #CHUNK}, the chunk that holds the spike of that number. Few chunks are not full. */
    private final Spikes guide = new Spikes();

    private final Shelf shelf = new Shelf(Math.min(1 << 24, Runtime.getRuntime().maxMemory() / 32));

    /** Chunks that were unpacked again: so few that they die young, and a pass over a long run does not grow the heap. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Chunk[]> reread = ThreadLocal.withInitial(() -> new Chunk[REREAD]);

    private Chunk open = new Chunk(0);
    private int size;

    /** A chunk as it is, or its place on a shelf. */
    private record Closed(@Nullable Chunk chunk, Shelf shelf, int place) {}

    /** Some spikes. Only the differences between its steps count, so that it can move to another store. */
    private static final class Chunk {
        final int number;

        final Spikes neurons;
        final Spikes steps;
        final Spikes populations;
        final Spikes lengths;

        /** The run of each of the first {@link #indexed} spikes. Most runs are never read, so it is filled when needed. */
        private char[] runs = new char[0];

        private volatile int indexed;

        Chunk(int number) {
            this(number, new int[4][0]);
        }

        /** From what {@link #parts} gave. */
        Chunk(int number, int[][] parts) {
            this.number = number;
            neurons = new Spikes(parts[0]);
            steps = new Spikes(parts[1]);
            populations = new Spikes(parts[2]);
            lengths = new Spikes(parts[3]);
        }

        int run(int spike) {
            if (spike >= indexed) {
                index();
            }
            return runs[spike];
        }

        private synchronized void index() {
            runs = runs.length < neurons.size() ? Arrays.copyOf(runs, Math.min(CHUNK, 2 * neurons.size())) : runs;
            for (int run = lengths.size() - 1, end = neurons.size(); end > indexed; end -= lengths.get(run--)) {
                Arrays.fill(runs, Math.max(indexed, end - lengths.get(run)), end, (char) run);
            }
            indexed = neurons.size();
        }

        /** With steps that count from its first, which are small. */
        int[][] parts() {
            int[] since = steps.toArray();
            for (int run = 0, start = since[0]; run < since.length; run++) {
                since[run] -= start;
            }
            return new int[][] {neurons.toArray(), since, populations.toArray(), lengths.toArray()};
        }
    }

    void add(int step, int population, int[] neurons, int from, int to) {
        int next = from;
        while (next < to) {
            int count = Math.min(to - next, CHUNK - open.neurons.size());
            int last = open.steps.size() - 1;
            if (last < 0) {
                begin(step, size);
            }
            if (last >= 0 && open.steps.get(last) == step && open.populations.get(last) == population) {
                open.lengths.items()[last] += count;
            } else {
                open.steps.add(step);
                open.populations.add(population);
                open.lengths.add(count);
            }
            open.neurons.addAll(neurons, next, next + count);
            next += count;
            grow(count);
            if (open.neurons.size() == CHUNK) {
                close();
            }
        }
    }

    private void begin(int step, int spike) {
        firstSteps.add(step);
        firstSpikes.add(spike);
    }

    private void grow(int count) {
        if (count > Integer.MAX_VALUE - 2 * CHUNK - size) {
            throw new Session.Halt("the limit of 2 billion spikes in a run");
        }
        size += count;
        if (guide.size() << SHIFT < size) {
            guide.add(closed.size());
        }
    }

    private void close() {
        boolean kept = closed.size() < UNPACKED;
        closed.add(new Closed(kept ? open : null, shelf, shelf.size()));
        if (!kept) {
            shelf.add(open.parts());
        }
        int runs = open.steps.size();
        open = new Chunk(closed.size());
        open.neurons.room(CHUNK);
        List.of(open.steps, open.populations, open.lengths).forEach(list -> list.room(runs + runs / 8));
    }

    /** Takes over the spikes of a store that is not used again, so many steps later. None is copied. */
    void append(SpikeStore other, int delay) {
        for (SpikeStore store : List.of(this, other)) {
            if (store.open.neurons.size() > 0) {
                store.close();
            }
        }
        for (int number = 0; number < other.closed.size(); number++) {

            begin(other.firstSteps.get(number) + delay, size);
            grow(other.end(number) - other.firstSpikes.get(number));
            closed.add(other.closed.get(number));
        }
        open = new Chunk(closed.size());
    }

    int size() {
        return size;
    }

    private int end(int number) {
        return number + 1 < firstSpikes.size() ? firstSpikes.get(number + 1) : size;
    }

    private int number(int spike) {
        int number = guide.get(spike >> SHIFT);
        while (spike >= end(number)) {
            number++;
        }
        return number;
    }

    int step(int spike) {
        int number = number(spike);
        Chunk chunk = chunk(number);
        return firstSteps.get(number)
                + chunk.steps.get(chunk.run(spike - firstSpikes.get(number)))
                - chunk.steps.get(0);
    }

    int population(int spike) {
        int number = number(spike);
        Chunk chunk = chunk(number);
        return chunk.populations.get(chunk.run(spike - firstSpikes.get(number)));
    }

    int neuron(int spike) {
        int number = number(spike);
        return chunk(number).neurons.get(spike - firstSpikes.get(number));
    }

    void forEach(Recording.Visitor visitor) {
        for (int number = 0; number < firstSpikes.size(); number++) {
            Chunk chunk = chunk(number);
            int delay = firstSteps.get(number) - chunk.steps.get(0);
            for (int run = 0, from = 0; run < chunk.steps.size(); from += chunk.lengths.get(run++)) {
                visitor.spikes(
                        delay + chunk.steps.get(run),
                        chunk.populations.get(run),
                        chunk.neurons.items(),
                        from,
                        from + chunk.lengths.get(run));
            }
        }
    }

    private Chunk chunk(int number) {
        Chunk kept = number == closed.size() ? open : closed.get(number).chunk();
        return kept != null ? kept : unpacked(number);
    }

    private Chunk unpacked(int number) {
        Chunk[] own = reread.get();
        int slot = number % REREAD;
        if (own[slot] == null || own[slot].number != number) {
            own[slot] = new Chunk(
                    number, closed.get(number).shelf().get(closed.get(number).place()));
        }
        return own[slot];
    }

    /** The first spike in or after a step. It looks into one chunk only. */
    int firstFrom(int step) {
        if (size == 0) {
            return 0;
        }
        int number = Math.max(0, firstSteps.firstAtLeast(step) - 1);
        int low = firstSpikes.get(number);
        int high = end(number);
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (step(middle) < step) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
