package org.spikefix.compile;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;

/** The names of one population or projection, as the members of a routine reach them. */
final class Scope {
    static final int[] DIRECT = new int[0];

    final String owner;
    /** Null for built-in neurons. */
    final @Nullable Equations model;

    final int size;
    final Operation.Access access;
    final Map<String, Definition> definitions = new LinkedHashMap<>();

    private final Network network;
    private final @Nullable Wiring wiring;

    Scope(Network network, Population population, Operation.Access access, @Nullable Wiring wiring) {
        this(network, population.name(), population.equations(), population.size(), access, wiring);
    }

    Scope(Network network, Projection projection) {
        this(
                network,
                projection.name(),
                projection.equations(),
                projection.wiring().synapses(),
                Operation.Access.OWN,
                null);
    }

    private Scope(
            Network network,
            String owner,
            @Nullable Equations model,
            int size,
            Operation.Access access,
            @Nullable Wiring wiring) {
        this.network = network;
        this.owner = owner;
        this.model = model;
        this.size = size;
        this.access = access;
        this.wiring = wiring;
        if (model != null) {
            model.definitions().stream()
                    .filter(line -> line.kind() != Definition.Kind.SUMMED)
                    .forEach(line -> definitions.put(line.name().name(), line));
        }
    }

    boolean isRefractory() {
        return model != null && !model.refractory().isEmpty();
    }

    boolean has(String name, Definition.Flag flag) {
        Definition line = definitions.get(name);
        return line != null && line.has(flag);
    }

    Dataflow.Place place(String variable) {
        return new Dataflow.Place(
                owner,
                model != null && variable.equals(model.weight()) ? VariableKey.WEIGHT.name() : variable,
                access,
                DIRECT);
    }

    /** Null if it has none of this name. */
    Dataflow.@Nullable Place variable(String name) {
        if (model == null) {
            return name.equals("v") && !(network.population(owner).neuron() instanceof Neuron.Source)
                    ? place(name)
                    : null;
        }
        Equations.Link link = model.links().get(name);
        if (link != null) {
            boolean weight = isOfSynapses(link)
                    && link.variable()
                            .equals(Objects.requireNonNull(network.equations(link.owner()))
                                    .weight());
            return new Dataflow.Place(
                    link.owner(), weight ? VariableKey.WEIGHT.name() : link.variable(), access, link.indices());
        }
        return model.variables().containsKey(name) || name.equals(model.weight()) ? place(name) : null;
    }

    private boolean isOfSynapses(Equations.Link link) {
        return !network.isPopulation(link.owner());
    }

    /** Whether statements may change a name: its own variable, or through a link, a synapse's other than the weight. */
    boolean isWritable(String name) {
        Dataflow.Place place = variable(name);
        Equations.Link link = model == null ? null : model.links().get(name);
        return place != null
                && !Equations.OWN.containsKey(name)
                && (link == null || (isOfSynapses(link) && !place.name().equals(VariableKey.WEIGHT.name())));
    }

    /** Where built-in neurons take what is added to {@code v} or to a receptor; else null. */
    Dataflow.@Nullable Place input(String name) {
        return model != null
                ? null
                : variable(name) != null
                        ? place(VariableKey.INPUT.name())
                        : network.population(owner).receptorNames().contains(name) ? place(name) : null;
    }

    /** Values of this scope's own members, as the routine's members see them. */
    Affine constant(double[] values) {
        if (wiring == null || values.length == 1) {
            return Affine.constant(values);
        }
        int[] members = access == Operation.Access.PRE
                ? wiring.bySynapse(wiring::sender)
                : IntStream.range(0, wiring.synapses()).map(wiring::target).toArray();
        return Affine.constant(
                Arrays.stream(members).mapToDouble(member -> values[member]).toArray());
    }

    Affine indices() {
        return constant(IntStream.range(0, size).asDoubleStream().toArray());
    }

    Set<String> names() {
        Set<String> names = new TreeSet<>(definitions.keySet());
        if (model != null) {
            Stream.of(model.variables(), model.parameters(), model.links()).forEach(map -> names.addAll(map.keySet()));
            names.add(model.weight());
        } else if (variable("v") != null) {
            names.add("v");
            names.addAll(network.population(owner).receptorNames());
        }
        names.remove("");
        names.removeAll(Equations.OWN.keySet());
        return names;
    }
}
