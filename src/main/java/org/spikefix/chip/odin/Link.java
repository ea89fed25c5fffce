package org.spikefix.chip.odin;

import java.util.stream.IntStream;

/** The wires to a chip. */
public interface Link {
    int NOTHING = -1;

    /** Pulses RST. */
    void reset();

    /** Shifts whole frames out on MOSI, and returns what came in on MISO. */
    byte[] spi(byte[] frames);

    /** Offers an input event. False means that it has not been acknowledged yet, and must be offered again. */
    boolean send(int word);

    /** Acknowledges an output event and returns it, or {@link #NOTHING}. */
    int receive();

    /** Sends events, and returns all outputs. The chip stalls on each of those, so they are served meanwhile. */
    default int[] exchange(int[] words) {
        IntStream.Builder outputs = IntStream.builder();
        for (int word : words) {
            boolean taken = false;
            while (!taken && !Thread.currentThread().isInterrupted()) {
                taken = send(word);
                for (int output = receive(); output != NOTHING; output = receive()) {
                    outputs.add(output);
                }
            }
        }
        return outputs.build().toArray();
    }

    default void close() {}
}
