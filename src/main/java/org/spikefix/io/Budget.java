package org.spikefix.io;

import java.util.function.Function;
import org.spikefix.model.BadInputException;
import org.spikefix.model.Names;

/** Refuses a network that would not fit in memory, before any of it is built. */
public final class Budget {
    private static final double MEGABYTE = 1 << 20;

    private double bytes;

    public void spend(Setting cause, double items, double bytesEach) {
        spend(cause::error, items, bytesEach);
    }

    public void spend(Function<String, BadInputException> error, double items, double bytesEach) {
        if (items > Integer.MAX_VALUE - 1024) {
            throw error.apply("asks for " + Names.of(items) + " neurons or synapses; the limit is 2 billion");
        }
        bytes += items * bytesEach;
        if (bytes > Runtime.getRuntime().maxMemory()) {
            throw error.apply("the network needs about " + Math.round(bytes / MEGABYTE) + " MB, and Java may use "
                    + Math.round(Runtime.getRuntime().maxMemory() / MEGABYTE)
                    + " MB; make it smaller, or allow more, as with JAVA_OPTS=-Xmx16g");
        }
    }
}
