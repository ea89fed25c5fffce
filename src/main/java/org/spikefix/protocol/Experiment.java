package org.spikefix.protocol;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.Variables;
import org.spikefix.model.Names;
import org.spikefix.model.Network;
import org.spikefix.plan.Plan;

/**
 * A config, read: a network with all that is needed to run and judge it.
 *
 * @param runawayHz the mean rate of a population at which a run stops; NaN for the default
 */
public record Experiment(
        String name,
        Network network,
        Plan plan,
        Map<String, Input> inputs,
        Protocol protocol,
        List<Probe> probes,
        Outcome outcome,
        double runawayHz,
        int seeds) {
    public static final int MAX_SEEDS = 10_000;

    /** A variable to record after every step; {@code indices} is null for all of it. */
    public record Probe(Variables.Key key, int @Nullable [] indices, String origin) {}

    /** A device failed in mid-run; the spikes up to then are kept. */
    public static final class Interrupted extends DeviceFault {
        private static final long serialVersionUID = 1L;
        private final transient Recording spikes;

        Interrupted(DeviceFault fault, Recording spikes) {
            super(fault.getMessage() + " (in step " + spikes.steps() + ")");
            this.spikes = spikes;
        }

        public Recording spikes() {
            return spikes;
        }
    }

    /** Runs the protocol on a fresh backend. */
    public Run run(Backend backend, int seed, Session.Observer observer) {
        Set<Backend.Capability> missing = EnumSet.noneOf(Backend.Capability.class);
        missing.addAll(protocol.needs());
        inputs.values().forEach(input -> missing.addAll(input.needs(network)));
        missing.removeAll(backend.capabilities());
        if (!missing.isEmpty()) {
            throw backend.refusal(name + ": the protocol or an input needs what this chip or device cannot do: "
                    + missing.stream().map(Names::of).sorted().collect(Collectors.joining(", ")));
        }
        Session session = new Session(this, backend, seed, observer);
        Measures measures = new Measures();
        String runaway = null;
        long start = System.nanoTime();
        try {
            protocol.run(session, measures);
        } catch (DeviceFault fault) {
            throw new Interrupted(fault, session.recording());
        } catch (Session.Halt halt) {
            runaway = halt.getMessage();
        }
        return new Run(measures, session.recording(), backend.counters(), (System.nanoTime() - start) / 1e9, runaway);
    }
}
