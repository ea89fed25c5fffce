package org.spikefix.config;

import org.spikefix.io.Setting;
import org.spikefix.model.Names;

/** Refuses a network that would not fit in memory, before any of it is built. */
final class Budget {
    private static final double MEGABYTE = 1 << 20;

    private double bytes;

    void spend(Setting cause, double items, double bytesEach) {
        if (items > Integer.MAX_VALUE - 1024) {
            throw cause.error("asks for " + Names.of(items) + " neurons or synapses; the limit is 2 billion");
        }
        bytes += items * bytesEach;
        if (bytes > Runtime.getRuntime().maxMemory()) {
            throw cause.error("the network needs about " + Math.round(bytes / MEGABYTE) + " MB, and Java may use "
                    + Math.round(Runtime.getRuntime().maxMemory() / MEGABYTE)
                    + " MB; make it smaller, or allow more, as with JAVA_OPTS=-Xmx16g");
        }
    }
}
