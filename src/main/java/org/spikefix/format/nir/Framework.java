package org.spikefix.format.nir;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The tools that train networks. A graph does not say which wrote it, and each steps its neurons in its own way. */
public enum Framework {
    /** {@code i = alpha i + x; v = beta v + i - threshold * last spike}, with {@code beta = clip(1 - dt / tau, 0, 1)}. */
    SNNTORCH("snnTorch", 1e-4),
    /** {@code v += x}, and a spike for each whole threshold in it. Time constants are in steps. */
    SINABS("Sinabs", 1),
    /** {@code i = alpha (i + x); v = beta v + i}, with {@code beta = exp(-dt / tau)}, and a spike for each whole threshold. */
    ROCKPOOL("Rockpool", 1e-3),
    /** {@code i = (1 - k) i + x; v += m (i - v)}, with {@code m = dt / tau}. Its exporter multiplies each tau by dt. */
    NORSE("Norse", 1e-3);

    private final String title;
    private final double usualDt;

    Framework(String title, double usualDt) {
        this.title = title;
        this.usualDt = usualDt;
    }

    String title() {
        return title;
    }

    /** Whether a neuron fires once for each whole threshold that it has reached. */
    boolean firesInBursts() {
        return this == SINABS || this == ROCKPOOL;
    }

    NirImport.Reset usualReset() {
        return this == NORSE ? NirImport.Reset.ZERO : NirImport.Reset.SUBTRACT;
    }

    /** The step in seconds: what the file's resistances reveal, or else the usual one. */
    double dt(Graph graph) {
        return this != SNNTORCH && this != ROCKPOOL
                ? usualDt
                : leaky(graph)
                        .mapToDouble(this::revealed)
                        .filter(dt -> dt > 0 && Double.isFinite(dt))
                        .map(dt -> Double.parseDouble(String.format(Locale.ROOT, "%.4e", dt)))
                        .findFirst()
                        .orElse(usualDt);
    }

    /** snnTorch writes {@code r = tau / dt}, and Rockpool {@code r = tau exp(-dt / tau) / dt}. */
    private double revealed(Node node) {
        double tau = node.limits(membrane(node))[0];
        double r = node.limits("r")[0];
        double share = 1 / r;
        for (int round = 0; this == ROCKPOOL && round < 50; round++) {
            share -= (r * share - StrictMath.exp(-share)) / (r + StrictMath.exp(-share));
        }
        return r == 1 ? Double.NaN : tau * share;
    }

    static String membrane(Node node) {
        return node.type().startsWith("Cuba") ? "tau_mem" : "tau";
    }

    private static Stream<Node> leaky(Graph graph) {
        return graph.nodes().values().stream().filter(node -> node.type().matches("(Cuba)?LIF?"));
    }

    /** The one whose exporter leaves the marks that a graph has. */
    static Optional<Framework> suspected(Graph graph) {
        if (graph.notes().containsKey("dt")) {
            return Optional.empty();
        } else if (graph.nodes().keySet().stream()
                .anyMatch(name -> name.matches(".*_(LIF|Linear|ExpSyn)\\w*(Torch|Jax).*"))) {
            return Optional.of(ROCKPOOL);
        } else if (leaky(graph).anyMatch(node -> Math.abs(SNNTORCH.revealed(node) / SNNTORCH.usualDt - 1) < 1e-4)) {
            return Optional.of(SNNTORCH);
        } else if (leaky(graph)
                .anyMatch(node -> node.limits("r")[0] == 1 && node.limits(membrane(node))[0] < SNNTORCH.usualDt)) {
            return Optional.of(NORSE);
        }
        boolean plain = leaky(graph).findAny().isEmpty()
                && graph.nodes().values().stream()
                        .anyMatch(node -> node.type().equals("IF") && node.limits("r")[0] == 1);
        return plain ? Optional.of(SINABS) : Optional.empty();
    }
}
