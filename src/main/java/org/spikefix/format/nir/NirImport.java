package org.spikefix.format.nir;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.io.Yaml;
import org.spikefix.network.Population;
import org.spikefix.network.Values;

/**
 * A graph as a config. Each node with state becomes a population of its name, stepped by forward Euler, and the nodes
 * between two of them one projection. An edge that closes a cycle acts a step later.
 */
public final class NirImport {
    /** A source that fires in every step (its rate is over that, to be sure), for biases that must pass a synaptic current. */
    private static final String BIAS = Population.BIAS;

    private static final Set<String> FIRING = Set.of("IF", "LIF", "CubaLIF", "Threshold");
    private static final Set<String> SILENT = Set.of("I", "LI", "CubaLI");
    private static final double USUAL_DT = 1e-4;
    private static final int MOST_NODES = 2000;

    private final Graph graph;
    private final double dt;
    private final Reset reset;
    private final Map<String, Object> populations = new LinkedHashMap<>();
    private final Map<String, Object> projections = new LinkedHashMap<>();
    private final Map<String, LinearMap> signals = new HashMap<>();

    private final List<Node> order = new ArrayList<>();

    /** What a spike does. */
    public enum Reset {
        ZERO,
        SUBTRACT
    }

    private NirImport(Graph graph, @Nullable Double dt, @Nullable Reset reset) {
        this.graph = graph;
        boolean timed = graph.nodes().values().stream()
                .anyMatch(node -> node.type().contains("LI") || node.type().equals("Delay"));
        this.dt = dt != null
                ? dt
                : graph.notes().get("dt") instanceof Tensor noted && noted.data().length == 1
                        ? noted.data()[0]
                        : timed ? USUAL_DT : 1;
        this.reset =
                reset != null ? reset : "subtract".equals(graph.notes().get("reset")) ? Reset.SUBTRACT : Reset.ZERO;
        if (!(this.dt >= 1e-12 && this.dt <= 1e6)) {
            throw new BadInputException("--dt: must be a time in seconds above 0, such as 1e-4");
        } else if (graph.nodes().size() > MOST_NODES) {
            throw new BadInputException(graph.file() + ": has more than the limit of " + MOST_NODES + " nodes");
        }
    }

    /** What is null is taken from the graph's metadata, or else a default. */
    public static NirImport of(Path file, @Nullable Double dt, @Nullable Reset reset) {
        return new NirImport(Graph.read(file), dt, reset);
    }

    public Path file() {
        return graph.file();
    }

    /** All beside the file that decides what it is read as. */
    public Map<String, String> options() {
        return new TreeMap<>(Map.of("dt", Json.number(dt), "reset", Names.of(reset)));
    }

    public String assumptions() {
        return graph.file().getFileName() + ": a step of " + Names.of(dt) + " s (--dt), forward Euler, and the reset '"
                + Names.of(reset) + "' (--reset)";
    }

    public Setting document() {
        graph.order().stream().filter(this::hasState).forEach(order::add);
        order.forEach(node -> populations.put(node.name(), Map.of()));
        order.forEach(this::population);
        graph.nodes().values().stream()
                .filter(node -> node.type().equals("Output") && !hasState(node))
                .forEach(this::checkOutput);
        Map<String, Object> ordered = new LinkedHashMap<>();
        order.stream()
                .filter(node -> node.type().equals("Input"))
                .forEach(node -> ordered.put(node.name(), populations.get(node.name())));
        boolean biased = populations.containsKey(BIAS);
        if (biased) {
            ordered.put(BIAS, populations.get(BIAS));
        }
        ordered.putAll(populations);
        return Yaml.of(
                map(
                        "dt_ms",
                        1000 * dt,
                        "populations",
                        ordered,
                        "projections",
                        projections,
                        "inputs",
                        biased
                                ? Map.of(
                                        BIAS,
                                        map(
                                                "kind",
                                                "poisson",
                                                "to",
                                                BIAS,
                                                "rate_hz",
                                                map("period_ms", 1, "amplitude", 0, "mean", 2 / dt)))
                                : Map.of()),
                graph.file().toString());
    }

    /** An output that is not just a layer's own value becomes a population, so that it can be recorded. */
    private boolean hasState(Node node) {
        if (node.type().equals("Output")) {
            List<Node> before = graph.before(node);
            for (int depth = 0;
                    depth < MOST_NODES
                            && before.size() == 1
                            && before.get(0).type().equals(Graph.PORT);
                    depth++) {
                before = graph.before(before.get(0));
            }
            return !before.isEmpty()
                    && (before.size() > 1 || before.get(0).type().equals("Output") || !hasState(before.get(0)));
        }
        return node.type().equals("Input") || FIRING.contains(node.type()) || SILENT.contains(node.type());
    }

