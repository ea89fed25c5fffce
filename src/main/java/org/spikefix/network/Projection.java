package org.spikefix.network;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Unhandled;
import org.spikefix.network.equations.Equations;

/**
 * Synapses from one population to another, both given by their place in the network.
 *
 * @param receptor the target's receptor, by its place; {@link #DIRECT} for none
 * @param weights one for all, one for each entry of the wiring's pattern, or one for each synapse
 * @param carriesPotential delivers {@code w * v} of the sender in every step, not {@code w} for each spike
 * @param equations what its synapses do, in place of a receptor, a rule and depression
 */
public record Projection(
        String name,
        int source,
        int target,
        int receptor,
        Wiring wiring,
        Values weights,
        boolean carriesPotential,
        @Nullable Plasticity plasticity,
        @Nullable ShortTerm shortTerm,
        Hints hints,
        @Nullable Equations equations) {
    public static final int DIRECT = -1;

    /** With built-in synapses. */
    public Projection(
            String name,
            int source,
            int target,
            int receptor,
            Wiring wiring,
            Values weights,
            boolean carriesPotential,
            @Nullable Plasticity plasticity,
            @Nullable ShortTerm shortTerm,
            Hints hints) {
        this(name, source, target, receptor, wiring, weights, carriesPotential, plasticity, shortTerm, hints, null);
    }

    /** A copy, with the fields that {@code change} sets. */
    private Projection copy(Consumer<Draft> change) {
        Draft draft = new Draft(this);
        change.accept(draft);
        return new Projection(
                name,
                draft.source,
                draft.target,
                draft.receptor,
                draft.wiring,
                draft.weights,
                carriesPotential,
                draft.plasticity,
                draft.shortTerm,
                draft.hints,
                draft.equations);
    }

    /** The fields of a copy in the making. */
    private static final class Draft {
        int source;
        int target;
        int receptor;
        Wiring wiring;
        Values weights;

        @Nullable
        Plasticity plasticity;

        @Nullable
        ShortTerm shortTerm;

        Hints hints;

        @Nullable
        Equations equations;

        Draft(Projection old) {
            source = old.source;
            target = old.target;
            receptor = old.receptor;
            wiring = old.wiring;
            weights = old.weights;
            plasticity = old.plasticity;
            shortTerm = old.shortTerm;
            hints = old.hints;
            equations = old.equations;
        }
    }

    /** Whether its weights change, by a rule or by its equations. */
    public boolean learns() {
        return plasticity != null || (equations != null && equations.learns());
    }

    public Projection with(Equations changed) {
        return copy(draft -> draft.equations = changed);
    }

    public Projection with(Values changed) {
        return copy(draft -> draft.weights = changed);
    }

    public Projection with(Hints changed) {
        return copy(draft -> draft.hints = changed);
    }

    public Projection withReceptor(int changed) {
        return copy(draft -> draft.receptor = changed);
    }

    public Projection withPlasticity(@Nullable Plasticity changed) {
        return copy(draft -> draft.plasticity = changed);
    }

    public Projection withoutShortTerm() {
        return copy(draft -> draft.shortTerm = null);
    }

    /** For a network whose populations have moved to other places. */
    public Projection withPlaces(IntUnaryOperator moved) {
        return copy(draft -> {
            draft.source = moved.applyAsInt(source);
            draft.target = moved.applyAsInt(target);
        });
    }

    /** Each synapse keeps its weight, its bounds and the values of its equations, though its number may change. */
    public Projection withDelays(IntUnaryOperator change) {
        if (wiring instanceof Wiring.Stencil s) {
            Wiring moved = new Wiring.Stencil(s.height(), s.width(), s.dy(), s.dx(), change.applyAsInt(s.delaySteps()));
            return copy(draft -> draft.wiring = moved);
        } else if (wiring instanceof Convolution kernel) {
            return copy(draft -> draft.wiring = kernel.withDelay(change.applyAsInt(kernel.delaySteps())));
        } else if (wiring instanceof Wiring.Listed listed) {
            int[] senders = wiring.bySynapse(wiring::sender);
            int[] delays = wiring.bySynapse(axon -> change.applyAsInt(wiring.delay(axon)));
            int[] order = Wiring.Listed.order(senders, listed.targets(), delays);
            return copy(draft -> {
                draft.wiring = Wiring.Listed.of(senders, listed.targets(), delays, order);
                draft.weights = weights.inOrder(order);
                if (plasticity != null) {
                    draft.plasticity = new Plasticity(
                            plasticity.rule(),
                            plasticity.lower().inOrder(order),
                            plasticity.upper().inOrder(order));
                }
                if (equations != null) {
                    draft.equations = equations.inOrder(order);
                }
            });
        }
        throw new Unhandled(wiring);
    }

    /** A convolution as the list of its synapses, which gives the same spikes; any other projection as it is. */
    public Projection unrolled() {
        if (!(wiring instanceof Convolution kernel)) {
            return this;
        }
        Convolution.Unrolled list = kernel.unrolled();
        return copy(draft -> {
            draft.wiring = list.wiring();
            if (weights.size() != 1) {
                draft.weights = Values.of(
                        Arrays.stream(list.entries()).mapToDouble(weights::at).toArray());
            }
        });
    }

    /** Multiplies the weights with their bounds, learning steps and stated range, by a factor above 0. */
    public Projection scaled(double factor) {
        Double range = hints.ranges().get(VariableKey.WEIGHT);
        return with(weights.map(w -> w * factor))
                .withPlasticity(plasticity == null ? null : plasticity.scaled(factor))
                .with(range == null ? hints : hints.withRange(VariableKey.WEIGHT, range * factor));
    }

    /** Of its weights, and of their bounds if they learn. */
    public DoubleSummaryStatistics span() {
        DoubleSummaryStatistics span = weights.span();
        if (plasticity != null) {
            span.combine(plasticity.lower().span());
            span.combine(plasticity.upper().span());
        }
        return span;
    }

    /**
     * {@code u' = U + u (1 - U) exp(-g / F)}, {@code r' = 1 + (r - r u - 1) exp(-g / D)} at a spike that follows the
     * last by {@code g}; it delivers {@code w * scale * u' * r'} (Tsodyks and Markram).
     */
    public record ShortTerm(double utilisation, double facilitationMs, double depressionMs, double scale) {}
}
