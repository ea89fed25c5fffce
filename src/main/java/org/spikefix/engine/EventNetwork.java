package org.spikefix.engine;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.network.Wiring;

/**
 * A network on a crossbar that works event by event, with the host keeping the time. In each step the host sends the
 * rows of earlier spikes in the order in which they came out, and then the rows of the sources, ascending.
 */
public final class EventNetwork implements Backend {
    private final Crossbar crossbar;
    private final Numbering numbering;
    private final Variables variables;
    private final List<Counter> counters;
    private final Spikes[] fired;
    private final Spikes[] forced;
    private final Spikes[] ofNeurons;
    private final Spikes[] ofSources;
    private @Nullable Referee referee;
    private int now;

    /** What the host talks to. */
    public interface Crossbar {
        /** Sweeps some rows and leaks once. Returns the neurons that fired, in that order. */
        int[] step(int[] rows);

        void reset();

        void learning(boolean on);

        default void close() {}
    }

    /** A sender with a delay. */
    public record Row(int population, int sender, int delay) {}

    /** Neurons are numbered through all populations but the sources, and rows through all projections. */
    public record Numbering(Layout layout, int[] firstNeuron, List<Row> rows, Map<Row, Integer> places) {
        public static Numbering of(Layout layout) {
            int[] first = new int[layout.groups().size() + 1];
            for (int p = 0; p + 1 < first.length; p++) {
                first[p + 1] = first[p]
                        + (layout.isSource(p) ? 0 : layout.groups().get(p).size());
            }
            List<Row> rows = layout.links().stream()
                    .flatMap(link -> IntStream.range(0, link.wiring().axons()).mapToObj(axon -> row(link, axon)))
                    .distinct()
                    .sorted(Comparator.comparingInt(Row::population)
                            .thenComparingInt(Row::sender)
                            .thenComparingInt(Row::delay))
                    .toList();
            return new Numbering(
                    layout,
                    first,
                    rows,
                    IntStream.range(0, rows.size()).boxed().collect(Collectors.toMap(rows::get, r -> r)));
        }

        private static Row row(Layout.Link link, int axon) {
            return new Row(
                    link.source(), link.wiring().sender(axon), link.wiring().delay(axon));
        }

        public int neurons() {
            return firstNeuron[firstNeuron.length - 1];
        }

        /** Every synapse onto a neuron. */
        public Stream<Crossing> crossings() {
            return IntStream.range(0, layout.links().size())
                    .filter(e -> !layout.isSource(layout.links().get(e).target()))
                    .boxed()
                    .flatMap(e -> {
                        Layout.Link link = layout.links().get(e);
                        Wiring wiring = link.wiring();
                        return IntStream.range(0, wiring.axons()).boxed().flatMap(axon -> IntStream.range(
                                        wiring.start(axon), wiring.start(axon + 1))
                                .mapToObj(s -> new Crossing(
                                        e,
                                        s,
                                        places.getOrDefault(row(link, axon), 0),
                                        firstNeuron[link.target()] + wiring.target(s))));
                    });
        }

        public int population(int neuron) {
            int population = 0;
            while (firstNeuron[population + 1] <= neuron) {
                population++;
            }
            return population;
        }
    }

    /** Where a synapse of a link lies on the crossbar. */
    public record Crossing(int link, int synapse, int row, int neuron) {}

    private final Map<List<Integer>, List<Integer>> rowsOfSenders;

    public EventNetwork(Numbering numbering, Crossbar crossbar, Variables variables, List<Counter> counters) {
        this.numbering = numbering;
        this.crossbar = crossbar;
        this.variables = variables;
        this.counters = counters;
        IntFunction<Spikes[]> lists =
                count -> Stream.generate(Spikes::new).limit(count).toArray(Spikes[]::new);
        fired = lists.apply(numbering.layout().groups().size());
        forced = lists.apply(fired.length);
        ofNeurons =
                lists.apply(numbering.rows().stream().mapToInt(Row::delay).max().orElse(0) + 1);
        ofSources = lists.apply(ofNeurons.length);
        rowsOfSenders = IntStream.range(0, numbering.rows().size())
                .boxed()
                .collect(Collectors.groupingBy(r -> List.of(
                        numbering.rows().get(r).population(),
                        numbering.rows().get(r).sender())));
    }

    @Override
    public void step() {
        for (int p = 0; p < fired.length; p++) {
            fired[p].clear();
            fired[p].addAll(forced[p]);
            forced[p].clear();
            if (numbering.layout().isSource(p)) {
                decide(p, ofSources, true);
            }
        }
        ofSources[now].sort();
        int[] rows = IntStream.concat(ofNeurons[now].stream(), ofSources[now].stream())
                .toArray();
        ofNeurons[now].clear();
        ofSources[now].clear();
        for (int neuron : crossbar.step(rows)) {
            int p = numbering.population(neuron);
            fired[p].add(neuron - numbering.firstNeuron()[p]);
            if (referee == null) {
                send(p, neuron - numbering.firstNeuron()[p], ofNeurons);
            }
        }
        // A referee's spikes have no order but their numbers.
        IntStream.range(0, fired.length)
                .filter(p -> !numbering.layout().isSource(p))
                .forEach(p -> decide(p, ofNeurons, referee != null));
        now = (now + 1) % ofNeurons.length;
    }

    private void decide(int population, Spikes[] ring, boolean sending) {
        fired[population].sort();
        if (referee != null) {
            referee.decided(population, fired[population]);
        }
        if (sending) {
            fired[population].stream().forEach(sender -> send(population, sender, ring));
        }
    }

    private void send(int population, int sender, Spikes[] ring) {
        rowsOfSenders
                .getOrDefault(List.of(population, sender), List.of())
                .forEach(row -> ring[(now + numbering.rows().get(row).delay()) % ring.length].add(row));
    }

    @Override
    public void reset() {
        Stream.of(forced, ofNeurons, ofSources).flatMap(Arrays::stream).forEach(Spikes::clear);
        crossbar.reset();
    }

    @Override
    public void set(Switch part, boolean on) {
        if (part == Switch.LEARNING) {
            crossbar.learning(on);
        }
    }

    @Override
    public Set<Capability> capabilities() {
        return Set.of();
    }

    @Override
    public void force(int population, int neuron) {
        forced[population].add(neuron);
    }

    @Override
    public Spikes spikes(int population) {
        return fired[population];
    }

    @Override
    public Variables variables() {
        return variables;
    }

    @Override
    public List<Counter> counters() {
        return counters;
    }

    @Override
    public void referee(Referee newReferee) {
        referee = newReferee;
    }

    @Override
    public void close() {
        crossbar.close();
    }
}
