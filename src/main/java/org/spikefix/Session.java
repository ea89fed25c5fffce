package org.spikefix;

import java.util.List;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Measures;
import org.spikefix.io.Text;
import org.spikefix.network.Draws;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/** A {@link Protocol}'s hold on one run, in the config's units. The config's inputs are fed in every step. */
public final class Session {
    private final org.spikefix.experiment.Session session;
    private final Network network;
    private final Measures measures;
    private final Draws draws;
    private final List<String> populations;
    private int drawnTrial = -1;
    private int drawnStep;

    Session(org.spikefix.experiment.Session session, Measures measures) {
        this.session = session;
        this.measures = measures;
        network = session.network();
        populations = network.populations().stream().map(Population::name).toList();
        draws = session.draws("own protocol");
        session.startTrial();
    }

    public double dtMs() {
        return network.dtMs();
    }

    public int size(String population) {
        return network.populations().get(place(population)).size();
    }

    /** Ends a trial and begins another. Comparisons align runs by trial. */
    public void nextTrial() {
        session.startTrial();
    }

    /** Returns to the starting state, but keeps what was learned. */
    public void reset() {
        session.reset();
    }

    /** Turns weight changes and homeostasis on or off. They start on. */
    public void setLearning(boolean on) {
        session.set(Backend.Switch.LEARNING, on);
    }

    /** Makes a neuron fire in the next step. */
    public void fire(String population, int neuron) {
        int place = place(population, neuron);
        if (network.hasNeurons(place)) {
            require(Backend.Capability.FORCE_SPIKES);
        }
        session.force(place, neuron);
    }

    /** Adds to a neuron's current in the next step only. */
    public void inject(String population, int neuron, double current) {
        require(Backend.Capability.INJECT_CURRENT);
        int place = place(population, neuron);
        SpikefixException.guard(() -> session.currents(place))[neuron] += finite(current);
    }

    /** To end a run early, it throws an unchecked exception, which a protocol must let pass. */
    public void step() {
        session.step();
    }

    /** The neurons that fired in the last step, ascending. One that fired twice stands twice. */
    public int[] spikes(String population) {
        return session.spikes(place(population)).toArray();
    }

    /** Reads a variable that a config could {@code record}, such as {@code v} of a population or {@code weight} of a projection. */
    public double get(String owner, String variable, int index) {
        return variable(owner, variable, index).get(index);
    }

    /** Writes a variable; an integer engine stores the nearest value that it can. */
    public void set(String owner, String variable, int index, double value) {
        require(Backend.Capability.WRITE_STATE);
        variable(owner, variable, index).set(index, finite(value));
    }

    /** The next number in [0, 1) of this seed, trial and step, and so the same in every arithmetic. */
    public double random() {
        if (drawnTrial != session.trial() || drawnStep != session.stepInTrial()) {
            drawnTrial = session.trial();
            drawnStep = session.stepInTrial();
            session.now(draws);
        }
        return draws.uniform();
    }

    /** Notes a result. NaN stands for "did not occur". */
    public void measure(String name, double value) {
        measures.put(name, value);
    }

    private Variable variable(String owner, String name, int index) {
        Variable variable = SpikefixException.guard(() -> session.state(owner, name));
        checkIndex(owner, index, variable.size());
        return variable;
    }

    private void require(Backend.Capability capability) {
        SpikefixException.guard(() -> {
            session.require(capability);
            return capability;
        });
    }

    private static double finite(double value) {
        if (!Double.isFinite(value)) {
            throw new SpikefixException("a value must be finite, not " + value, null);
        }
        return value;
    }

    private static void checkIndex(String owner, int index, int size) {
        if (index < 0 || index >= size) {
            throw new SpikefixException(
                    Text.quote(owner) + " has indices from 0 to " + (size - 1) + ", not " + index, null);
        }
    }

    private int place(String population, int neuron) {
        checkIndex(population, neuron, size(population));
        return place(population);
    }

    private int place(String population) {
        int place = populations.indexOf(population);
        if (place < 0) {
            throw new SpikefixException(
                    "population " + Text.quote(population) + " is not known; " + Text.suggest(population, populations),
                    null);
        }
        return place;
    }
}
