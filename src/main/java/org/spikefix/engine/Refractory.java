package org.spikefix.engine;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.model.Neuron;
import org.spikefix.plan.Layout;

/** The neurons that skip a step's integration: those held after a spike, and those that have just fired first. */
public final class Refractory {
    private final int steps;
    private final int[] remaining;
    private final Spikes held = new Spikes();
    private final Spikes skipping = new Spikes();
    private final IntPredicate isHeld;
    private final IntPredicate countDown;

    public Refractory(Layout.Leaky dynamics, int size) {
        steps = Math.max(dynamics.refractorySteps(), dynamics.reset() == Neuron.Reset.PEAK ? 1 : 0);
        int[] left = new int[size];
        remaining = left;
        isHeld = neuron -> left[neuron] > 0;
        countDown = neuron -> --left[neuron] == 0;
    }

    public Spikes skipping(Spikes firedFirst) {
        skipping.clear();
        skipping.addAll(firedFirst);
        dropHeld(skipping);
        skipping.addAll(held);
        return skipping;
    }

    public boolean holds(int neuron) {
        return remaining[neuron] > 0;
    }

    public void dropHeld(Spikes spikes) {
        if (held.size() > 0) {
            spikes.removeIf(isHeld);
        }
    }

    /** Ends a step. */
    public void advance(Spikes fired) {
        if (steps == 0) {
            return;
        }
        held.removeIf(countDown);
        for (int k = 0; k < fired.size(); k++) {
            if (!holds(fired.get(k))) {
                held.add(fired.get(k));
            }
            remaining[fired.get(k)] = steps;
        }
    }

    public void reset() {
        held.clear();
        Arrays.fill(remaining, 0);
    }
}
