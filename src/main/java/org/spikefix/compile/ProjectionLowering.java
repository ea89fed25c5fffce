package org.spikefix.compile;

import java.util.Arrays;
import org.spikefix.fixed.Quantity;
import org.spikefix.network.Integrator;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;

/** Turns one projection into per-step constants, and gives its variables their default ranges. */
final class ProjectionLowering {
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

    Layout.Link lower() {
        block.state("weight", Quantity.WEIGHT, 0);
        block.level("weight", "weight", projection.weights());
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
                plasticity == null ? new Layout.Static() : learning(plasticity));
    }

    private void depression(Projection.ShortTerm shortTerm) {
        block.state("efficacy", Quantity.EFFICACY, Math.max(2, shortTerm.scale()));
        block.level("one", "efficacy", Values.of(1));
        block.level("utilisation", "efficacy", Values.of(shortTerm.utilisation()));
        block.factor("unused", Values.of(1 - shortTerm.utilisation()));
        block.factor("efficacy_scale", Values.of(shortTerm.scale()));
        block.put("facilitation", Block.Role.DECAY_TABLE, null, Values.decaying(1, dt / shortTerm.facilitationMs()));
        block.put("depression", Block.Role.DECAY_TABLE, null, Values.decaying(1, dt / shortTerm.depressionMs()));
    }

    private Layout.Learning learning(Plasticity plasticity) {
        block.put("lower", Block.Role.BOUND, "weight", plasticity.lower());
        block.put("upper", Block.Role.BOUND, "weight", plasticity.upper());
        if (projection.weights().largestMagnitude() == 0) {
            // Weights that start at zero say nothing of their scale, so the bounds do.
            block.state(
                    "weight",
                    Quantity.WEIGHT,
                    Math.max(
                            plasticity.lower().largestMagnitude(),
                            plasticity.upper().largestMagnitude()));
        }
        if (plasticity.rule() instanceof Plasticity.Deferred rule) {
            block.factor("amplitudes", rule.amplitudes());
            block.factor("taus", rule.tausMs().map(ms -> ms / dt));
            return new Layout.Deferred(rule.deferral());
        } else if (plasticity.rule() instanceof Plasticity.Programmed rule) {
            block.factor("rule_unit", Values.of(rule.unit()));
            block.factor("impulses", rule.impulses());
            block.factor("taus", rule.tausMs().map(ms -> ms / dt));
            return new Layout.Programmed(rule.program());
        } else if (plasticity.rule() instanceof Plasticity.Sdsp rule) {
            block.level("step", "weight", Values.of(rule.step()));
            return new Layout.Sdsp();
        }
        return plasticity.rule() instanceof Plasticity.Pair pair
                ? traces(pair)
                : windows((Plasticity.Windowed) plasticity.rule());
    }

    private Layout.Learning traces(Plasticity.Pair pair) {
        block.state("trace", Quantity.TRACE, 16);
        block.level("impulse", "trace", Values.of(1));
        block.factor("a_plus", Values.of(pair.aPlus()));
        block.factor("a_minus", Values.of(pair.aMinus()));
        block.factor("pre_decay", Values.of(Integrator.EXACT.decay(dt, pair.tauPlusMs())));
        block.factor("post_decay", Values.of(Integrator.EXACT.decay(dt, pair.tauMinusMs())));
        return new Layout.Traces();
    }

    private Layout.Learning windows(Plasticity.Windowed rule) {
        double up = reach(rule.prePost(), rule.pairing());
        double down = reach(rule.postPre(), rule.pairing());
        Values triplet = rule.triplet();
        if (triplet != null) {
            up += down * reach(triplet, rule.pairing());
            block.put("triplet", Block.Role.DECAY_TABLE, null, triplet);
        }
        double largest = Math.max(up, down);
        block.state("change", Quantity.TRACE, largest > 0 ? 2 * largest : 1);
        block.state("modulation", Quantity.EFFICACY, 2);
        block.put("pre_post", Block.Role.WINDOW, "change", rule.prePost());
        block.put("post_pre", Block.Role.WINDOW, "change", rule.postPre());
        return new Layout.Windows(rule.pairing(), triplet != null);
    }

    /** The most that a table can give in one write. */
    private static double reach(Values table, Plasticity.Pairing pairing) {
        return pairing.all() ? Arrays.stream(table.toArray()).map(Math::abs).sum() : table.largestMagnitude();
    }
}
