package org.spikefix.run;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Variables;
import org.spikefix.engine.reference.Peaks;
import org.spikefix.engine.reference.ReferenceEngine;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.Phases;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Budget;
import org.spikefix.io.Digest;
import org.spikefix.network.Hints;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.VariableKey;

/**
 * One float run with a seed that no other run has, cut short where it would be long.
 *
 * @param silent the populations that never fired in it
 * @param partial whether the part that was cut off may behave differently
 */
public record Calibration(Peaks peaks, Set<Integer> silent, boolean partial, boolean ranAway) {
    /** Users' seeds start at 0. */
    public static final int SEED = -1;

    /** In updates of a neuron; a synaptic event counts as a quarter of one. Counted, not timed, so that no machine changes it. */
    private static final double WORK = 2e7;

    private static final int WORK_FACTOR_IF_CHANGING = 4;
    private static final int LEAST_STEPS = 200;
    private static final List<VariableKey> SAMPLED =
            List.of(VariableKey.U, VariableKey.SCALE, VariableKey.PRE_TRACE, VariableKey.POST_TRACE);

    /** Made once for all the runs of a source that differ only in widths and ranges. */
    static Calibration of(Source source, Experiment experiment) {
        Network bare = new Network(
                experiment.network().dtMs(),
                experiment.network().populations().stream()
                        .map(p -> p.with(Hints.NONE))
                        .toList(),
                experiment.network().projections().stream()
                        .map(p -> p.with(Hints.NONE))
                        .toList());
        return source.shared(
                Digest.byFileNames(
                        bare,
                        experiment.inputs(),
                        experiment.procedure().keys(),
                        experiment.terms().runawayHz()),
                Calibration.class,
                () -> run(source, experiment));
    }

    private static Calibration run(Source source, Experiment experiment) {
        Budget.check(
                problem -> new BadInputException(
                        source.file() + ": " + problem + ". State each 'range', or add 'ranges: worst-case'"),
                "the float run that measures ranges",
                new Deployment(source, experiment, null).bytes());
        Network network = experiment.network();
        Peaks peaks = new Peaks();
        Backend backend = ReferenceEngine.of(experiment.plan(), Lanes.AVAILABLE, peaks);
        List<Variables.Key> sampled = backend.variables().evolving().stream()
                .filter(key -> SAMPLED.contains(key.name()))
                .toList();
        boolean changing = isChanging(experiment, source);
        double[] cost = new double[network.populations().size()];
        network.projections()
                .forEach(p -> cost[p.source()] += p.wiring().synapses()
                        / 4.0
                        / network.populations().get(p.source()).size());
        // A step of a tiny network still costs something.
        double perStep = 20.0 * cost.length
                + network.populations().stream().mapToDouble(Population::size).sum();
        // Equations may depend on time in any way, so they get their whole run.
        double[] left = {
            network.hasEquations() && !(experiment.protocol() instanceof Classification)
                    ? Double.POSITIVE_INFINITY
                    : changing ? WORK_FACTOR_IF_CHANGING * WORK : WORK
        };
        Set<Integer> silent = IntStream.range(0, cost.length).boxed().collect(Collectors.toCollection(HashSet::new));
        Run run = experiment.run(backend, SEED, session -> {
            sampled.forEach(key -> peaks.note(key, backend.variables().get(key)));
            left[0] -= perStep;
            for (int p = 0; p < cost.length; p++) {
                left[0] -= cost[p] * session.spikes(p).size();
                if (session.spikes(p).size() > 0) {
                    silent.remove(p);
                }
            }
            if (left[0] < 0 && session.recording().steps() >= LEAST_STEPS) {
                throw new Session.Halt("");
            }
        });
        boolean cut = "".equals(run.runaway());
        return new Calibration(peaks, silent, cut && changing, !cut && run.runaway() != null);
    }

    /** Whether its later steps may be unlike its first: by learning, by inputs that vary, or by its protocol. */
    private static boolean isChanging(Experiment experiment, Source source) {
        if (experiment.protocol() instanceof Classification) {
            return false;
        }
        return source.protocol() != null
                || !(experiment.protocol() instanceof Phases)
                || experiment.procedure().keys().get("phases").present()
                || experiment.network().projections().stream().anyMatch(p -> p.plasticity() != null)
                || experiment.network().populations().stream().anyMatch(p -> p.homeostasis() != null)
                || !experiment.inputs().values().stream().allMatch(Input::isSteady);
    }
}
