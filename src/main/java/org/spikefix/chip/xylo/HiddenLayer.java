package org.spikefix.chip.xylo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.Fit;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.network.Wiring;

/** All hidden populations as the one layer that they are on the chip. It stores no weight of 0. */
final class HiddenLayer {
    private final Layout layout;
    /** The number of each population's first neuron, and then that of all. Sources and the readout take none. */
    private final int[] first;

    private final BitSet fed = new BitSet();
    private final BitSet read = new BitSet();
    private final int[] fanOut;
    /** By current and sending population. */
    private final long[][] recurrent;

    private @Nullable String repeated;

    HiddenLayer(Plan plan) {
        layout = plan.layout();
        int count = layout.groups().size();
        first = new int[count + 1];
        for (int p = 0; p < count; p++) {
            first[p + 1] = first[p]
                    + (layout.isSource(p) || Xylo.isReadout(layout, p)
                            ? 0
                            : layout.groups().get(p).size());
        }
        fanOut = new int[first[count]];
        recurrent = new long[2][count];
        Map<List<Integer>, LongStream.Builder> pairs = new LinkedHashMap<>();
        for (int e = 0; e < layout.links().size(); e++) {
            Layout.Link link = layout.links().get(e);
            add(
                    link,
                    plan.links().get(e).values(ConstantKey.WEIGHT),
                    pairs.computeIfAbsent(
                            List.of(link.source(), link.target(), link.channel()), key -> LongStream.builder()));
        }
        pairs.forEach((ends, builder) -> {
            long[] sorted = builder.build().sorted().toArray();
            if (IntStream.range(1, sorted.length).anyMatch(k -> sorted[k] == sorted[k - 1])) {
                repeated = layout.groups().get(ends.get(0)).name();
            }
        });
    }

    private void add(Layout.Link link, double[] weights, LongStream.Builder pairs) {
        Wiring wiring = link.wiring();
        boolean fromHidden = isHidden(link.source());
        boolean toHidden = isHidden(link.target());
        for (int axon = 0; axon < wiring.axons(); axon++) {
            int sender = first[link.source()] + wiring.sender(axon);
            for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
                if (weights[s % weights.length] == 0) {
                    continue;
                }
                pairs.add((long) sender << Integer.SIZE | wiring.target(s));
                if (fromHidden && toHidden) {
                    fanOut[sender]++;
                    recurrent[link.channel() > 0 ? 1 : 0][link.source()]++;
                } else if (toHidden) {
                    fed.set(first[link.target()] + wiring.target(s));
                } else if (fromHidden) {
                    read.set(sender);
                }
            }
        }
    }

    private boolean isHidden(int population) {
        return first[population + 1] > first[population];
    }

    long fanOut(int population) {
        return Arrays.stream(fanOut, first[population], first[population + 1])
                .max()
                .orElse(0);
    }

    /** Those that a population sends, on the current that has more of them. */
    long recurrentWeights(int population) {
        return recurrent[
                Arrays.stream(recurrent[1]).sum() > Arrays.stream(recurrent[0]).sum() ? 1 : 0][population];
    }

    /** A population that has two synapses where the chip's matrices have one entry. */
    Optional<String> repeated() {
        return Optional.ofNullable(repeated);
    }

    private BitSet both() {
        BitSet both = (BitSet) fed.clone();
        both.and(read);
        return both;
    }

    /** Input reaches the first {@code window} neurons, and the readout hears the last. */
    void noteWindows(int window, Fit fit) {
        Function<BitSet, IntToLongFunction> among =
                set -> p -> set.get(first[p], first[p + 1]).cardinality();
        fit.total("hidden neurons that take input", window, layout, among.apply(fed));
        fit.total("hidden neurons that feed the readout", window, layout, among.apply(read));
        if (!both().isEmpty() && fanOut.length > window) {
            fit.total(
                    "hidden neurons that do both",
                    Math.max(0, 2L * window - fanOut.length),
                    layout,
                    among.apply(both()));
        }
    }

    /** For each population, its neurons' numbers on the chip. They keep their order if that meets both windows. */
    long[][] places(int window) {
        int size = fanOut.length;
        List<Integer> order = new ArrayList<>(IntStream.range(0, size).boxed().toList());
        if (fed.length() > window || (!read.isEmpty() && read.nextSetBit(0) < size - window)) {
            // Those that do neither go before those that do both, until these have reached the readout's window.
            int before = size - window - (fed.cardinality() - both().cardinality());
            int[] rank = new int[size];
            for (int i = 0; i < size; i++) {
                rank[i] = fed.get(i) ? read.get(i) ? 2 : 0 : read.get(i) ? 4 : before-- > 0 ? 1 : 3;
            }
            order.sort(Comparator.comparingInt(i -> rank[i]));
        }
        long[] places = new long[size];
        for (int place = 0; place < size; place++) {
            places[order.get(place)] = place;
        }
        return IntStream.range(0, layout.groups().size())
                .mapToObj(p -> Arrays.copyOfRange(places, first[p], first[p + 1]))
                .toArray(long[][]::new);
    }
}
