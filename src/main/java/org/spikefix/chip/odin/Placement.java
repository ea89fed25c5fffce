package org.spikefix.chip.odin;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.EventNetwork;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;

/** An image on a chip: neuron n is the chip's neuron n, but for the fence; on ODIN a sender has one row for each sign. */
final class Placement implements EventNetwork.Crossbar {
    private final Image image;
    private final boolean tiny;
    private final Link link;
    private final OdinHost host;
    private final EventNetwork.Numbering numbering;
    /** The chip's rows by twice the logical row, plus 1 for an inhibitory one. */
    private final Map<Integer, Integer> rows = new TreeMap<>();

    Placement(Image image, boolean tiny, Link link) {
        this.image = image;
        this.tiny = tiny;
        this.link = link;
        numbering = EventNetwork.Numbering.of(image.layout());
        numbering
                .crossings()
                .map(this::key)
                .sorted()
                .distinct()
                .forEach(key -> rows.put(key, Objects.checkIndex(rows.size(), OdinCore.SIZE)));
        Map<Integer, int[]> nibbles = new TreeMap<>();
        numbering
                .crossings()
                .forEach(c -> nibbles.computeIfAbsent(row(c), row -> new int[OdinCore.SIZE])[place(c.neuron())] =
                        nibble(c, code(c)));
        Map<Integer, long[]> words = new TreeMap<>();
        IntStream.range(0, numbering.neurons()).forEach(n -> words.put(place(n), word(n)));
        boolean sumFirst = image.layout().groups().stream()
                .anyMatch(group -> group.dynamics() instanceof Layout.Linear linear && linear.sumFirst());
        host = new OdinHost(
                tiny,
                link,
                new OdinHost.Setup(
                        words,
                        nibbles,
                        rows.keySet().stream()
                                .filter(key -> key % 2 == 1)
                                .map(rows::get)
                                .collect(Collectors.toSet()),
                        true,
                        sumFirst));
    }

    private static int place(int neuron) {
        return neuron < OdinHost.FENCE ? neuron : Objects.checkIndex(neuron + 1, OdinCore.SIZE);
    }

    private long code(EventNetwork.Crossing crossing) {
        return image.links().get(crossing.link()).weights().at(crossing.synapse());
    }

    private int key(EventNetwork.Crossing crossing) {
        return 2 * crossing.row() + (!tiny && code(crossing) < 0 ? 1 : 0);
    }

    private int row(EventNetwork.Crossing crossing) {
        return rows.getOrDefault(key(crossing), 0);
    }

    /** On ODIN only mapped synapses learn, while all of them pass their weights on. */
    private int nibble(EventNetwork.Crossing crossing, long code) {
        return (int)
                (tiny
                        ? code & 15
                        : Math.abs(code) & 7
                                | (image.layout().links().get(crossing.link()).plastic() ? 8 : 0));
    }

    private long[] word(int neuron) {
        int population = numbering.population(neuron);
        CodeBlock block = image.groups().get(population);
        long[] word = new long[2];
        Map.of(Field.THR, ConstantKey.THRESHOLD, Field.LEAK, ConstantKey.LEAK, Field.V, ConstantKey.INITIAL)
                .forEach((field, name) -> field.set(
                        word, tiny, block.constant(name).at(neuron - numbering.firstNeuron()[population])));
        Stream.of(Field.MODEL, Field.LEAK_EN).forEach(field -> field.set(word, tiny, 1));
        if (block.constants().containsKey(ConstantKey.THETA_V)) {
            Field.CA_EN.set(word, tiny, 1);
            Field.THETA_V.set(word, tiny, block.code(ConstantKey.THETA_V));
            List<Field> thetas = List.of(Field.THETA1, Field.THETA2, Field.THETA3, Field.CA_PERIOD);
            thetas.forEach(field ->
                    field.set(word, tiny, block.constant(ConstantKey.CALCIUM).at(thetas.indexOf(field))));
        }
        return word;
    }

    Backend backend() {
        Variables variables = new Variables();
        List<Backend.Counter> counters = new ArrayList<>();
        for (int p = 0; p < image.groups().size(); p++) {
            int first = numbering.firstNeuron()[p];
            int size = numbering.firstNeuron()[p + 1] - first;
            CodeBlock block = image.groups().get(p);
            Tally tally = new Tally();
            if (size > 0) {
                variables.addState(
                        block.name(),
                        VariableKey.V,
                        new Memory(
                                size,
                                block.slot(VariableKey.V),
                                i -> host.potential(place(first + i)),
                                (i, code) -> {}));
                counters.add(new Backend.Counter(block.name(), VariableKey.V, Quantity.MEMBRANE, tally));
            }
            for (int i = 0; i < size && link instanceof OdinCore; i++) {
                ((OdinCore) link).meter(place(first + i), tally);
            }
        }
        numbering
                .crossings()
                .collect(Collectors.groupingBy(EventNetwork.Crossing::link, TreeMap::new, Collectors.toList()))
                .forEach((e, crossings) -> variables.addState(
                        image.links().get(e).name(),
                        VariableKey.WEIGHT,
                        new Memory(
                                crossings.size(),
                                image.links().get(e).slot(VariableKey.WEIGHT),
                                s -> weight(crossings.get(s)),
                                (s, code) -> store(crossings.get(s), code))));
        return new EventNetwork(numbering, this, variables, counters);
    }

    private int weight(EventNetwork.Crossing crossing) {
        int nibble = host.nibble(row(crossing), place(crossing.neuron()));
        return tiny ? nibble << 28 >> 28 : key(crossing) % 2 == 1 ? -(nibble & 7) : nibble & 7;
    }

    private void store(EventNetwork.Crossing crossing, long code) {
        boolean inhibitory = key(crossing) % 2 == 1;
        host.setNibble(
                row(crossing),
                place(crossing.neuron()),
                nibble(crossing, Math.max(tiny ? -8 : inhibitory ? -7 : 0, Math.min(inhibitory ? 0 : 7, code))));
    }

    private record Memory(int size, CodeBlock.Slot slot, IntUnaryOperator reader, BiConsumer<Integer, Long> writer)
            implements Variable {
        @Override
        public double get(int index) {
            return slot.value(reader.applyAsInt(index));
        }

        @Override
        public void set(int index, double value) {
            writer.accept(index, slot.code(value));
        }
    }

    @Override
    public int[] step(int[] logical) {
        int[] fired = host.step(Arrays.stream(logical)
                .flatMap(row -> IntStream.of(2 * row, 2 * row + 1))
                .map(key -> rows.getOrDefault(key, -1))
                .filter(row -> row >= 0)
                .toArray());
        if (Arrays.stream(fired)
                .anyMatch(n -> n == OdinHost.FENCE || Math.min(n, OdinHost.FENCE) >= numbering.neurons())) {
            throw new DeviceFault("device " + image.profile().target()
                    + ": reports a spike of an idle neuron; check the output address lines");
        }
        return Arrays.stream(fired).map(n -> Math.min(n, OdinHost.FENCE)).toArray();
    }

    @Override
    public void reset() {
        host.reset();
    }

    @Override
    public void learning(boolean on) {
        host.learning(on);
    }

    @Override
    public void close() {
        link.close();
    }
}
