package org.spikefix.engine;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;

/**
 * The threads of one run. A stage of a step lasts microseconds, far less than it takes to wake a thread, so helpers
 * spin between stages. The caller takes over any share that its helper has not begun, so a busy machine only costs the
 * gain. Helpers end by themselves when left idle.
 */
public final class StepThreads {
    public static final StepThreads ALONE = new StepThreads(1);

    /** With fewer neurons for each thread, waiting for one another costs more than it gains. */
    private static final int LEAST_NEURONS = 1 << 14;

    private static final int SPINS = 1 << 12;
    private static final long NAP_NANOS = 50_000;
    private static final int NAPS = 2_000;

    private final Helper[] helpers;
    private final Partition own;

    /** Work of which each thread does its share. */
    @FunctionalInterface
    public interface Job {
        void run(Partition partition);
    }

    /** Work on the neurons {@code from <= i < to}. */
    @FunctionalInterface
    public interface Pass {
        void run(int from, int to);
    }

    /** Appends, ascending, those of the neurons {@code from <= i < to} that it looks for. */
    @FunctionalInterface
    public interface Search {
        void run(int from, int to, Spikes found);
    }

    private StepThreads(int threads) {
        own = Partition.of(0, threads);
        helpers = new Helper[threads - 1];
        Arrays.setAll(helpers, h -> new Helper(Partition.of(h + 1, threads)));
    }

    /** At most so many threads, and no more than the network's largest population can keep busy. */
    public static StepThreads of(Layout layout, int threads) {
        int largest =
                layout.groups().stream().mapToInt(Layout.Group::size).max().orElse(0);
        return new StepThreads(Math.max(1, Math.min(Math.min(threads, Long.SIZE), largest / LEAST_NEURONS)));
    }

    /** This team, unless so few neurons are better left to one thread. */
    public StepThreads forSize(int neurons) {
        return neurons < LEAST_NEURONS ? ALONE : this;
    }

    public int size() {
        return helpers.length + 1;
    }

    /** Returns when all shares are done. */
    public void run(Job job) {
        for (Helper helper : helpers) {
            helper.post(job);
        }
        job.run(own);
        for (Helper helper : helpers) {
            helper.await();
        }
    }

    /** What covers a population, tile by tile. It is made once: a new object in every step would cost each helper a cache miss. */
    public Runnable sweep(int size, Pass pass) {
        Job job = partition -> partition.forTiles(size, pass);
        return () -> run(job);
    }

    /** What appends to a list all that a search finds in a population, ascending. */
    public Consumer<Spikes> search(int size, Search search) {
        if (helpers.length == 0) {
            return result -> search.run(0, size, result);
        }
        Spikes[] found = new Spikes[size()];
        Job job = partition -> {
            // Made by the thread that fills it, so that no two share a cache line.
            if (found[partition.index()] == null) {
                found[partition.index()] = new Spikes();
            }
            Spikes list = found[partition.index()];
            list.clear();
            partition.forTiles(size, (from, to) -> search.run(from, to, list));
        };
        return result -> {
            run(job);
            for (Spikes list : found) {
                result.addAll(list);
            }
            result.sort();
        };
    }

    private static final class Helper implements Runnable {
        private static final int MIDDLE = 32;
        private static final Job TAKEN = partition -> {};
        private static final Job DONE = partition -> {};

        private final Partition partition;

        /** The job that waits, or one of the two marks. Only the middle is used, so that it has a cache line to itself. */
        private final AtomicReferenceArray<Job> slot = new AtomicReferenceArray<>(2 * MIDDLE);

        private volatile boolean running;
        private @Nullable Throwable failure;

        Helper(Partition partition) {
            this.partition = partition;
            slot.set(MIDDLE, DONE);
        }

        void post(Job job) {
            slot.setRelease(MIDDLE, job);
            if (!running) {
                running = true;
                Thread thread = new Thread(this, "spikefix-share-" + partition.index());
                thread.setDaemon(true);
                thread.start();
            }
        }

        void await() {
            work();
            for (int spins = 0; slot.get(MIDDLE) != DONE; spins++) {
                if (spins < SPINS) {
                    Thread.onSpinWait();
                } else {
                    Thread.yield();
                }
            }
            if (failure instanceof Error error) {
                throw error;
            } else if (failure instanceof RuntimeException exception) {
                throw exception;
            }
        }

        /** Does the job that waits, unless another thread has taken it. */
        private boolean work() {
            Job job = slot.get(MIDDLE);
            if (job == DONE || job == TAKEN || !slot.compareAndSet(MIDDLE, job, TAKEN)) {
                return false;
            }
            try {
                job.run(partition);
            } catch (RuntimeException | Error e) {
                failure = e;
            }
            slot.setRelease(MIDDLE, DONE);
            return true;
        }

        @Override
        public void run() {
            int idle = 0;
            while (idle < SPINS + NAPS) {
                if (work()) {
                    idle = 0;
                } else if (idle++ < SPINS) {
                    Thread.onSpinWait();
                } else {
                    LockSupport.parkNanos(NAP_NANOS);
                }
            }
            running = false;
        }
    }
}
