package org.spikefix.network;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * {@code out[m, y, x] = sum of kernel[m, c, ky, kx] * pooled[c, y stride - padding + ky dilation, ...]}, where
 * {@code pooled} sums blocks of senders. The kernel, in PyTorch's order, is the pattern. Every sender has one axon, whose
 * synapses are in the order of their targets.
 *
 * @param groups of channels; each feeds only its own share of the maps
 */
public record Convolution(int channels, int maps, int groups, Axis y, Axis x, int delaySteps) implements Wiring {
    /**
     * The course of the kernel along rows or columns. The arrays follow from the rest: places {@code first[i]} up to
     * {@code first[i + 1]} of the other two list what input i reaches.
     */
    public record Axis(
            int inputs,
            int pool,
            int kernel,
            int stride,
            int dilation,
            int padding,
            int outputs,
            int[] first,
            int[] reached,
            int[] taps) {
        /** {@code padding} lies before the first input; what lies after the last follows from {@code outputs}. */
        public static Axis of(int inputs, int pool, int kernel, int stride, int dilation, int padding, int outputs) {
            int[] first = new int[inputs + 1];
            IntStream.Builder reached = IntStream.builder();
            IntStream.Builder taps = IntStream.builder();
            for (int i = 0; i < inputs; i++) {
                first[i + 1] = first[i];
                for (int tap = kernel - 1; tap >= 0 && i < inputs / pool * pool; tap--) {
                    long origin = (long) (i / pool) + padding - (long) tap * dilation;
                    if (origin >= 0 && origin % stride == 0 && origin / stride < outputs) {
                        reached.add((int) (origin / stride));
                        taps.add(tap);
                        first[i + 1]++;
                    }
                }
            }
            return new Axis(
                    inputs,
                    pool,
                    kernel,
                    stride,
                    dilation,
                    padding,
                    outputs,
                    first,
                    reached.build().toArray(),
                    taps.build().toArray());
        }

        int count(int input) {
            return first[input + 1] - first[input];
        }
    }

    /** In doubles, so that a reader can test it against its limits. */
    public double synapseCount() {
        return (double) channels * (double) (maps / groups) * y.reached.length * x.reached.length;
    }

    public List<Integer> kernelShape() {
        return List.of(maps, channels / groups, y.kernel, x.kernel);
    }

    public Convolution withDelay(int steps) {
        return new Convolution(channels, maps, groups, y, x, steps);
    }

    /** No axon has more synapses. */
    public int longestAxon() {
        return maps / groups * Math.min(y.kernel, y.outputs) * Math.min(x.kernel, x.outputs);
    }

    /** Lists the target and the entry of each synapse of an axon, and returns how many there are. */
    public int reach(int axon, int[] targets, int[] entries) {
        int channel = axon / (y.inputs * x.inputs);
        int row = axon / x.inputs % y.inputs;
        int column = axon % x.inputs;
        int depth = channels / groups;
        int count = 0;
        for (int map = channel / depth * (maps / groups), end = map + maps / groups; map < end; map++) {
            for (int j = y.first[row]; j < y.first[row + 1]; j++) {
                int target = (map * y.outputs + y.reached[j]) * x.outputs;
                int entry = ((map * depth + channel % depth) * y.kernel + y.taps[j]) * x.kernel;
                for (int i = x.first[column]; i < x.first[column + 1]; i++) {
                    targets[count] = target + x.reached[i];
                    entries[count++] = entry + x.taps[i];
                }
            }
        }
        return count;
    }

    /** Each synapse on its own, with its entry. */
    public record Unrolled(Wiring.Listed wiring, int[] entries) {}

    public Unrolled unrolled() {
        int[] targets = new int[synapses()];
        int[] entries = new int[targets.length];
        int[][] axon = new int[2][longestAxon()];
        for (int a = 0; a < axons(); a++) {
            int count = reach(a, axon[0], axon[1]);
            System.arraycopy(axon[0], 0, targets, start(a), count);
            System.arraycopy(axon[1], 0, entries, start(a), count);
        }
        return new Unrolled(
                Wiring.Listed.of(
                        bySynapse(a -> a),
                        targets,
                        bySynapse(a -> delaySteps),
                        IntStream.range(0, targets.length).toArray()),
                entries);
    }

    @Override
    public int synapses() {
        return (int) synapseCount();
    }

    @Override
    public int axons() {
        return channels * y.inputs * x.inputs;
    }

    @Override
    public int pattern() {
        return maps * (channels / groups) * y.kernel * x.kernel;
    }

    @Override
    public int weights() {
        return pattern();
    }

    @Override
    public int largestFanIn() {
        return (int) Math.min(axons(), (double) (pattern() / maps) * y.pool * x.pool);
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
        int row = axon / x.inputs % y.inputs;
        return maps
                / groups
                * ((axon / (y.inputs * x.inputs) * y.reached.length + y.first[row]) * x.reached.length
                        + y.count(row) * x.first[axon % x.inputs]);
    }

    @Override
    public int target(int synapse) {
        return find(synapse, false);
    }

    @Override
    public int entry(int synapse) {
        return find(synapse, true);
    }

    /** For single synapses; engines use {@link #reach}. */
    private int find(int synapse, boolean entry) {
        int axon = 0;
        for (int high = axons(); high - axon > 1; ) {
            int middle = (axon + high) >>> 1;
            if (start(middle) <= synapse) {
                axon = middle;
            } else {
                high = middle;
            }
        }
        int depth = channels / groups;
        int channel = axon / (y.inputs * x.inputs);
        int row = axon / x.inputs % y.inputs;
        int across = x.count(axon % x.inputs);
        int k = synapse - start(axon);
        int map = channel / depth * (maps / groups) + k / across / y.count(row);
        int j = y.first[row] + k / across % y.count(row);
        int i = x.first[axon % x.inputs] + k % across;
        return entry
                ? ((map * depth + channel % depth) * y.kernel + y.taps[j]) * x.kernel + x.taps[i]
                : (map * y.outputs + y.reached[j]) * x.outputs + x.reached[i];
    }
    /** As the keys of a config's {@code connect}. */
    public Map<String, Object> keys() {
        Map<String, Object> keys = new LinkedHashMap<>(Map.of("kind", "convolution"));
        keys.put("input_shape", List.of(channels, y.inputs, x.inputs));
        keys.put("output_shape", List.of(maps, y.outputs, x.outputs));
        keys.put("pool", List.of(y.pool, x.pool));
        keys.put("kernel", List.of(y.kernel, x.kernel));
        keys.put("stride", List.of(y.stride, x.stride));
        keys.put("padding", List.of(y.padding, x.padding));
        keys.put("dilation", List.of(y.dilation, x.dilation));
        keys.put("groups", groups);
        return keys;
    }
}
