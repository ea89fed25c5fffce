package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.io.BadInputException;
import org.spikefix.run.Deployment;

/**
 * What a verdict needs of one run.
 *
 * @param value the outcome; NaN if it did not occur
 * @param spikes a hash of them all, which tells whether two runs fired alike
 * @param fired whether any neuron did, sources aside
 * @param traces the recorded variables, if the outcome is their error
 */
public record Score(
        double value,
        long spikes,
        boolean fired,
        @Nullable String runaway,
        @Nullable Answers answers,
        List<double[]> traces) {
    /** The outcome for a network that never fires. */
    public static final String TRACE_ERROR = Traces.MEASURE;

    public static Score of(Deployment deployment, int seed) {
        Experiment experiment = deployment.experiment();
        return of(
                experiment,
                ObservedRun.of(deployment, seed, experiment.outcome().measure().startsWith(Weights.CHANGE)));
    }

    public static Score of(Experiment experiment, ObservedRun observed) {
        Run run = observed.run();
        Recording spikes = run.spikes();
        long[] hash = {spikes.steps()};
        boolean[] fired = {false};
        spikes.forEach((step, population, neurons, from, to) -> {
            long mixed = hash[0];
            for (int k = from; k < to; k++) {
                mixed = mix(mix(mixed, step), (long) population << Integer.SIZE | neurons[k]);
            }
            hash[0] = mixed;
            fired[0] = fired[0] || experiment.network().hasNeurons(population);
        });
        return new Score(
                value(experiment, observed),
                hash[0],
                fired[0],
                run.runaway(),
                Answers.of(experiment, run),
                observed.traces());
    }

    private static long mix(long hash, long value) {
        return Long.rotateLeft((hash ^ value) * 0x9E3779B97F4A7C15L, 29);
    }

    static boolean isTraced(Experiment experiment) {
        return experiment.outcome().measure().equals(TRACE_ERROR);
    }

    private static double value(Experiment experiment, ObservedRun observed) {
        Outcome outcome = experiment.outcome();
        Run run = observed.run();
        if (isTraced(experiment) && experiment.probes().isEmpty()) {
            throw new BadInputException(
                    outcome.origin() + ": " + TRACE_ERROR + " compares recorded variables; name some under 'record'");
        } else if (isTraced(experiment) || run.measures().scalars().containsKey(outcome.measure())) {
            return isTraced(experiment) ? 0 : outcome.of(run);
        }
        Map<String, Double> measures = observed.measures(experiment.network());
        // A chip may have dropped the learning that the outcome asks about.
        experiment.network().projections().forEach(p -> Weights.statistics(p.name(), new double[1])
                .forEach(measures::putIfAbsent));
        return run.runaway() != null ? Double.NaN : outcome.among(measures);
    }

    /** Its outcome beside the float run of the same seed. */
    double against(Score reference) {
        return reference.traces.isEmpty() ? value : Traces.error(reference.traces, traces);
    }

    boolean repeats(Score other) {
        return spikes == other.spikes
                && Double.compare(value, other.value) == 0
                && Arrays.deepEquals(traces.toArray(), other.traces.toArray())
                && (answers == null || other.answers == null || answers.equalShare(other.answers) == 1);
    }
}
