package org.spikefix.engine;

import java.util.List;
import java.util.Set;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Tally;
import org.spikefix.io.BadInputException;
import org.spikefix.network.VariableKey;

/**
 * Anything that executes a network: the float engine, an integer engine, a device. Populations are numbered as in the
 * network. Forced spikes and written state are the inputs of the next step.
 */
public interface Backend extends AutoCloseable {
    /** The most spikes that one neuron may be given in one step. */
    int MAX_REPEATS = 255;

    /** What a protocol may need beyond firing spike sources, stepping and resetting. */
    enum Capability {
        FORCE_SPIKES,
        WRITE_STATE,
        INJECT_CURRENT,
        MODULATE_LEARNING,
        GRADED_SPIKES
    }

    /** Parts that a protocol can turn off. All start on. */
    enum Switch {
        /** Weight changes and homeostasis. */
        LEARNING,
        WINNER_TAKE_ALL
    }

    /** Hears a population's firing decisions before they take effect, and may change them. */
    @FunctionalInterface
    interface Referee {
        void decided(int population, Spikes spikes);
    }

    /** What the arithmetic did to one variable of a population or projection. */
    record Counter(String owner, VariableKey variable, Quantity quantity, Tally tally) {
        public Variables.Key key() {
            return new Variables.Key(owner, variable);
        }
    }

    Set<Capability> capabilities();

    /** Makes a neuron fire in the next step. A spike source fires once for each call, any other neuron once. */
    void force(int population, int neuron);

    /** As {@link #force(int, int)}, for some places of a list. */
    default void force(int population, int[] neurons, int from, int to) {
        for (int k = from; k < to; k++) {
            force(population, neurons[k]);
        }
    }

    void step();

    /** The last step's spikes, ascending; valid until the next step. */
    Spikes spikes(int population);

    /** Returns to the starting state, but keeps what was learned: weights and homeostatic gains. */
    void reset();

    void set(Switch part, boolean on);

    /** Goes on as if so many steps had run, which keys stochastic rounding. For use before the first step. */
    default void seek(int step) {}

    /** Keys the draws that equations make. For use before the first step. */
    default void seed(int seed) {}

    Variables variables();

    List<Counter> counters();

    void referee(Referee referee);

    /** The failure to throw where it cannot do what a run needs. */
    default RuntimeException refusal(String message) {
        return new BadInputException(message);
    }

    /** Clock cycles so far; 0 where none are counted. */
    default long cycles() {
        return 0;
    }

    /** Lets go of a device. */
    @Override
    default void close() {}
}
