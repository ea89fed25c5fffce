package org.spikefix.compile;

import java.util.Arrays;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Integrator;
import org.spikefix.network.Network;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** Turns one projection into per-step constants, and gives its variables their default ranges. */
final class ProjectionLowering {
    static final double USUAL_PAYLOAD = 2;

    private final Projection projection;
    private final double dt;
    private final Block block;

    ProjectionLowering(Projection projection, double dt) {
        this.projection = projection;
        this.dt = dt;
        block = new Block(projection.name(), projection.hints());
    }

    Block block() {
        return block;
    }

    Layout.Link lower(Network network) {
        block.state(VariableKey.WEIGHT, Quantity.WEIGHT, 0);
        block.level(ConstantKey.WEIGHT, VariableKey.WEIGHT, projection.weights());
        if (network.isGraded(projection.source())) {
            block.state(VariableKey.PAYLOAD, Quantity.INPUT, USUAL_PAYLOAD);
        }
        Projection.ShortTerm shortTerm = projection.shortTerm();
        if (shortTerm != null) {
            depression(shortTerm);
        }
        Plasticity plasticity = projection.plasticity();
        return new Layout.Link(
                projection.name(),
                projection.source(),
                projection.target(),
                projection.receptor(),
                projection.wiring(),
                projection.carriesPotential(),
                shortTerm != null,
                projection.equations() != null
                        ? EquationLowering.of(network, projection, block)
                        : plasticity == null ? new Layout.Static() : learning(plasticity));
    }

    private void depression(Projection.ShortTerm shortTerm) {
        block.state(VariableKey.EFFICACY, Quantity.EFFICACY, Math.max(2, shortTerm.scale()));
        block.level(ConstantKey.ONE, VariableKey.EFFICACY, Values.of(1));
        block.level(ConstantKey.UTILISATION, VariableKey.EFFICACY, Values.of(shortTerm.utilisation()));
        block.factor(ConstantKey.UNUSED, Values.of(1 - shortTerm.utilisation()));
        block.factor(ConstantKey.EFFICACY_SCALE, Values.of(shortTerm.scale()));
        block.put(
                ConstantKey.FACILITATION,
                Block.Role.DECAY_TABLE,
                null,
                Values.decaying(1, dt / shortTerm.facilitationMs()));
        block.put(
                ConstantKey.DEPRESSION,
                Block.Role.DECAY_TABLE,
                null,
                Values.decaying(1, dt / shortTerm.depressionMs()));
    }

    private Layout.Learning learning(Plasticity plasticity) {
        block.put(ConstantKey.LOWER, Block.Role.BOUND, VariableKey.WEIGHT, plasticity.lower());
        block.put(ConstantKey.UPPER, Block.Role.BOUND, VariableKey.WEIGHT, plasticity.upper());
        if (projection.weights().largestMagnitude() == 0) {
            // Weights that start at zero say nothing of their scale, so the bounds do.
            block.state(
                    VariableKey.WEIGHT,
                    Quantity.WEIGHT,
                    Math.max(
                            plasticity.lower().largestMagnitude(),
                            plasticity.upper().largestMagnitude()));
        }
        if (plasticity.rule() instanceof Plasticity.Deferred rule) {
            block.factor(ConstantKey.AMPLITUDES, rule.amplitudes());
            block.factor(ConstantKey.TAUS, rule.tausMs().map(ms -> ms / dt));
            return new Layout.Deferred(rule.deferral());
        } else if (plasticity.rule() instanceof Plasticity.Programmed rule) {
            block.factor(ConstantKey.RULE_UNIT, Values.of(rule.unit()));
            block.factor(ConstantKey.IMPULSES, rule.impulses());
            block.factor(ConstantKey.TAUS, rule.tausMs().map(ms -> ms / dt));
            return new Layout.Programmed(rule.program());
        } else if (plasticity.rule() instanceof Plasticity.Sdsp rule) {
            block.level(ConstantKey.STEP, VariableKey.WEIGHT, Values.of(rule.step()));
            return new Layout.Sdsp();
        } else if (plasticity.rule() instanceof Plasticity.Pair pair) {
            return traces(pair);
        } else if (plasticity.rule() instanceof Plasticity.Windowed rule) {
            return windows(rule.tables(dt));
        }
        throw new Unhandled(plasticity.rule());
    }

    private Layout.Learning traces(Plasticity.Pair pair) {
        block.state(VariableKey.TRACE, Quantity.TRACE, 16);
        block.level(ConstantKey.IMPULSE, VariableKey.TRACE, Values.of(1));
        block.factor(ConstantKey.A_PLUS, Values.of(pair.aPlus()));
        block.factor(ConstantKey.A_MINUS, Values.of(pair.aMinus()));
        block.factor(ConstantKey.PRE_DECAY, Values.of(Integrator.EXACT.decay(dt, pair.tauPlusMs())));
        block.factor(ConstantKey.POST_DECAY, Values.of(Integrator.EXACT.decay(dt, pair.tauMinusMs())));
        return new Layout.Traces();
    }

    private Layout.Learning windows(Plasticity.Tables rule) {
        double up = reach(rule.prePost(), rule.pairing());
        double down = reach(rule.postPre(), rule.pairing());
        Values triplet = rule.triplet();
        if (triplet != null) {
            up += down * reach(triplet, rule.pairing());
            block.put(ConstantKey.TRIPLET, Block.Role.DECAY_TABLE, null, triplet);
        }
        double largest = Math.max(up, down);
        block.state(VariableKey.CHANGE, Quantity.TRACE, largest > 0 ? 2 * largest : 1);
        block.state(VariableKey.MODULATION, Quantity.EFFICACY, 2);
        block.put(ConstantKey.PRE_POST, Block.Role.WINDOW, VariableKey.CHANGE, rule.prePost());
        block.put(ConstantKey.POST_PRE, Block.Role.WINDOW, VariableKey.CHANGE, rule.postPre());
        return new Layout.Windows(rule.pairing(), triplet != null);
    }

    /** The most that a table can give in one write. */
    private static double reach(Values table, Plasticity.Pairing pairing) {
        return pairing.all() ? Arrays.stream(table.toArray()).map(Math::abs).sum() : table.largestMagnitude();
    }
}
