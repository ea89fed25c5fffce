package org.spikefix.format.nir;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.io.Yaml;
import org.spikefix.network.Population;
import org.spikefix.network.Values;

/**
 * A graph as a config. Each node with state becomes a population of its name, stepped as in its framework or else by forward Euler, and the nodes
 * between two of them one projection. An edge that closes a cycle acts a step later.
 */
public final class NirImport {
    /** A source that fires in every step (its rate is over that, to be sure), for biases that must pass a synaptic current. */
    private static final String BIAS = Population.BIAS;

    static final Set<String> FIRING = Set.of("IF", "LIF", "CubaLIF", "Threshold");
    static final Set<String> SILENT = Set.of("I", "LI", "CubaLI");
    private static final double USUAL_DT = 1e-4;
    static final int MOST_NODES = 2000;

    private final Graph graph;
    private final @Nullable Framework framework;
    private final double dt;
    private final Reset reset;
    private final Map<String, Object> populations = new LinkedHashMap<>();
    private final Map<String, Object> projections = new LinkedHashMap<>();
    private final Signals signals;

    private final List<Node> order = new ArrayList<>();

    /** What a spike does. */
    public enum Reset {
        ZERO,
        SUBTRACT
    }

    private NirImport(Graph graph, @Nullable Framework framework, @Nullable Double dt, @Nullable Reset reset) {
        this.graph = graph;
        this.framework = framework;
        boolean timed = graph.nodes().values().stream()
                .anyMatch(node -> node.type().contains("LI") || node.type().equals("Delay"));
        this.dt = dt != null
                ? dt
                : framework != null
                        ? framework.dt(graph)
                        : graph.notes().get("dt") instanceof Tensor noted && noted.data().length == 1
                                ? noted.data()[0]
                                : timed ? USUAL_DT : 1;
        this.reset = reset != null
                ? reset
                : framework != null
                        ? framework.usualReset()
                        : "subtract".equals(graph.notes().get("reset")) ? Reset.SUBTRACT : Reset.ZERO;
        if (!(this.dt >= 1e-12 && this.dt <= 1e6)) {
            throw new BadInputException("--dt: must be a time in seconds above 0, such as 1e-4");
        } else if (graph.nodes().size() > MOST_NODES) {
            throw new BadInputException(graph.file() + ": has more than the limit of " + MOST_NODES + " nodes");
        }
        signals = new Signals(graph, framework, this.dt);
    }

    /** What is null is taken from the framework, the graph's metadata, or else a default. */
    public static NirImport of(Path file, @Nullable Framework framework, @Nullable Double dt, @Nullable Reset reset) {
        return new NirImport(Graph.read(file), framework, dt, reset);
    }

    /** From the {@code graph} section of a config. */
    public static NirImport of(Setting section) {
        section.allow("file", "from", "dt", "reset");
        Framework framework =
                section.get("from").present() ? section.get("from").choice(Framework.class) : null;
        Double dt = section.get("dt").present() ? section.get("dt").positive() : null;
        Reset reset = section.get("reset").present() ? section.get("reset").choice(Reset.class) : null;
        return of(section.get("file").existingFile(), framework, dt, reset);
    }

    /** Where the file looks like the work of another tool than the one that was named. */
    public List<String> cautions() {
        return Framework.suspected(graph)
                .filter(suspect -> suspect != framework && (framework == null || suspect != Framework.SINABS))
                .map(suspect -> graph.file().getFileName()
                        + (suspect == Framework.SINABS ? " may come from " : " bears the marks of ") + suspect.title()
                        + ", whose neurons step differently; if it was trained there, use --from " + Names.of(suspect))
                .stream()
                .toList();
    }

    public Path file() {
        return graph.file();
    }

    /** All beside the file that decides what it is read as. */
    public Map<String, String> options() {
        Map<String, String> options = new TreeMap<>(Map.of("dt", Json.number(dt), "reset", Names.of(reset)));
        if (framework != null) {
            options.put("from", Names.of(framework));
        }
        return options;
    }

