package org.spikefix.compile;

import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** All of a discrete-time network that is not a number to be rounded. */
public record Layout(double dtMs, List<Group> groups, List<Link> links) {
    /** The places of the links that end on a group. */
    public int[] linksInto(int group) {
        return IntStream.range(0, links.size())
                .filter(e -> links.get(e).target() == group)
                .toArray();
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

        public boolean plastic() {
            return !(learning instanceof Static);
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
