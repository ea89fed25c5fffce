package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Stats;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.Network;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

/**
 * A projection's STDP window, measured by firing both ends of one of its synapses in an otherwise silent network.
 *
 * @param lagsMs the target's spike less the arrival
 * @param changes the mean of several pairings at each lag
 */
public record StdpWindow(double[] lagsMs, double[] changes) {
    private static final int LAGS_EACH_WAY = 30;
    private static final int MOST_PAIRINGS = 32;
    private static final double NEURON_STEPS = 1e8;

    /** Empty for a projection without such a window, or without a synapse between two different neurons. */
    public static Optional<StdpWindow> of(Deployment deployment, String name) {
        Network network = deployment.experiment().network();
        Projection projection = network.projections().stream()
                .filter(p -> p.name().equals(name))
                .findFirst()
                .orElseThrow();
        Plasticity plasticity = projection.plasticity();
        // SDSP has no window, and a deferred rule shows its own only at a further spike.
        if (plasticity == null
                || plasticity.rule() instanceof Plasticity.Sdsp
                || plasticity.rule() instanceof Plasticity.Deferred) {
            return Optional.empty();
        }
        Wiring wiring = projection.wiring();
        IntToDoubleFunction room =
                s -> plasticity.upper().at(s) - plasticity.lower().at(s);
        int axon = -1;
        int synapse = -1;
        for (int a = 0; a < wiring.axons() && wiring.start(a) < wiring.pattern(); a++) {
            for (int s = wiring.start(a); s < wiring.start(a + 1); s++) {
                boolean self = projection.source() == projection.target() && wiring.sender(a) == wiring.target(s);
                if (!self && (synapse < 0 || room.applyAsDouble(s) > room.applyAsDouble(synapse))) {
                    axon = a;
                    synapse = s;
                }
            }
        }
        if (synapse < 0) {
            return Optional.empty();
        }
        int stride = (reach(plasticity.rule(), network.dtMs()) - 1) / LAGS_EACH_WAY + 1;
        int each = Math.min(LAGS_EACH_WAY, reach(plasticity.rule(), network.dtMs()));
        double cost = (double) each
                * each
                * stride
                * network.populations().stream().mapToLong(Population::size).sum();
        boolean random = deployment.fixed() != null
                && Audit.of(deployment)
                                .storage(new Variables.Key(projection.name(), VariableKey.WEIGHT))
                                .format()
                                .rounding()
                        == Rounding.STOCHASTIC;
        int pairings = random ? (int) Math.max(1, Math.min(MOST_PAIRINGS, NEURON_STEPS / cost)) : 1;
        Probe probe = new Probe(
                deployment.start(1),
                projection,
                axon,
                synapse,
                plasticity.rule() instanceof Plasticity.Windowed windowed
                        ? windowed.tables(network.dtMs()).pairing().repeatSteps()
                        : 0);
        int[] lags = IntStream.rangeClosed(-each, each).map(k -> k * stride).toArray();
        return Optional.of(new StdpWindow(
                Arrays.stream(lags).mapToDouble(lag -> lag * network.dtMs()).toArray(),
                Arrays.stream(lags)
                        .mapToDouble(lag -> Stats.mean(DoubleStream.generate(() -> probe.pair(lag))
                                .limit(pairings)
                                .toArray()))
                        .toArray()));
    }

    /** In steps: a little beyond the last lag at which a change is a twentieth of the largest. */
    private static int reach(Plasticity.Rule rule, double dt) {
        if (rule instanceof Plasticity.Windowed windowed) {
            int last = Stream.of(
                            windowed.tables(dt).prePost(), windowed.tables(dt).postPre())
                    .mapToInt(table -> {
                        double least = table.largestMagnitude() / 20;
                        return IntStream.range(0, table.size())
                                .filter(lag -> Math.abs(table.at(lag)) > least)
                                .max()
                                .orElse(0);
                    })
                    .max()
                    .orElse(0);
            return last + last / 10 + 2;
        }
        return rule instanceof Plasticity.Pair pair
                ? (int) Math.ceil(3 * Math.max(pair.tauPlusMs(), pair.tauMinusMs()) / dt)
                : LAGS_EACH_WAY;
    }

    private record Probe(Backend backend, Projection projection, int axon, int synapse, int writes) {
        double pair(int lag) {
            Plasticity plasticity = Objects.requireNonNull(projection.plasticity());
            Wiring wiring = projection.wiring();
            Variable weights = backend.variables().get(new Variables.Key(projection.name(), VariableKey.WEIGHT));
            backend.reset();
            weights.set(
                    synapse,
                    (plasticity.lower().at(synapse) + plasticity.upper().at(synapse)) / 2);
            double before = weights.get(synapse);
            int arrival = Math.max(wiring.delay(axon), -lag);

            for (int step = 0; step <= arrival + Math.max(0, lag) + writes; step++) {
                int now = step;
                backend.referee((population, spikes) -> {
                    spikes.clear();
                    if (population == projection.source() && now == arrival - wiring.delay(axon)) {
                        spikes.add(wiring.sender(axon));
                    }
                    if (population == projection.target() && now == arrival + lag) {
                        spikes.add(wiring.target(synapse));
                    }
                    spikes.sort();
                });
                backend.step();
            }
            return weights.get(synapse) - before;
        }
    }
}
