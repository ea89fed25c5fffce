package org.spikefix.analysis.diagnose;

import java.util.List;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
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
                                .anyMatch(p -> p.plasticity() != null));
    }

    /** The quantities that the network uses. */
    List<Quantity> quantities() {
        return Stream.concat(
                        audit.variables().stream().map(Audit.Storage::quantity),
                        audit.parameters().stream().map(Audit.Parameter::quantity))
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