    public String assumptions() {
        return graph.file().getFileName() + ": a step of " + Names.of(dt) + " s (--dt), "
                + (framework == null ? "forward Euler" : "the equations of " + framework.title()) + ", and the reset '"
                + Names.of(reset) + "' (--reset)"
                + (graph.nodes().values().stream().anyMatch(node -> node.type().equals("Delay"))
                        ? "; a bias before a Delay acts from the first step"
                        : "");
    }

    public Setting document() {
        order.addAll(signals.findStates());
        order.forEach(node -> populations.put(node.name(), Map.of()));
        order.forEach(this::population);
        graph.nodes().values().stream()
                .filter(node -> node.type().equals("Output") && !signals.hasState(node))
                .forEach(signals::checkOutput);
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

    private void population(Node node) {
        List<Integer> shape = signals.shape(node);
        int size = node.size(shape);
        if (node.type().equals("Input")) {
            populations.put(node.name(), map("shape", shape, "neuron", map("model", "source")));
            return;
        }
        LinearMap in = graph.before(node).isEmpty()
                ? new LinearMap(shape, List.of(), List.of(), new double[size])
                : signals.input(node);
        if (in.size() != size) {
            throw node.error("has the shape " + shape + ", but is given " + in.shape());
        }
        NodeStep step = NodeStep.of(node, size, framework, dt);
        double[] taus = step.taus();
        double[] synapticTaus = step.synapticTaus();
        boolean cuba = synapticTaus != null;
        // All gains go into the weights, and the resistance makes a unit of current add exactly 1.
        double[] gains = step.gains();
        double[] bias = IntStream.range(0, size)
                .mapToDouble(i -> gains[i] * in.bias()[i])
                .toArray();
        Map<String, Object> neuron = taus != null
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
            neuron.putAll(firing(node, size));
        } else {
            neuron.put("test", "never");
        }
        Map<String, Object> population =
                map("shape", shape, "neuron", neuron, "fallback_range", map("v", range(node, in, gains, size)));
        if (synapticTaus != null) {
            population.put("receptors", map("syn", map("integrator", "euler", "tau_ms", scaled(synapticTaus, 1000))));
        }
        populations.put(node.name(), population);
        connect(node, in, gains, cuba, cuba ? bias : new double[size]);
    }

    private Map<String, Object> firing(Node node, int size) {
        boolean memory = node.fields().containsKey("r");
        boolean bursts = memory && framework != null && framework.firesInBursts();
        boolean late = memory && framework == Framework.SNNTORCH;
        Map<String, Object> keys = map(
                "test",
                bursts ? ">=" : ">",
                "threshold",
                scaled(node.each(memory ? "v_threshold" : "threshold", size), 1));
        keys.putAll(bursts ? map("most_spikes", Backend.MAX_REPEATS) : Map.of());
        if (reset == Reset.SUBTRACT) {
            keys.put("reset", late ? "subtract-late" : "subtract");
            return keys;
        }
        keys.put("reset_to", scaled(node.each("v_reset", size, 0), 1));
        if (late) {
            // Only the last layer's potential can be read, and there it matters that snnTorch shows it before the
            // reset.
            keys.putAll(node.equals(order.get(order.size() - 1)) ? map("reset", "value-late") : Map.of());
            // All but its Leaky stay at 0 through the step after a spike.
            boolean recurrent = signals.input(node).rows().stream()
                            .flatMap(row -> row.keySet().stream())
                            .anyMatch(tap -> tap.population().equals(node.name()))
                    || signals.input(node).kernels().stream()
                            .anyMatch(kernel -> kernel.population().equals(node.name()));
            keys.putAll(recurrent || node.type().startsWith("Cuba") ? map("refractory_ms", 1000 * dt) : Map.of());
        }
        return keys;
    }

