package org.spikefix.network;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.equations.Equations;

/**
 * Neurons of one model.
 *
 * @param shape the sizes of its axes, slowest first: a sheet is [height, width]
 * @param receptors its filtered inputs; every population also has a direct one
 */
public record Population(
        String name,
        List<Integer> shape,
        Neuron neuron,
        List<Receptor> receptors,
        @Nullable Homeostasis homeostasis,
        @Nullable WinnerTakeAll winnerTakeAll,
        Hints hints) {
    /** The name of a spike source that fires in every step, as a graph's biases need. */
    public static final String BIAS = "(bias)";

    public Population {
        shape = List.copyOf(shape);
        receptors = List.copyOf(receptors);
    }

    public Population with(Neuron changed) {
        return new Population(name, shape, changed, receptors, homeostasis, winnerTakeAll, hints);
    }

    public Population with(List<Receptor> changed) {
        return new Population(name, shape, neuron, changed, homeostasis, winnerTakeAll, hints);
    }

    public Population with(Hints changed) {
        return new Population(name, shape, neuron, receptors, homeostasis, winnerTakeAll, changed);
    }

    public Population withHomeostasis(@Nullable Homeostasis changed) {
        return new Population(name, shape, neuron, receptors, changed, winnerTakeAll, hints);
    }

    /** Null for built-in neurons. */
    public @Nullable Equations equations() {
        return neuron instanceof Neuron.Custom custom ? custom.equations() : null;
    }

    /** What a projection can name as its receptor: for equations, any variable. */
    public List<String> receptorNames() {
        return neuron instanceof Neuron.Custom custom
                ? custom.equations().variables().keySet().stream()
                        .filter(variable -> !Equations.OWN.containsKey(variable))
                        .toList()
                : receptors.stream().map(Receptor::name).toList();
    }

    public int size() {
        return shape.stream().reduce(1, Math::multiplyExact);
    }

    /**
     * {@code ds/dt = target / tau}, and {@code s = max(0, s - 1 / tau)} at each spike, with tau in seconds. The gain
     * {@code s} multiplies the receptors that are marked as scaled.
     */
    public record Homeostasis(Values targetHz, double tauSeconds, Values initial) {}

    /**
     * {@code score(j) = direct input(j) - inhibition * (sum of the other potentials)}. The neuron with the highest
     * score, the first on a tie, gets the current; the direct input does nothing else.
     */
    public record WinnerTakeAll(double current, double inhibition) {}
}
