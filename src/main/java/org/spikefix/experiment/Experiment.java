package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.NotFinite;
import org.spikefix.engine.Variables;
import org.spikefix.io.Digest;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.network.VariableKey;

/** A network with all that is needed to run and judge it. Its plan and protocol are made when first asked for. */
public final class Experiment {
    public static final int MAX_SEEDS = 10_000;

    private final Network network;
    private final Map<String, Input> inputs;
    private final Procedure procedure;
    private final List<Probe> probes;
    private final Terms terms;
    private @Nullable Plan plan;
    private @Nullable Protocol protocol;
    private @Nullable String digest;

    /**
     * What no rewrite of the network touches.
     *
     * @param runawayHz the mean rate of a population at which a run stops; NaN for the default
     * @param measuresRanges false to take the ranges that are not stated from the worst case
     */
    public record Terms(
            String name, String description, Outcome outcome, double runawayHz, int seeds, boolean measuresRanges) {}

    /** @param plan null to have it made from the network; an image brings its own */
    public Experiment(
            Network network,
            @Nullable Plan plan,
            Map<String, Input> inputs,
            Procedure procedure,
            List<Probe> probes,
            Terms terms) {
        this.network = network;
        this.plan = plan;
        this.inputs = Collections.unmodifiableMap(new LinkedHashMap<>(inputs));
        this.procedure = procedure;
        this.probes = List.copyOf(probes);
        this.terms = terms;
    }

    public Network network() {
        return network;
    }

    public synchronized Plan plan() {
        if (plan == null) {
            plan = Plan.of(network);
        }
        return plan;
    }

    public Map<String, Input> inputs() {
        return inputs;
    }

    public Procedure procedure() {
        return procedure;
    }

    public synchronized Protocol protocol() {
        if (protocol == null) {
            protocol = procedure.on(network, inputs);
        }
        return protocol;
    }

    public List<Probe> probes() {
        return probes;
    }

    public Terms terms() {
        return terms;
    }

    public String name() {
        return terms.name();
    }

    public Outcome outcome() {
        return terms.outcome();
    }

    public Experiment with(Network changed) {
        return new Experiment(changed, null, inputs, procedure, probes, terms);
    }

    public Experiment with(Procedure changed) {
        return new Experiment(network, plan(), inputs, changed, probes, terms);
    }

    public Experiment with(Outcome changed) {
        return new Experiment(
                network,
                plan(),
                inputs,
                procedure,
                probes,
                new Terms(
                        name(),
                        terms.description(),
                        changed,
                        terms.runawayHz(),
                        terms.seeds(),
                        terms.measuresRanges()));
    }

    public Experiment withRunawayHz(double hertz) {
        return new Experiment(
                network,
                plan(),
                inputs,
                procedure,
                probes,
                new Terms(name(), terms.description(), outcome(), hertz, terms.seeds(), terms.measuresRanges()));
    }

    /** For one whose ranges have been stated, so that no run is made for the rest. */
    public Experiment withoutMeasuring() {
        return new Experiment(
                network,
                plan(),
                inputs,
                procedure,
                probes,
                new Terms(name(), terms.description(), outcome(), terms.runawayHz(), terms.seeds(), false));
    }

    /** Drops the ranges, records and inputs that refer to variables which a rewrite has removed. */
    public Experiment without(String owner, List<VariableKey> variables) {
        Map<String, Input> kept = new LinkedHashMap<>(inputs);
        Procedure changed = procedure;
        for (String name : inputs.keySet()) {
            if (inputs.get(name) instanceof Input.Modulation gains
                    && gains.projection().equals(owner)
                    && variables.contains(VariableKey.MODULATION)) {
                kept.remove(name);
                changed = changed.withoutInput(name);
            }
        }
        return new Experiment(
                network.withHints(owner, hints -> hints.withoutRanges(variables)),
                null,
                kept,
                changed,
                probes.stream()
                        .filter(probe -> !probe.key().owner().equals(owner)
                                || !variables.contains(probe.key().name()))
                        .toList(),
                terms);
    }

    /** The SHA-256 of all that decides a run and its outcome. */
    public synchronized String digest() {
        if (digest == null) {
            digest = Digest.of(network, inputs, procedure, outcome().measure(), terms.runawayHz());
        }
        return digest;
    }

    /** A variable to record after step {@code firstStep}, and from then on every so many; {@code indices} is null for all of it. */
    public record Probe(Variables.Key key, int @Nullable [] indices, String origin, int everySteps, int firstStep) {
        /** How often it is recorded in a run of so many steps. */
        public int rows(int steps) {
            return Math.floorDiv(Math.max(0, steps - firstStep) - 1, everySteps) + 1;
        }
    }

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
            throw backend.refusal(name() + ": " + String.join("; ", unmet));
        }
        backend.seed(seed);
        Session session = new Session(this, backend, seed, observer);
        Measures measures = new Measures();
        String runaway = null;
        long start = System.nanoTime();
        try {
            protocol().run(session, measures);
        } catch (DeviceFault fault) {
            throw new Interrupted(fault, session.recording());
        } catch (Session.Halt | NotFinite halt) {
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
        needs.put("the protocol", protocol().needs());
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
