package org.spikefix.engine;

import java.util.Arrays;
import org.spikefix.model.Wiring;

/** The spikes that are on their way through one projection. */
final class Delays {
    private final Spikes[] ring;
    private final int[] firstAxon;
    private final Wiring wiring;
    private int now;

    Delays(Wiring wiring, int senders) {
        this.wiring = wiring;
        firstAxon = new int[senders + 1];
        int longest = 0;
        for (int axon = 0; axon < wiring.axons(); axon++) {
            firstAxon[wiring.sender(axon) + 1]++;
            longest = Math.max(longest, wiring.delay(axon));
        }
        Arrays.parallelPrefix(firstAxon, Integer::sum);
        ring = new Spikes[longest + 1];
        Arrays.setAll(ring, slot -> new Spikes());
    }

    void send(Spikes fired) {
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
