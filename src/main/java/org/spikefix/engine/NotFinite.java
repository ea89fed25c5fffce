package org.spikefix.engine;

/** A term of a model's equations has become NaN or infinite in float. */
public final class NotFinite extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public NotFinite(String message) {
        super(message, null, false, false);
    }
}
