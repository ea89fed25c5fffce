package org.spikefix.io;

import java.nio.file.Path;
import java.util.function.Function;

/** Refuses a network that would not fit in memory, before any of it is built. */
public final class Budget {
    private static final double MEGABYTE = 1 << 20;

    private static final double RESERVE = 64 * MEGABYTE;
    private double bytes;

    public void spend(Setting cause, double items, double bytesEach) {
        spend(cause::error, items, bytesEach);
    }

    public void spend(Function<String, BadInputException> error, double items, double bytesEach) {
        if (items > Integer.MAX_VALUE - 1024) {
            throw error.apply("asks for " + Names.of(items) + " neurons or synapses; the limit is 2 billion");
        }
        bytes += items * bytesEach;
        check(error, "the network", bytes);
    }

    /** Refuses what needs more than Java may use, less some room for the tool itself. */
    public static void check(Function<String, BadInputException> error, String what, double bytes) {
        if (bytes > available()) {
            long allowed = Math.round(Runtime.getRuntime().maxMemory() / MEGABYTE);
            long enough = (long) Math.ceil((bytes + RESERVE) * 1.05 / MEGABYTE / 1024);
            throw error.apply(
                    what + " needs about " + Math.round((bytes + RESERVE) / MEGABYTE) + " MB, and Java may use "
                            + allowed + " MB; make it smaller, or allow more with JAVA_OPTS=-Xmx" + enough + "g");
        }
    }

    /** The same for what a file holds. Little data is let through, however small the heap. */
    static void checkFile(Path file, double bytes) {
        if (bytes > 16 * MEGABYTE) {
            check(message -> new BadInputException(file + ": " + message), "its data", bytes);
        }
    }

    public static double available() {
        return Runtime.getRuntime().maxMemory() - RESERVE;
    }
}
