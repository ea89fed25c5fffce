package org.spikefix.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spikefix.network.Wiring;

/** The spikes that are on their way through one projection. */
final class Delays {
    private final Spikes[] ring;
    private final int[] firstAxon;
    private final Wiring wiring;
    /** The delay of all axons, if each sender has just one, of its own number; else -1. */
    private final int shared;

    private int now;

    Delays(Wiring wiring, int senders) {
        this.wiring = wiring;
        firstAxon = wiring.firstAxons(senders);
        ring = new Spikes[wiring.longestDelay() + 1];
        Arrays.setAll(ring, slot -> new Spikes());
        shared = IntStream.rangeClosed(0, senders).allMatch(sender -> firstAxon[sender] == sender)
                        && wiring.shortestDelay() == ring.length - 1
                ? ring.length - 1
                : -1;
    }

    void send(Spikes fired) {
        if (shared >= 0) {
            ring[now + shared < ring.length ? now + shared : now + shared - ring.length].addAll(fired);
            return;
        }
        for (int k = 0; k < fired.size(); k++) {
            int sender = fired.get(k);
            for (int axon = firstAxon[sender]; axon < firstAxon[sender + 1]; axon++) {
                int slot = now + wiring.delay(axon);
                ring[slot < ring.length ? slot : slot - ring.length].add(axon);
            }
        }
    }

    /** The axons that arrive in this step, in the order in which they were sent. */
    Spikes arrivals() {
        return ring[now];
    }

    Spikes nextArrivals() {
        return ring[(now + 1) % ring.length];
    }

    void advance() {
        ring[now].clear();
        now = now + 1 < ring.length ? now + 1 : 0;
    }

    void clear() {
        for (Spikes slot : ring) {
            slot.clear();
        }
    }
}
