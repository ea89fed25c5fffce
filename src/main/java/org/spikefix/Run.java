package org.spikefix;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Recording;
import org.spikefix.network.Network;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/** What one run left. It holds the network's final state, so let go of it when you are done. */
public final class Run {
    private final org.spikefix.experiment.Run run;
    private final Network network;
    private final Variables variables;
    private final List<String> notices;

    Run(org.spikefix.experiment.Run run, Deployment deployment, Variables variables) {
        this.run = run;
        network = deployment.experiment().network();
        notices = deployment.notices();
        this.variables = variables;
    }

    /** What the protocol measured. NaN stands for "did not occur". */
    public Map<String, Double> measures() {
        return run.measures().scalars();
    }

    /** A classifier's scores, by sample and output neuron; empty for another protocol. */
    public double[][] scores() {
        double[] scores = run.measures().series().getOrDefault(Classification.SCORES, new double[0]);
        int samples = scores.length == 0 ? 0 : run.spikes().trials();
        return IntStream.range(0, samples)
                .mapToObj(k ->
                        Arrays.copyOfRange(scores, k * (scores.length / samples), (k + 1) * (scores.length / samples)))
                .toArray(double[][]::new);
    }

    public int steps() {
        return run.spikes().steps();
    }

    /** In the order of step, population and neuron. */
    public Stream<Spike> spikes() {
        Recording all = run.spikes();
        return IntStream.range(0, all.size())
                .mapToObj(k -> new Spike(
                        all.step(k),
                        network.populations().get(all.population(k)).name(),
                        all.neuron(k)));
    }

    /** A projection's final weights, in the order of sender, delay and target; on a lattice, of sender and offset. */
    public double[] weights(String projection) {
        return SpikefixException.guard(() ->
                variables.get(new Variables.Key(projection, VariableKey.WEIGHT)).toArray());
    }

    /** What you must know to read the results: adaptations, and the profile's caveats and warnings. */
    public List<String> notices() {
        return notices;
    }

    /** Why the run was stopped early, if it was. */
    public Optional<String> runaway() {
        return Optional.ofNullable(run.runaway());
    }
}
