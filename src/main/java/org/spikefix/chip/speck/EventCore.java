package org.spikefix.chip.speck;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.ChipVariable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.KernelReach;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Tally;
import org.spikefix.network.Convolution;
import org.spikefix.network.Draws;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * For each event and each weight other than 0: {@code v = clamp(v + w)}; if {@code v >= threshold} the neuron fires once, and
 * subtracts the threshold or returns to 0. Biases come last in a step, as one more event for every neuron.
 */
final class EventCore implements Neurons {
    /** How a step's events are taken. Profiles store the place of one. */
    enum Order {
        /** Those of a core as it fired them; those of a source by their senders' numbers, in rounds. */
        AS_SENT,
        SHUFFLED,
        /** Not the chip: all are added before any neuron is tested. */
        SUMMED
    }

    private final long[] v;
    private final int[] initial;
    private final int[] bias;
    private final boolean ticks;
    private final int threshold;
    private final int floor;
    private final Layout.Leaky dynamics;
    private final Order order;
    private final Draws draws;
    private final Tally tally;
    private final List<Kernel> kernels = new ArrayList<>();
    /** Pairs of a kernel's place and an axon. */
    private final Spikes events = new Spikes();
    /** This step's spikes, in the order in which they were fired. */
    private final Spikes sent = new Spikes();

    private final int[] counts;

    EventCore(Layout.Group group, CodeBlock block, Order order, int seed, Simulation.Parts parts) {
        this.order = order;
        dynamics = (Layout.Leaky) group.dynamics();
        v = new long[group.size()];
        counts = new int[v.length];
        initial = block.constant(ConstantKey.INITIAL).spread(v.length);
        bias = block.constant(ConstantKey.BIAS).spread(v.length);
        ticks = Arrays.stream(bias).anyMatch(code -> code != 0);
        threshold = Math.max(1, block.constant(ConstantKey.THRESHOLD).first());
        floor = dynamics.floored() ? block.constant(ConstantKey.LOWER_BOUND).first() : Short.MIN_VALUE;
        draws = new Draws(seed, group.name() + " order");
        tally = ChipVariable.expose(parts, block, VariableKey.V, v, Short.MIN_VALUE, Short.MAX_VALUE);
    }

    /** One projection onto this core. */
    final class Kernel implements Synapses {
        private final Wiring wiring;
        private final int[] firstAxon;
        private final @Nullable EventCore sender;
        private final @Nullable KernelReach reach;
        private final long[] weights;
        private final int place = kernels.size();
        /** By axon, the arrivals that are not yet in line. */
        private final int[] waiting;

        private final Spikes left = new Spikes();

        Kernel(Wiring wiring, int senders, @Nullable EventCore sender, CodeBlock block, Simulation.Parts parts) {
            this.wiring = wiring;
            this.sender = sender;
            firstAxon = wiring.firstAxons(senders);
            waiting = new int[wiring.axons()];
            reach = wiring instanceof Convolution kernel ? new KernelReach(kernel) : null;
            weights = IntStream.range(0, wiring.weights())
                    .mapToLong(block.weights()::at)
                    .toArray();
            ChipVariable.expose(parts, block, VariableKey.WEIGHT, weights, Byte.MIN_VALUE, Byte.MAX_VALUE);
            kernels.add(this);
        }

        /** The arrivals say which events there are, since lockstep may have changed them; the sender says in what order. */
        @Override
        public void deliver(Spikes arrivals, int step) {
            for (int k = 0; k < arrivals.size(); k++) {
                if (waiting[arrivals.get(k)]++ == 0) {
                    left.add(arrivals.get(k));
                }
            }
            for (int k = 0; sender != null && k < sender.sent.size(); k++) {
                for (int axon = firstAxon[sender.sent.get(k)]; axon < firstAxon[sender.sent.get(k) + 1]; axon++) {
                    enqueue(axon);
                }
            }
            while (left.size() > 0) {
                for (int k = 0; k < left.size(); k++) {
                    enqueue(left.get(k));
                }
                left.removeIf(axon -> waiting[axon] == 0);
            }
        }

        private void enqueue(int axon) {
            if (waiting[axon] > 0) {
                waiting[axon]--;
                events.add(place);
                events.add(axon);
            }
        }

        private void pass(int axon) {
            if (reach != null) {
                for (int k = 0, count = reach.select(axon); k < count; k++) {
                    weigh(reach.targets[k], weights[reach.entries[k]]);
                }
                return;
            }
            for (int s = wiring.start(axon), end = wiring.start(axon + 1); s < end; s++) {
                weigh(wiring.target(s), weights[s]);
            }
        }

        @Override
        public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {}

        @Override
        public void reset() {}
    }

    void begin(int step) {
        draws.at(0, step);
        sent.clear();
    }

    private void weigh(int neuron, long weight) {
        if (order == Order.SUMMED) {
            v[neuron] += weight;
        } else if (weight != 0) {
            touch(neuron, weight, 1);
        }
    }

    private void touch(int neuron, long amount, int mostSpikes) {
        long sum = v[neuron] + amount;
        if (sum > Short.MAX_VALUE || (sum < floor && !dynamics.floored())) {
            tally.overflowed(Overflow.SATURATE, 1);
        }
        sum = Math.max(floor, Math.min(Short.MAX_VALUE, sum));
        for (int n = 0; n < mostSpikes && sum >= threshold && counts[neuron] < Backend.MAX_REPEATS; n++) {
            sum = dynamics.reset().subtracts() ? sum - threshold : 0;
            counts[neuron]++;
            sent.add(neuron);
        }
        v[neuron] = sum;
    }

    @Override
    public void integrate(Spikes firedFirst) {
        int count = events.size() / 2;
        int[] shuffled = order == Order.SHUFFLED ? draws.permutation(count) : null;
        for (int k = 0; k < count; k++) {
            int event = shuffled == null ? k : shuffled[k];
            kernels.get(events.get(2 * event)).pass(events.get(2 * event + 1));
        }
        events.clear();
        for (int i = 0; (ticks || order == Order.SUMMED) && i < v.length; i++) {
            touch(i, bias[i], order == Order.SUMMED ? dynamics.mostSpikes() : 1);
        }
        // Until the spikes are settled, potentials show what they would be without them, as in the other engines.
        for (int k = 0; dynamics.reset().subtracts() && k < sent.size(); k++) {
            v[sent.get(k)] += threshold;
        }
    }

    @Override
    public void test(Spikes fired) {
        fired.addAll(sent);
        fired.sort();
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; k < fired.size(); k++) {
            int i = fired.get(k);
            v[i] = dynamics.reset().subtracts() ? v[i] - threshold : counts[i] == 0 ? 0 : v[i];
        }
        for (int k = 0; k < sent.size(); k++) {
            counts[sent.get(k)] = 0;
        }
    }

    @Override
    public void reset() {
        Arrays.setAll(v, i -> initial[i]);
    }
}
