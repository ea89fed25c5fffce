package org.spikefix.network;

import java.util.List;

/** Populations, in the order in which they update, and the projections between them. */
public record Network(double dtMs, List<Population> populations, List<Projection> projections) {
    public Network {
        populations = List.copyOf(populations);
        projections = List.copyOf(projections);
    }

    /** False for a spike source. */
    public boolean hasNeurons(int population) {
        return !(populations.get(population).neuron() instanceof Neuron.Source);
    }
}
