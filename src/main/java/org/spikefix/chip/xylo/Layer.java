package org.spikefix.chip.xylo;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.ChipVariable;
import org.spikefix.chip.SenderOrder;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * {@code i -= leak(i)} for each of two currents, then {@code v += i0 + i1 - leak(v) + bias}; while {@code v >= threshold}
 * it fires and {@code v -= threshold}. Every add saturates at 16 bits.
 */
final class Layer implements Neurons {
    private static final int MOST_INPUT_SPIKES = 15;

    private final long[] v;
    private final long[][] currents;
    private final int[] dashV;
    private final int[][] dashI = new int[2][];
    private final int[] bias;
    private final int[] threshold;
    private final int mostSpikes;
    private final Tally vTally;
    private final Tally[] iTallies = new Tally[2];
    private final SenderOrder<Matrix> arriving = new SenderOrder<>();

    Layer(Layout.Group group, CodeBlock block, Simulation.Parts parts) {
        int size = group.size();
        v = new long[size];
        currents = new long[2][size];
        dashV = block.constant(XyloRegister.DASH_MEM).spread(size);
        bias = block.constant(ConstantKey.BIAS).spread(size);
        threshold = block.constant(ConstantKey.THRESHOLD).spread(size);
        mostSpikes = ((Layout.Leaky) group.dynamics()).mostSpikes();
        vTally = ChipVariable.expose(parts, block, VariableKey.V, v, Short.MIN_VALUE, Short.MAX_VALUE);
        for (int k = 0; k < 2; k++) {
            dashI[k] = k < group.channels().size()
                    ? block.constant(XyloRegister.DASH_SYN.get(k)).spread(size)
                    : new int[0];
            iTallies[k] = ChipVariable.expose(
                    parts,
                    block,
                    k < group.channels().size() ? group.channels().get(k).key() : VariableKey.INPUT,
                    currents[k],
                    Short.MIN_VALUE,
                    Short.MAX_VALUE);
        }
    }

    /** The synapses of one projection onto this layer. */
    final class Matrix implements Synapses {
        private final Layout.Link link;
        private final int rank;
        private final int[] places;
        private final int mostRepeats;
        private final long[] weights;
        private final int shift;

        Matrix(Image image, Layout.Link link, CodeBlock block, Simulation.Parts parts) {
            this.link = link;
            Layout layout = image.layout();
            CodeBlock.Codes placed =
                    image.groups().get(link.source()).constants().get(XyloRegister.PLACE);
            int senders = layout.groups().get(link.source()).size();
            places = placed == null ? IntStream.range(0, senders).toArray() : placed.spread(senders);
            // Input channels come before the hidden neurons.
            rank = (placed == null ? link.source() : 0)
                    + (layout.isSource(link.source()) ? 0 : layout.groups().size());
            mostRepeats = layout.isSource(link.source()) ? MOST_INPUT_SPIKES : Integer.MAX_VALUE;
            weights = IntStream.range(0, link.wiring().synapses())
                    .mapToLong(block.weights()::at)
                    .toArray();
            shift = (int) block.code(XyloRegister.WEIGHT_SHIFT);
            Objects.checkIndex(link.channel(), 2);
            ChipVariable.expose(parts, block, VariableKey.WEIGHT, weights, Byte.MIN_VALUE, Byte.MAX_VALUE);
        }

        @Override
        public void deliver(Spikes arrivals, int step) {
            for (int k = 0; k < arrivals.size(); k++) {
                if (k < mostRepeats || arrivals.get(k - mostRepeats) != arrivals.get(k)) {
                    arriving.add(rank, places[link.wiring().sender(arrivals.get(k))], this, arrivals.get(k));
                }
            }
        }

        private void pass(int axon) {
            Wiring wiring = link.wiring();
            long[] current = currents[link.channel()];
            for (int s = wiring.start(axon), end = wiring.start(axon + 1); s < end; s++) {
                int target = wiring.target(s);
                current[target] = saturate(current[target] + (short) (weights[s] << shift), iTallies[link.channel()]);
            }
        }

        @Override
        public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {}

        @Override
        public void reset() {}
    }

    private static long saturate(long value, Tally tally) {
        if (value == (short) value) {
            return value;
        }
        tally.overflowed(Overflow.SATURATE, 1);
        return value < 0 ? Short.MIN_VALUE : Short.MAX_VALUE;
    }

    /** A small positive state falls by 1, so that it reaches 0. */
    private static long leak(long value, int dash) {
        return Math.max(value >> dash, Math.min(value, 1));
    }

    @Override
    public void integrate(Spikes firedFirst) {
        arriving.drain(Matrix::pass);
        for (int k = 0; k < 2; k++) {
            for (int i = 0; i < dashI[k].length; i++) {
                currents[k][i] -= leak(currents[k][i], dashI[k][i]);
            }
        }
        for (int i = 0; i < v.length; i++) {
            long change = saturate(currents[0][i] + currents[1][i] - leak(v[i], dashV[i]), vTally);
            v[i] = saturate(v[i] + saturate(change + bias[i], vTally), vTally);
        }
    }

    @Override
    public void test(Spikes fired) {
        for (int i = 0; i < v.length; i++) {
            for (int n = 1; n <= mostSpikes && v[i] >= (long) n * threshold[i]; n++) {
                fired.add(i);
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; k < fired.size(); k++) {
            v[fired.get(k)] = saturate(v[fired.get(k)] - threshold[fired.get(k)], vTally);
        }
    }

    @Override
    public void reset() {
        Stream.of(v, currents[0], currents[1]).forEach(state -> Arrays.fill(state, 0));
    }
}
