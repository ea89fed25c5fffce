package org.spikefix.format.nir;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Variables;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Names;
import org.spikefix.io.Text;
import org.spikefix.network.Convolution;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** A network as a graph whose forward-Euler steps, at the noted {@code dt}, are the network's own. */
public final class NirExport {
    private static final long MOST_ENTRIES = 1L << 27;

    private final Plan plan;
    private final Layout layout;
    private final double dt;
    private final Map<String, Map<String, Object>> nodes = new LinkedHashMap<>();
    private final List<String[]> edges = new ArrayList<>();
    private final Set<String> dropped = new LinkedHashSet<>();

    /** The projections whose one step of delay is left to the cycle that they close. */
    private final Set<Layout.Link> closing;

    private NirExport(Plan plan, Set<Layout.Link> closing) {
        this.plan = plan;
        this.closing = closing;
        layout = plan.layout();
        dt = layout.dtMs() / 1000;
    }

    /**
     * Returns what the file does not hold.
     *
     * @param learned weights to use in place of the plan's; null for none
     */
    public static List<String> write(Plan plan, @Nullable Variables learned, boolean hasInputs, Path file) {
        if (plan.links().isEmpty()) {
            throw new BadInputException(file + ": a NIR graph needs at least one projection");
        }
        Set<Layout.Link> closing = plan.layout().links().stream()
                .filter(link -> link.source() >= link.target())
                .collect(Collectors.toCollection(HashSet::new));
        NirExport export;
        Predicate<Layout.Link> late;
        // Which edge closes a cycle depends on the graph as a reader walks it, not on the config's order.
        do {
            export = new NirExport(plan, closing);
            export.build(learned);
            late = export.readAsLate(file);
        } while (closing.removeIf(late.negate()));
        for (int e = 0; e < plan.links().size(); e++) {
            Layout.Link link = plan.layout().links().get(e);
            export.drop(
                    link.carriesPotential()
                            ? late.test(link) != link.source() >= link.target()
                            : late.test(link) && link.wiring().shortestDelay() == 0,
                    plan.links().get(e),
                    link.carriesPotential() ? "the step in which potentials arrive" : "the delay of 0 on the cycle");
        }
        export.dropped.addAll(hasInputs ? List.of("the config's inputs") : List.of());
        export.dropped.add("the protocol, bit widths, and the step of " + Names.of(export.dt)
                + " s, which is noted only in its metadata");
        AtomicFile.writePath(file, export::store);
        return List.copyOf(export.dropped);
    }

    private void build(@Nullable Variables learned) {
        IntStream.range(0, plan.groups().size()).forEach(this::population);
        IntStream.range(0, plan.links().size()).forEach(e -> projection(e, learned));
        if (IntStream.range(0, plan.groups().size()).noneMatch(layout::isSource)) {
            // The Python reader needs a way in.
            Layout.Group first = layout.groups().get(0);
            add(plan.groups().get(0), first.name() + ".input", "type", "Input", "shape", new long[] {first.size()});
            edges.add(new String[] {first.name() + ".input", first.name()});
        }
    }

    /** Whether a reader takes a projection for one that closes a cycle. */
    private Predicate<Layout.Link> readAsLate(Path file) {
        Graph graph = new Graph(file, new TreeMap<>(), new HashMap<>(), Map.of());
        nodes.forEach((name, fields) ->
                graph.nodes().put(name, new Node(file, name, String.valueOf(fields.get("type")), Map.of())));
        edges.forEach(edge ->
                graph.into().computeIfAbsent(edge[1], name -> new ArrayList<>()).add(edge[0]));
        List<String> order = graph.order().stream().map(Node::name).toList();
        return link -> order.indexOf(layout.groups().get(link.source()).name())
                >= order.indexOf(layout.groups().get(link.target()).name());
    }

    private void add(Block owner, String name, Object... fields) {
        if (name.contains("/") || name.equals(".") || nodes.put(name, NirImport.map(fields)) != null) {
            throw owner.hints()
                    .error("NIR cannot have a node called " + Text.quote(name)
                            + ": it holds a slash, or is taken; rename it");
        }
    }

