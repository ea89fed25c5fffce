package org.spikefix.rewrite;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.NeuronRange;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Signal;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Hints;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;

/** Gives an experiment the source {@link Population#BIAS}, which fires in every step. */
final class BiasSource {
    private BiasSource() {}

    /** If it has none yet, it goes before the given place, so that the first input and the last output stay where they are. */
    static Experiment added(Experiment experiment, int place) {
        Network network = experiment.network();
        if (network.isPopulation(Population.BIAS)) {
            return experiment;
        }
        IntUnaryOperator moved = p -> p < place ? p : p + 1;
        List<Population> populations = new ArrayList<>(network.populations());
        populations.add(
                place,
                new Population(Population.BIAS, List.of(1), new Neuron.Source(), List.of(), null, null, Hints.NONE));
        List<Projection> projections =
                network.projections().stream().map(p -> p.withPlaces(moved)).toList();
        Map<String, Input> inputs = new LinkedHashMap<>();
        experiment.inputs().forEach((name, input) -> inputs.put(name, moved(input, moved)));
        // A constant rate may not exceed one spike a step, and rounding could leave it just below that.
        inputs.put(
                Population.BIAS,
                new Input.Poisson(
                        new NeuronRange(place, 0, 1),
                        Values.of(1),
                        new Signal.Cosine(1, 2000 / network.dtMs(), 0, 0, Signal.Cosine.NO_RESTART)));
        return new Experiment(
                new Network(network.dtMs(), populations, projections),
                null,
                inputs,
                experiment.procedure(),
                experiment.probes(),
                experiment.terms());
    }

    private static Input moved(Input input, IntUnaryOperator place) {
        UnaryOperator<NeuronRange> cells =
                range -> new NeuronRange(place.applyAsInt(range.population()), range.from(), range.to());
        if (input instanceof Input.Poisson in) {
            return new Input.Poisson(cells.apply(in.cells()), in.hertz(), in.level(), in.repeats());
        } else if (input instanceof Input.Schedule in) {
            return new Input.Schedule(moved(in.spikes(), place));
        } else if (input instanceof Input.DelayLine in) {
            return new Input.DelayLine(cells.apply(in.cells()), in.perStep(), in.probability());
        } else if (input instanceof Input.Current in) {
            return new Input.Current(cells.apply(in.cells()), in.amount(), in.level());
        } else if (input instanceof Input.Gaussian in) {
            return new Input.Gaussian(cells.apply(in.cells()), in.mean(), in.sd(), in.shared());
        } else if (input instanceof Input.Uniform in) {
            return new Input.Uniform(cells.apply(in.cells()), in.low(), in.high());
        } else if (input instanceof Input.Modulation) {
            return input;
        }
        throw new Unhandled(input);
    }

    private static Recording moved(Recording spikes, IntUnaryOperator place) {
        Recording copy = new Recording();
        for (int k = 0; k < spikes.size(); k++) {
            copy.add(spikes.step(k), place.applyAsInt(spikes.population(k)), spikes.neuron(k));
            if (spikes.payload(k) != 1) {
                copy.grade(spikes.payload(k));
            }
        }
        copy.extendTo(spikes.steps());
        if (spikes.isWhole()) {
            copy.setWhole();
        }
        return copy;
    }
}
