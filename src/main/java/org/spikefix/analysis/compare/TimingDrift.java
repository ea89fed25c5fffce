package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/**
 * Neurons that fire the float spikes one by one, but ever later or earlier: a period that rounding has changed.
 *
 * @param drifting how many of the {@code active} ones do
 * @param rate their median lag for each unit of time; above 0 if fixed point is late
 * @param lagSteps their median lag at the end, in size
 */
public record TimingDrift(
        String population, int drifting, int active, double rate, double lagSteps, double intervalSteps) {
    private static final int LEAST_SPIKES = 6;
    private static final int MOST_NEURONS = 256;
    private static final double STEADY = 0.95;

    /** In the first trial, for each population in which half of the active neurons drift by more than {@code leastSteps}. */
    static List<TimingDrift> of(Recording reference, Recording fixed, Network network, double leastSteps) {
        List<TimingDrift> found = new ArrayList<>();
        for (int p = 0; p < network.populations().size(); p++) {
            Population cells = network.populations().get(p);
            Map<Integer, List<Integer>> wanted = network.hasNeurons(p) ? trains(reference, p, cells.size()) : Map.of();
            Map<Integer, List<Integer>> got = wanted.isEmpty() ? Map.of() : trains(fixed, p, cells.size());
            List<Integer> active = wanted.keySet().stream()
                    .filter(i -> wanted.getOrDefault(i, List.of()).size() >= LEAST_SPIKES)
                    .toList();
            List<TimingDrift> each = active.stream()
                    .flatMap(i ->
                            ofNeuron(cells.name(), wanted.getOrDefault(i, List.of()), got.getOrDefault(i, List.of()))
                                    .stream())
                    .filter(one -> one.lagSteps > leastSteps)
                    .toList();
            ToDoubleFunction<ToDoubleFunction<TimingDrift>> median =
                    part -> each.stream().mapToDouble(part).sorted().toArray()[each.size() / 2];
            if (!each.isEmpty() && 2 * each.size() >= active.size()) {
                found.add(new TimingDrift(
                        cells.name(),
                        each.size(),
                        active.size(),
                        median.applyAsDouble(TimingDrift::rate),
                        median.applyAsDouble(TimingDrift::lagSteps),
                        median.applyAsDouble(TimingDrift::intervalSteps)));
            }
        }
        return found;
    }

    private static Map<Integer, List<Integer>> trains(Recording spikes, int population, int size) {
        int stride = (size - 1) / MOST_NEURONS + 1;
        Map<Integer, List<Integer>> trains = new TreeMap<>();
        for (int k = 0, end = spikes.firstFrom(spikes.trialStart(1)); k < end; k++) {
            if (spikes.population(k) == population && spikes.neuron(k) % stride == 0) {
                trains.computeIfAbsent(spikes.neuron(k), neuron -> new ArrayList<>())
                        .add(spikes.step(k));
            }
        }
        return trains;
    }

    private static Optional<TimingDrift> ofNeuron(String population, List<Integer> wanted, List<Integer> got) {
        int n = Math.min(wanted.size(), got.size());
        if (n < LEAST_SPIKES) {
            return Optional.empty();
        }
        double[] times = IntStream.range(0, n).mapToDouble(wanted::get).toArray();
        double[] lags =
                IntStream.range(0, n).mapToDouble(k -> got.get(k) - times[k]).toArray();
        double interval = (times[n - 1] - times[0]) / (n - 1);
        // A spike that is missing or added makes the lag jump by an interval, which is no drift.
        boolean smooth = IntStream.range(1, n).allMatch(k -> Math.abs(lags[k] - lags[k - 1]) <= interval / 3);
        return smooth && Math.abs(Stats.correlation(times, lags)) > STEADY
                ? Optional.of(new TimingDrift(
                        population,
                        1,
                        1,
                        (lags[n - 1] - lags[0]) / (times[n - 1] - times[0]),
                        Math.abs(lags[n - 1]),
                        interval))
                : Optional.empty();
    }
}
