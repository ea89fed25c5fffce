package org.spikefix.chip.odin;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Tally;

/** The chip as seen at its pins: registers, memories, event queue, LIF neurons and SDSP. ODIN's Izhikevich neuron is left out. */
public final class OdinCore implements Link {
    static final int SIZE = 256;

    private final boolean tiny;
    private final int[] registers = new int[26];
    private final long[][] neurons = new long[SIZE][2];
    private final int[][] synapses = new int[SIZE][SIZE];
    private final int[] directions = new int[SIZE];
    /** Tag times 256, plus address. */
    private final Deque<Integer> queue = new ArrayDeque<>();

    private final Deque<Integer> outputs = new ArrayDeque<>();
    private final Tally[] tallies = Stream.generate(Tally::new).limit(SIZE).toArray(Tally[]::new);
    private boolean lastTouchReported;

    public OdinCore(boolean tiny) {
        this.tiny = tiny;
    }

    /** Hears when a neuron's potential meets the end of its word, other than ODIN's floor at 0. */
    void meter(int neuron, Tally tally) {
        tallies[neuron] = tally;
    }

    @Override
    public void reset() {
        queue.clear();
        outputs.clear();
    }

    @Override
    public byte[] spi(byte[] frames) {
        byte[] answer = new byte[frames.length];
        for (int at = 0; at + 5 <= frames.length; at += 5) {
            answer[at + 4] = (byte) frame((frames[at] & 0xFFL) << 32
                    | Integer.toUnsignedLong(ByteBuffer.wrap(frames).getInt(at + 1)));
        }
        return answer;
    }

    private int frame(long frame) {
        int space = (int) (frame >> 36) & 3;
        int address = (int) (frame >> 20) & 0xFFFF;
        int data = (int) frame & 0xFFFFF;
        boolean write = (frame >> 38 & 1) == 1;
        if (space == 0 && address < registers.length) {
            registers[address] = data;
        }
        if (space == 0 || space == 3 || !flag(0)) {
            return 0;
        }
        IntUnaryOperator written = old -> old & data >> 8 | data & ~(data >> 8) & 0xFF;
        int value = space == 1
                ? neuronByte(address & 0xFF, address >> 8, write, written)
                : synapseByte(address, write, written);
        return frame >> 39 == 1 ? value : 0;
    }

    private int neuronByte(int neuron, int index, boolean write, IntUnaryOperator written) {
        boolean exists = index < (tiny ? 4 : 16);
        int old = exists ? Field.byteOf(neurons[neuron], index) : 0;
        // Every write evaluates the old word: that sets the learning flags, and may queue a spike that nothing reports.
        if (write && touch(neuron, neurons[neuron].clone(), 0, false) && !flag(1)) {
            enqueue(0, neuron);
        }
        if (write && exists) {
            Field.setByte(neurons[neuron], index, written.applyAsInt(old));
        }
        return old;
    }

    private int synapseByte(int address, boolean write, IntUnaryOperator written) {
        int[] row = synapses[address >> 5 & 0xFF];
        int even = (address & 31) << 3 | (address >> 13 & 3) << 1;
        int old = row[even] | row[even + 1] << 4;
        int value = write ? written.applyAsInt(old) : old;
        row[even] = value & 15;
        row[even + 1] = value >> 4;
        return old;
    }

    private boolean flag(int register) {
        return (registers[register] & 1) == 1;
    }

    /** At the pace of a fast host: the core serves one queued entry between two words. */
    @Override
    public boolean send(int word) {
        if (flag(0)) {
            return false;
        }
        int low = word & 0xFF;
        int high = word >> 8 & 0xFF;
        boolean bistability = !tiny && word >> 16 == 0 && (low & 127) == 0;
        while (queue.size() == capacity() || (bistability && !queue.isEmpty())) {
            serve();
        }
        lastTouchReported = false;
        if (tiny ? (word & 0x100) != 0 : word >> 16 == 0 && (low & 127) == 127) {
            boolean all = low == (tiny ? 255 : 127);
            IntStream.rangeClosed(all ? 0 : tiny ? low : high, all ? lastNeuron() : tiny ? low : high)
                    .forEach(n -> stimulate(n, 0, true));
        } else if (tiny) {
            enqueue((word & 0x200) != 0 ? low >> 4 : 0, (word & 0x200) != 0 ? low & 15 : low);
        } else if (word >> 16 != 0) {
            synapse(high, low, flag(25));
        } else if (bistability) {
            IntStream.rangeClosed(low == 0 ? 0 : high, low == 0 ? SIZE - 1 : high)
                    .forEach(this::polarise);
        } else {
            enqueue(low >> 3, high);
        }
        if (!lastTouchReported && !queue.isEmpty()) {
            serve();
        }
        return true;
    }

