package org.spikefix.experiment;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/** The rate, regularity and synchrony of each population, from the spikes of any protocol. */
public final class SpikeStatistics {
    private static final double FANO_WINDOW_MS = 100;
    private static final double SYNCHRONY_BIN_MS = 5;

    private final Recording spikes;
    private final int population;
    private final int size;

    private SpikeStatistics(Recording spikes, int population, int size) {
        this.spikes = spikes;
        this.population = population;
        this.size = size;
    }

    /** {@code rate_hz_}, {@code cv_isi_}, {@code fano_} and {@code synchrony_}, each with the name of a population that is no source. */
    public static Map<String, Double> of(Network network, Recording spikes) {
        Map<String, Double> measures = new LinkedHashMap<>();
        long[] counts = spikes.countByPopulation(network.populations().size());
        for (int p = 0; p < counts.length; p++) {
            if (network.hasNeurons(p)) {
                Population cells = network.populations().get(p);
                SpikeStatistics own = new SpikeStatistics(spikes, p, cells.size());
                measures.put(
                        "rate_hz_" + cells.name(), 1000.0 * counts[p] / cells.size() / spikes.steps() / network.dtMs());
                measures.put("cv_isi_" + cells.name(), own.cv());
                measures.put(
                        "fano_" + cells.name(),
                        own.fano(spikes.trials() > 1 ? own.trials() : own.bins(FANO_WINDOW_MS / network.dtMs())));
                measures.put("synchrony_" + cells.name(), own.synchrony(own.bins(SYNCHRONY_BIN_MS / network.dtMs())));
            }
        }
        return measures;
    }

    /** The first step of each trial, and the end of the last. */
    private int[] trials() {
        return IntStream.rangeClosed(0, Math.max(1, spikes.trials()))
                .map(t -> t == 0 ? 0 : spikes.trialStart(t))
                .toArray();
    }

    /** The edges of the whole bins that fit into the run. */
    private int[] bins(double steps) {
        int width = (int) Math.max(1, Math.min(Integer.MAX_VALUE, Math.round(steps)));
        return IntStream.rangeClosed(0, spikes.steps() / width)
                .map(bin -> bin * width)
                .toArray();
    }

    /** Hears of a spike, and of the bin that it lies in. */
    private interface Visitor {
        void spike(int bin, int step, int neuron);
    }

    private void each(int[] edges, Visitor visitor) {
        int[] bin = {0};
        spikes.forEach((step, owner, neurons, from, to) -> {
            if (owner == population && step < edges[edges.length - 1]) {
                while (step >= edges[bin[0] + 1]) {
                    bin[0]++;
                }
                for (int k = from; k < to; k++) {
                    visitor.spike(bin[0], step, neurons[k]);
                }
            }
        });
    }

    /** The mean over the neurons with two intervals or more. No interval spans two trials. */
    private double cv() {
        int[] edges = trials();
        int[] last = new int[size];
        Arrays.fill(last, -1);
        double[] counts = new double[size];
        double[] sums = new double[size];
        double[] squares = new double[size];
        each(edges, (trial, step, i) -> {
            if (last[i] >= edges[trial]) {
                double interval = step - last[i];
                counts[i]++;
                sums[i] += interval;
                squares[i] += interval * interval;
            }
            last[i] = step;
        });
        return mean(i -> counts[i] < 2
                ? Double.NaN
                : Math.sqrt(Math.max(0, counts[i] * squares[i] - sums[i] * sums[i])) / sums[i]);
    }

    /** Of each neuron's count in a bin. */
    private record Moments(double[] means, double[] variances) {}

    private Moments moments(int[] edges) {
        int[] latest = new int[size];
        int[] within = new int[size];
        double[] sums = new double[size];
        double[] squares = new double[size];
        each(edges, (bin, step, i) -> {
            within[i] = latest[i] == bin ? within[i] + 1 : 1;
            latest[i] = bin;
            sums[i]++;
            squares[i] += 2.0 * within[i] - 1;
        });
        double bins = edges.length - 1;
        Arrays.setAll(squares, i -> (bins * squares[i] - sums[i] * sums[i]) / bins / bins);
        Arrays.setAll(sums, i -> sums[i] / bins);
        return new Moments(sums, squares);
    }

    /** The mean over the neurons that fire. */
    private double fano(int[] edges) {
        Moments counts = moments(edges);
        return edges.length < 3 ? Double.NaN : mean(i -> counts.variances()[i] / counts.means()[i]);
    }

    /** The mean correlation over all pairs. The sum of n standardised counts has the variance {@code n + n (n - 1) r}. */
    private double synchrony(int[] edges) {
        double[] variances = moments(edges).variances();
        double[] shares = Arrays.stream(variances)
                .map(variance -> variance > 0 ? 1 / Math.sqrt(variance) : 0)
                .toArray();
        double[] sums = new double[edges.length - 1];
        each(edges, (bin, step, i) -> sums[bin] += shares[i]);
        double n = (double)
                Arrays.stream(variances).filter(variance -> variance > 0).count();
        double deviation = Stats.deviation(sums);
        return n < 2 ? Double.NaN : (deviation * deviation - n) / (n * (n - 1));
    }

    private double mean(IntToDoubleFunction ofNeuron) {
        return Stats.mean(IntStream.range(0, size).mapToDouble(ofNeuron).toArray());
    }
}
