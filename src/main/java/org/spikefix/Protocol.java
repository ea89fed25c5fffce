package org.spikefix;

/**
 * A procedure of your own, for a closed loop that a config cannot describe. It cannot tell which arithmetic it drives.
 * A comparison calls it many times, several at once, and cuts some runs short; so it must keep no state between calls.
 */
@FunctionalInterface
public interface Protocol {
    /** Drives one run from start to end. The first trial has already begun. */
    void run(Session session);
}
