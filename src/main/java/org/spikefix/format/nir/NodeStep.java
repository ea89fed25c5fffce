package org.spikefix.format.nir;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Names;

/**
 * One step of a node with state, as forward Euler would have to take it: {@code i = (1 - dt / synapticTau) i + gain x}
 * and {@code v = (1 - dt / tau) v + i}. Times are in seconds.
 *
 * @param taus null for no leak
 * @param synapticTaus null for no synaptic current
 */
record NodeStep(double @Nullable [] taus, double @Nullable [] synapticTaus, double[] gains) {
    /** For a neuron without leak among others that have one. A power of two keeps the arithmetic exact. */
    private static final double LEAST_LOSS = 0x1p-39;

    static NodeStep of(Node node, int size, @Nullable Framework framework, double dt) {
        boolean cuba = node.type().startsWith("Cuba");
        if (framework == null || !node.fields().containsKey("r")) {
            return euler(node, size, dt);
        }
        double[] membrane =
                node.type().contains("LI") ? losses(node, Framework.membrane(node), size, framework, dt) : null;
        double[] synapse = cuba ? losses(node, "tau_syn", size, framework, dt) : null;
        double[] gains = IntStream.range(0, size)
                .mapToDouble(i -> switch (framework) {
                    case SNNTORCH -> 1;
                    // Its LIF scales input by the leak (norm_input), and its ExpLeak does not.
                    case SINABS ->
                        membrane != null && node.type().endsWith("F")
                                ? membrane[i] * (synapse == null ? 1 : 1 - synapse[i])
                                : 1;
                    case ROCKPOOL ->
                        synapse != null
                                ? 1 - synapse[i]
                                : membrane != null && node.type().equals("LI") ? 1 - membrane[i] : 1;
                    case NORSE -> membrane == null ? 1 : membrane[i];
                })
                .toArray();
        return new NodeStep(taus(membrane, dt), taus(synapse, dt), gains);
    }

    private static double @Nullable [] taus(double @Nullable [] losses, double dt) {
        return losses == null
                ? null
                : Arrays.stream(losses).map(loss -> dt / loss).toArray();
    }

    /** The share that is lost in a step. */
    private static double[] losses(Node node, String field, int size, Framework framework, double dt) {
        double[] taus = node.spread(field, node.limits(field), size);
        if (framework != Framework.SNNTORCH && Arrays.stream(taus).anyMatch(tau -> tau <= 0)) {
            throw node.error("its " + field + " is not above 0, which only snnTorch writes; check --from");
        }
        // A graph that was not made by Norse's exporter has its time constants as they are.
        boolean scaled = Arrays.stream(taus).allMatch(tau -> tau < dt);
        return Arrays.stream(taus)
                .map(tau -> Math.max(
                        LEAST_LOSS,
                        Math.min(
                                1,
                                switch (framework) {
                                    case SNNTORCH -> dt / tau;
                                    case SINABS -> -StrictMath.expm1(-1 / tau);
                                    case ROCKPOOL -> -StrictMath.expm1(-dt / tau);
                                    case NORSE -> (scaled ? dt : 1) * dt / tau;
                                })))
                .toArray();
    }

    /** The equations as NIR states them. */
    private static NodeStep euler(Node node, int size, double dt) {
        boolean memory = node.fields().containsKey("r");
        double[] taus = !memory
                ? node.each("", size, dt)
                : node.type().contains("LI") ? timeConstants(node, Framework.membrane(node), size, dt) : null;
        double[] synapticTaus = node.type().startsWith("Cuba") ? timeConstants(node, "tau_syn", size, dt) : null;
        double[] r = node.each("r", size, 1);
        double[] inward = node.each("w_in", size, 1);
        return new NodeStep(
                taus,
                synapticTaus,
                IntStream.range(0, size)
                        .mapToDouble(i -> r[i]
                                * (taus != null ? dt / taus[i] : dt)
                                * inward[i]
                                * (synapticTaus != null ? dt / synapticTaus[i] : 1))
                        .toArray());
    }

    private static double[] timeConstants(Node node, String field, int size, double dt) {
        double[] taus = node.each(field, size);
        if (Arrays.stream(taus).anyMatch(tau -> tau < dt * (1 - 1e-6))) {
            throw node.error(
                    "its " + field + " of " + Names.of(Arrays.stream(taus).min().orElse(0))
                            + " s is shorter than the step; name the tool that wrote it with --from, or give the exporter's --dt");
        }
        return Arrays.stream(taus).map(tau -> Math.max(tau, dt)).toArray();
    }
}
