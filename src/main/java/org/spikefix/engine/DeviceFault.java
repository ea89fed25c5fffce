package org.spikefix.engine;

/** A device is missing, cannot do what is asked, or has failed. The message is all that the user sees. */
public class DeviceFault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public DeviceFault(String message) {
        super(message);
    }
}
