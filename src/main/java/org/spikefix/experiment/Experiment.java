package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.Variables;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.compile.Plan;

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
        List<String> unmet = unmet(backend.capabilities());
        if (!unmet.isEmpty()) {
            throw backend.refusal(name + ": " + String.join("; ", unmet));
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
        double seconds = (System.nanoTime() - start) / 1e9;
        for (Variables.Key key : backend.variables().evolving()) {
            if (runaway == null && !backend.variables().get(key).isFinite()) {
                runaway = "runaway growth: " + key + " is no longer a finite number";
            }
        }
        return new Run(measures, session.recording(), backend.counters(), seconds, runaway);
    }

    /** What the protocol and the inputs need beyond what a chip or device can do. */
    public List<String> unmet(Set<Backend.Capability> offered) {
        Map<String, Set<Backend.Capability>> needs = new LinkedHashMap<>();
        needs.put("the protocol", protocol.needs());
        inputs.forEach((input, feed) -> needs.put("the input '" + input + "'", feed.needs(network)));
        List<String> unmet = new ArrayList<>();
        needs.forEach((who, needed) -> needed.stream()
                .filter(need -> !offered.contains(need))
                .sorted()
                .forEach(need -> unmet.add(who + " needs " + Names.of(need) + ", which this chip or device cannot do"
                        + (need == Backend.Capability.INJECT_CURRENT
                                ? " (send spikes from a source, or raise the neurons' rest)"
                                : ""))));
        return unmet;
    }
}
