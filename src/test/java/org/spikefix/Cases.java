package org.spikefix;

import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.spikefix.chip.Chips;
import org.spikefix.chip.Registers;
import org.spikefix.compile.Block;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.format.config.ProfileReader;
import org.spikefix.io.Change;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** Helpers for the cases of a vector file, and for building images in a chip's own terms. */
public final class Cases {
    private Cases() {}

    public static Stream<DynamicTest> of(String file, org.junit.jupiter.api.function.ThrowingConsumer<JsonNode> check) {
        List<JsonNode> cases = list(Vectors.read(file).get("cases"));
        assertFalse(cases.isEmpty());
        return cases.stream()
                .map(one ->
                        DynamicTest.dynamicTest(file + ": " + one.get("name").asText(), () -> check.accept(one)));
    }

    public static List<JsonNode> list(JsonNode array) {
        return java.util.stream.StreamSupport.stream(array.spliterator(), false).toList();
    }

    /** Of a number, or an array nested to any depth. */
    public static long[] longs(JsonNode node) {
        return node.isArray()
                ? list(node).stream()
                        .flatMapToLong(inner -> Arrays.stream(longs(inner)))
                        .toArray()
                : new long[] {node.asLong()};
    }

    /** Has every number of the parameters as a constant, and the variables with a unit of 1. */
    public static Registers registers(String name, JsonNode parameters, String... variables) {
        Registers registers = new Registers(Block.of(name, Map.of()));
        parameters.properties().stream()
                .filter(field -> !field.getValue().isObject())
                .forEach(field -> registers.own(new ConstantKey(field.getKey()), longs(field.getValue())));
        Arrays.stream(variables)
                .forEach(variable -> registers.variable(
                        new VariableKey(variable), Quantity.MEMBRANE, 32, Rounding.FLOOR, Overflow.WRAP, 1, 0));
        return registers;
    }

    public static Layout.Group group(String name, int size, Layout.Dynamics dynamics, String... receptors) {
        return new Layout.Group(
                name,
                List.of(size),
                size,
                dynamics,
                Arrays.stream(receptors)
                        .map(receptor -> new Layout.Channel(receptor, false, 0, false))
                        .toList(),
                false,
                false);
    }

    /** Synapses as rows of sender, target, weight and delay, in the order of the wiring that they give. */
    public record Listing(Wiring wiring, long[] weights, int[] order) {
        public static Listing of(List<long[]> rows) {
            IntFunction<int[]> column =
                    c -> rows.stream().mapToInt(row -> (int) row[c]).toArray();
            int[] order = Wiring.Listed.order(column.apply(0), column.apply(1), column.apply(3));
            return new Listing(
                    Wiring.Listed.of(column.apply(0), column.apply(1), column.apply(3), order),
                    Arrays.stream(order).mapToLong(place -> rows.get(place)[2]).toArray(),
                    order);
        }
    }

    public static Backend start(
            String profile,
            String changes,
            List<Layout.Group> groups,
            List<Layout.Link> links,
            List<Registers> blocks) {
        Profile read =
                ProfileReader.read(profile, changes.isEmpty() ? List.of() : List.of(Change.parse("--set", changes)));
        List<CodeBlock> built = blocks.stream().map(Registers::build).toList();
        return Chips.of(read.target())
                .start(
                        new Image(
                                read,
                                new Layout(1, groups, links),
                                built.subList(0, groups.size()),
                                built.subList(groups.size(), built.size())),
                        1,
                        false);
    }

    public static long[] read(Backend backend, String owner, String variable) {
        return Arrays.stream(backend.variables()
                        .get(new Variables.Key(owner, new VariableKey(variable)))
                        .toArray())
                .mapToLong(Math::round)
                .toArray();
    }
}