    /** Trained networks inhibit far below their thresholds, so the potential gets room for 16 times the larger of threshold and a step's input. */
    private double range(Node node, LinearMap in, double[] gains, int size) {
        double threshold = Values.of(node.each(node.type().equals("Threshold") ? "threshold" : "v_threshold", size, 0))
                .largestMagnitude();
        double[] strengths = in.strengths();
        double step = IntStream.range(0, size)
                .mapToDouble(i -> Math.abs(gains[i]) * (Math.abs(in.bias()[i]) + strengths[i]))
                .max()
                .orElse(0);
        double level = Math.max(
                Math.max(threshold, step),
                Values.of(node.each("v_leak", size, 0)).largestMagnitude());
        return level == 0 ? 1 : 16 * level;
    }

    private void connect(Node node, LinearMap whole, double[] gains, boolean cuba, double[] bias) {
        LinearMap in = whole.unrolledBut(
                kernel -> !kernel.isIdentity() && kernel.scaled(gains).isPresent());
        Map<String, Integer> least = new HashMap<>();
        Function<String, Integer> leastDelay = sender ->
                least.computeIfAbsent(sender, name -> order.indexOf(graph.node(name)) >= order.indexOf(node) ? 1 : 0);
        for (SharedKernel unscaled : in.kernels()) {
            SharedKernel kernel = unscaled.scaled(gains).orElseThrow();
            int delay = kernel.wiring().delaySteps();
            project(
                    kernel.population(),
                    node,
                    kernel.wiring().keys(),
                    kernel.weights().length == 1 ? (Object) kernel.weights()[0] : kernel.weights(),
                    Math.max(delay, leastDelay.apply(kernel.population())) * 1000 * dt,
                    delay > 0,
                    cuba);
        }
        Map<String, List<double[]>> bySender = new LinkedHashMap<>();
        for (int i = 0; i < in.size(); i++) {
            int target = i;
            if (!in.rows().isEmpty()) {
                in.rows().get(i).forEach((tap, weight) -> bySender.computeIfAbsent(
                                tap.population(), name -> new ArrayList<>())
                        .add(new double[] {
                            tap.neuron(),
                            target,
                            weight * gains[target],
                            Math.max(tap.delay(), leastDelay.apply(tap.population())) * 1000 * dt,
                            tap.delay()
                        }));
            }
            if (bias[i] != 0) {
                populations.put(BIAS, map("size", 1, "neuron", map("model", "source")));
                bySender.computeIfAbsent(BIAS, name -> new ArrayList<>()).add(new double[] {0, target, bias[i], 0, 0});
            }
        }
        bySender.forEach((sender, synapses) -> {
            IntFunction<double[]> column =
                    c -> synapses.stream().mapToDouble(synapse -> synapse[c]).toArray();
            project(
                    sender,
                    node,
                    map("kind", "list", "source", column.apply(0), "target", column.apply(1)),
                    column.apply(2),
                    scaled(column.apply(3), 1),
                    Arrays.stream(column.apply(4)).anyMatch(delay -> delay > 0),
                    cuba);
        });
    }

    private void project(
            String sender,
            Node node,
            Map<String, Object> connect,
            Object weight,
            Object delayMs,
            boolean delayed,
            boolean cuba) {
        Map<String, Object> projection = map("from", sender, "to", node.name(), "connect", connect, "weight", weight);
        boolean potential = !sender.equals(BIAS)
                && !FIRING.contains(graph.node(sender).type())
                && !graph.node(sender).type().equals("Input");
        if (potential && delayed) {
            throw node.error("is given delayed potentials; only spikes can be delayed");
        }
        projection.putAll(potential ? map("carries", "potential") : map("delay_ms", delayMs));
        projection.putAll(cuba ? map("receptor", "syn") : Map.of());
        String name = sender + "->" + node.name();
        projections.put(
                name.length() <= 64 && !projections.containsKey(name) ? name : "edge " + projections.size(),
                projection);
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
