package org.spikefix.chip.loihi;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.spikefix.Cases;
import org.spikefix.chip.ChipVariable;
import org.spikefix.chip.Registers;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.network.Neuron;
import org.spikefix.network.Program;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;

class LoihiVectorsTest {
    private static final List<String> TRACES = List.of("x1", "x2", "y1", "y2", "y3");
    private static final JsonNode NOTHING = new ObjectMapper().createObjectNode();

    private static Registers neuron(JsonNode p, boolean b2l) {
        // brian2_loihi has no offset of 1 on the current's decay.
        return Cases.registers("cells", NOTHING, "v", "u")
                .own(LoihiRegister.DU, p.get("du").asLong() - (b2l ? 1 : 0))
                .own(ConstantKey.DECAY, p.get("dv").asLong())
                .own(ConstantKey.THRESHOLD, p.get("vth").asLong())
                .own(ConstantKey.BIAS, p.path("bias_mant").asLong())
                .own(LoihiRegister.BIAS_EXP, p.path("bias_exp").asLong())
                .own(ConstantKey.INITIAL, p.path("v0").asLong())
                .own(LoihiRegister.VMIN, p.path("vmin").asLong(1 - Compartments.LIMIT))
                .own(LoihiRegister.VMAX, p.path("vmax").asLong(Compartments.LIMIT - 1));
    }

    private static Layout.Group cells(JsonNode p, int size) {
        return Cases.group(
                "cells",
                size,
                new Layout.Leaky(
                        Neuron.Reset.VALUE,
                        Neuron.Test.ABOVE,
                        p.path("refractory").asInt(1) - 1,
                        1));
    }

    private static Registers group(String name, JsonNode p, long[] weights) {
        return Cases.registers(name, NOTHING, "weight")
                .own(ConstantKey.WEIGHT, weights)
                .own(LoihiRegister.SIGN_MODE, p.get("sign_mode").asLong())
                .own(LoihiRegister.WEIGHT_BITS, p.get("bits").asLong())
                .own(LoihiRegister.WEIGHT_EXP, p.get("exp").asLong());
    }

    @TestFactory
    Stream<DynamicTest> neurons() {
        return Map.of(
                        "lava",
                        Compartments.Emulator.LAVA,
                        "nengo",
                        Compartments.Emulator.NENGO,
                        "b2l",
                        Compartments.Emulator.UNBOUNDED)
                .entrySet()
                .stream()
                .flatMap(emulator -> Cases.of("loihi/" + emulator.getKey() + "_neuron.json", c -> {
                    Simulation.Parts parts = new Simulation.Parts();
                    Compartments cell = new Compartments(
                            emulator.getValue(),
                            cells(c.get("params"), 1),
                            neuron(c.get("params"), emulator.getKey().equals("b2l"))
                                    .build(),
                            parts);
                    Variable u = parts.variables().get(new Variables.Key("cells", VariableKey.U));
                    Variable v = parts.variables().get(new Variables.Key("cells", VariableKey.V));
                    cell.reset();
                    ((ChipVariable) u).codes()[0] = c.at("/params/u0").asLong();
                    LongStream.Builder spikes = LongStream.builder();
                    for (int step = 0; step < c.at("/input/a").size(); step++) {
                        Spikes fired = new Spikes();
                        cell.input[0] = c.at("/input/a/" + step).asLong();
                        cell.integrate(fired);
                        cell.test(fired);
                        cell.afterSpikes(fired);
                        assertEquals(
                                List.of(
                                        c.at("/expected/u/" + step).asDouble(),
                                        c.at("/expected/v/" + step).asDouble()),
                                List.of(u.get(0), v.get(0)),
                                "step " + step);
                        if (fired.size() > 0) {
                            spikes.add(step);
                        }
                    }
                    assertArrayEquals(
                            Cases.longs(c.at("/expected/spikes")),
                            spikes.build().toArray());
                }));
    }

    private static LoihiSynapses synapses(
            boolean lava,
            Cases.Listing listing,
            int senders,
            long[] input,
            Registers block,
            Layout.Learning learning,
            Simulation.Parts parts,
            Learning.Chance chance) {
        Layout.Link link = new Layout.Link("w", 0, 0, Projection.DIRECT, listing.wiring(), false, false, learning);
        return new LoihiSynapses(
                lava,
                new Layout(1, List.of(Cases.group("in", senders, new Layout.Passive())), List.of(link)),
                link,
                block.build(),
                input,
                parts,
                chance);
    }

