package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Recording;
import org.spikefix.io.Names;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

/** Operations counted from a run's spikes, times a profile's published figures. */
public record Energy(long synapticEvents, long neuronUpdates, double joules, String source) {
    /** Empty where no figure has been published. A weight update is counted for each spike at either end of a plastic synapse. */
    public static Optional<Energy> of(Deployment deployment, Recording spikes) {
        Profile.Energy figures = deployment.fixed() == null
                ? null
                : deployment.compiled().profile().energy();
        if (figures == null) {
            return Optional.empty();
        }
        Layout layout = deployment.compiled().image().layout();
        long[][] counts =
                layout.groups().stream().map(group -> new long[group.size()]).toArray(long[][]::new);
        spikes.forEach((step, population, neurons, from, to) -> {
            for (int k = from; k < to; k++) {
                counts[population][neurons[k]]++;
            }
        });
        long axons = 0;
        long synapses = 0;
        long updates = 0;
        for (Layout.Link link : layout.links()) {
            Wiring wiring = link.wiring();
            for (int axon = 0; axon < wiring.axons(); axon++) {
                long sent = counts[link.source()][wiring.sender(axon)];
                axons += sent;
                synapses += sent * (wiring.start(axon + 1) - wiring.start(axon));
                for (int s = wiring.start(axon); link.plastic() && s < wiring.start(axon + 1); s++) {
                    updates += sent + counts[link.target()][wiring.target(s)];
                }
            }
        }
        int[] cells = IntStream.range(0, counts.length)
                .filter(p -> !layout.isSource(p))
                .toArray();
        long neurons = Arrays.stream(cells).mapToLong(p -> counts[p].length).sum() * spikes.steps();
        long fired = Arrays.stream(cells)
                .mapToLong(p -> Arrays.stream(counts[p]).sum())
                .sum();
        return Optional.of(new Energy(
                synapses,
                neurons,
                1e-12
                        * (synapses * figures.synapse()
                                + axons * figures.axon()
                                + neurons * figures.neuron()
                                + fired * figures.spike()
                                + updates * figures.learning()),
                figures.source()));
    }

    public String sentence() {
        return "about " + Names.of(joules * 1e6) + " microjoules for " + synapticEvents + " synaptic events and "
                + neuronUpdates + " neuron updates, by " + source;
    }
}
