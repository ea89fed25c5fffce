package org.spikefix.rewrite;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.spikefix.io.Names;
import org.spikefix.network.Integrator;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** Changes to one population's neurons. Each keeps all that its sentence does not name. */
public record NeuronRewrites(String name) {
    /** Long enough for the leak to matter little, and short enough for a 16-bit decay to hold it. */
    private static final double LONG_TAU_STEPS = 512;

    public <N extends Neuron> Rewrite neuron(Class<N> model, String sentence, UnaryOperator<N> change) {
        return Rewrite.ofPopulation(
                name, sentence, population -> population.with(change.apply(model.cast(population.neuron()))));
    }

    public Rewrite lif(String sentence, Consumer<Neuron.Lif.Draft> change) {
        return neuron(Neuron.Lif.class, sentence, lif -> lif.with(change));
    }

    /** For a reset that subtracts. What it leaves is the overshoot, which lies a little above 0. */
    public Rewrite resetToValue(boolean several) {
        return Rewrite.free(
                "the reset level, in thresholds",
                0,
                0,
                0.5,
                level -> lif(
                        "it resets to " + (level == 0 ? "0" : Names.of(level) + " of its threshold")
                                + (several ? ", and fires once in a step at most" : ""),
                        lif -> {
                            lif.reset = Neuron.Reset.VALUE;
                            lif.resetTo = level == 0 ? Values.of(0) : lif.threshold.map(threshold -> level * threshold);
                            lif.mostSpikes = 1;
                        }));
    }

    public Rewrite withoutPeak() {
        return lif("it goes to its reset level at once", lif -> {
            lif.reset = Neuron.Reset.VALUE;
            lif.peak = 0;
        });
    }

    /** A subtraction ends at 0, so potentials are counted from the reset level. */
    public Rewrite resetBySubtraction(boolean fromResetLevel) {
        return lif(
                "it subtracts the threshold" + (fromResetLevel ? ", with potentials counted from the reset level" : ""),
                lif -> {
                    if (fromResetLevel) {
                        lif.threshold = lif.threshold.with(lif.resetTo, (v, origin) -> v - origin);
                        lif.initial = lif.initial.with(lif.resetTo, (v, origin) -> v - origin);
                        lif.rest = Double.isFinite(lif.tauMs.at(0))
                                ? lif.rest.with(lif.resetTo, (v, origin) -> v - origin)
                                : lif.rest;
                    }
                    lif.reset = Neuron.Reset.SUBTRACT;
                    lif.resetTo = lif.rest;
                    lif.peak = 0;
                });
    }

    /** For neurons without one. The resistance grows with it, so that a current moves the potential as before. */
    public Rewrite slowLeak(double dtMs) {
        return Rewrite.free(
                "the time constant, in steps",
                LONG_TAU_STEPS,
                LONG_TAU_STEPS / 4,
                4 * LONG_TAU_STEPS,
                steps -> lif("it leaks with a time constant of " + Names.of(steps) + " steps", lif -> {
                    lif.tauMs = Values.of(steps * dtMs);
                    lif.resistance = lif.resistance.map(r -> r * steps * dtMs);
                }));
    }

    public Rewrite izhikevichMethod(boolean midpoint) {
        return neuron(
                Neuron.Izhikevich.class,
                midpoint ? "it uses the midpoint method" : "it takes Euler steps",
                cell -> new Neuron.Izhikevich(
                        cell.recovery(), cell.peak(), midpoint ? 1 : 2, cell.initial(), midpoint));
    }

    public Rewrite withoutHomeostasis() {
        return Rewrite.ofPopulation(name, "it is left out, with a gain of 1", population -> population
                        .withHomeostasis(null)
                        .with(population.receptors().stream()
                                .map(r -> new Receptor(r.name(), r.filter(), false))
                                .toList()))
                .then(Rewrite.of("", experiment -> experiment.without(name, List.of(VariableKey.SCALE))));
    }

    /** For a population without receptors. */
    public Rewrite fastestCurrent(double dtMs) {
        return Rewrite.ofPopulation(
                name,
                "it gets the fastest, which halves in each step",
                population -> population.with(List.of(
                        new Receptor("syn", new Receptor.Current(Values.of(2 * dtMs), Integrator.EULER), false))));
    }

    /** Replaces the neurons by some that take direct input only; {@code charge} is what a weight of 1 at a receptor amounts to. */
    public Rewrite withoutReceptors(String sentence, Neuron neuron, IntToDoubleFunction charge) {
        return Rewrite.of(sentence, experiment -> {
            Network network = experiment.network();
            Population population = network.population(name);
            List<VariableKey> gone = Stream.concat(
                            population.receptors().stream().map(Receptor::key), Stream.of(VariableKey.CONDUCTANCE))
                    .toList();
            Network changed = new Network(
                    network.dtMs(),
                    network.populations(),
                    network.projections().stream()
                            .map(p ->
                                    network.populations().get(p.target()).name().equals(name)
                                            ? p.scaled(charge.applyAsDouble(p.receptor()))
                                                    .withReceptor(Projection.DIRECT)
                                            : p)
                            .toList());
            return experiment
                    .with(changed.withPopulation(name, p -> p.with(neuron).with(List.of())))
                    .without(name, gone);
        });
    }
}
