package org.spikefix.chip.odin;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.DeviceFault;

/** Programs a chip, and clocks it in open loop: the same frames and events for the model and for a board. */
final class OdinHost {
    /** An idle neuron. Once its leak is acknowledged, all earlier events are done and their outputs delivered. */
    static final int FENCE = 254;

    private static final int[] ODIN_BYTES = {0, 1, 2, 3, 4, 8, 9, 10, 15};
    private static final int[] TINY_BYTES = {0, 1, 2, 3};

    private final boolean tiny;
    private final Link link;
    private final Setup setup;
    private final ByteArrayOutputStream frames = new ByteArrayOutputStream();

    /**
     * What goes into the chip's memories.
     *
     * @param neurons the words of those in use
     * @param rows 256 nibbles for each row in use
     */
    record Setup(
            Map<Integer, long[]> neurons,
            Map<Integer, int[]> rows,
            Set<Integer> inhibitory,
            boolean propagateUnmapped,
            boolean sumFirst) {}

    OdinHost(boolean tiny, Link link, Setup setup) {
        this.tiny = tiny;
        this.link = link;
        this.setup = setup;
        link.reset();
        register(0, 1);
        register(1, 1);
        // Registers and memories power up with random contents, and a reset clears neither.
        for (int r = 2; r < (tiny ? 4 : 26); r++) {
            int first = 16 * (r - 2);
            register(
                    r,
                    tiny
                            ? (r == 3 ? 255 : 0)
                            : r == 24 && setup.propagateUnmapped
                                    ? 1
                                    : r > 17
                                            ? 0
                                            : IntStream.range(0, 16)
                                                    .filter(bit -> setup.inhibitory.contains(first + bit))
                                                    .map(bit -> 1 << bit)
                                                    .sum());
        }
        long[] idle = new long[2];
        Stream.of(Field.MODEL, Field.THR, Field.DISABLED).forEach(field -> field.set(idle, tiny, -1));
        IntStream.range(0, OdinCore.SIZE)
                .forEach(n -> writeNeuron(n, setup.neurons.getOrDefault(n, idle), new long[] {-1, -1}));
        setup.rows.forEach((row, nibbles) -> IntStream.range(0, OdinCore.SIZE / 2)
                .forEach(k -> write(synapseAddress(row, 2 * k), nibbles[2 * k] | nibbles[2 * k + 1] << 4, 0)));
        // The chip has no identity register, so reading back is the only way to know that it is there.
        read(1 << 16 | (tiny ? 3 : 15) << 8 | FENCE);
        read(1 << 16 | 1 << 8 | FENCE);
        byte[] answer = flush();
        if ((answer[answer.length - 11] & 0xFF) != 0x80
                || (answer[answer.length - 6] & 0xFF) != Field.byteOf(idle, 1)) {
            throw new DeviceFault("device " + (tiny ? "tinyodin" : "odin")
                    + ": its memory does not read back; check the wiring, the clock and the bitstream");
        }
    }

    private void frame(long frame) {
        IntStream.of(32, 24, 16, 8, 0).forEach(shift -> frames.write((int) (frame >> shift)));
    }

    private void register(int number, int value) {
        frame((long) number << 20 | value);
    }

    /** An address here has its memory space above its 16 bits. */
    private void write(int address, int value, int keep) {
        frame(1L << 38 | (long) address << 20 | keep << 8 | value);
    }

    private void read(int address) {
        frame(1L << 39 | (long) address << 20);
    }

    private static int synapseAddress(int row, int neuron) {
        return 2 << 16 | (neuron >> 1 & 3) << 13 | row << 5 | neuron >> 3;
    }

    /** Opens the gate again, and sends what was gathered. */
    private byte[] flush() {
        register(0, 0);
        byte[] answer = link.spi(frames.toByteArray());
        frames.reset();
        return answer;
    }

    /** Writes the bits of a mask. On ODIN the last byte is always written, since that leaves the learning flags true. */
    private void writeNeuron(int neuron, long[] word, long[] mask) {
        for (int index : tiny ? TINY_BYTES : ODIN_BYTES) {
            if (Field.byteOf(mask, index) != 0 || (index == 15 && !setup.sumFirst)) {
                write(1 << 16 | index << 8 | neuron, Field.byteOf(word, index), ~Field.byteOf(mask, index) & 0xFF);
            }
        }
    }

    /** Gives some fields of every neuron in use their starting values, or another. */
    private void rewrite(@Nullable Integer value, Field... fields) {
        long[] mask = new long[2];
        long[] other = new long[2];
        for (Field field : fields) {
            field.set(mask, tiny, -1);
            field.set(other, tiny, value == null ? 0 : value);
        }
        register(0, 1);
        setup.neurons.forEach((neuron, word) -> writeNeuron(neuron, value == null ? word : other, mask));
        flush();
    }

    /** Returns the neurons that fired, in that order. */
    int[] step(int[] rows) {
        int fence = tiny ? 0x100 | FENCE : FENCE << 8 | 0xFF;
        int[] leak = {tiny ? 0x1FF : 0x7F, fence};
        IntUnaryOperator event = row -> tiny ? row : row << 8 | 0x07;
        if (!setup.sumFirst) {
            return link.exchange(IntStream.concat(Arrays.stream(rows).map(event), Arrays.stream(leak))
                    .toArray());
        }
        // With the thresholds out of reach nothing fires before the leak.
        // Excitation goes first, because of ODIN's floor.
        rewrite(-1, Field.THR);
        int[] early = link.exchange(IntStream.concat(
                        Arrays.stream(rows)
                                .boxed()
                                .sorted(Comparator.comparing(setup.inhibitory::contains))
                                .mapToInt(event::applyAsInt),
                        IntStream.of(fence))
                .toArray());
        rewrite(null, Field.THR);
        return IntStream.concat(Arrays.stream(early), Arrays.stream(link.exchange(leak)))
                .toArray();
    }

    void reset() {
        rewrite(null, Field.V, Field.CA, Field.CA_COUNT);
    }

    /** No calcium lies below thresholds of 0, which stops learning and nothing else. */
    void learning(boolean on) {
        rewrite(on ? null : (Integer) 0, Field.THETA2, Field.THETA3);
    }

    int potential(int neuron) {
        register(0, 1);
        int first = tiny ? 0 : 8;
        read(1 << 16 | first << 8 | neuron);
        read(1 << 16 | first + 1 << 8 | neuron);
        byte[] answer = flush();
        long[] word = new long[2];
        Field.setByte(word, first, answer[9] & 0xFF);
        Field.setByte(word, first + 1, answer[14] & 0xFF);
        return Field.V.get(word, tiny);
    }

    int nibble(int row, int neuron) {
        register(0, 1);
        read(synapseAddress(row, neuron));
        return flush()[9] >> 4 * (neuron & 1) & 15;
    }

    void setNibble(int row, int neuron, int nibble) {
        register(0, 1);
        write(synapseAddress(row, neuron), nibble << 4 * (neuron & 1), 0xF0 >> 4 * (neuron & 1));
        flush();
    }
}