    @TestFactory
    Stream<DynamicTest> weights() {
        return Stream.of("lava", "b2l")
                .flatMap(emulator -> Cases.of("loihi/" + emulator + "_weights.json", c -> {
                    long[] weights = Cases.longs(c.at("/input/w"));
                    Cases.Listing listing = Cases.Listing.of(IntStream.range(0, weights.length)
                            .mapToObj(i -> new long[] {0, i, weights[i], 1})
                            .toList());
                    long[] input = new long[weights.length];
                    Simulation.Parts parts = new Simulation.Parts();
                    Spikes one = new Spikes();
                    one.add(0);
                    synapses(
                                    emulator.equals("lava"),
                                    listing,
                                    1,
                                    input,
                                    group("w", c.get("params"), weights),
                                    new Layout.Static(),
                                    parts,
                                    purpose -> 0)
                            .deliver(one, 0);
                    assertArrayEquals(Cases.longs(c.at("/expected/a")), input);
                    if (emulator.equals("lava")) {
                        assertArrayEquals(
                                Cases.longs(c.at("/expected/stored")),
                                Arrays.stream(parts.variables()
                                                .get(new Variables.Key("w", VariableKey.WEIGHT))
                                                .toArray())
                                        .mapToLong(Math::round)
                                        .toArray());
                    }
                }));
    }

    @TestFactory
    Stream<DynamicTest> networks() {
        return Stream.of("lava", "b2l")
                .flatMap(emulator ->
                        Cases.of("loihi/" + emulator + "_network.json", c -> network(c, emulator.equals("b2l"))));
    }

    private static void network(JsonNode c, boolean b2l) {
        JsonNode p = c.get("params");
        List<Layout.Link> links = new ArrayList<>();
        List<Registers> blocks = new ArrayList<>(List.of(Cases.registers("in", NOTHING), neuron(p.get("neuron"), b2l)));
        for (JsonNode group : p.get("groups")) {
            boolean external = group.get("external").asInt() == 1;
            Cases.Listing listing = Cases.Listing.of(Cases.list(group.get("synapses")).stream()
                    .map(Cases::longs)
                    .map(s -> new long[] {s[0], s[1], s[2], s[3] + (b2l && external ? 0 : 1)})
                    .toList());
            blocks.add(group("g" + links.size(), group, listing.weights()));
            links.add(new Layout.Link(
                    "g" + links.size(),
                    external ? 0 : 1,
                    1,
                    Projection.DIRECT,
                    listing.wiring(),
                    false,
                    false,
                    new Layout.Static()));
        }
        Backend chip = Cases.start(
                b2l ? "loihi1" : "loihi2",
                b2l ? "profile.overflows=0" : "",
                List.of(
                        Cases.group("in", 4096, new Layout.Passive()),
                        cells(p.get("neuron"), p.get("n").asInt())),
                links,
                blocks);
        LongStream.Builder spikes = LongStream.builder();
        for (int step = 0; step < p.get("steps").asInt(); step++) {
            int now = step;
            Cases.list(c.at("/input/spikes")).stream()
                    .map(Cases::longs)
                    .filter(spike -> spike[0] == now)
                    .forEach(spike -> {
                        chip.force(0, (int) spike[1]);
                        links.stream().filter(link -> link.source() == 0).forEach(link -> chip.variables()
                                .get(new Variables.Key(link.name(), VariableKey.PAYLOAD))
                                .set((int) spike[1], spike[2]));
                    });
            chip.step();
            chip.spikes(1).stream().forEach(neuron -> spikes.add(now).add(neuron));
            for (String state : List.of("u", "v")) {
                assertEquals(
                        c.get("expected").get(state).get(step).asLong(),
                        Cases.read(chip, "cells", state)[0],
                        state + " in step " + step);
            }
        }
        assertArrayEquals(Cases.longs(c.at("/expected/spikes")), spikes.build().toArray());
        assertArrayEquals(Cases.longs(c.at("/expected/u_end")), Cases.read(chip, "cells", "u"));
        assertArrayEquals(Cases.longs(c.at("/expected/v_end")), Cases.read(chip, "cells", "v"));
    }

