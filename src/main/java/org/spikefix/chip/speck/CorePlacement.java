package org.spikefix.chip.speck;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.network.Convolution;
import org.spikefix.network.Wiring;

/** Each layer's shape and memory, and a core of its own that holds it. */
final class CorePlacement {
    private static final long[] KERNEL_ENTRIES = {16_384, 16_384, 16_384, 32_768, 32_768, 65_536, 65_536, 16_384, 16_384
    };
    private static final long[] NEURON_ENTRIES = {65_536, 65_536, 65_536, 32_768, 32_768, 16_384, 16_384, 16_384, 16_384
    };
    /** A core has as many biases, so those never bind. */
    private static final int CHANNELS = 1024;

    private final Plan plan;
    private final Layout layout;
    /** The population on each core, or -1. */
    private final int[] holds = new int[KERNEL_ENTRIES.length];

    CorePlacement(Plan plan) {
        this.plan = plan;
        layout = plan.layout();
        Arrays.fill(holds, -1);
        PostPopulation.of(plan).forEach(post -> place(post.index(), new BitSet()));
    }

    /** A population as channels, height and width: a dense layer has a channel for each neuron. */
    static List<Integer> shape(Layout layout, int population) {
        Layout.Group group = layout.groups().get(population);
        for (int e : layout.linksInto(population)) {
            if (layout.links().get(e).wiring() instanceof Convolution kernel) {
                return List.of(kernel.maps(), kernel.y().outputs(), kernel.x().outputs());
            }
        }
        return layout.isSource(population) && group.shape().size() == 3 ? group.shape() : List.of(group.size(), 1, 1);
    }

    /** What one channel of a projection's target reads: channels, height and width. A dense one reads all its senders. */
    static List<Integer> kernel(Layout layout, Layout.Link link) {
        return link.wiring() instanceof Convolution kernel
                ? List.of(kernel.channels(), kernel.y().kernel(), kernel.x().kernel())
                : shape(layout, link.source());
    }

    private static long up(long count) {
        return count <= 1 ? 1 : Long.highestOneBit(count - 1) << 1;
    }

    /** The largest number of any projection onto a population. */
    private long most(int population, ToLongFunction<Layout.Link> number) {
        return layout.links().stream()
                .filter(link -> link.target() == population)
                .mapToLong(number)
                .max()
                .orElse(0);
    }

    private long mostOfConvolutions(int population, ToLongFunction<Convolution.Axis> number) {
        return most(
                population,
                link -> link.wiring() instanceof Convolution kernel
                        ? Math.max(number.applyAsLong(kernel.y()), number.applyAsLong(kernel.x()))
                        : 0);
    }

    private long kernelEntries(int population) {
        return up(shape(layout, population).get(0))
                * most(population, link -> {
                    List<Integer> kernel = kernel(layout, link);
                    return kernel.get(0) * up((long) kernel.get(1) * kernel.get(2));
                });
    }

    private long neuronEntries(int population) {
        List<Integer> shape = shape(layout, population);
        return shape.get(0) * up(shape.get(1)) * up(shape.get(2));
    }

    /** Takes a free core, or else one whose layer can move (Kuhn's matching). */
    private boolean place(int population, BitSet tried) {
        int[] able = IntStream.range(0, holds.length)
                .filter(core -> kernelEntries(population) <= KERNEL_ENTRIES[core]
                        && neuronEntries(population) <= NEURON_ENTRIES[core])
                .boxed()
                .sorted(Comparator.comparing(core -> holds[core] >= 0))
                .mapToInt(core -> core)
                .toArray();
        for (int core : able) {
            if (!tried.get(core)) {
                tried.set(core);
                if (holds[core] < 0 || place(holds[core], tried)) {
                    holds[core] = population;
                    return true;
                }
            }
        }
        return false;
    }

    /** -1 for a layer that finds none. */
    int core(int population) {
        return IntStream.range(0, holds.length)
                .filter(core -> holds[core] == population)
                .findFirst()
                .orElse(-1);
    }

    void note(Fit fit) {
        fit.total("cores", holds.length, layout, p -> layout.isSource(p) ? 0 : 1);
        for (PostPopulation post : PostPopulation.of(plan)) {
            int core = core(post.index());
            String name = post.group().name();
            String where = core < 0 ? "" : " on core " + core;
            Fit.Limit kernel = new Fit.Limit(
                    "kernel entries" + where,
                    kernelEntries(post.index()),
                    core < 0 ? Arrays.stream(KERNEL_ENTRIES).max().orElseThrow() : KERNEL_ENTRIES[core],
                    name);
            Fit.Limit neurons = new Fit.Limit(
                    "neuron entries" + where,
                    neuronEntries(post.index()),
                    core < 0 ? Arrays.stream(NEURON_ENTRIES).max().orElseThrow() : NEURON_ENTRIES[core],
                    name);
            fit.limits().addAll(List.of(kernel, neurons));
            if (core < 0 && !kernel.broken() && !neurons.broken()) {
                fit.limits().add(new Fit.Limit("free cores with room for both", 1, 0, name));
            }
        }
        fit.each(
                "channels",
                CHANNELS,
                layout,
                p -> layout.isSource(p)
                        ? 0
                        : Math.max(shape(layout, p).get(0), most(p, link -> kernel(layout, link)
                                .get(0))));
        fit.each(
                "kernel side",
                16,
                layout,
                p -> most(
                        p,
                        link -> Math.max(
                                kernel(layout, link).get(1),
                                kernel(layout, link).get(2))));
        if (layout.links().stream().anyMatch(link -> link.wiring() instanceof Convolution)) {
            fit.each("padding", 7, layout, p -> mostOfConvolutions(p, Convolution.Axis::padding));
            fit.each("input side", 128, layout, p -> mostOfConvolutions(p, Convolution.Axis::inputs));
            fit.each("output side", 64, layout, p -> mostOfConvolutions(p, Convolution.Axis::outputs));
        }
        Fit routes = new Fit();
        routes.each("projections onto one core", 1, layout, p -> layout.linksInto(p).length);
        routes.each("destinations of one layer", 2, layout, p -> layout.links().stream()
                .filter(link -> link.source() == p)
                .count());
        routes.each(
                "weights from one neuron to another", 1, layout, p -> most(p, link -> repeats(link.wiring()) ? 2 : 1));
        routes.limits().stream().filter(Fit.Limit::broken).forEach(fit.limits()::add);
    }

    /** A list is sorted by target within each axon. */
    private static boolean repeats(Wiring wiring) {
        return wiring instanceof Wiring.Listed
                && IntStream.range(0, wiring.axons())
                        .anyMatch(axon -> IntStream.range(wiring.start(axon) + 1, wiring.start(axon + 1))
                                .anyMatch(s -> wiring.target(s) == wiring.target(s - 1)));
    }
}
