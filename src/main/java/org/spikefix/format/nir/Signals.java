package org.spikefix.format.nir;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Tensor;

/** What each node of a graph is given and gives, as a linear map of the nodes that have state. */
final class Signals {
    private final Graph graph;
    private final double dt;
    private final Map<String, List<Integer>> shapes = new HashMap<>();
    private final Map<String, LinearMap> signals = new HashMap<>();

    /** Sinabs' layers take all steps at once, so its exporter may leave the time axis in the shapes of Input and Output. */
    private final boolean timeAxis;

    Signals(Graph graph, @Nullable Framework framework, double dt) {
        this.graph = graph;
        this.dt = dt;
        timeAxis = framework == Framework.SINABS
                && graph.nodes().values().stream()
                        .filter(node -> node.type().matches("Linear|Affine"))
                        .anyMatch(dense -> graph.before(dense).stream()
                                .anyMatch(from -> from.type().equals("Input")
                                        && from.shape("shape").size() == 2
                                        && dense.tensor("weight").shape().size() == 2
                                        && from.shape("shape")
                                                .get(1)
                                                .equals(dense.tensor("weight")
                                                        .shape()
                                                        .get(1))));
    }

    private List<Integer> stated(Node node) {
        List<Integer> shape = node.shape("shape");
        return timeAxis && shape.size() == 2 ? shape.subList(1, 2) : shape;
    }

    /** The nodes with state, in order. Their shapes are known from then on. */
    List<Node> findStates() {
        List<Node> all = graph.order();
        List<Node> states = all.stream().filter(this::hasState).toList();
        states.forEach(node -> shapes.put(node.name(), findShape(node, all)));
        return states;
    }

    /** An output that is not just a layer's own value becomes a population, so that it can be recorded. */
    boolean hasState(Node node) {
        if (node.type().equals("Output")) {
            List<Node> before = graph.before(node);
            for (int depth = 0;
                    depth < NirImport.MOST_NODES
                            && before.size() == 1
                            && before.get(0).type().equals(Graph.PORT);
                    depth++) {
                before = graph.before(before.get(0));
            }
            return !before.isEmpty()
                    && (before.size() > 1 || before.get(0).type().equals("Output") || !hasState(before.get(0)));
        }
        return node.type().equals("Input")
                || NirImport.FIRING.contains(node.type())
                || NirImport.SILENT.contains(node.type());
    }

    void checkOutput(Node output) {
        if (!graph.before(output).isEmpty() && input(output).size() != output.size(stated(output))) {
            throw output.error("has the shape " + output.shape("shape") + ", but is given "
                    + input(output).shape());
        }
    }

    List<Integer> shape(Node node) {
        List<Integer> shape = shapes.get(node.name());
        if (shape == null) {
            throw node.error(
                    "has single numbers for parameters, and lies on a cycle that hides its size; export it with one for each neuron");
        }
        return shape;
    }

    /** That of its largest parameter. A single number stands for a whole layer, which is as large as what it is given. */
    private List<Integer> findShape(Node node, List<Node> all) {
        if (node.fields().containsKey("shape")) {
            List<Integer> stated = stated(node);
            return stated.isEmpty() ? List.of(1) : stated;
        }
        node.limits(node.type().equals("Threshold") ? "threshold" : "r");
        Tensor largest = Stream.of("r", "tau", "tau_mem", "tau_syn", "v_threshold", "threshold", "v_leak")
                .map(node.fields()::get)
                .filter(Tensor.class::isInstance)
                .map(Tensor.class::cast)
                .max(Comparator.comparingInt(tensor -> tensor.data().length))
                .orElseThrow();
        if (largest.data().length > 1) {
            return largest.shape();
        }
        for (Node from : graph.before(node)) {
            if (from.type().matches("Linear|Affine")
                    && from.tensor("weight").shape().size() == 2) {
                return from.tensor("weight").shape().subList(0, 1);
            }
        }
        return graph.before(node).stream()
                .filter(from -> all.indexOf(from) < all.indexOf(node))
                .findFirst()
                .map(from -> output(from).shape())
                .orElse(List.of(1));
    }

    /** With a stack of its own, since a chain of nodes may be deeper than Java's. */
    LinearMap output(Node wanted) {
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

    LinearMap input(Node node) {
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
}
