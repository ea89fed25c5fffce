package org.spikefix.io;

/** A user's mistake. The message is all that the user sees, so it says where, what, and the way out. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public BadInputException(String message) {
        super(message);
    }
}
