package org.spikefix.experiment;

/** The neurons of a population from {@code from} up to, but not including, {@code to}. */
public record NeuronRange(int population, int from, int to) {
    public int size() {
        return to - from;
    }

    public boolean contains(int neuron) {
        return neuron >= from && neuron < to;
    }
}
