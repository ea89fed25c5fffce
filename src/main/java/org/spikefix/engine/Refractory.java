package org.spikefix.engine;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.compile.Layout;
import org.spikefix.network.Neuron;

/** The neurons that skip a step's integration: those held after a spike, and those that have just fired first. */
public final class Refractory {
    private final int steps;

    /** The first step in which each neuron is free again. */
    private final int[] until;

    /** In the order of their release. */
    private final Spikes held = new Spikes();

    private final Spikes skipping = new Spikes();
    private final IntPredicate isHeld = this::holds;
    private int now;

    public Refractory(Layout.Leaky dynamics, int size) {
        steps = Math.max(dynamics.refractorySteps(), dynamics.reset() == Neuron.Reset.PEAK ? 1 : 0);
        until = new int[size];
    }

    public Spikes skipping(Spikes firedFirst) {
        if (firedFirst.size() == 0 || held.size() == 0) {
            return held.size() == 0 ? firedFirst : held;
        }
        skipping.clear();
        skipping.addAll(firedFirst);
        dropHeld(skipping);
        skipping.addAll(held);
        return skipping;
    }

    public boolean holds(int neuron) {
        return until[neuron] > now;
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
        now++;
        int released = 0;
        while (released < held.size() && !holds(held.get(released))) {
            released++;
        }
        held.dropFirst(released);
        for (int k = 0; k < fired.size(); k++) {
            int neuron = fired.get(k);
            if (holds(neuron)) {
                held.removeIf(other -> other == neuron);
            }
            held.add(neuron);
            until[neuron] = (int) Math.min(Integer.MAX_VALUE, (long) now + steps);
        }
    }

    public void reset() {
        held.clear();
        Arrays.fill(until, 0);
    }
}
