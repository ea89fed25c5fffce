package org.spikefix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.fixed.Format;
import org.spikefix.io.Json;
import org.spikefix.io.Names;

/** The operations of an image's equations, each with its format, and what a routine costs for one neuron or synapse. */
public record DatapathView(Image image) {
    /** A value that is the same for all members is computed once a step, and is not counted. */
    private record Cost(long multipliers, long adders, long dividers, long tables, long tableBits, long draws) {}

    private record Part(CodeBlock block, Routine routine, boolean synapses) {
        String name() {
            return block.name() + "." + routine.name();
        }
    }

    private List<Part> parts() {
        List<Part> parts = new ArrayList<>();
        for (int b = 0; b < image.blocks().size(); b++) {
            Layout.Routines program = image.layout().routines(b);
            for (Routine routine : program == null ? List.<Routine>of() : program.routines()) {
                parts.add(new Part(
                        image.blocks().get(b), routine, b >= image.groups().size()));
            }
        }
        return parts.stream()
                .filter(part -> !part.routine().operations().isEmpty())
                .sorted(Comparator.comparingInt(part -> part.routine().place()))
                .toList();
    }

    private static Cost cost(Part part) {
        boolean[] uniform = part.routine()
                .uniform(constant -> part.block().constant(constant).codes().length == 1);
        List<Operation> each = IntStream.range(0, uniform.length)
                .filter(k -> !uniform[k])
                .mapToObj(part.routine().operations()::get)
                .toList();
        ToLongFunction<Predicate<Operation.Code>> count =
                kind -> each.stream().map(Operation::code).filter(kind).count();
        long tables = count.applyAsLong(Operation.Code::hasTable);
        // A table's line takes a product and two sums; exp and sines take one more product to find their place.
        return new Cost(
                count.applyAsLong(EnumSet.of(
                                Operation.Code.MULTIPLY,
                                Operation.Code.MULTIPLY_ADD,
                                Operation.Code.EXP,
                                Operation.Code.PERIODIC)::contains)
                        + tables,
                count.applyAsLong(EnumSet.of(
                                Operation.Code.ADD,
                                Operation.Code.SUBTRACT,
                                Operation.Code.MULTIPLY_ADD,
                                Operation.Code.MIN,
                                Operation.Code.MAX,
                                Operation.Code.ABS,
                                Operation.Code.LESS,
                                Operation.Code.AT_MOST,
                                Operation.Code.EQUAL,
                                Operation.Code.ACCUMULATE,
                                Operation.Code.SUM)::contains)
                        + 2 * tables,
                count.applyAsLong(EnumSet.of(Operation.Code.DIVIDE, Operation.Code.MODULO)::contains),
                tables,
                each.stream()
                        .filter(one -> one.code().hasTable())
                        .map(one -> part.block().constant(one.constant()))
                        .mapToLong(table ->
                                (long) table.codes().length * table.format().bits())
                        .sum(),
                count.applyAsLong(Operation.Code.DRAW::equals));
    }

    String text() {
        StringBuilder text = new StringBuilder();
        Table costs = new Table()
                .row("cost of", "for each", "multipliers", "adders", "dividers", "tables", "bits in tables", "draws");
        for (Part part : parts()) {
            Table table = new Table().row(part.name(), "operation", "bits", "fraction bits", "value");
            List<Operation> operations = part.routine().operations();
            for (int k = 0; k < operations.size(); k++) {
                Operation operation = operations.get(k);
                Format format = image.format(operation);
                boolean result = !operation.code().isEffect();
                table.row(
                        result ? "#" + k : "",
                        Names.of(operation.code())
                                + Arrays.stream(operation.operands())
                                        .mapToObj(operand -> " #" + operand)
                                        .collect(Collectors.joining()),
                        result ? "" + format.bits() : "",
                        result ? "" + format.fraction() : "",
                        operation.name().startsWith("(") && operation.wholeBits() > 0
                                ? ""
                                : (operation.owner().equals(part.block().name()) ? "" : operation.owner() + ".")
                                        + operation.name());
            }
            text.append('\n').append(table);
            Cost cost = cost(part);
            costs.row(
                    part.name(),
                    part.synapses() ? "synapse" : "neuron",
                    "" + cost.multipliers(),
                    "" + cost.adders(),
                    "" + cost.dividers(),
                    "" + cost.tables(),
                    "" + cost.tableBits(),
                    "" + cost.draws());
        }
        return text.isEmpty() ? "" : text + "\n" + costs;
    }

    List<Json> json() {
        return parts().stream()
                .map(part -> {
                    Cost cost = cost(part);
                    return new Json()
                            .put("owner", part.block().name())
                            .put("routine", part.routine().name())
                            .put("multipliers", cost.multipliers())
                            .put("adders", cost.adders())
                            .put("dividers", cost.dividers())
                            .put("tables", cost.tables())
                            .put("table_bits", cost.tableBits())
                            .put("draws", cost.draws())
                            .put(
                                    "operations",
                                    part.routine().operations().stream()
                                            .map(operation -> new Json()
                                                    .put("code", operation.code())
                                                    .put(
                                                            "operands",
                                                            Arrays.stream(operation.operands())
                                                                    .boxed()
                                                                    .toList())
                                                    .put("name", operation.name())
                                                    .put(
                                                            "bits",
                                                            image.format(operation)
                                                                    .bits())
                                                    .put(
                                                            "fraction_bits",
                                                            image.format(operation)
                                                                    .fraction()))
                                            .toList());
                })
                .toList();
    }
}
