package org.spikefix.device;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.spikefix.engine.DeviceFault;
import org.spikefix.io.Names;

/** Makes native calls on a thread of their own. One that hangs cannot be interrupted, so its thread is abandoned. */
final class Watchdog {
    private final String device;
    private final double seconds;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(task -> {
        Thread daemon = new Thread(task);
        daemon.setDaemon(true);
        return daemon;
    });

    Watchdog(String device, double seconds) {
        this.device = device;
        this.seconds = seconds;
    }

    <T> T call(String what, Callable<T> call) {
        return call(what, 1, call);
    }

    /** {@code patience} multiplies the time allowed. */
    <T> T call(String what, int patience, Callable<T> call) {
        try {
            return thread.submit(call).get((long) (patience * seconds * 1e3), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            thread.shutdownNow();
            throw new DeviceFault("device " + device + ": no answer to " + what + " within "
                    + Names.of(patience * seconds) + " s; check its link, or raise --device-timeout");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof DeviceFault fault
                    ? fault
                    : new DeviceFault("device " + device + ": " + what + " failed: " + e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new DeviceFault("device " + device + ": was interrupted");
        }
    }

    /** A last call, whose failure is of no more interest. A device that hangs is not called again. */
    void finish(Runnable last) {
        try {
            if (!thread.isShutdown()) {
                call("close", Executors.callable(last));
            }
        } catch (DeviceFault tooLate) {
            // The run has ended either way.
        }
        thread.shutdownNow();
    }
}
