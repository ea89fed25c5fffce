package org.spikefix.analysis.sweep;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
import org.spikefix.run.Deployment;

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
        Map<String, CodeBlock> blocks = deployment.compiled().image().blocks().stream()
                .collect(Collectors.toMap(CodeBlock::name, block -> block));
        for (Audit.Parameter parameter : audit.parameters()) {
            CodeBlock.Codes codes =
                    Objects.requireNonNull(blocks.get(parameter.owner())).constant(parameter.name());
            if (!parameter.name().equals(ConstantKey.WEIGHT)) {
                bits.merge(
                        parameter.quantity(),
                        (long) codes.codes().length * codes.format().bits(),
                        Long::sum);
            }
        }
        Image image = deployment.compiled().image();
        image.layout()
                .operations()
                .filter(operation -> operation.code().hasTable())
                .map(operation ->
                        Objects.requireNonNull(blocks.get(operation.owner())).constant(operation.constant()))
                .forEach(table -> bits.merge(
                        Quantity.TABLE,
                        (long) table.codes().length * table.format().bits(),
                        Long::sum));
        return bits;
    }
}
