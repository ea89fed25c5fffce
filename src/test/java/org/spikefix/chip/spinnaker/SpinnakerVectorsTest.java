package org.spikefix.chip.spinnaker;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.spikefix.Cases;
import org.spikefix.chip.Registers;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Tally;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;

class SpinnakerVectorsTest {
    private static final JsonNode NOTHING = new ObjectMapper().createObjectNode();

    @TestFactory
    Stream<DynamicTest> math() {
        return Cases.of(
                "spinnaker/math.json",
                c -> assertArrayEquals(
                        Cases.longs(c.at("/expected/out")),
                        IntStream.range(0, c.at("/input/a").size())
                                .mapToLong(i -> {
                                    int a = c.at("/input/a/" + i).asInt();
                                    int b = c.at("/input/b/" + i).asInt();
                                    return switch (c.at("/params/op").asInt()) {
                                        case 0 -> S1615.mul(a, b);
                                        case 1 -> S1615.div(a, b);
                                        case 2 -> S1615.exp15(a);
                                        default -> S1615.exp32(a);
                                    };
                                })
                                .toArray()));
    }

    private static long[] table(JsonNode p, JsonNode tau, int shift) {
        return SpinnakerCompiler.table(p.get("dt_us").asInt() / 1000.0 / (tau.asInt(1000) / 1000.0), shift);
    }

    @TestFactory
    Stream<DynamicTest> tables() {
        return Cases.of(
                "spinnaker/lut.json",
                c -> assertArrayEquals(
                        Cases.longs(c.at("/expected/values")),
                        table(
                                c.get("params"),
                                c.at("/params/tau_us"),
                                c.at("/params/lut_shift").asInt())));
    }

    @TestFactory
    Stream<DynamicTest> neurons() {
        return Stream.of("lif", "izhikevich")
                .flatMap(model -> Cases.of("spinnaker/" + model + ".json", c -> {
                    Simulation.Parts parts = new Simulation.Parts();
                    Core core = new Core(
                            1,
                            Cases.registers("cell", c.get("params"), "v", "u")
                                    .own(SpinnakerRegister.DELAY_BITS, 1)
                                    .build(),
                            parts);
                    core.reset();
                    Map<String, LongStream.Builder> seen = Map.of(
                            "v", LongStream.builder(), "u", LongStream.builder(), "spikes", LongStream.builder());
                    for (int step = 0; step < c.at("/input/steps").asInt(); step++) {
                        int now = step;
                        Cases.list(c.at("/input/ring")).stream()
                                .map(Cases::longs)
                                .filter(slot -> slot[0] == now)
                                .forEach(slot -> core.ring.add((int) slot[1], 0, 1, (int) slot[2]));
                        Spikes fired = new Spikes();
                        core.integrate(fired);
                        core.test(fired);
                        core.afterSpikes(fired);
                        fired.stream().forEach(neuron -> seen.get("spikes").add(now));
                        Stream.of("v", "u").forEach(state -> seen.get(state).add((long) parts.variables()
                                .get(new Variables.Key("cell", new VariableKey(state)))
                                .get(0)));
                    }
                    Map<String, long[]> actual = new HashMap<>(Map.of(
                            "R",
                            new long[] {core.resistance.length == 0 ? 0 : core.resistance[0]},
                            "k",
                            new long[] {core.kept[0]},
                            "n_refrac",
                            new long[] {core.refractorySteps},
                            "decay",
                            new long[] {core.decays[0][0], core.decays[1][0]},
                            "gain",
                            new long[] {core.gains[0][0], core.gains[1][0]},
                            "s_end",
                            new long[] {core.synapses[0][0], core.synapses[1][0]}));
                    seen.forEach(
                            (name, values) -> actual.put(name, values.build().toArray()));
                    c.get("expected")
                            .properties()
                            .forEach(expected -> assertArrayEquals(
                                    Cases.longs(expected.getValue()),
                                    actual.get(expected.getKey()),
                                    expected.getKey()));
                }));
    }

    @TestFactory
    Stream<DynamicTest> rings() {
        return Cases.of("spinnaker/ring.json", c -> {
            Tally tally = new Tally();
            Ring ring = new Ring(c.at("/params/delay_bits").asInt(), 1, tally);
            for (; ring.time() < c.at("/input/steps").asInt(); ring.advance()) {
                assertEquals(
                        List.of(
                                c.at("/expected/exc/" + ring.time()).asInt(),
                                c.at("/expected/inh/" + ring.time()).asInt()),
                        List.of(ring.take(0, 0), ring.take(1, 0)));
                Cases.list(c.at("/input/events")).stream()
                        .map(Cases::longs)
                        .filter(event -> event[0] == ring.time())
                        .forEach(event -> ring.add((int) event[1], 0, (int) event[3], (int) event[2]));
            }
            assertEquals(c.at("/expected/saturations").asLong(), tally.saturations());
        });
    }

    private static Layout.Link link(String name, int source, Cases.Listing listing, JsonNode stdp) {
        return new Layout.Link(
                name,
                source,
                0,
                Projection.DIRECT,
                listing.wiring(),
                false,
                false,
                stdp.isEmpty()
                        ? new Layout.Static()
                        : new Layout.Deferred(new Plasticity.Deferral(
                                Plasticity.Pairs.values()[stdp.get("rule").asInt()],
                                stdp.get("dep").asInt() == 1,
                                stdp.get("backprop").asInt() == 1)));
    }

