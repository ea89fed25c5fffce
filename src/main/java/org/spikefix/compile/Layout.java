package org.spikefix.compile;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Equations;

/** All of a discrete-time network that is not a number to be rounded. */
public record Layout(double dtMs, List<Group> groups, List<Link> links) {
    /** The places of the links that end on a group. */
    public int[] linksInto(int group) {
        return IntStream.range(0, links.size())
                .filter(e -> links.get(e).target() == group)
                .toArray();
    }

    /** Of a group, or counting on from the groups, of a link; null if it is built in. */
    public @Nullable Routines routines(int block) {
        Object kind = block < groups.size()
                ? groups.get(block).dynamics()
                : links.get(block - groups.size()).learning();
        return kind instanceof Routines routines ? routines : null;
    }

    /** The place of a group, or counting on from the groups, of a link; -1 if none has this name. */
    public int block(String name) {
        return Stream.concat(groups.stream().map(Group::name), links.stream().map(Link::name))
                .toList()
                .indexOf(name);
    }

    /** The neurons of a group, or the synapses of a link. */
    public int size(String name) {
        int block = block(name);
        return block < groups.size()
                ? groups.get(block).size()
                : links.get(block - groups.size()).wiring().synapses();
    }

    /** Of all routines. */
    public Stream<Operation> operations() {
        return IntStream.range(0, groups.size() + links.size())
                .mapToObj(this::routines)
                .filter(Objects::nonNull)
                .flatMap(Routines::operations);
    }

    public boolean hasRoutines() {
        return IntStream.range(0, groups.size() + links.size()).anyMatch(block -> routines(block) != null);
    }

    public boolean isSource(int group) {
        return groups.get(group).dynamics() instanceof Passive;
    }

    public boolean isGraded(int group) {
        return groups.get(group).dynamics() instanceof Passive source && source.graded();
    }

    /** A population. */
    public record Group(
            String name,
            List<Integer> shape,
            int size,
            Dynamics dynamics,
            List<Channel> channels,
            boolean homeostatic,
            boolean competitive) {
        /** The place of a receptor; -1, which is the direct input, for any other name. */
        public int channel(VariableKey key) {
            return channels.stream().map(Channel::key).toList().indexOf(key);
        }

        public boolean firesFirst() {
            return dynamics instanceof Passive
                    || (dynamics instanceof Leaky leaky && leaky.reset().firesFirst());
        }
    }

    /** A receptor; {@code taps} is the length of its kernel, or 0 if it decays exponentially. */
    public record Channel(String name, boolean conductance, int taps, boolean scaled) {
        public VariableKey key() {
            return new VariableKey(name);
        }
    }

    /** The update that a population's neurons share. */
    public sealed interface Dynamics {}

    /** No state; see {@link Neuron.Source}. */
    public record Passive(boolean graded) implements Dynamics {
        public Passive() {
            this(false);
        }
    }

    /** {@code v' = decay v + bias + I - G v}; if {@code floored}, not below the constant {@code lower_bound}. */
    public record Leaky(Neuron.Reset reset, Neuron.Test test, int refractorySteps, int mostSpikes, boolean floored)
            implements Dynamics {
        public Leaky(Neuron.Reset reset, Neuron.Test test, int refractorySteps, int mostSpikes) {
            this(reset, test, refractorySteps, mostSpikes, false);
        }
    }

    /**
     * {@code v' = v + (square v + linear) v + bias - coupling u + I - G v}, {@code u' = u + sensitivity v + u_bias -
     * recovery u}: both Izhikevich forms.
     *
     * @param sequential {@code v} is clamped at the threshold in each substep, and {@code u} sees the new {@code v}
     * @param implicit divides by {@code 1 + G} in place of subtracting {@code G v}
     * @param midpoint see {@link Neuron.Izhikevich}
     */
    public record Quadratic(int substeps, boolean sequential, boolean implicit, boolean midpoint) implements Dynamics {}

    /** {@code v = I}; fires if {@code draw < (v - threshold) slope}. */
    public record Escape() implements Dynamics {}

    /** See {@link Neuron.Linear}. */
    public record Linear(boolean sumFirst, boolean floored, boolean calcium) implements Dynamics {}

    /**
     * Neurons or synapses that run the routines of their equations.
     *
     * @param variables their state, but for a synapse's weight
     * @param firstStep what the operation {@code step} gives after a reset
     */
    public record Routines(
            List<VariableKey> variables, List<Routine> routines, int firstStep, Equations.InFlight inFlight)
            implements Dynamics, Learning {
        public Stream<Operation> operations() {
            return routines.stream().flatMap(routine -> routine.operations().stream());
        }

        public Stream<Routine> all(Equations.Trigger trigger) {
            return routines.stream().filter(routine -> routine.trigger() == trigger);
        }

        public boolean takesCurrent() {
            return operations()
                    .anyMatch(one ->
                            one.code() == Operation.Code.LOAD && one.variable().equals(VariableKey.INJECTED));
        }

        public boolean writesWeights() {
            return operations()
                    .anyMatch(one -> one.code() == Operation.Code.STORE
                            && one.isDirect()
                            && one.variable().equals(VariableKey.WEIGHT));
        }

        /** The variables that the threshold reads. */
        public List<VariableKey> tested() {
            return all(Equations.Trigger.THRESHOLD)
                    .flatMap(routine -> routine.all(Operation.Code.LOAD))
                    .filter(load -> load.wholeBits() == 0 && load.isDirect() && variables.contains(load.variable()))
                    .map(Operation::variable)
                    .toList();
        }

        /** The constant that the threshold compares a variable with, if there is one. */
        public Optional<ConstantKey> level(VariableKey variable) {
            return all(Equations.Trigger.THRESHOLD)
                    .flatMap(routine -> routine.operations().stream()
                            .filter(one -> one.code().isComparison())
                            .map(one -> routine.operands(one)))
                    .filter(sides -> sides.stream()
                            .anyMatch(side -> side.code() == Operation.Code.LOAD
                                    && side.variable().equals(variable)))
                    .flatMap(List::stream)
                    .filter(side -> side.code() == Operation.Code.CONSTANT)
                    .map(Operation::constant)
                    .findFirst();
        }
    }

    /** A projection. */
    public record Link(
            String name,
            int source,
            int target,
            int channel,
            Wiring wiring,
            boolean carriesPotential,
            boolean depressing,
            Learning learning) {
        /** Whether a step's arrivals are its target's spikes, one for one. */
        public boolean mirrors() {
            return source == target
                    && IntStream.range(0, wiring.axons())
                            .allMatch(axon -> wiring.sender(axon) == axon && wiring.delay(axon) == 0);
        }

        /** Whether it learns by a built-in rule, within bounds. */
        public boolean plastic() {
            return !(learning instanceof Static || learning instanceof Routines);
        }
    }

    /** How a projection's weights change. */
    public sealed interface Learning {}

    /** They do not. */
    public record Static() implements Learning {}

    /** By {@link Plasticity.Pair}. */
    public record Traces() implements Learning {}

    /** By {@link Plasticity.Deferred}. */
    public record Deferred(Plasticity.Deferral deferral) implements Learning {}

    /** By {@link Plasticity.Programmed}. */
    public record Programmed(Program program) implements Learning {}

    /** By {@link Plasticity.Sdsp}. */
    public record Sdsp() implements Learning {}

    /** By {@link Plasticity.Windowed}. */
    public record Windows(Plasticity.Pairing pairing, boolean triplet) implements Learning {}
}
