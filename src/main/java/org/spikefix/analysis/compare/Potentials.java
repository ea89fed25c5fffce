package org.spikefix.analysis.compare;

import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/** One neuron's potential in two runs, as each tested it against the threshold. NaN where there is none. */
public record Potentials(double reference, double other, double threshold) {
    /** Runs both again, as far as the divergence. */
    static Potentials at(Divergence divergence, Deployment reference, Deployment other, int seed) {
        Plan plan = reference.experiment().plan();
        Layout.Dynamics dynamics =
                plan.layout().groups().get(divergence.population()).dynamics();
        if (dynamics instanceof Layout.Passive) {
            return new Potentials(Double.NaN, Double.NaN, Double.NaN);
        }
        Block block = plan.groups().get(divergence.population());
        if (dynamics instanceof Layout.Routines program) {
            return program.tested().stream()
                    .findFirst()
                    .map(tested -> new Potentials(
                            seen(divergence, reference, seed, tested),
                            seen(divergence, other, seed, tested),
                            program.level(tested)
                                    .map(level -> block.at(level, divergence.neuron()))
                                    .orElse(Double.NaN)))
                    .orElse(new Potentials(Double.NaN, Double.NaN, Double.NaN));
        }
        return new Potentials(
                seen(divergence, reference, seed, VariableKey.V),
                seen(divergence, other, seed, VariableKey.V),
                dynamics instanceof Layout.Escape ? Double.NaN : block.at(ConstantKey.THRESHOLD, divergence.neuron()));
    }

    private static double seen(Divergence at, Deployment deployment, int seed, VariableKey tested) {
        Backend backend = deployment.start(seed);
        String owner = deployment
                .experiment()
                .network()
                .populations()
                .get(at.population())
                .name();
        Variable v = backend.variables().get(new Variables.Key(owner, tested));
        double[] latest = {Double.NaN};
        backend.referee(
                (population, spikes) -> latest[0] = population == at.population() ? v.get(at.neuron()) : latest[0]);
        Run run = deployment.experiment().run(backend, seed, Session.Observer.stopAfter(at.step() + 1));
        return run.spikes().steps() == at.step() + 1 ? latest[0] : Double.NaN;
    }

    /** How far the reference lay above the threshold. */
    public double distance() {
        return reference - threshold;
    }
}
