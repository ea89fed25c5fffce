package org.spikefix;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One spike. Steps count from 0, through the whole protocol. */
public final class Spike {
    private final int step;
    private final String population;
    private final int neuron;

    Spike(int step, String population, int neuron) {
        this.step = step;
        this.population = population;
        this.neuron = neuron;
    }

    public int step() {
        return step;
    }

    public String population() {
        return population;
    }

    public int neuron() {
        return neuron;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Spike that
                && step == that.step
                && neuron == that.neuron
                && population.equals(that.population);
    }

    @Override
    public int hashCode() {
        return Objects.hash(step, population, neuron);
    }

    @Override
    public String toString() {
        return "step " + step + ", " + population + "[" + neuron + "]";
    }
}
