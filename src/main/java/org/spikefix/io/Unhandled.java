package org.spikefix.io;

/** Ends a chain of tests over a sealed type, so that a new kind cannot pass for the last one. */
public final class Unhandled extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    public Unhandled(Object kind) {
        super("no case for " + kind.getClass().getName());
    }
}
