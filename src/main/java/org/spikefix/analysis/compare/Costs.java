package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.Chip;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.KernelReach;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Recording;
import org.spikefix.network.Convolution;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

/**
 * A classifier's costs, as NeuroBench defines them (Yik et al. 2025). Operations are those of one sample, on average.
 *
 * @param footprintBytes of its weights, biases, thresholds and decays; float counts 32 bits for each, as in training
 * @param connectionSparsity the share of its matrices and kernels that is 0
 * @param activationSparsity the share of its neurons' steps without a spike
 * @param accumulates of weights other than 0, in steps in which a layer's inputs are all 0 or 1
 * @param multiplyAccumulates the same, in the other steps
 * @param dense the operations if no weight or input were 0
 */
public record Costs(
        long footprintBytes,
        double connectionSparsity,
        double activationSparsity,
        double accumulates,
        double multiplyAccumulates,
        double dense) {
    /** Empty for any other protocol. */
    public static Optional<Costs> of(Deployment deployment, Recording spikes) {
        if (!(deployment.experiment().protocol() instanceof Classification task) || spikes.steps() == 0) {
            return Optional.empty();
        }
        Plan plan = deployment.fixed() == null
                ? deployment.experiment().plan()
                : Dequantised.plan(deployment.compiled().image());
        Layout layout = plan.layout();
        int steps = task.samples().steps();
        Map<String, Convolution> kernels = unrolled(deployment);
        List<Matrix> matrices = IntStream.range(0, layout.links().size())
                .filter(e -> !isBias(layout, e))
                .mapToObj(e -> new Matrix(
                        layout,
                        e,
                        plan.links().get(e).values(ConstantKey.WEIGHT),
                        kernels.get(layout.links().get(e).name()),
                        steps))
                .toList();
        double active = count(spikes, layout, matrices);
        double firing = layout.groups().stream()
                        .filter(Costs::fires)
                        .mapToDouble(Layout.Group::size)
                        .sum()
                * spikes.steps();
        double samples = (double) spikes.steps() / steps;
        Function<ToDoubleFunction<Matrix>, Double> sum =
                each -> matrices.stream().mapToDouble(each).sum();
        return Optional.of(new Costs(
                (long) Math.ceil((sum.apply(m -> m.entries * weightBits(deployment, m.place))
                                + neuronBits(deployment, plan, kernels))
                        / Byte.SIZE),
                sum.apply(m -> m.entries - m.present) / sum.apply(m -> m.entries),
                1 - active / firing,
                sum.apply(m -> m.accumulates) / samples,
                sum.apply(m -> m.link.carriesPotential()
                                ? Arrays.stream(m.reach).asDoubleStream().sum() * spikes.steps()
                                : m.multiplies)
                        / samples,
                sum.apply(m -> m.dense) * steps));
    }

    /** The convolutions that a chip holds as lists. They count as the kernels that they were. */
    private static Map<String, Convolution> unrolled(Deployment deployment) {
        Map<String, Convolution> kernels = new HashMap<>();
        Deployment.Fixed fixed = deployment.fixed();
        if (fixed != null
                && fixed.origin().isEmpty()
                && !fixed.profile().isGeneric()
                && !fixed.target().sharesKernels()) {
            for (Projection projection : deployment.source().load().network().projections()) {
                if (projection.wiring() instanceof Convolution kernel) {
                    kernels.put(projection.name(), kernel);
                }
            }
        }
        return kernels;
    }

    private static boolean isBias(Layout layout, int link) {
        return layout.groups().get(layout.links().get(link).source()).name().equals(Population.BIAS);
    }

    private static boolean fires(Layout.Group group) {
        return !(group.dynamics() instanceof Layout.Passive)
                && !(group.dynamics() instanceof Layout.Leaky leaky && leaky.test() == Neuron.Test.NEVER);
    }

    private static int weightBits(Deployment deployment, int link) {
        Deployment.Fixed fixed = deployment.fixed();
        return fixed == null
                ? Float.SIZE
                : fixed.target()
                        .words(fixed.image(), link)
                        .map(Chip.Words::bits)
                        .orElse(fixed.image()
                                .links()
                                .get(link)
                                .slot(VariableKey.WEIGHT)
                                .format()
                                .bits());
    }

    /** Each of a neuron's constants counts as wide as its potential. A layer that has biases has one for each channel. */
    private static double neuronBits(Deployment deployment, Plan plan, Map<String, Convolution> kernels) {
        Layout layout = plan.layout();
        double bits = 0;
        for (PostPopulation post : PostPopulation.of(plan)) {
            long numbers = 0;
            int channels = post.group().size();
            for (int e : layout.linksInto(post.index())) {
                Layout.Link link = layout.links().get(e);
                channels = link.wiring() instanceof Convolution kernel
                        ? kernel.maps()
                        : kernels.containsKey(link.name())
                                ? kernels.get(link.name()).maps()
                                : channels;
                bits += isBias(layout, e) ? (double) link.wiring().synapses() * weightBits(deployment, e) : 0;
            }
            for (Map.Entry<ConstantKey, Block.Constant> constant :
                    post.block().constants().entrySet()) {
                Values values = Values.of(constant.getValue().values());
                boolean alike = values.span().getMin() == values.span().getMax();
                if (constant.getKey().equals(ConstantKey.BIAS)) {
                    numbers += values.largestMagnitude() == 0 ? 0 : channels;
                } else if (constant.getKey().equals(ConstantKey.THRESHOLD)
                        ? fires(post.group())
                        : constant.getKey().isDecay() && values.span().getMin() < 1) {
                    numbers += alike ? 1 : values.size();
                }
            }
            bits += numbers == 0
                    ? 0
                    : (double) numbers
                            * (deployment.fixed() == null
                                    ? Float.SIZE
                                    : deployment
                                            .compiled()
                                            .image()
                                            .groups()
                                            .get(post.index())
                                            .slot(VariableKey.V)
                                            .format()
                                            .bits());
        }
        return bits;
    }

    /** Shows each matrix its inputs, and counts the steps in which a neuron fired. */
    private static long count(Recording spikes, Layout layout, List<Matrix> matrices) {
        List<List<Matrix>> bySource = IntStream.range(0, layout.groups().size())
                .mapToObj(
                        p -> matrices.stream().filter(m -> m.link.source() == p).toList())
                .toList();
        int[][] lastStep = layout.groups().stream()
                .map(group -> new int[fires(group) ? group.size() : 0])
                .toArray(int[][]::new);
        long[] active = {0};
        spikes.forEach((step, population, neurons, from, to) -> {
            bySource.get(population).forEach(matrix -> matrix.hear(step, neurons, from, to));
            int[] last = lastStep[population];
            for (int k = from; last.length > 0 && k < to; k++) {
                active[0] += last[neurons[k]] > step ? 0 : 1;
                last[neurons[k]] = step + 1;
            }
        });
        matrices.forEach(Matrix::settle);
        return active[0];
    }

    /** One projection as a framework's layer. Its inputs are the senders, or for a convolution the pools of them. */
    private static final class Matrix {
        final int place;
        final Layout.Link link;
        final double entries;
        final double dense;
        final long present;
        /** By axon, its weights other than 0. */
        final int[] reach;

        long accumulates;
        long multiplies;
        private final int[] firstAxon;
        private final int[] input;
        private final int[] heardUntil;

        private final int longestDelay;
        private final int steps;
        private final boolean graded;
        private int now;
        private long pending;
        private boolean binary = true;

        Matrix(Layout layout, int place, double[] weights, @Nullable Convolution unrolled, int steps) {
            this.place = place;
            this.steps = steps;
            link = layout.links().get(place);
            graded = layout.isGraded(link.source());
            Wiring wiring = link.wiring();
            int senders = layout.groups().get(link.source()).size();
            firstAxon = wiring.firstAxons(senders);
            heardUntil = new int[senders];
            longestDelay = wiring.longestDelay();
            reach = new int[wiring.axons()];
            Convolution kernel = wiring instanceof Convolution own ? own : unrolled;
            input = IntStream.range(0, senders)
                    .map(sender -> kernel == null ? sender : pool(kernel, sender))
                    .toArray();
            if (kernel == null) {
                Arrays.setAll(reach, axon -> (int) IntStream.range(wiring.start(axon), wiring.start(axon + 1))
                        .filter(s -> weights[s % weights.length] != 0)
                        .count());
                present = Arrays.stream(reach).asLongStream().sum();
                // One synapse for each neuron onto itself is a vector, as a chip's reset or an element-wise recurrence
                // is.
                boolean diagonal = link.source() == link.target()
                        && wiring.synapses() == wiring.axons()
                        && IntStream.range(0, wiring.axons())
                                .allMatch(axon -> wiring.target(axon) == wiring.sender(axon));
                entries = Math.max(
                        present,
                        (double) senders
                                * (diagonal
                                        ? 1
                                        : layout.groups().get(link.target()).size()));
                dense = entries;
                return;
            }
            BitSet zero = new BitSet();
            KernelReach synapses = new KernelReach(kernel);
            for (int axon = 0; axon < wiring.axons(); axon++) {
                for (int k = 0, count = synapses.select(wiring.sender(axon)); k < count; k++) {
                    double weight = weights[
                            (wiring instanceof Convolution ? synapses.entries[k] : wiring.start(axon) + k)
                                    % weights.length];
                    reach[axon] += weight == 0 ? 0 : 1;
                    zero.set(synapses.entries[k], weight == 0);
                }
            }
            entries = kernel.pattern();
            present = kernel.pattern() - zero.cardinality();
            dense = kernel.synapseCount() / kernel.y().pool() / kernel.x().pool();
        }

        /** The first sender of a sender's pool. */
        private static int pool(Convolution kernel, int sender) {
            int width = kernel.x().inputs();
            return sender
                    - sender % width % kernel.x().pool()
                    - sender / width % kernel.y().inputs() % kernel.y().pool() * width;
        }

        void hear(int step, int[] neurons, int from, int to) {
            if (step != now) {
                settle();
                now = step;
            }
            int left = steps - step % steps;
            boolean inTime = longestDelay < left;
            for (int k = from; k < to; k++) {
                int sender = neurons[k];
                if (firstAxon[sender] == firstAxon[sender + 1] || heardUntil[input[sender]] > step) {
                    binary &= firstAxon[sender] == firstAxon[sender + 1];
                    continue;
                }
                heardUntil[input[sender]] = step + 1;
                for (int axon = firstAxon[sender]; axon < firstAxon[sender + 1]; axon++) {
                    // What would arrive after the sample's end is never added.
                    pending += inTime || link.wiring().delay(axon) < left ? reach[axon] : 0;
                }
            }
        }

        void settle() {
            boolean adds = binary && !graded && !link.carriesPotential();
            accumulates += adds ? pending : 0;
            multiplies += adds ? 0 : pending;
            pending = 0;
            binary = true;
        }
    }
}
