package org.spikefix.protocol;

import java.util.HashMap;
import java.util.Map;
import org.spikefix.engine.Spikes;

/** Spikes in the order of step, population and neuron, with the step at which each trial began. */
public final class Recording {
    private final Spikes steps = new Spikes();
    private final Spikes populations = new Spikes();
    private final Spikes neurons = new Spikes();
    private final Spikes trialStarts = new Spikes();
    private final Map<Integer, Integer> payloads = new HashMap<>();
    private int length;
    private boolean whole;

    public void add(int step, int population, int neuron) {
        steps.add(step);
        populations.add(population);
        neurons.add(neuron);
        extendTo(step + 1);
    }

    /** Gives the spike that was added last a value other than 1. */
    public void grade(int payload) {
        payloads.put(size() - 1, payload);
    }

    /** Says that its length was stated, and is not just that of its last spike. */
    void setWhole() {
        whole = true;
    }

    boolean isWhole() {
        return whole;
    }

    public boolean isGraded() {
        return !payloads.isEmpty();
    }

    public int payload(int spike) {
        return payloads.getOrDefault(spike, 1);
    }

    public void extendTo(int stepCount) {
        length = Math.max(length, stepCount);
    }

    public void startTrial() {
        trialStarts.add(length);
    }

    public int size() {
        return steps.size();
    }

    public int steps() {
        return length;
    }

    public int step(int spike) {
        return steps.get(spike);
    }

    public int population(int spike) {
        return populations.get(spike);
    }

    public int neuron(int spike) {
        return neurons.get(spike);
    }

    public int trials() {
        return trialStarts.size();
    }

    /** The first step of a trial, counted from 0; past the last trial, the end of the run. */
    public int trialStart(int trial) {
        return trial < trials() ? trialStarts.get(trial) : length;
    }

    /** The trial, counted from 0, that a step lies in. */
    public int trialAt(int step) {
        return firstAtLeast(trialStarts, step + 1) - 1;
    }

    /** The first spike in or after a step. */
    public int firstFrom(int step) {
        return firstAtLeast(steps, step);
    }

    private static int firstAtLeast(Spikes sorted, int value) {
        int low = 0;
        int high = sorted.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted.get(middle) < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public long[] countByPopulation(int populationCount) {
        long[] counts = new long[populationCount];
        for (int k = 0; k < size(); k++) {
            counts[population(k)]++;
        }
        return counts;
    }
}
