package org.spikefix.analysis.sweep;
import org.spikefix.compile.ConstantKey;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.spikefix.run.Deployment;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
import org.spikefix.compile.CodeBlock;

/** The memory that a chip needs for a network's numbers, without its wiring. */
public final class Footprint {
    private Footprint() {}

    /** In bits, for each quantity that the network uses: state, weights and constants. */
    public static Map<Quantity, Long> of(Deployment deployment) {
        Map<Quantity, Long> bits = new EnumMap<>(Quantity.class);
        Audit audit = Audit.of(deployment);
        audit.variables().forEach(storage -> bits.put(storage.quantity(), 0L));
        Variables variables = deployment.start(1).variables();
        for (Variables.Key key : variables.evolving()) {
            Audit.Storage storage = audit.storage(key);
            bits.merge(
                    storage.quantity(),
                    (long) variables.get(key).size() * storage.format().bits(),
                    Long::sum);
        }
        List<CodeBlock.Codes> constants = deployment.compiled().image().blocks().stream()
                .flatMap(block -> block.constants().values().stream())
                .toList();
        for (int k = 0; k < constants.size(); k++) {
            Audit.Parameter parameter = audit.parameters().get(k);
            if (!parameter.name().equals(ConstantKey.WEIGHT)) {
                bits.merge(
                        parameter.quantity(),
                        (long) constants.get(k).codes().length
                                * constants.get(k).format().bits(),
                        Long::sum);
            }
        }
        return bits;
    }
}