    private void checkOutput(Node output) {
        if (!graph.before(output).isEmpty() && input(output).size() != output.size(output.shape("shape"))) {
            throw output.error("has the shape " + output.shape("shape") + ", but is given "
                    + input(output).shape());
        }
    }

    private static List<Integer> shape(Node node) {
        List<Integer> shape = node.fields().containsKey("shape")
                ? node.shape("shape")
                : node.tensor(node.type().equals("Threshold") ? "threshold" : "r")
                        .shape();
        return shape.isEmpty() ? List.of(1) : shape;
    }

    /** With a stack of its own, since a chain of nodes may be deeper than Java's. */
    private LinearMap output(Node wanted) {
        Deque<Node> pending = new ArrayDeque<>(signals.containsKey(wanted.name()) ? List.of() : List.of(wanted));
        while (!pending.isEmpty()) {
            Node node = pending.element();
            Optional<Node> missing = hasState(node)
                    ? Optional.empty()
                    : graph.before(node).stream()
                            .filter(from -> !signals.containsKey(from.name()))
                            .findFirst();
            if (missing.isEmpty()) {
                signals.put(
                        pending.pop().name(),
                        hasState(node)
                                ? LinearMap.of(node.name(), shape(node), node.size(shape(node)))
                                : node.type().equals("Output") ? input(node) : Linears.apply(node, input(node), dt));
            } else if (pending.size() > graph.nodes().size()) {
                throw node.error("lies on a cycle without a neuron");
            } else {
                pending.push(missing.get());
            }
        }
        return Objects.requireNonNull(signals.get(wanted.name()));
    }

    private LinearMap input(Node node) {
        return graph.before(node).stream()
                .map(this::output)
                .reduce((a, b) -> {
                    if (a.size() != b.size()) {
                        throw node.error("is given both the shape " + a.shape() + " and " + b.shape());
                    }
                    return a.plus(b);
                })
                .orElseThrow(() -> node.error("has no edge into it; connect it to an Input"));
    }

    private void population(Node node) {
        List<Integer> shape = shape(node);
        int size = node.size(shape);
        if (node.type().equals("Input")) {
            populations.put(node.name(), map("shape", shape, "neuron", map("model", "source")));
            return;
        }
        LinearMap in = graph.before(node).isEmpty()
                ? new LinearMap(shape, Collections.nCopies(size, Map.of()), new double[size])
                : input(node);
        if (in.size() != size) {
            throw node.error("has the shape " + shape + ", but is given " + in.shape());
        }
        boolean cuba = node.type().startsWith("Cuba");
        boolean memory = node.fields().containsKey("r");
        boolean leaky = !memory || node.type().contains("LI");
        double[] taus =
                !memory || !leaky ? node.each("", size, dt) : timeConstants(node, cuba ? "tau_mem" : "tau", size);
        double[] synapticTaus = cuba ? timeConstants(node, "tau_syn", size) : node.each("", size, dt);
        double[] r = node.each("r", size, 1);
        double[] inward = node.each("w_in", size, 1);
        // All gains go into the weights, and the resistance makes a unit of current add exactly 1.
        double[] gains = IntStream.range(0, size)
                .mapToDouble(i -> r[i] * (leaky ? dt / taus[i] : dt) * inward[i] * (dt / synapticTaus[i]))
                .toArray();
        double[] bias = IntStream.range(0, size)
                .mapToDouble(i -> gains[i] * in.bias()[i])
                .toArray();
        Map<String, Object> neuron = leaky
                ? map(
                        "model",
                        "lif",
                        "integrator",
                        "euler",
                        "tau_ms",
                        scaled(taus, 1000),
                        "rest",
                        scaled(node.each("v_leak", size, 0), 1),
                        "resistance",
                        scaled(taus, 1 / dt))
                : map("model", "if", "resistance", 0.001 / dt);
        neuron.putAll(map("initial", 0, "bias", cuba ? 0 : scaled(bias, 1)));
        if (FIRING.contains(node.type())) {
            neuron.putAll(
                    map("test", ">", "threshold", scaled(node.each(memory ? "v_threshold" : "threshold", size), 1)));
            neuron.putAll(
                    reset == Reset.SUBTRACT
                            ? map("reset", "subtract")
                            : map("reset_to", scaled(node.each("v_reset", size, 0), 1)));
        } else {
            neuron.put("test", "never");
        }
        Map<String, Object> population =
                map("shape", shape, "neuron", neuron, "range", map("v", range(node, in, gains, size)));
        if (cuba) {
            population.put("receptors", map("syn", map("integrator", "euler", "tau_ms", scaled(synapticTaus, 1000))));
        }
        populations.put(node.name(), population);
        connect(node, in, gains, cuba, cuba ? bias : new double[size]);
    }

