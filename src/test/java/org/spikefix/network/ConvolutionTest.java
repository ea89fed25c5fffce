package org.spikefix.network;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spikefix.Cli;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.format.image.ImageWriter;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;

class ConvolutionTest {
    /** Against the definition, read from each output to its inputs. */
    @Test
    void itsSynapsesAreThoseOfTheDefinition() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            Supplier<Convolution.Axis> axis = () -> Convolution.Axis.of(
                    3 + random.nextInt(6),
                    1 + random.nextInt(2),
                    1 + random.nextInt(3),
                    1 + random.nextInt(2),
                    1 + random.nextInt(2),
                    random.nextInt(3),
                    1 + random.nextInt(4));
            int groups = 1 + random.nextInt(2);
            Convolution wiring = new Convolution(
                    groups * (1 + random.nextInt(2)),
                    groups * (1 + random.nextInt(3)),
                    groups,
                    axis.get(),
                    axis.get(),
                    0);
            Convolution.Unrolled list = wiring.unrolled();
            int[] senders = wiring.bySynapse(wiring::sender);
            List<List<Integer>> found = IntStream.range(0, wiring.synapses())
                    .mapToObj(s -> List.of(senders[s], wiring.target(s), wiring.entry(s)))
                    .toList();
            assertEquals(defined(wiring), found);
            assertArrayEquals(found.stream().mapToInt(synapse -> synapse.get(2)).toArray(), list.entries());
            assertTrue(list.wiring().largestFanIn() <= wiring.largestFanIn());
        }
    }

    private static List<List<Integer>> defined(Convolution c) {
        List<List<Integer>> synapses = new ArrayList<>();
        int depth = c.channels() / c.groups();
        int area = c.y().outputs() * c.x().outputs();
        for (int sender = 0; sender < c.axons(); sender++) {
            for (int target = 0; target < c.maps() * area; target++) {
                int channel = sender / (c.y().inputs() * c.x().inputs());
                int ky = tap(c.y(), sender / c.x().inputs() % c.y().inputs(), target % area / c.x().outputs());
                int kx = tap(c.x(), sender % c.x().inputs(), target % c.x().outputs());
                if (ky >= 0 && kx >= 0 && channel / depth == target / area / (c.maps() / c.groups())) {
                    synapses.add(List.of(
                            sender,
                            target,
                            ((target / area * depth + channel % depth) * c.y().kernel() + ky) * c.x().kernel() + kx));
                }
            }
        }
        return synapses;
    }

    private static int tap(Convolution.Axis a, int input, int output) {
        return IntStream.range(0, a.kernel())
                .filter(t -> input / a.pool() < a.inputs() / a.pool()
                        && output * a.stride() - a.padding() + t * a.dilation() == input / a.pool())
                .findFirst()
                .orElse(-1);
    }

    @Test
    void itRunsAsItsListDoes() {
        for (String profile : new String[] {null, "generic-8"}) {
            Deployment shared = Cli.deployment(
                    "tests/formats/v2/classifier.yaml",
                    profile,
                    profile == null ? "" : "profile.input={bits: 8, rounding: stochastic}");
            Deployment listed = shared.with(Rewrite.ofNetwork("", Network::unrolled));
            assertTrue(shared.run(1).spikes().countByPopulation(4)[3] > 20);
            assertEquals(
                    Optional.empty(),
                    Divergence.of(shared.run(1).spikes(), listed.run(1).spikes()));
        }
    }

    @Test
    void theImageHoldsTheKernelOnce() {
        Deployment wide = Cli.deployment(
                "tests/formats/v2/classifier.yaml",
                "generic-8",
                "populations={a: {shape: [16, 32, 32], neuron: {model: source}}, b: {shape: [32, 32, 32], neuron: {model: if}}}; inputs=null; ranges=worst-case;"
                        + " projections={w: {from: a, to: b, connect: {kind: convolution, kernel: 5, padding: 2}, weight: {normal: [0, 1]}}}");
        assertEquals(32 * 16 * 25, ImageWriter.bytes(wide.compiled().image()).length, 1500);
    }
}
