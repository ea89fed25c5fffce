package org.spikefix.chip.odin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.spikefix.Cases;

class OdinVectorsTest {
    /** Every frame and event of each transcript, at the pins. */
    @TestFactory
    Stream<DynamicTest> transcripts() {
        return Stream.of(
                        "odin_neuron",
                        "odin_loop",
                        "odin_learning",
                        "odin_clocked",
                        "odin_protocol",
                        "tinyodin_neuron",
                        "tinyodin_loop",
                        "tinyodin_clocked",
                        "tinyodin_protocol")
                .flatMap(file -> Cases.of("odin/" + file + ".json", c -> {
                    OdinCore core = new OdinCore(file.startsWith("tiny"));
                    Map<Integer, JsonNode> results = Cases.list(c.at("/expected/results")).stream()
                            .collect(Collectors.toMap(result -> result.get("op").asInt(), result -> result));
                    for (int k = 0; k < c.at("/input/ops").size(); k++) {
                        JsonNode op = c.at("/input/ops/" + k);
                        JsonNode expected =
                                results.getOrDefault(k, com.fasterxml.jackson.databind.node.MissingNode.getInstance());
                        assertEquals(expected.path("bytes").asText(), spi(core, frames(op, core)), "op " + k);
                        assertEquals(
                                expected.has("out") ? expected.get("out").toString() : "[]",
                                events(core, op).toString().replace(" ", ""),
                                "op " + k);
                    }
                }));
    }

    private static LongStream frames(JsonNode op, OdinCore core) {
        long write = 1L << 38;
        return switch (op.get("op").asText()) {
            case "spi" ->
                Arrays.stream(op.get("frames").asText().split(" ")).mapToLong(frame -> Long.parseLong(frame, 16));
            case "fill_neurons" ->
                LongStream.range(0, 256).flatMap(n -> Cases.list(op.get("bytes")).stream()
                        .map(Cases::longs)
                        .mapToLong(b -> write | 1L << 36 | (b[0] << 8 | n) << 20 | b[1]));
            case "zero_rows" ->
                Cases.list(op.get("ranges")).stream()
                        .map(Cases::longs)
                        .flatMapToLong(range -> LongStream.rangeClosed(range[0], range[1]))
                        .flatMap(row -> LongStream.range(0, 128)
                                .map(pair -> write | 2L << 36 | ((pair & 3) << 13 | row << 5 | pair >> 2) << 20));
            case "reset" -> {
                core.reset();
                yield LongStream.empty();
            }
            default -> LongStream.empty();
        };
    }

    private static String spi(OdinCore core, LongStream frames) {
        StringBuilder read = new StringBuilder();
        frames.forEach(frame -> {
            byte[] answer = core.spi(
                    Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(frame).array(), 3, 8));
            read.append(
                    frame >> 39 == 1 && (frame >> 36 & 3) != 0 ? HexFormat.of().toHexDigits(answer[4]) : "");
        });
        return read.toString();
    }

    private static List<?> events(OdinCore core, JsonNode op) {
        Supplier<List<Integer>> settled = () -> {
            core.settle();
            return IntStream.generate(core::receive)
                    .takeWhile(output -> output != Link.NOTHING)
                    .boxed()
                    .toList();
        };
        List<List<Integer>> each = new ArrayList<>();
        for (JsonNode word : op.path("words")) {
            assertTrue(core.send(word.asInt()));
            if (op.get("op").asText().equals("aer")) {
                each.add(settled.get());
            }
        }
        return op.get("op").asText().equals("aer") ? each : settled.get();
    }

    /** The driver's own frames and events, for the networks of the clocked cases. */
    @TestFactory
    Stream<DynamicTest> driver() {
        return Stream.of("odin", "tinyodin")
                .flatMap(chip -> Cases.of("odin/" + chip + "_clocked.json", c -> {
                    boolean tiny = chip.equals("tinyodin");
                    JsonNode p = c.get("params");
                    Map<Integer, long[]> neurons = new TreeMap<>();
                    p.get("neurons").properties().forEach(neuron -> {
                        long[] word = neurons.computeIfAbsent(Integer.valueOf(neuron.getKey()), n -> new long[2]);
                        Field.MODEL.set(word, tiny, 1);
                        neuron.getValue().properties().forEach(field -> Field.valueOf(
                                        field.getKey().toUpperCase(Locale.ROOT))
                                .set(word, tiny, field.getValue().asLong()));
                    });
                    Map<Integer, int[]> rows = new TreeMap<>();
                    Cases.list(p.get("synapses")).stream()
                            .map(Cases::longs)
                            .forEach(s -> rows.computeIfAbsent((int) s[0], row -> new int[256])[(int) s[1]] =
                                    (int) (tiny ? s[2] & 15 : s[2] | s[3] << 3));
                    Set<Integer> inhibitory = Cases.list(p.path("inhibitory_rows")).stream()
                            .map(JsonNode::asInt)
                            .collect(Collectors.toSet());
                    OdinHost host = new OdinHost(
                            tiny,
                            new OdinCore(tiny),
                            new OdinHost.Setup(
                                    neurons,
                                    rows,
                                    inhibitory,
                                    p.path("propagate_unmapped").asInt() == 1,
                                    p.at("/clocked/mode").asText().equals("sum_first")));
                    int[] fired = {};
                    for (int step = 0; step < p.at("/clocked/input_rows").size(); step++) {
                        fired = host.step(IntStream.concat(
                                        Arrays.stream(fired),
                                        Cases.list(p.at("/clocked/input_rows/" + step)).stream()
                                                .mapToInt(JsonNode::asInt))
                                .toArray());
                        assertEquals(
                                c.at("/expected/step_spikes/" + step).toString(),
                                Arrays.toString(fired).replace(" ", ""),
                                "step " + step);
                    }
                }));
    }
}
