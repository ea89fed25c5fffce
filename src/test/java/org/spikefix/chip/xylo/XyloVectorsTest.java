package org.spikefix.chip.xylo;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.spikefix.Cases;
import org.spikefix.Vectors;
import org.spikefix.chip.Registers;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.network.Neuron;

class XyloVectorsTest {
    private static final List<String> MATRICES = List.of("input", "recurrent", "readout");

    @TestFactory
    Stream<DynamicTest> networks() {
        // A folder of other recordings may have none of Xylo.
        org.junit.jupiter.api.Assumptions.assumeTrue(
                System.getProperty("vectors") == null || Files.exists(Vectors.path("xylo")),
                "no xylo folder among the given vectors");
        return Cases.of("xylo/network.json", c -> {
            JsonNode p = c.get("params");
            List<Layout.Group> groups =
                    new ArrayList<>(List.of(Cases.group("in", p.get("inputs").asInt(), new Layout.Passive())));
            List<Registers> blocks = new ArrayList<>(List.of(Cases.registers("in", p.get("shifts"))));
            for (String layer : List.of("hidden", "readout")) {
                List<JsonNode> dashes = Cases.list(p.get(layer).get("dash_syn"));
                Registers block = Cases.registers(layer, p.get(layer), "v");
                IntStream.range(0, dashes.size())
                        .forEach(k -> block.own(XyloRegister.DASH_SYN.get(k), Cases.longs(dashes.get(k))));
                blocks.add(block);
                groups.add(Cases.group(
                        layer,
                        p.get(layer).get("threshold").size(),
                        new Layout.Leaky(
                                Neuron.Reset.SUBTRACT, Neuron.Test.AT_LEAST, 0, layer.equals("hidden") ? 31 : 1),
                        Arrays.copyOf(new String[] {"a", "b"}, dashes.size())));
            }
            List<Layout.Link> links = new ArrayList<>();
            for (int m = 0; m < MATRICES.size(); m++) {
                int matrix = m;
                Cases.list(p.get("synapses").get(MATRICES.get(m))).stream()
                        .map(Cases::longs)
                        .collect(Collectors.groupingBy(s -> (int) s[2]))
                        .forEach((current, synapses) -> {
                            Cases.Listing listing = Cases.Listing.of(synapses.stream()
                                    .map(s -> new long[] {s[0], s[1], s[3], Math.min(1, matrix)})
                                    .toList());
                            blocks.add(Cases.registers("w" + links.size(), p.get("shifts"))
                                    .own(ConstantKey.WEIGHT, listing.weights())
                                    .own(
                                            XyloRegister.WEIGHT_SHIFT,
                                            p.get("shifts").get(matrix).asLong()));
                            links.add(new Layout.Link(
                                    "w" + links.size(),
                                    Math.min(1, matrix),
                                    Math.max(1, matrix),
                                    current,
                                    listing.wiring(),
                                    false,
                                    false,
                                    new Layout.Static()));
                        });
            }
            Backend chip = Cases.start("xylo-audio2", "", groups, links, blocks);
            for (int step = 0; step < c.at("/input/counts").size(); step++) {
                long[] counts = Cases.longs(c.at("/input/counts/" + step));
                IntStream.range(0, counts.length).forEach(channel -> LongStream.range(0, counts[channel])
                        .forEach(spike -> chip.force(0, channel)));
                chip.step();
                for (int layer = 1; layer <= 2; layer++) {
                    String name = groups.get(layer).name();
                    long[] spikes = new long[groups.get(layer).size()];
                    chip.spikes(layer).stream().forEach(neuron -> spikes[neuron]++);
                    assertArrayEquals(
                            Cases.longs(c.at("/expected/" + name + "_v/" + step)),
                            Cases.read(chip, name, "v"),
                            name + " in step " + step);
                    assertArrayEquals(
                            Cases.longs(c.at("/expected/" + name + "_spikes/" + step)),
                            spikes,
                            name + " in step " + step);
                }
            }
        });
    }
}
