package org.spikefix.compile;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.spikefix.network.Hints;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;

/** An image's integers as real numbers, for the float engine. */
public final class Dequantised {
    private Dequantised() {}

    public static Plan plan(Image image) {
        return new Plan(
                image.layout(),
                image.groups().stream().map(Dequantised::block).toList(),
                image.links().stream().map(Dequantised::block).toList());
    }

    /** A plan with one of its constants as another plan of the same layout has it. */
    public static Plan taking(Plan plan, Plan stored, String owner, ConstantKey constant) {
        UnaryOperator<Block> swap = block -> {
            if (!block.name().equals(owner)) {
                return block;
            }
            Map<ConstantKey, double[]> values = new LinkedHashMap<>();
            block.constants().forEach((name, own) -> values.put(name, own.values()));
            stored.blocks().stream()
                    .filter(other -> other.name().equals(owner))
                    .forEach(other -> values.put(constant, other.values(constant)));
            return Block.of(owner, values);
        };
        return new Plan(
                plan.layout(),
                plan.groups().stream().map(swap).toList(),
                plan.links().stream().map(swap).toList());
    }

    private static Block block(CodeBlock block) {
        Map<ConstantKey, double[]> values = new LinkedHashMap<>();
        block.constants()
                .forEach((name, codes) -> values.put(
                        name.equals(ConstantKey.LEARNED) ? ConstantKey.WEIGHT : name,
                        real(codes).toArray()));
        return Block.of(block.name(), values);
    }

    private static Values real(CodeBlock.Codes codes) {
        return Values.of(IntStream.range(0, codes.codes().length)
                .mapToDouble(codes::realised)
                .toArray());
    }

    /**
     * What protocols and reports ask of a network: names, shapes, wiring, weights, bounds, and which neurons are
     * sources or need draws. An image keeps no time constants, so its other neurons and rules are mere placeholders.
     */
    public static Network network(Image image) {
        Layout layout = image.layout();
        List<Population> populations = layout.groups().stream()
                .map(group -> new Population(
                        group.name(), group.shape(), neuron(group.dynamics()), List.of(), null, null, Hints.NONE))
                .toList();
        List<Projection> projections = new ArrayList<>();
        for (Layout.Link link : layout.links()) {
            CodeBlock block = image.links().get(projections.size());
            Plasticity plasticity = link.plastic()
                    ? new Plasticity(
                            new Plasticity.Sdsp(0),
                            real(block.constant(ConstantKey.LOWER)),
                            real(block.constant(ConstantKey.UPPER)))
                    : link.learning() instanceof Layout.Routines program && program.writesWeights()
                            ? new Plasticity(
                                    new Plasticity.Sdsp(0),
                                    Values.of(Double.NEGATIVE_INFINITY),
                                    Values.of(Double.POSITIVE_INFINITY))
                            : null;
            projections.add(new Projection(
                    link.name(),
                    link.source(),
                    link.target(),
                    link.channel(),
                    link.wiring(),
                    real(block.constant(ConstantKey.WEIGHT)),
                    link.carriesPotential(),
                    plasticity,
                    null,
                    Hints.NONE));
        }
        return new Network(layout.dtMs(), populations, projections);
    }

    private static Neuron neuron(Layout.Dynamics dynamics) {
        Values none = Values.of(0);
        return dynamics instanceof Layout.Passive passive
                ? new Neuron.Source(passive.graded())
                : dynamics instanceof Layout.Escape
                        ? new Neuron.Stochastic(none, none)
                        : new Neuron.Linear(none, none, none, false, false, null);
    }
}
