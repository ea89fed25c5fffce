package org.spikefix.experiment;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Spikes;
import org.spikefix.io.Spill;

/**
 * A growing table of spikes, in chunks. A long one moves to disk and keeps only a few chunks in memory. Once it is
 * complete, several threads may read it.
 */
final class SpikeStore {
    static final int STEP = 0;
    static final int POPULATION = 1;
    static final int NEURON = 2;

    private static final int FIELDS = 3;
    private static final int SHIFT = 14;
    private static final int CHUNK = 1 << SHIFT;
    private static final int RESIDENT = 64;
    private static final int REREAD = 4;

    /** The latest chunks. Chunk n can stand only at {@code n % RESIDENT}. */
    private final Chunk[] resident = new Chunk[RESIDENT];

    /** Chunks read back from disk: so few that they die young, and a pass over a long run does not grow the heap. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Chunk[]> reread = ThreadLocal.withInitial(() -> new Chunk[REREAD]);

    private final Spikes firstSteps = new Spikes();
    private int[] open = new int[FIELDS * 16];
    private @Nullable Spill spill;
    private int size;

    private record Chunk(int number, int[] cells) {}

    void add(int step, int population, int neuron) {
        int at = FIELDS * (size & (CHUNK - 1));
        if (at == 0) {
            firstSteps.add(step);
        } else if (at == open.length) {
            open = Arrays.copyOf(open, 2 * at);
        }
        open[at + STEP] = step;
        open[at + POPULATION] = population;
        open[at + NEURON] = neuron;
        if ((++size & (CHUNK - 1)) == 0) {
            close((size >> SHIFT) - 1);
        }
    }

    private void close(int number) {
        if (size > Integer.MAX_VALUE - CHUNK) {
            throw new Session.Halt("the limit of 2 billion spikes in a run");
        } else if (number == RESIDENT) {
            spill = new Spill();
            Arrays.stream(resident).forEach(chunk -> write(chunk.cells()));
        }
        write(open);
        // Reusing the chunk that leaves keeps the collector from growing the heap in a long run.
        int[] next = number < RESIDENT ? new int[FIELDS * CHUNK] : resident[number % RESIDENT].cells();
        resident[number % RESIDENT] = new Chunk(number, open);
        open = next;
    }

    private void write(int[] cells) {
        if (spill != null) {
            ByteBuffer bytes = buffer();
            bytes.asIntBuffer().put(cells);
            spill.append(bytes);
        }
    }

    private static ByteBuffer buffer() {
        return ByteBuffer.allocate(FIELDS * CHUNK * Integer.BYTES).order(ByteOrder.nativeOrder());
    }

    int size() {
        return size;
    }

    int get(int spike, int field) {
        int number = spike >> SHIFT;
        return (number == size >> SHIFT ? open : closed(number))[FIELDS * (spike & (CHUNK - 1)) + field];
    }

    private int[] closed(int number) {
        Chunk chunk = resident[number % RESIDENT];
        if (chunk.number() == number) {
            return chunk.cells();
        }
        Chunk[] own = reread.get();
        int slot = number % REREAD;
        if (own[slot] == null || own[slot].number() != number) {
            own[slot] = read(number);
        }
        return own[slot].cells();
    }

    private Chunk read(int number) {
        ByteBuffer bytes = buffer();
        Objects.requireNonNull(spill).read((long) number * bytes.capacity(), bytes);
        int[] cells = new int[FIELDS * CHUNK];
        bytes.flip().asIntBuffer().get(cells);
        return new Chunk(number, cells);
    }

    /** The first spike in or after a step. It looks into one chunk only. */
    int firstFrom(int step) {
        int low = Math.max(0, firstSteps.firstAtLeast(step) - 1) << SHIFT;
        int high = Math.min(size - low, CHUNK) + low;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (get(middle, STEP) < step) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