    /** Trained networks inhibit far below their thresholds, so the potential gets room for 16 times the larger of threshold and a step's input. */
    private double range(Node node, LinearMap in, double[] gains, int size) {
        double threshold = Values.of(node.each(node.type().equals("Threshold") ? "threshold" : "v_threshold", size, 0))
                .largestMagnitude();
        double step = IntStream.range(0, size)
                .mapToDouble(i -> Math.abs(gains[i])
                        * (Math.abs(in.bias()[i])
                                + in.rows().get(i).values().stream()
                                        .mapToDouble(Math::abs)
                                        .sum()))
                .max()
                .orElse(0);
        double level = Math.max(
                Math.max(threshold, step),
                Values.of(node.each("v_leak", size, 0)).largestMagnitude());
        return level == 0 ? 1 : 16 * level;
    }

    private double[] timeConstants(Node node, String field, int size) {
        double[] taus = node.each(field, size);
        if (Arrays.stream(taus).anyMatch(tau -> tau < dt * (1 - 1e-6))) {
            throw node.error(
                    "its " + field + " of " + Names.of(Arrays.stream(taus).min().orElse(0))
                            + " s is shorter than the step; give the exporter's --dt");
        }
        return Arrays.stream(taus).map(tau -> Math.max(tau, dt)).toArray();
    }

    private void connect(Node node, LinearMap in, double[] gains, boolean cuba, double[] bias) {
        List<String> names = order.stream().map(Node::name).toList();
        Map<String, List<double[]>> bySender = new LinkedHashMap<>();
        for (int i = 0; i < in.size(); i++) {
            int target = i;
            in.rows().get(i).forEach((tap, weight) -> {
                boolean back = names.indexOf(tap.population()) >= names.indexOf(node.name());
                bySender.computeIfAbsent(tap.population(), name -> new ArrayList<>())
                        .add(new double[] {
                            tap.neuron(),
                            target,
                            weight * gains[target],
                            Math.max(tap.delay(), back ? 1 : 0) * 1000 * dt,
                            tap.delay()
                        });
            });
            if (bias[i] != 0) {
                populations.put(BIAS, map("size", 1, "neuron", map("model", "source")));
                bySender.computeIfAbsent(BIAS, name -> new ArrayList<>()).add(new double[] {0, target, bias[i], 0, 0});
            }
        }
        bySender.forEach((sender, synapses) -> {
            IntFunction<double[]> column =
                    c -> synapses.stream().mapToDouble(synapse -> synapse[c]).toArray();
            Map<String, Object> projection = map(
                    "from",
                    sender,
                    "to",
                    node.name(),
                    "connect",
                    map("kind", "list", "source", column.apply(0), "target", column.apply(1)),
                    "weight",
                    column.apply(2));
            boolean potential = !sender.equals(BIAS)
                    && !FIRING.contains(graph.node(sender).type())
                    && !graph.node(sender).type().equals("Input");
            if (potential && Arrays.stream(column.apply(4)).anyMatch(delay -> delay > 0)) {
                throw node.error("is given delayed potentials; only spikes can be delayed");
            }
            projection.putAll(potential ? map("carries", "potential") : map("delay_ms", scaled(column.apply(3), 1)));
            projection.putAll(cuba ? map("receptor", "syn") : Map.of());
            String name = sender + "->" + node.name();
            projections.put(name.length() <= 64 ? name : "edge " + projections.size(), projection);
        });
    }

    /** One number if all are alike. */
    private static Object scaled(double[] values, double factor) {
        return Arrays.stream(values).allMatch(value -> value == values[0])
                ? (Object) (values[0] * factor)
                : Arrays.stream(values).map(value -> value * factor).toArray();
    }

    static Map<String, Object> map(Object... pairs) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int k = 0; k < pairs.length; k += 2) {
            map.put((String) pairs[k], pairs[k + 1]);
        }
        return map;
    }
}
