package org.spikefix.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Equations;

/**
 * The order of a step, the same in every arithmetic. Populations that fire first do so. Then each population in turn
 * takes its arrivals, integrates, fires and resets. Last, every projection learns.
 *
 * <p>The routines of equations stand before, among and after the populations, each by its place.
 */
public final class Simulation implements Backend {
    private final Node[] nodes;
    private final Edge[] edges;
    private final Variables variables;
    private final List<Counter> counters;
    private final Set<Capability> capabilities;
    private final Set<Switch> switchedOn;
    private final IntConsumer clock;
    private @Nullable Referee referee;
    private int step;
    private int seed;
    private final Runnable[] stages;
    private final RoutineKernel[] timed;

    /** A part of a step. Lower places come first, and on a tie the order of the network decides. */
    record Stage(int place, Runnable work) {}

    /** The kernels of one engine, in the order of the network, and what they expose. */
    public record Parts(
            List<Neurons> neurons,
            List<Synapses> synapses,
            Variables variables,
            List<Counter> counters,
            Set<Switch> switchedOn) {
        public Parts() {
            this(new ArrayList<>(), new ArrayList<>(), new Variables(), new ArrayList<>(), EnumSet.allOf(Switch.class));
        }
    }

    private record Edge(
            Synapses synapses, Synapses.Timing timing, Delays delays, int source, int target, Consumer<Spikes> reach) {}

    private record Node(Neurons neurons, boolean firesFirst, Spikes fired, Spikes forced, Edge[] in, Edge[] out) {}

    /** The {@code clock} hears the number of each step before it runs. */
    public Simulation(Layout layout, Parts parts, Set<Capability> capabilities, IntConsumer clock) {
        this.capabilities = capabilities;
        this.clock = clock;
        variables = parts.variables();
        counters = parts.counters();
        switchedOn = parts.switchedOn();
        edges = new Edge[layout.links().size()];
        for (int e = 0; e < edges.length; e++) {
            Layout.Link link = layout.links().get(e);
            Delays delays =
                    new Delays(link.wiring(), layout.groups().get(link.source()).size());
            edges[e] = new Edge(
                    parts.synapses().get(e),
                    parts.synapses().get(e).timing(),
                    delays,
                    link.source(),
                    link.target(),
                    reach(layout, link, parts.neurons().get(link.target()).tiles()));
        }
        nodes = new Node[layout.groups().size()];
        Arrays.setAll(
                nodes,
                p -> new Node(
                        parts.neurons().get(p),
                        layout.groups().get(p).firesFirst(),
                        new Spikes(),
                        new Spikes(),
                        Arrays.stream(edges).filter(edge -> edge.target() == p).toArray(Edge[]::new),
                        Arrays.stream(edges).filter(edge -> edge.source() == p).toArray(Edge[]::new)));
        timed = Stream.concat(parts.neurons().stream(), parts.synapses().stream())
                .filter(RoutineKernel.class::isInstance)
                .toArray(RoutineKernel[]::new);
        stages = stages();
        reset();
    }

    /** Tells a sheet's tiles where a projection's arrivals act, if all that reaches the sheet can be followed so. */
    private static Consumer<Spikes> reach(Layout layout, Layout.Link link, @Nullable ActiveTiles tiles) {
        if (tiles == null
                || !(link.wiring() instanceof Wiring.Stencil sheet)
                || !layout.links().stream()
                        .filter(other -> other.target() == link.target())
                        .allMatch(other -> other.wiring() instanceof Wiring.Stencil
                                && !other.carriesPotential()
                                && (other.learning() instanceof Layout.Static
                                        || other.learning() instanceof Layout.Traces
                                        || other.learning() instanceof Layout.Windows))) {
            return arrivals -> {};
        }
        int rows = Arrays.stream(sheet.dy()).map(Math::abs).max().orElse(0);
        tiles.follow();
        return arrivals -> tiles.reach(sheet, rows, arrivals);
    }

