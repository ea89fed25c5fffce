package org.spikefix.network;

/**
 * A filter between arriving weights and a neuron.
 *
 * @param scaled whether the population's homeostatic gain multiplies it
 */
public record Receptor(String name, Filter filter, boolean scaled) {
    public VariableKey key() {
        return new VariableKey(name);
    }

    /** The shape of the response to one spike. */
    public sealed interface Filter {}

    /** {@code tau dg/dt = -g}, with {@code g += w} on arrival; the current is {@code g}. */
    public record Current(Values tauMs, Integrator integrator) implements Filter {}

    /** As {@link Current}, but the current is {@code g (reversal - v)}. */
    public record Conductance(Values tauMs, Integrator integrator, double reversal) implements Filter {}

    /** The current, {@code d} steps after a weight {@code w} arrived, is {@code w * taps[d]}. */
    public record Kernel(Values taps) implements Filter {}
}