    /** Lets the queue run empty, as a host does by waiting. */
    void settle() {
        while (!flag(0) && !queue.isEmpty()) {
            serve();
        }
    }

    @Override
    public int receive() {
        return outputs.isEmpty() ? NOTHING : outputs.remove();
    }

    private int capacity() {
        return tiny ? 128 : 32;
    }

    private int lastNeuron() {
        return tiny ? registers[3] & 0xFF : SIZE - 1;
    }

    private void enqueue(int tag, int address) {
        if (queue.size() < capacity()) {
            queue.add(tag << 8 | address);
        }
    }

    /** The head keeps its place until its work is done. */
    private void serve() {
        int tag = queue.element() >> 8;
        int address = queue.element() & 0xFF;
        if (tag != 0) {
            stimulate(
                    address, tiny ? tag << 28 >> 28 : (tag & 2) != 0 ? -(tag >> 2) : tag >> 2, !tiny && (tag & 1) == 1);
        } else {
            for (int n = 0, last = lastNeuron(); n <= last; n++) {
                synapse(address, n, true);
            }
            if (flag(tiny ? 2 : 19)) {
                outputs.add(address);
            }
        }
        queue.remove();
    }

    private void synapse(int row, int neuron, boolean learn) {
        int stored = synapses[row][neuron];
        if (tiny) {
            stimulate(neuron, stored << 28 >> 28, false);
            return;
        }
        int weight = stored >= 8 || flag(24) ? stored & 7 : 0;
        if (learn) {
            nudge(row, neuron, directions[neuron]);
        }
        stimulate(neuron, (registers[2 + (row >> 4)] >> (row & 15) & 1) == 1 ? -weight : weight, false);
    }

    private void nudge(int row, int neuron, int change) {
        int stored = synapses[row][neuron];
        if (stored >= 8 || flag(23)) {
            synapses[row][neuron] = stored & 8 | Math.max(0, Math.min(7, (stored & 7) + change));
        }
    }

    private void polarise(int row) {
        IntStream.range(0, SIZE).forEach(n -> nudge(row, n, (synapses[row][n] & 4) != 0 ? 1 : -1));
    }

    private void stimulate(int neuron, int weight, boolean leaking) {
        boolean fired = touch(neuron, neurons[neuron], weight, leaking);
        lastTouchReported = fired && !flag(tiny ? 2 : 19);
        if (lastTouchReported) {
            outputs.add(neuron);
        }
        if (fired && !flag(1)) {
            enqueue(0, neuron);
        }
    }

    private boolean touch(int neuron, long[] word, int weight, boolean leaking) {
        int v = Field.V.get(word, tiny);
        int leak = tiny || Field.LEAK_EN.get(word, false) == 1 ? Field.LEAK.get(word, tiny) : 0;
        int moved = !leaking ? v + weight : v < 0 ? Math.min(0, v + leak) : Math.max(0, v - leak);
        v = tiny ? Math.max(-2048, Math.min(2047, moved)) : Math.max(0, Math.min(255, moved));
        tallies[neuron].overflowed(Overflow.SATURATE, v != moved && v != 0 ? 1 : 0);
        boolean hit = v >= Field.THR.get(word, tiny);
        Field.V.set(word, tiny, hit ? 0 : v);
        directions[neuron] = !tiny && Field.CA_EN.get(word, false) == 1 ? calcium(word, hit, leaking) : 0;
        return hit && Field.DISABLED.get(word, tiny) == 0;
    }

    /** Moves the calcium, and returns the way in which the neuron's synapses will learn. */
    private static int calcium(long[] word, boolean hit, boolean leaking) {
        int period = Field.CA_PERIOD.get(word, false);
        boolean decays = leaking && period != 0 && Field.CA_COUNT.get(word, false) == period - 1;
        if (leaking && period != 0) {
            Field.CA_COUNT.set(word, false, decays ? 0 : Field.CA_COUNT.get(word, false) + 1);
        }
        int calcium = Math.max(0, Math.min(7, Field.CA.get(word, false) + (hit ? 1 : 0) - (decays ? 1 : 0)));
        Field.CA.set(word, false, calcium);
        boolean up = Field.V.get(word, false) >= Field.THETA_V.get(word, false);
        return calcium < Field.THETA1.get(word, false) || calcium >= (up ? Field.THETA3 : Field.THETA2).get(word, false)
                ? 0
                : up ? 1 : -1;
    }
}
