package org.spikefix.network;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Who is connected to whom, and how late. An axon is the synapses of one sender that share a delay. Synapses are
 * numbered axon by axon; that number keys stochastic rounding and orders stored weights.
 */
public sealed interface Wiring permits Wiring.Stencil, Wiring.Listed, Convolution {
    int MAX_DELAY_STEPS = 10_000;

    int synapses();

    int axons();

    /** The number of starting weights and bounds, which a stencil's cells or a convolution's positions share. */
    int pattern();

    /** A synapse's place in the pattern. */
    default int entry(int synapse) {
        return synapse % pattern();
    }

    /** How many weights an engine keeps. */
    default int weights() {
        return synapses();
    }

    int sender(int axon);

    /** In steps. */
    int delay(int axon);

    /** An axon's first synapse; for {@code axons()}, the number of synapses. */
    int start(int axon);

    int target(int synapse);

    default int longestDelay() {
        return IntStream.range(0, axons()).map(this::delay).max().orElse(0);
    }

    default int shortestDelay() {
        return IntStream.range(0, axons()).map(this::delay).min().orElse(0);
    }

    /** For each synapse, a number of its axon. */
    default int[] bySynapse(IntUnaryOperator ofAxon) {
        int[] numbers = new int[synapses()];
        for (int axon = 0; axon < axons(); axon++) {
            Arrays.fill(numbers, start(axon), start(axon + 1), ofAxon.applyAsInt(axon));
        }
        return numbers;
    }

    /** The most synapses that end on one target. */
    int largestFanIn();

    /** Each sender's first axon, and then the number of axons. */
    default int[] firstAxons(int senderCount) {
        int[] first = new int[senderCount + 1];
        IntStream.range(0, axons()).forEach(axon -> first[sender(axon) + 1]++);
        Arrays.parallelPrefix(first, Integer::sum);
        return first;
    }

    /** The same offsets around each cell of a torus, sorted by {@code dy}, then {@code dx}. */
    record Stencil(int height, int width, int[] dy, int[] dx, int delaySteps) implements Wiring {
        /** With every offset reversed, so that it leads from a target to its senders. */
        public Stencil mirror() {
            return new Stencil(height, width, reversed(dy), reversed(dx), delaySteps);
        }

        private static int[] reversed(int[] offsets) {
            int[] back = new int[offsets.length];
            for (int k = 0; k < back.length; k++) {
                back[k] = -offsets[back.length - 1 - k];
            }
            return back;
        }

        @Override
        public int largestFanIn() {
            return dx.length;
        }

        public boolean isSymmetric() {
            return Arrays.equals(dy, reversed(dy)) && Arrays.equals(dx, reversed(dx));
        }

        @Override
        public int longestDelay() {
            return delaySteps;
        }

        @Override
        public int synapses() {
            return axons() * dx.length;
        }

        @Override
        public int axons() {
            return height * width;
        }

        @Override
        public int pattern() {
            return dx.length;
        }

        @Override
        public int sender(int axon) {
            return axon;
        }

        @Override
        public int delay(int axon) {
            return delaySteps;
        }

        @Override
        public int start(int axon) {
            return axon * dx.length;
        }

        @Override
        public int target(int synapse) {
            int cell = synapse / dx.length;
            int offset = synapse % dx.length;
            return Math.floorMod(cell / width + dy[offset], height) * width
                    + Math.floorMod(cell % width + dx[offset], width);
        }
    }

    /** Listed synapses, dense or sparse, sorted by sender, then delay, then target. */
    record Listed(int[] senders, int[] delays, int[] starts, int[] targets) implements Wiring {
        /** For each synapse number, its place in the given lists. */
        public static int[] order(int[] senders, int[] targets, int[] delays) {
            int[] order = IntStream.range(0, senders.length).toArray();
            for (int[] key : List.of(targets, delays, senders)) {
                int[] before = order;
                long[] packed = IntStream.range(0, before.length)
                        .mapToLong(place -> (long) key[before[place]] << Integer.SIZE | place)
                        .sorted()
                        .toArray();
                order = Arrays.stream(packed)
                        .mapToInt(entry -> before[(int) entry])
                        .toArray();
            }
            return order;
        }

        /** From one entry for each synapse, and their {@link #order}. */
        public static Listed of(int[] senders, int[] targets, int[] delays, int[] order) {
            int[] firsts = IntStream.range(0, order.length)
                    .filter(s -> s == 0
                            || senders[order[s]] != senders[order[s - 1]]
                            || delays[order[s]] != delays[order[s - 1]])
                    .toArray();
            return new Listed(
                    Arrays.stream(firsts).map(s -> senders[order[s]]).toArray(),
                    Arrays.stream(firsts).map(s -> delays[order[s]]).toArray(),
                    IntStream.concat(Arrays.stream(firsts), IntStream.of(order.length))
                            .toArray(),
                    Arrays.stream(order).map(place -> targets[place]).toArray());
        }

        @Override
        public int synapses() {
            return targets.length;
        }

        @Override
        public int largestFanIn() {
            int[] counts = new int[Arrays.stream(targets).max().orElse(0) + 1];
            for (int target : targets) {
                counts[target]++;
            }
            return Arrays.stream(counts).max().orElse(0);
        }

        @Override
        public int axons() {
            return senders.length;
        }

        @Override
        public int pattern() {
            return targets.length;
        }

        @Override
        public int sender(int axon) {
            return senders[axon];
        }

        @Override
        public int delay(int axon) {
            return delays[axon];
        }

        @Override
        public int start(int axon) {
            return starts[axon];
        }

        @Override
        public int target(int synapse) {
            return targets[synapse];
        }
    }
}
