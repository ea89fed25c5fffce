package org.spikefix.run;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.spikefix.io.Budget;

/** Does independent jobs on several threads. Results come in the order of the jobs, whichever ends first. */
public record Workers(int threads, Progress progress) {
    public static Workers allCores(Progress progress) {
        return new Workers(Runtime.getRuntime().availableProcessors(), progress);
    }

    public <R> List<R> map(String stage, int jobs, IntFunction<R> work) {
        return map(stage, IntStream.range(0, jobs).boxed().toList(), work::apply);
    }

    public <T, R> List<R> map(String stage, List<T> jobs, Function<T, R> work) {
        progress.start(stage, jobs.size());
        ExecutorService pool = Executors.newFixedThreadPool(threads, task -> {
            Thread thread = new Thread(task);
            // A failure must not wait for the jobs that are still running.
            thread.setDaemon(true);
            return thread;
        });
        List<Future<R>> futures = new ArrayList<>();
        try {
            for (T job : jobs) {
                futures.add(pool.submit(() -> {
                    R result = work.apply(job);
                    progress.advance(1);
                    return result;
                }));
            }
            return futures.stream().map(Workers::await).toList();
        } finally {
            // An interrupt would close the files that the jobs share.
            futures.forEach(future -> future.cancel(false));
            pool.shutdown();
        }
    }

    /** Waits for a result, and throws what the job threw. */
    public static <R> R await(Future<R> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        }
    }

    /** With no more threads than there is memory for, if each job takes so many bytes. */
    public Workers holding(double bytes) {
        return new Workers((int) Math.max(1, Math.min(threads, Budget.available() / bytes)), progress);
    }
}
