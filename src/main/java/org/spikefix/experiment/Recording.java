package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.Arrays;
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
    private long[] counts = new long[0];
    private int length;
    private boolean whole;

    /** Hears, in order, of spikes that share their step and population, though not always of all those at once. */
    @FunctionalInterface
    public interface Visitor {
        void spikes(int step, int population, int[] neurons, int from, int to);
    }

    public void add(int step, int population, int neuron) {
        store.add(step, population, new int[] {neuron}, 0, 1);
        count(population, 1);
        extendTo(step + 1);
    }

    void add(int step, int population, Spikes fired) {
        store.add(step, population, fired.items(), 0, fired.size());
        count(population, fired.size());
        extendTo(step + 1);
    }

    private void count(int population, long spikes) {
        if (population >= counts.length) {
            counts = Arrays.copyOf(counts, population + 1);
        }
        counts[population] += spikes;
    }

    /** Goes on with the steps and spikes of another, which is not used again. Its trials last so many steps each. */
    public void append(Recording other, int trialSteps) {
        store.append(other.store, length);
        for (int population = 0; population < other.counts.length; population++) {
            count(population, other.counts[population]);
        }
        for (int start = 0; start + trialSteps <= other.length; start += trialSteps) {
            trialStarts.add(length + start);
        }
        length += other.length;
    }

    /** Far quicker than asking for each spike. */
    public void forEach(Visitor visitor) {
        store.forEach(visitor);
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
        return store.step(spike);
    }

    public int population(int spike) {
        return store.population(spike);
    }

    public int neuron(int spike) {
        return store.neuron(spike);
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
        return Arrays.copyOf(counts, populationCount);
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
