package org.spikefix.network;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.equations.Equations;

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

    public Population population(String name) {
        return populations.stream()
                .filter(p -> p.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    public Projection projection(String name) {
        return projections.stream()
                .filter(p -> p.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    public boolean isPopulation(String name) {
        return populations.stream().anyMatch(p -> p.name().equals(name));
    }

    public Network withPopulation(String name, UnaryOperator<Population> change) {
        return new Network(
                dtMs,
                populations.stream()
                        .map(p -> p.name().equals(name) ? change.apply(p) : p)
                        .toList(),
                projections);
    }

    public Network withProjection(String name, UnaryOperator<Projection> change) {
        return new Network(
                dtMs,
                populations,
                projections.stream()
                        .map(p -> p.name().equals(name) ? change.apply(p) : p)
                        .toList());
    }

    /** Of a population or a projection. */
    public Network withHints(String name, UnaryOperator<Hints> change) {
        return withPopulation(name, p -> p.with(change.apply(p.hints())))
                .withProjection(name, p -> p.with(change.apply(p.hints())));
    }

    public Network unrolled() {
        return new Network(
                dtMs,
                populations,
                projections.stream().map(Projection::unrolled).toList());
    }

    /** Of a population or a projection; null if it is built in. */
    public @Nullable Equations equations(String name) {
        return isPopulation(name)
                ? population(name).equations()
                : projection(name).equations();
    }

    public boolean hasEquations() {
        return populations.stream().anyMatch(p -> p.equations() != null)
                || projections.stream().anyMatch(p -> p.equations() != null);
    }

    public boolean hasConvolution() {
        return projections.stream().anyMatch(p -> p.wiring() instanceof Convolution);
    }

    /** Whether a population's spikes carry real numbers. */
    public boolean isGraded(int population) {
        return populations.get(population).neuron() instanceof Neuron.Source source && source.graded();
    }
}
