package org.spikefix.analysis.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Precisions;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;

/** The arithmetic under diagnosis: what can be suspected in it, and how it can be varied. */
record Arithmetic(Deployment deployment, Audit audit) {
    Suspect.Width suspect(Quantity quantity) {
        return new Suspect.Width(
                quantity,
                quantity == Quantity.WEIGHT
                        && deployment.experiment().network().projections().stream()
                                .anyMatch(Projection::learns));
    }

    boolean isGeneric() {
        return deployment.compiled().profile().isGeneric();
    }

    /** Who would be to blame for the rounding of a variable. */
    Suspect ofState(String owner, Quantity quantity) {
        return isGeneric() ? new Suspect.Layer(suspect(quantity), owner) : new Suspect.State();
    }

    Suspect ofRange(Variables.Key key) {
        return isGeneric() ? new Suspect.Range(key) : new Suspect.State();
    }

    Suspect ofConstant(String owner, ConstantKey key, Quantity quantity) {
        if (!isGeneric()) {
            return new Suspect.Constant(owner, key);
        }
        return suspect(quantity).learns() ? new Suspect.Start() : ofState(owner, quantity);
    }

    Optional<Audit.Parameter> parameter(String owner, ConstantKey key) {
        return audit.parameters().stream()
                .filter(p -> p.owner().equals(owner) && p.name().equals(key))
                .findFirst();
    }

    /** The constant by which a variable decays, if it has one. */
    Optional<Audit.Parameter> decayOf(Variables.Key key) {
        VariableKey name = key.name();
        return parameter(
                key.owner(),
                name.equals(VariableKey.V)
                        ? ConstantKey.DECAY
                        : name.equals(VariableKey.PRE_TRACE)
                                ? ConstantKey.PRE_DECAY
                                : name.equals(VariableKey.POST_TRACE)
                                        ? ConstantKey.POST_DECAY
                                        : ConstantKey.decay(name.name()));
    }

    /** As a share; what matters in a decay factor is its distance from 1. */
    static double error(Audit.Parameter parameter) {
        double miss = Math.abs(parameter.realised() - parameter.asked());
        return parameter.name().isDecay() && miss > 0 ? miss / (1 - parameter.asked()) : parameter.error();
    }

    /** The quantities that the network uses. */
    List<Quantity> quantities() {
        return Stream.concat(
                        audit.variables().stream().map(Audit.Storage::quantity),
                        Stream.concat(
                                audit.parameters().stream().map(Audit.Parameter::quantity),
                                deployment.experiment().plan().blocks().stream()
                                        .filter(block -> block.uses(Quantity.TABLE))
                                        .map(block -> Quantity.TABLE)))
                .distinct()
                .sorted()
                .toList();
    }

    Precisions precisions() {
        return new Precisions(deployment.experiment(), deployment.compiled().profile());
    }

    /** Multiplies a variable's range. */
    Rewrite stretch(Variables.Key key, int factor) {
        Audit.Storage storage = audit.storage(key);
        return precisions().range(storage.key(), storage.quantity(), -storage.low() * factor);
    }
}
