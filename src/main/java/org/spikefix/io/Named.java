package org.spikefix.io;

/** What files and messages know by one word. */
public interface Named {
    String name();
}
