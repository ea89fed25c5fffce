package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/**
 * What an integer engine does when it is made to fire the reference's spikes.
 *
 * @param counters with every rounding tallied
 */
public record Lockstep(
        int steps, Map<String, Decisions> byPopulation, List<ErrorTrack> errors, List<Backend.Counter> counters) {
    /** Tallying every rounding is slow, so a long run is cut short. */
    private static final long NEURON_STEPS = 30_000_000;

    private static final int LEAST_STEPS = 200;

    /** Counts of the steps in which a neuron of either engine would fire: of both, the leader only, the follower only. */
    public record Decisions(long agreed, long missed, long extra) {
        public static final Decisions NONE = new Decisions(0, 0, 0);

        Decisions plus(Decisions other) {
            return new Decisions(agreed + other.agreed, missed + other.missed, extra + other.extra);
        }

        public double share() {
            return missed + extra == 0 ? 1 : (double) agreed / (agreed + missed + extra);
        }
    }

    public static Lockstep of(Deployment reference, Deployment fixed, int seed, int referenceSteps) {
        Network network = reference.experiment().network();
        long neurons =
                network.populations().stream().mapToLong(Population::size).sum();
        int steps = (int) Math.min(referenceSteps, Math.max(LEAST_STEPS, NEURON_STEPS / neurons));
        Backend leader = reference.start(seed);
        Backend follower = fixed.startMetered(seed);
        Set<String> fixedWeights = network.projections().stream()
                .filter(p -> !p.learns())
                .map(Projection::name)
                .collect(Collectors.toSet());
        List<ErrorTrack> tracks = new ArrayList<>();
        Session.Observer observer = Session.Observer.NONE;
        for (Variables.Key key : leader.variables().evolving()) {
            if (follower.variables().keys().contains(key)
                    && !(key.name().equals(VariableKey.WEIGHT) && fixedWeights.contains(key.owner()))) {
                Variable led = leader.variables().get(key);
                Variable own = follower.variables().get(key);
                ErrorTrack track = new ErrorTrack(key, led.size(), steps);
                tracks.add(track);
                observer =
                        observer.and(session -> track.sample(session.recording().steps() - 1, led, own));
            }
        }
        LockstepBackend both = new LockstepBackend(
                leader, follower, network, reference.experiment().plan().layout());
        Run run = reference.experiment().run(both, seed, observer.and(Session.Observer.stopAfter(steps)));
        return new Lockstep(run.spikes().steps(), both.decisions(), tracks, run.counters());
    }

    public Decisions decisions() {
        return byPopulation.values().stream().reduce(Decisions.NONE, Decisions::plus);
    }

    public Optional<ErrorTrack> track(Variables.Key key) {
        return errors.stream().filter(track -> track.key().equals(key)).findFirst();
    }
}
