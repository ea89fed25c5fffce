package org.spikefix.analysis.tune;

import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/**
 * What the populations sent in a run of samples of one length.
 *
 * @param classifier null where the run is one long sample
 */
record Activity(Network network, Recording spikes, int samples, int steps, @Nullable Classification classifier) {
    static Activity of(Experiment experiment, Run run) {
        return experiment.protocol() instanceof Classification classifier
                ? new Activity(
                        experiment.network(),
                        run.spikes(),
                        classifier.trials(),
                        classifier.samples().steps(),
                        classifier)
                : new Activity(
                        experiment.network(), run.spikes(), 1, run.spikes().steps(), null);
    }

    /** -1 if it has none of that name. */
    int place(String population) {
        return network.populations().stream().map(Population::name).toList().indexOf(population);
    }

    /** Adds what each neuron of a population sent in a step. */
    void add(int population, int sample, int step, double[] sums) {
        if (step < 0 || step >= steps) {
            return;
        }
        boolean graded = classifier != null
                && classifier.samples().areGraded()
                && classifier.samples().input() == population;
        int now = sample * steps + step;
        for (int k = spikes.firstFrom(now);
                k < spikes.size() && spikes.step(k) == now && spikes.population(k) <= population;
                k++) {
            if (spikes.population(k) == population) {
                sums[spikes.neuron(k)] += graded && classifier != null
                        ? classifier.samples().value(classifier.sample(sample), step, spikes.neuron(k))
                        : 1;
            }
        }
    }

    /** Spikes by sample and neuron. */
    double[] counts(String name) {
        int population = place(name);
        int size = network.populations().get(population).size();
        double[] counts = new double[samples * size];
        for (int k = 0; k < spikes.size(); k++) {
            if (spikes.population(k) == population) {
                counts[spikes.step(k) / steps * size + spikes.neuron(k)]++;
            }
        }
        return counts;
    }
}
