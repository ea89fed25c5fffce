package org.spikefix.rewrite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.experiment.Experiment;
import org.spikefix.io.Names;
import org.spikefix.network.Hints;
import org.spikefix.network.Integrator;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * A reset that subtracts, for a chip that can only reset to a level. The potential moves into a synaptic current, which no
 * spike resets, and each neuron takes its threshold out of that through a synapse onto itself. It is for a LIF with direct
 * input only, and without a refractory time.
 *
 * @param block the population's
 * @param longestSteps the longest time constant that the chip's current can have
 */
public record SubtractionBySynapse(Block block, double longestSteps) {
    private static final VariableKey RECEPTOR = new VariableKey("potential");

    public Rewrite rewrite() {
        String name = block.name();
        return Rewrite.of(
                "its potential moves into the current '" + RECEPTOR
                        + "', and each neuron subtracts its threshold from that through '" + name + "-reset'"
                        + (bias().largestMagnitude() > 0
                                ? "; its bias comes from the source '" + Population.BIAS + "'"
                                : "")
                        + (constant(ConstantKey.DECAY).span().getMax()
                                        > decay().span().getMax()
                                ? "; it leaks with a time constant of " + Names.of(longestSteps) + " steps"
                                : ""),
                this::apply);
    }

    private Values constant(ConstantKey key) {
        return Values.of(block.values(key));
    }

    private Values decay() {
        return constant(ConstantKey.DECAY).map(kept -> Math.min(kept, 1 - 1 / longestSteps));
    }

    /** The current counts from the starting potential, and this is what it gains in a step. */
    private Values bias() {
        Values leak = constant(ConstantKey.INITIAL)
                .with(constant(ConstantKey.DECAY), (initial, kept) -> initial * (1 - kept));
        return constant(ConstantKey.BIAS).with(leak, (bias, loss) -> bias - loss);
    }

    private static int place(Network network, String name) {
        return network.populations().stream().map(Population::name).toList().indexOf(name);
    }

    private Experiment apply(Experiment before) {
        String name = block.name();
        Experiment experiment =
                bias().largestMagnitude() > 0 ? BiasSource.added(before, place(before.network(), name)) : before;
        Network network = experiment.network();
        int place = place(network, name);
        Population cells = network.population(name);
        Neuron.Lif old = (Neuron.Lif) cells.neuron();
        List<Projection> projections = new ArrayList<>();
        network.projections().forEach(p -> projections.add(p.target() == place ? p.withReceptor(0) : p));
        int[] each = IntStream.range(0, cells.size()).toArray();
        // What is subtracted at once leaks for a step before the synapse can take it.
        Values taken = old.threshold()
                .with(old.reset().isLate() ? Values.of(1) : decay(), (threshold, kept) -> -threshold * kept);
        projections.add(new Projection(
                WeightSplit.freeName(network, name + "-reset"),
                place,
                place,
                0,
                Wiring.Listed.of(each, each, Arrays.stream(each).map(i -> 1).toArray(), each),
                taken,
                false,
                null,
                null,
                Hints.NONE));
        if (bias().largestMagnitude() > 0) {
            int[] zeros = new int[each.length];
            projections.add(new Projection(
                    WeightSplit.freeName(network, name + "-bias"),
                    place(network, Population.BIAS),
                    place,
                    0,
                    Wiring.Listed.of(zeros, each, zeros, each),
                    bias(),
                    false,
                    null,
                    null,
                    Hints.NONE));
        }
        double dt = network.dtMs();
        Double range = cells.hints().ranges().get(VariableKey.V);
        Population changed = cells.with(old.with(lif -> {
                    lif.tauMs = Values.of(dt);
                    lif.integrator = Integrator.EULER;
                    lif.resistance = Values.of(1);
                    lif.bias = Values.of(0);
                    lif.rest = old.initial();
                    lif.reset = Neuron.Reset.VALUE;
                    lif.resetTo = Values.of(0);
                    lif.mostSpikes = 1;
                }))
                .with(List.of(new Receptor(
                        RECEPTOR.name(),
                        new Receptor.Current(decay().map(kept -> dt / (1 - kept)), Integrator.EULER),
                        false)))
                .with(range == null ? cells.hints() : cells.hints().withRange(RECEPTOR, range));
        return experiment.with(new Network(dt, network.populations(), projections).withPopulation(name, p -> changed));
    }
}