    private void drop(boolean present, Block owner, String what) {
        if (present) {
            dropped.add(what + " of '" + owner.name() + "'");
        }
    }

    /** The one receptor that it uses, or direct input. */
    private int channel(int population) {
        int[] used = Arrays.stream(layout.linksInto(population))
                .map(e -> layout.links().get(e).channel())
                .distinct()
                .toArray();
        Layout.Group group = layout.groups().get(population);
        if (!(group.dynamics() instanceof Layout.Leaky)
                || group.competitive()
                || used.length > 1
                || group.channels().stream().anyMatch(c -> c.conductance() || c.taps() > 0)) {
            throw plan.groups()
                    .get(population)
                    .hints()
                    .error("NIR has only LIF neurons with direct input or one synaptic current, and '" + group.name()
                            + "' is not of those; export a .pb image");
        }
        return used.length == 0 ? Projection.DIRECT : used[0];
    }

    private void population(int p) {
        Layout.Group group = layout.groups().get(p);
        Block block = plan.groups().get(p);
        long[] shape = {group.size()};
        if (layout.isSource(p)) {
            add(block, group.name(), "type", "Input", "shape", shape);
            return;
        }
        int channel = channel(p);
        Layout.Leaky leaky = (Layout.Leaky) group.dynamics();
        Function<IntToDoubleFunction, double[]> each =
                value -> IntStream.range(0, group.size()).mapToDouble(value).toArray();
        // A neuron that does not leak has a time constant too long to matter, so that one kind of node serves.
        IntToDoubleFunction loss = i -> Math.max(1e-12, 1 - block.at(ConstantKey.DECAY, i));
        boolean fires = leaky.test() != Neuron.Test.NEVER;
        add(
                block,
                group.name(),
                "type",
                (channel == Projection.DIRECT ? "" : "Cuba") + (fires ? "LIF" : "LI"),
                channel == Projection.DIRECT ? "tau" : "tau_mem",
                each.apply(i -> dt / loss.applyAsDouble(i)),
                "r",
                each.apply(i -> 1 / loss.applyAsDouble(i)),
                "v_leak",
                each.apply(i -> block.at(ConstantKey.BIAS, i) / loss.applyAsDouble(i)));
        Map<String, Object> node = Objects.requireNonNull(nodes.get(group.name()));
        if (fires) {
            node.putAll(NirImport.map(
                    "v_threshold",
                    block.spread(ConstantKey.THRESHOLD, group.size()),
                    "v_reset",
                    leaky.reset().subtracts()
                            ? new double[group.size()]
                            : block.spread(ConstantKey.RESET, group.size())));
        }
        if (channel != Projection.DIRECT) {
            String receptor = group.channels().get(channel).name();
            node.putAll(NirImport.map(
                    "tau_syn",
                    each.apply(i -> dt / (1 - block.at(ConstantKey.decay(receptor), i))),
                    "w_in",
                    each.apply(i ->
                            block.at(ConstantKey.gain(receptor), i) / (1 - block.at(ConstantKey.decay(receptor), i)))));
        }
        if (p == layout.groups().size() - 1 || layout.links().stream().noneMatch(link -> link.source() == p)) {
            add(block, group.name() + ".output", "type", "Output", "shape", shape);
            edges.add(new String[] {group.name(), group.name() + ".output"});
        }
        drop(leaky.reset() != Neuron.Reset.VALUE, block, "the reset '" + Names.of(leaky.reset()) + "'");
        drop(leaky.test() == Neuron.Test.AT_LEAST, block, "firing at exactly the threshold");
        drop(leaky.refractorySteps() > 0, block, "the refractory time");
        drop(leaky.mostSpikes() > 1, block, "several spikes in a step");
        drop(leaky.floored(), block, "the lower bound");
        drop(group.homeostatic(), block, "the homeostasis");
        drop(Values.of(block.values(ConstantKey.INITIAL)).largestMagnitude() > 0, block, "the starting potential");
    }