    private static Program program(JsonNode p) {
        Program.Symbol[] symbols = Program.Symbol.values();
        return new Program(
                Stream.of("dw", "dd", "dt")
                        .map(rule -> Cases.list(p.get("rules").path(rule)).stream()
                                .map(term -> new Program.Term(
                                        symbols[term.get("dep").asInt()],
                                        p.get("k").asInt(),
                                        term.get("mant").asInt(),
                                        term.get("exp").asInt(),
                                        Cases.list(term.get("factors")).stream()
                                                .map(Cases::longs)
                                                .map(f ->
                                                        new Program.Factor(symbols[(int) f[0]], (int) f[1], f[2] == 1))
                                                .toList()))
                                .toList())
                        .toList(),
                p.get("epoch").asInt());
    }

    @TestFactory
    Stream<DynamicTest> learning() {
        return Cases.of("loihi/lava_learning.json", c -> {
            JsonNode p = c.get("params");
            int pre = p.get("n_pre").asInt();
            int epoch = p.get("epoch").asInt();
            long[] weights = Cases.longs(p.get("w"));
            Cases.Listing listing = Cases.Listing.of(IntStream.range(0, weights.length)
                    .mapToObj(s -> new long[] {s % pre, s / pre, weights[s], 1})
                    .toList());
            IntFunction<LongStream> traces = column -> Cases.list(p.get("traces")).stream()
                    .mapToLong(trace -> trace.get(column).asLong());
            Registers block = group("w", p, listing.weights())
                    .own(LoihiRegister.PROGRAM, Learning.encode(program(p)))
                    .own(LoihiRegister.TRACE_IMPULSES, traces.apply(0).toArray())
                    .own(LoihiRegister.TRACE_FRACTIONS, traces.apply(1).toArray())
                    .own(
                            LoihiRegister.TRACE_FADES,
                            traces.apply(2)
                                    .map(tau -> tau == 0 ? 0 : Math.round(0x1p53 * Math.exp(-1.0 / tau)))
                                    .toArray());
            int[] now = {0};
            long[] input = new long[p.get("n_post").asInt()];
            LoihiSynapses synapses = synapses(
                    true, listing, pre, input, block, new Layout.Traces(), new Simulation.Parts(), purpose -> c.at(
                                    purpose == 5
                                            ? "/input/r_step/" + now[0]
                                            : "/input/r_epoch/" + now[0] / epoch + "/" + purpose)
                            .asLong());
            Learning learning = synapses.learning;
            for (int z = 1; z <= 2; z++) {
                for (int s = 0; s < learning.variables[z].length; s++) {
                    learning.variables[z][s] = (short)
                            p.get(z == 1 ? "d" : "t").get(listing.order()[s]).asInt();
                }
            }
            for (; now[0] < p.get("steps").asInt(); now[0]++) {
                synapses.deliver(new Spikes(), now[0]);
                assertArrayEquals(Cases.longs(c.at("/expected/a/" + now[0])), input, "a in step " + now[0]);
                Arrays.fill(input, 0);
                synapses.learn(during(c.at("/input/pre"), now[0]), during(c.at("/input/post"), now[0]), now[0], true);
                for (Map.Entry<String, JsonNode> expected : c.get("expected").properties()) {
                    if ((now[0] + 1) % epoch == 0 && !expected.getKey().equals("a")) {
                        assertArrayEquals(
                                Cases.longs(expected.getValue().get(now[0] / epoch)),
                                state(learning, expected.getKey(), listing.order()),
                                expected.getKey() + " in step " + now[0]);
                    }
                }
            }
        });
    }

    private static Spikes during(JsonNode spikes, int step) {
        Spikes now = new Spikes();
        Cases.list(spikes).stream()
                .filter(spike -> spike.get(0).asInt() == step)
                .forEach(spike -> now.add(spike.get(1).asInt()));
        return now;
    }

    private static long[] state(Learning learning, String name, int[] order) {
        if (TRACES.contains(name)) {
            int[] trace = learning.traces[TRACES.indexOf(name)];
            return IntStream.range(0, trace.length / learning.span)
                    .mapToLong(member -> trace[member * learning.span])
                    .toArray();
        }
        long[] listed = new long[order.length];
        IntStream.range(0, order.length).forEach(s -> listed[order[s]] = learning.variables["wdt".indexOf(name)][s]);
        return listed;
    }
}
