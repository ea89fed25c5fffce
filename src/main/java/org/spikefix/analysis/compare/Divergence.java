package org.spikefix.analysis.compare;

import java.util.Optional;
import org.spikefix.experiment.Recording;

/**
 * The first spike that only one of two runs has.
 *
 * @param step counted through the whole reference run
 * @param trial counted from 1
 * @param inReference whether it is the reference that has the spike
 */
public record Divergence(int step, int trial, int population, int neuron, boolean inReference) {
    /** Empty if both have the same spikes. */
    public static Optional<Divergence> of(Recording reference, Recording other) {
        int k = 0;
        while (k < Math.min(reference.size(), other.size()) && order(reference, other, k) == 0) {
            k++;
        }
        if (k == Math.max(reference.size(), other.size())) {
            return Optional.empty();
        }
        boolean inReference = k == other.size() || (k < reference.size() && order(reference, other, k) < 0);
        Recording owner = inReference ? reference : other;
        return Optional.of(new Divergence(
                owner.step(k),
                reference.trialAt(owner.step(k)) + 1,
                owner.population(k),
                owner.neuron(k),
                inReference));
    }

    private static int order(Recording a, Recording b, int k) {
        if (a.step(k) != b.step(k)) {
            return Integer.compare(a.step(k), b.step(k));
        }
        return a.population(k) != b.population(k)
                ? Integer.compare(a.population(k), b.population(k))
                : Integer.compare(a.neuron(k), b.neuron(k));
    }
}