    private static Registers rows(String name, Cases.Listing listing, long receptor, long shift, JsonNode stdp) {
        Registers block = Cases.registers(name, stdp, "weight")
                .own(ConstantKey.WEIGHT, listing.weights())
                .own(SpinnakerRegister.RECEPTOR, receptor)
                .own(SpinnakerRegister.WORD_SHIFT, shift)
                .own(ConstantKey.LOWER, 0)
                .own(ConstantKey.UPPER, 65_535)
                .own(
                        ConstantKey.AMPLITUDES,
                        Stream.of("a_plus", "a_minus", "a3_plus", "a3_minus")
                                .mapToLong(key -> stdp.path(key).asLong())
                                .toArray());
        IntStream.range(0, stdp.isEmpty() ? 0 : 4)
                .forEach(k -> block.own(
                        Stdp.TABLES.get(k), table(stdp, stdp.get("tau_us").path(k), k < 2 ? 0 : 2)));
        return block;
    }

    @TestFactory
    Stream<DynamicTest> stdp() {
        return Cases.of("spinnaker/stdp.json", c -> {
            JsonNode p = c.get("params");
            Simulation.Parts parts = new Simulation.Parts();
            Core core = new Core(
                    1,
                    Cases.registers("cell", p)
                            .own(SpinnakerRegister.MODEL, 1)
                            .own(SpinnakerRegister.ORDER, 0)
                            .own(SpinnakerRegister.SYN, 1)
                            .own(SpinnakerRegister.SUBSTEPS, 1)
                            .own(SpinnakerRegister.DT, 1)
                            .build(),
                    parts);
            Cases.Listing listing = Cases.Listing.of(List.of(
                    new long[] {0, 0, p.get("w0").asLong(), p.get("delay").asLong()}));
            Layout.Link link = link("w", 0, listing, p);
            SynapticRows rowset = new SynapticRows(
                    new Layout(1, List.of(Cases.group("cell", 1, new Layout.Passive())), List.of(link)),
                    link,
                    rows("w", listing, 0, p.get("shift").asLong(), p).build(),
                    core,
                    parts);
            LongStream.Builder weights = LongStream.builder();
            LongStream.Builder arrivals = LongStream.builder();
            for (long end = Arrays.stream(Cases.longs(c.at("/input/pre"))).max().orElse(0) + core.ring.slots;
                    core.ring.time() <= end;
                    core.ring.advance()) {
                int slot = core.ring.take(0, 0);
                if (slot != 0) {
                    arrivals.add(core.ring.time()).add(slot);
                }
                Spikes pre = during(c.at("/input/pre"), core.ring.time());
                rowset.learn(pre, during(c.at("/input/post"), core.ring.time()), 0, true);
                pre.stream()
                        .forEach(sender -> weights.add((long) parts.variables()
                                .get(new Variables.Key("w", VariableKey.WEIGHT))
                                .get(0)));
            }
            assertArrayEquals(Cases.longs(c.at("/expected/w")), weights.build().toArray());
            assertArrayEquals(
                    Cases.longs(c.at("/expected/arrivals")), arrivals.build().toArray());
        });
    }

    private static Spikes during(JsonNode times, int step) {
        Spikes now = new Spikes();
        Arrays.stream(Cases.longs(times)).filter(time -> time == step).forEach(time -> now.add(0));
        return now;
    }

    @TestFactory
    Stream<DynamicTest> networks() {
        return Cases.of("spinnaker/network.json", c -> {
            JsonNode p = c.get("params");
            int n = p.get("n").asInt();
            List<long[]> synapses =
                    Cases.list(p.get("synapses")).stream().map(Cases::longs).toList();
            List<Layout.Link> links = new ArrayList<>();
            List<Registers> blocks = new ArrayList<>(List.of(
                    Cases.registers("cells", p.get("neuron"), "v")
                            .own(
                                    SpinnakerRegister.DELAY_BITS,
                                    p.get("delay_bits").asLong()),
                    Cases.registers("in", NOTHING)));
            // A projection for each synapse keeps them in the listed order.
            for (long[] s : synapses) {
                Cases.Listing listing =
                        Cases.Listing.of(List.of(new long[] {s[0] < n ? s[0] : s[0] - n, s[1], s[3], s[4]}));
                JsonNode stdp = s[5] == 1 ? p.get("stdp") : NOTHING;
                blocks.add(rows(
                        "s" + links.size(),
                        listing,
                        s[2],
                        p.at("/neuron/shift/" + s[2]).asLong(),
                        stdp));
                links.add(link("s" + links.size(), s[0] < n ? 0 : 1, listing, stdp));
            }
            List<JsonNode> sources = Cases.list(c.at("/input/sources"));
            Backend chip = Cases.start(
                    "spinnaker1",
                    "",
                    List.of(
                            Cases.group("cells", n, new Layout.Escape()),
                            Cases.group("in", sources.size(), new Layout.Passive())),
                    links,
                    blocks);
            List<List<Integer>> spikes =
                    Stream.<List<Integer>>generate(ArrayList::new).limit(n).toList();
            for (int step = 0; step < c.at("/input/steps").asInt(); step++) {
                int now = step;
                IntStream.range(0, sources.size())
                        .forEach(i -> during(sources.get(i), now).stream().forEach(spike -> chip.force(1, i)));
                chip.step();
                chip.spikes(0).stream().forEach(neuron -> spikes.get(neuron).add(now));
            }
            assertEquals(c.at("/expected/spikes").toString(), spikes.toString().replace(" ", ""));
            assertArrayEquals(Cases.longs(c.at("/expected/v_end")), Cases.read(chip, "cells", "v"));
            assertArrayEquals(
                    Cases.longs(c.at("/expected/w_end")),
                    links.stream()
                            .filter(Layout.Link::plastic)
                            .mapToLong(link -> Cases.read(chip, link.name(), "weight")[0])
                            .toArray());
            assertEquals(
                    c.at("/expected/saturations").asLong(),
                    chip.counters().stream()
                            .mapToLong(counter -> counter.tally().saturations())
                            .sum());
        });
    }
}
