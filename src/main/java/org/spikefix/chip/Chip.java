package org.spikefix.chip;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Experiment;
import org.spikefix.rewrite.Rewrite;

/** An arithmetic with its compiler, its kernels and its limits. */
public interface Chip {
    /** A whole number in a chip's profile. One that is not required has its default in the chip's code. */
    record Option(int least, int most, boolean required) {
        public Option(int least, int most) {
            this(least, most, true);
        }
    }

    /** A projection's weights as the chip holds them, from {@code low} to {@code high}; {@code word} gives a code's. */
    record Words(int bits, double low, double high, LongUnaryOperator word) {}

    /** With the events of each step in a random order, and summed so that they have none. */
    record Orders(Image shuffled, Image summed) {}

    default Map<String, Option> options() {
        return Map.of();
    }

    /** Notes all that the target cannot do, and what it would use. It must work on any plan. */
    void examine(Plan plan, Profile profile, Fit fit);

    /** Whether it keeps a convolution's kernel once. Any other chip gets the list of its synapses. */
    default boolean sharesKernels() {
        return false;
    }

    /** The same integers with a step's events taken in other ways; empty if the chip's spikes do not depend on their order. */
    default Optional<Orders> orders(Image image) {
        return Optional.empty();
    }

    /** Notes the limits that depend on the inputs too. */
    default void place(Experiment experiment, Profile profile, Fit fit) {}

    /** For a chip whose weights are not stored as the image spells them. */
    default Optional<Words> words(Image image, int link) {
        return Optional.empty();
    }

    /** For a plan in which {@link #examine} refused nothing. */
    Image compile(Plan plan, Profile profile);

    /**
     * The chip's own settings that are worth trying, for a plan that compiles. Each has one free parameter, whose name holds its
     * owner's and whose usual value is the present setting, and each is spelt as flags.
     */
    default List<Rewrite> knobs(Plan plan, Profile profile) {
        return List.of();
    }

    /** The seed keys the target's random numbers. With {@code metered}, rounding may be tallied at the cost of speed. */
    Backend start(Image image, int seed, boolean metered);
}