    private Runnable[] stages() {
        List<Stage> all = new ArrayList<>();
        for (int p = 0; p < nodes.length; p++) {
            int population = p;
            Node node = nodes[p];
            if (node.neurons() instanceof RoutineKernel kernel) {
                all.add(new Stage(Equations.Trigger.UPDATE.place, () -> deliver(node)));
                all.addAll(kernel.stages(
                        () -> {
                            fire(population);
                            kernel.afterSpikes(node.fired());
                        },
                        node.fired(),
                        Spikes::new));
            } else if (node.neurons() != Neurons.PASSIVE) {
                all.add(new Stage(Equations.Trigger.UPDATE.place, () -> update(population)));
            }
        }
        for (Edge edge : edges) {
            if (edge.synapses() instanceof RoutineKernel kernel) {
                all.addAll(kernel.stages(() -> {}, nodes[edge.target()].fired(), edge.delays()::arrivals));
            }
        }
        return all.stream()
                .sorted(Comparator.comparingInt(Stage::place))
                .map(Stage::work)
                .toArray(Runnable[]::new);
    }

    @Override
    public void step() {
        clock.accept(step);
        for (int p = 0; p < nodes.length; p++) {
            nodes[p].fired().clear();
            if (nodes[p].firesFirst()) {
                fire(p);
            }
        }
        boolean learning = switchedOn.contains(Switch.LEARNING);
        for (RoutineKernel kernel : timed) {
            kernel.moveTo(seed, step, learning);
        }
        for (Runnable stage : stages) {
            stage.run();
        }
        for (Edge edge : edges) {
            Spikes seen =
                    switch (edge.timing()) {
                        case ARRIVAL -> edge.delays().arrivals();
                        case STEP_BEFORE -> edge.delays().nextArrivals();
                        case SENDING -> nodes[edge.source()].fired();
                    };
            edge.synapses().learn(seen, nodes[edge.target()].fired(), step, learning);
            edge.delays().advance();
        }
        step++;
    }

    private void deliver(Node node) {
        for (Edge edge : node.in()) {
            edge.reach().accept(edge.delays().arrivals());
            edge.synapses().deliver(edge.delays().arrivals(), step);
        }
    }

    private void update(int population) {
        Node node = nodes[population];
        deliver(node);
        node.neurons().integrate(node.fired());
        if (!node.firesFirst()) {
            fire(population);
        }
        node.neurons().afterSpikes(node.fired());
    }

    private void fire(int population) {
        Node node = nodes[population];
        Spikes fired = node.fired();
        node.neurons().test(fired);
        if (node.forced().size() > 0) {
            if (node.neurons() != Neurons.PASSIVE) {
                // A neuron that is forced fires once, unless it fires anyway.
                node.forced().sort();
                node.forced().dropRepeats();
                node.forced().removeIf(fired::containsSorted);
            }
            fired.addAll(node.forced());
            node.forced().clear();
            fired.sort();
        }
        if (referee != null) {
            referee.decided(population, fired);
        }
        for (Edge edge : node.out()) {
            edge.delays().send(fired);
        }
    }

    @Override
    public void seed(int changed) {
        seed = changed;
    }

    @Override
    public void seek(int steps) {
        step = steps;
    }

    @Override
    public void force(int population, int neuron) {
        nodes[population].forced().add(neuron);
    }

    @Override
    public void force(int population, int[] neurons, int from, int to) {
        nodes[population].forced().addAll(neurons, from, to);
    }

    @Override
    public Spikes spikes(int population) {
        return nodes[population].fired();
    }

    @Override
    public void reset() {
        for (Node node : nodes) {
            node.neurons().reset();
            node.forced().clear();
        }
        for (Edge edge : edges) {
            edge.synapses().reset();
            edge.delays().clear();
        }
    }

    @Override
    public void set(Switch part, boolean on) {
        if (on) {
            switchedOn.add(part);
        } else {
            switchedOn.remove(part);
        }
    }

    @Override
    public Set<Capability> capabilities() {
        return capabilities;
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
    public void referee(Referee referee) {
        this.referee = referee;
    }
}
