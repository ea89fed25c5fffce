package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spikefix.engine.Spikes;
import org.spikefix.io.Digest;

/** Spikes in the order of step, population and neuron, with the step at which each trial began. */
public final class Recording implements Digest.Part {
    private final SpikeStore store = new SpikeStore();
    private final Spikes trialStarts = new Spikes();
    private final Map<Integer, Integer> payloads = new HashMap<>();
    private final List<String> cautions = new ArrayList<>();
    private int length;
    private boolean whole;

    public void add(int step, int population, int neuron) {
        store.add(step, population, neuron);
        extendTo(step + 1);
    }

    /** Gives the spike that was added last a value other than 1. */
    public void grade(int payload) {
        payloads.put(size() - 1, payload);
    }

    /** Says that its length was stated, and is not just that of its last spike. */
    public void setWhole() {
        whole = true;
    }

    /** What was assumed in reading it from a file; the reader adds to this list. */
    public List<String> cautions() {
        return cautions;
    }

    public boolean isWhole() {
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
        return store.size();
    }

    public int steps() {
        return length;
    }

    public int step(int spike) {
        return store.get(spike, SpikeStore.STEP);
    }

    public int population(int spike) {
        return store.get(spike, SpikeStore.POPULATION);
    }

    public int neuron(int spike) {
        return store.get(spike, SpikeStore.NEURON);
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
        return trialStarts.firstAtLeast(step + 1) - 1;
    }

    /** The first spike in or after a step. */
    public int firstFrom(int step) {
        return store.firstFrom(step);
    }

    public long[] countByPopulation(int populationCount) {
        long[] counts = new long[populationCount];
        for (int k = 0; k < size(); k++) {
            counts[population(k)]++;
        }
        return counts;
    }

    @Override
    public Object content() {
        return List.of(
                length,
                whole,
                IntStream.range(0, size())
                        .flatMap(k -> IntStream.of(step(k), population(k), neuron(k), payload(k)))
                        .toArray());
    }
}
