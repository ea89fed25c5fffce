package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Names;
import org.spikefix.io.Text;
import org.spikefix.network.Draws;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;

/**
 * A protocol's hold on a backend, in real units. It feeds the config's inputs, records spikes, and stops runaway
 * firing. Random draws are keyed by trial and step within it, so runs share them even where trials differ in length.
 */
public final class Session {
    private static final double RUNAWAY_WINDOW_MS = 100;
    private static final int RUNAWAY_LEAST_SIZE = 100;

    private final Experiment experiment;
    private final Backend backend;
    private final int seed;
    private final Observer observer;
    private final Recording recording = new Recording();
    private final Feed[] feeds;
    private final Tap[] taps;
    private final int window;
    private int trial;
    private int stepInTrial;

    /** Hears of each step after it has run. */
    @FunctionalInterface
    public interface Observer {
        Observer NONE = session -> {};

        static Observer stopAfter(int steps) {
            return session -> {
                if (session.recording().steps() >= steps) {
                    throw new Halt("stopped after " + steps + " steps");
                }
            };
        }

        void stepped(Session session);

        default Observer and(Observer next) {
            return session -> {
                stepped(session);
                next.stepped(session);
            };
        }
    }

    /** Ends a run early. */
    public static final class Halt extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public Halt(String why) {
            super(why, null, false, false);
        }
    }

    private static final class Feed {
        final String name;
        final Input input;
        final Draws draws;
        boolean on = true;

        Feed(String name, Input input, int seed) {
            this.name = name;
            this.input = input;
            draws = new Draws(seed, "input " + name);
        }
    }

    /** What the session keeps for each population. */
    private static final class Tap {
        double[] currents = new double[0];

        @Nullable
        Variable current;

        boolean injecting;
        boolean injected;
        double runawaySpikes;
        double floodSpikes;
        long recentSpikes;

        /** Those by which stochastic neurons fire. */
        @Nullable
        Draws chances;
    }

    Session(Experiment experiment, Backend backend, int seed, Observer observer) {
        this.experiment = experiment;
        this.backend = backend;
        this.seed = seed;
        this.observer = observer;
        Network network = experiment.network();
        window = (int) Math.max(1, Math.min(1e6, RUNAWAY_WINDOW_MS / network.dtMs()));
        List<Feed> all = new ArrayList<>();
        experiment.inputs().forEach((name, input) -> all.add(new Feed(name, input, seed)));
        taps = new Tap[network.populations().size()];
        for (int p = 0; p < taps.length; p++) {
            Population population = network.populations().get(p);
            taps[p] = new Tap();
            taps[p].floodSpikes = population.neuron() instanceof Neuron.Linear
                    ? (double) Backend.MAX_REPEATS * population.size()
                    : Double.POSITIVE_INFINITY;
            taps[p].runawaySpikes = runawayShare(population) * population.size() * window;
            if (population.neuron() instanceof Neuron.Stochastic) {
                taps[p].chances = new Draws(seed, "input \n" + population.name());
            }
        }
        feeds = all.toArray(Feed[]::new);
    }

    /** In spikes per neuron and step. A few neurons may well fire in every step, so by default they are let be. */
    private double runawayShare(Population population) {
        if (population.neuron() instanceof Neuron.Source) {
            return Double.POSITIVE_INFINITY;
        } else if (Double.isNaN(experiment.terms().runawayHz())) {
            return population.size() < RUNAWAY_LEAST_SIZE ? Double.POSITIVE_INFINITY : 0.9;
        }
        return experiment.terms().runawayHz() * experiment.network().dtMs() / 1000;
    }

    public Network network() {
        return experiment.network();
    }

    /** For a protocol that cannot say beforehand what it needs. */
    public void require(Backend.Capability capability) {
        if (!backend.capabilities().contains(capability)) {
            throw backend.refusal(
                    experiment.name() + ": the protocol needs what this chip cannot do: " + Names.of(capability));
        }
    }

    public void startTrial() {
        trial++;
        stepInTrial = 0;
        recording.startTrial();
    }

    /** Counted from 1. */
    public int trial() {
        return trial;
    }

    /** The number of the next step within its trial. */
    public int stepInTrial() {
        return stepInTrial;
    }

    /** Random numbers of the protocol's own; key them with {@link #now}. */
    public Draws draws(String purpose) {
        return new Draws(seed, purpose);
    }

    double level(Signal signal) {
        return signal.at(stepInTrial, network().dtMs());
    }

    /** Whether comparisons are judged by this measure. */
    boolean isOutcome(String measure) {
        return experiment.outcome().measure().equals(measure);
    }

    public Draws now(Draws draws) {
        return draws.at(trial, stepInTrial);
    }

    /** Also drops the currents that wait for the next step, as the backend does with forced spikes. */
    public void reset() {
        backend.reset();
        Arrays.stream(taps).forEach(tap -> Arrays.fill(tap.currents, 0));
    }

    public void set(Backend.Switch part, boolean on) {
        backend.set(part, on);
    }

    /** Turns the config's inputs on or off by name. A graph's biases are part of the network, and stay on. */
    public void feedOnly(Predicate<String> wanted) {
        for (Feed feed : feeds) {
            boolean on = feed.name.equals(Population.BIAS) || wanted.test(feed.name);
            if (feed.on && !on) {
                feed.input.stop(this);
            }
            feed.on = on;
        }
    }

    public Variable variable(String owner, VariableKey name) {
        return backend.variables().get(new Variables.Key(owner, name));
    }

    /** As {@link #variable}, but only those that the engine itself moves. */
    public Variable state(String owner, String name) {
        Variables.Key key = new Variables.Key(owner, new VariableKey(name));
        List<Variables.Key> keys = backend.variables().evolving();
        if (!keys.contains(key)) {
            throw new BadInputException("there is no variable " + key + "; "
                    + Text.suggest(
                            key.toString(), keys.stream().map(String::valueOf).toList()));
        }
        return backend.variables().get(key);
    }

    public Variable weights(Projection projection) {
        return variable(projection.name(), VariableKey.WEIGHT);
    }

    public void force(int population, int neuron) {
        backend.force(population, neuron);
    }

    void force(int population, int[] neurons, int from, int to) {
        backend.force(population, neurons, from, to);
    }

    /**
     * Gives a way to fire a population's neurons in the next step, as a stimulus does. One that tests before it integrates is
     * lifted to its threshold. Any other would leak back below it, and so is forced.
     */
    public IntConsumer stimulator(int population) {
        Population cells = network().populations().get(population);
        if (cells.neuron() instanceof Neuron.Lif lif && lif.firesFirst()) {
            Variable v = variable(cells.name(), VariableKey.V);
            return neuron -> v.raise(neuron, lif.threshold().at(neuron));
        }
        require(Backend.Capability.FORCE_SPIKES);
        return neuron -> force(population, neuron);
    }

    /** The value that a neuron's spike in the next step carries. */
    void grade(int population, int neuron, int payload) {
        experiment.network().projections().stream()
                .filter(p -> p.source() == population)
                .forEach(p -> variable(p.name(), VariableKey.PAYLOAD).set(neuron, payload));
    }

    /** The current that each neuron will get in the next step only; add to it. */
    public double[] currents(int population) {
        Tap tap = taps[population];
        if (tap.current == null) {
            String name = experiment.network().populations().get(population).name();
            boolean equations = backend.variables().keys().contains(new Variables.Key(name, VariableKey.INJECTED));
            tap.current = variable(name, equations ? VariableKey.INJECTED : VariableKey.CURRENT);
            tap.currents = new double[tap.current.size()];
        }
        tap.injecting = true;
        return tap.currents;
    }

    public Spikes spikes(int population) {
        return backend.spikes(population);
    }

    public Recording recording() {
        return recording;
    }

    public void run(int steps) {
        for (int step = 0; step < steps; step++) {
            step();
        }
    }

    public void step() {
        for (Feed feed : feeds) {
            if (feed.on) {
                feed.input.feed(this, now(feed.draws));
            }
        }
        for (int p = 0; p < taps.length; p++) {
            Tap tap = taps[p];
            if (tap.chances != null) {
                drawChances(p, now(tap.chances));
            }
            if (tap.current != null && (tap.injecting || tap.injected)) {
                tap.current.load(tap.currents);
                Arrays.fill(tap.currents, 0);
                tap.injected = tap.injecting;
                tap.injecting = false;
            }
        }
        backend.step();
        int step = recording.steps();
        int flooded = -1;
        for (int p = 0; p < taps.length; p++) {
            Spikes spikes = backend.spikes(p);
            recording.add(step, p, spikes);
            taps[p].recentSpikes += spikes.size();
            // On a crossbar that works event by event, spikes can multiply from step to step without any bound.
            flooded = spikes.size() > taps[p].floodSpikes ? p : flooded;
        }
        recording.extendTo(step + 1);
        stepInTrial++;
        observer.stepped(this);
        if (flooded >= 0) {
            throw new Halt("runaway firing: the neurons of '"
                    + network().populations().get(flooded).name() + "' fired more than " + Backend.MAX_REPEATS
                    + " times each in step " + step + " (trial " + trial + ")");
        }
        if ((step + 1) % window == 0) {
            checkRunaway(step);
        }
    }

    private void drawChances(int population, Draws draws) {
        Variable draw = variable(network().populations().get(population).name(), VariableKey.DRAW);
        for (int i = 0; i < draw.size(); i++) {
            draw.set(i, draws.uniform());
        }
    }

    private void checkRunaway(int step) {
        for (int p = 0; p < taps.length; p++) {
            if (taps[p].recentSpikes > taps[p].runawaySpikes) {
                Population population = experiment.network().populations().get(p);
                double hertz = 1000.0
                        * taps[p].recentSpikes
                        / population.size()
                        / window
                        / experiment.network().dtMs();
                throw new Halt("runaway firing: '" + population.name() + "' reached a mean of " + Names.of(hertz)
                        + " Hz by step " + step + " (trial " + trial + "); if that is meant, raise runaway_hz");
            }
            taps[p].recentSpikes = 0;
        }
    }
}