    private void projection(int e, @Nullable Variables learned) {
        Layout.Link link = layout.links().get(e);
        Block block = plan.links().get(e);
        if (link.learning() instanceof Layout.Routines) {
            throw block.hints()
                    .error("NIR has no synapses of equations; export a .yaml config or a .pb image", "synapse");
        }
        Layout.Group source = layout.groups().get(link.source());
        Layout.Group target = layout.groups().get(link.target());
        Wiring wiring = link.wiring();
        int[] delays = IntStream.range(0, wiring.axons())
                .map(wiring::delay)
                .distinct()
                .sorted()
                .toArray();
        if (layout.isSource(link.target())
                || (double) source.size() * target.size() * delays.length
                        > Math.min(MOST_ENTRIES, Runtime.getRuntime().maxMemory() / 32)) {
            throw block.hints()
                    .error(
                            "'" + link.name()
                                    + "' ends on a source, or is too large as the dense matrices that NIR needs; export a .pb image");
        }
        IntToDoubleFunction weight = learned == null
                ? s -> block.at(ConstantKey.WEIGHT, s)
                : learned.get(new Variables.Key(link.name(), VariableKey.WEIGHT))::get;
        IntUnaryOperator stored = wiring instanceof Convolution ? wiring::entry : s -> s;
        for (int delay : delays) {
            double[][] matrix = new double[target.size()][source.size()];
            IntStream.range(0, wiring.axons())
                    .filter(axon -> wiring.delay(axon) == delay)
                    .forEach(axon -> IntStream.range(wiring.start(axon), wiring.start(axon + 1))
                            .forEach(s -> matrix[wiring.target(s)][wiring.sender(axon)] +=
                                    weight.applyAsDouble(stored.applyAsInt(s))));
            String name = link.name() + (delays.length > 1 ? "." + delay : "");
            String sender = source.name();
            // The edge that closes a cycle takes its one step without a node.
            if (delay > (closing.contains(link) ? 1 : 0)) {
                sender = name + ".delay";
                add(
                        block,
                        sender,
                        "type",
                        "Delay",
                        "delay",
                        DoubleStream.generate(() -> delay * dt)
                                .limit(source.size())
                                .toArray());
                edges.add(new String[] {source.name(), sender});
            }
            add(block, name, "type", "Linear", "weight", matrix);
            edges.addAll(List.of(new String[] {sender, name}, new String[] {name, target.name()}));
        }
        // An edge carries the spikes of a node that fires, and the potential of any other.
        boolean silent = source.dynamics() instanceof Layout.Leaky leaky && leaky.test() == Neuron.Test.NEVER;
        drop(link.carriesPotential() && !silent, block, "the potentials in place of spikes");
        drop(!link.carriesPotential() && silent, block, "the spikes in place of potentials");
        drop(link.plastic(), block, "the plasticity");
        drop(link.depressing(), block, "the short-term depression");
    }

    private void store(Path file) {
        try (WritableHdfFile hdf = HdfFile.write(file)) {
            hdf.putDataset("version", "1.0.8");
            WritableGroup graph = hdf.putGroup("node");
            graph.putDataset("type", "NIRGraph");
            graph.putDataset("edges", edges.toArray(String[][]::new));
            WritableGroup metadata = graph.putGroup("metadata");
            metadata.putDataset("dt", dt);
            metadata.putDataset(
                    "reset",
                    layout.groups().stream()
                                    .allMatch(group -> !(group.dynamics() instanceof Layout.Leaky leaky)
                                            || leaky.reset().subtracts())
                            ? "subtract"
                            : "zero");
            WritableGroup all = graph.putGroup("nodes");
            nodes.forEach((name, fields) -> fields.forEach(all.putGroup(name)::putDataset));
        } catch (HdfException e) {
            throw new UncheckedIOException(new IOException(
                    e.getCause() == null ? e.getMessage() : e.getCause().getMessage(), e));
        }
    }
}
