package org.spikefix.report;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Costs;
import org.spikefix.io.Json;
import org.spikefix.io.Names;

/** A classifier's {@link Costs} as a table and as JSON. */
public record CostsView(Costs costs) {
    private static final List<String> HEADS =
            List.of("costs by NeuroBench", "bytes", "weights at 0", "silent neurons", "ACs a sample", "MACs", "dense");

    private List<String> cells() {
        return List.of(
                "" + costs.footprintBytes(),
                Names.percent(costs.connectionSparsity()),
                Names.percent(costs.activationSparsity()),
                "" + Math.round(costs.accumulates()),
                "" + Math.round(costs.multiplyAccumulates()),
                "" + Math.round(costs.dense()));
    }

    /** A row for each arithmetic. */
    public static Table table(Map<String, Costs> byArithmetic) {
        Table table = new Table().row(HEADS);
        byArithmetic.forEach(
                (name, costs) -> table.row(Stream.concat(Stream.of(name), new CostsView(costs).cells().stream())
                        .toList()));
        return table;
    }

    public Json json() {
        return new Json()
                .put("footprint_bytes", costs.footprintBytes())
                .put("connection_sparsity", costs.connectionSparsity())
                .put("activation_sparsity", costs.activationSparsity())
                .put(
                        "synaptic_operations",
                        new Json()
                                .put("effective_acs", costs.accumulates())
                                .put("effective_macs", costs.multiplyAccumulates())
                                .put("dense", costs.dense()));
    }
}
