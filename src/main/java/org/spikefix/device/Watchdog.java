package org.spikefix.device;

import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.spikefix.engine.DeviceFault;
import org.spikefix.model.Names;

/** Makes native calls on a thread of their own. One that hangs cannot be interrupted, so its thread is abandoned. */
final class Watchdog implements AutoCloseable {
    private final String device;
    private final double seconds;
    private final java.util.concurrent.ExecutorService thread =
            java.util.concurrent.Executors.newSingleThreadExecutor(task -> {
                Thread daemon = new Thread(task);
                daemon.setDaemon(true);
                return daemon;
            });
    private boolean hung;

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
        } catch (java.util.concurrent.TimeoutException e) {
            hung = true;
            thread.shutdownNow();
            throw new DeviceFault("device " + device + ": no answer to " + what + " within "
                    + Names.of(patience * seconds) + " s; check its link, or raise --device-timeout");
        } catch (java.util.concurrent.ExecutionException e) {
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
            if (!hung && !thread.isShutdown()) {
                call("close", java.util.concurrent.Executors.callable(last));
            }
        } catch (DeviceFault tooLate) {
            hung = true;
        }
        close();
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}
