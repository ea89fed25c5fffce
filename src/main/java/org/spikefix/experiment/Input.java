package org.spikefix.experiment;

import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.network.Draws;
import org.spikefix.network.Network;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** A generator that feeds a network before each step.  */
public sealed interface Input {
    /** The draws are this input's own, and are keyed to the coming step. */
    void feed(Session session, Draws draws);

    /** Whether it is alike in every step, but for chance. */
    default boolean isSteady() {
        return false;
    }

    /** Undoes what would outlast it when it is turned off. */
    default void stop(Session session) {}

    default Set<Backend.Capability> needs(Network network) {
        return Set.of(Backend.Capability.INJECT_CURRENT);
    }

    private static Set<Backend.Capability> toFire(Network network, IntStream populations) {
        return populations.noneMatch(network::hasNeurons) ? Set.of() : Set.of(Backend.Capability.FORCE_SPIKES);
    }

    /** Tells the neurons that succeed in independent draws of one chance, at a cost that grows only with them. */
    static void scatter(int from, int to, double chance, Draws draws, IntConsumer success) {
        if (chance <= 0) {
            return;
        }
        if (to - from < 16 || chance > 0.1) {
            for (int i = from; i < to; i++) {
                if (draws.uniform() < chance) {
                    success.accept(i);
                }
            }
            return;
        }
        double logMiss = StrictMath.log1p(-chance);
        for (double i = from + draws.gap(logMiss); i < to; i += 1 + draws.gap(logMiss)) {
            success.accept((int) i);
        }
    }

    /**
     * Each neuron fires at random, at a rate of {@code hertz * level}.
     *
     * @param repeats whether a step's spikes are a Poisson count; if not, it has one at most
     */
    record Poisson(NeuronRange cells, Values hertz, Signal level, boolean repeats) implements Input {
        /** The highest mean count in a step, so far below {@link Backend#MAX_REPEATS} that no draw reaches that. */
        public static final int MOST_PER_STEP = 100;

        public Poisson(NeuronRange cells, Values hertz, Signal level) {
            this(cells, hertz, level, false);
        }

        /** The highest mean count of a neuron in a step. */
        public double peak(double dtMs) {
            return hertz.span().getMax() * dtMs / 1000 * level.peak();
        }

        private void feedCounts(Session session, Draws draws) {
            double steps = session.network().dtMs() / 1000 * session.level(level);
            double mean = 0;
            double none = 1;
            for (int k = 0; k < cells.size(); k++) {
                if (hertz.at(k) * steps != mean) {
                    mean = hertz.at(k) * steps;
                    none = StrictMath.exp(-mean);
                }
                for (int n = draws.poisson(mean, none); n > 0; n--) {
                    session.force(cells.population(), cells.from() + k);
                }
            }
        }

        @Override
        public boolean isSteady() {
            return level.isSteady();
        }

        @Override
        public void feed(Session session, Draws draws) {
            if (repeats) {
                feedCounts(session, draws);
                return;
            }
            double now = session.level(level);
            double dt = session.network().dtMs();
            if (hertz.size() == 1) {
                scatter(
                        cells.from(),
                        cells.to(),
                        hertz.at(0) * dt / 1000 * now,
                        draws,
                        i -> session.force(cells.population(), i));
                return;
            }
            for (int k = 0; k < cells.size(); k++) {
                if (draws.uniform() < hertz.at(k) * dt / 1000 * now) {
                    session.force(cells.population(), cells.from() + k);
                }
            }
        }

        @Override
        public Set<Backend.Capability> needs(Network network) {
            return toFire(network, IntStream.of(cells.population()));
        }
    }

    /** Given spikes, played from the start of each trial. */
    record Schedule(Recording spikes) implements Input {
        @Override
        public void feed(Session session, Draws draws) {
            int step = session.stepInTrial();
            for (int k = spikes.firstFrom(step); k < spikes.size() && spikes.step(k) == step; k++) {
                session.force(spikes.population(k), spikes.neuron(k));
                if (spikes.isGraded()) {
                    session.grade(spikes.population(k), spikes.neuron(k), spikes.payload(k));
                }
            }
        }

        @Override
        public Set<Backend.Capability> needs(Network network) {
            return Stream.concat(
                            toFire(network, IntStream.range(0, spikes.size()).map(spikes::population)).stream(),
                            Stream.of(Backend.Capability.GRADED_SPIKES).filter(graded -> spikes.isGraded()))
                    .collect(Collectors.toSet());
        }
    }

    /** Step n of a trial belongs to the n-th {@code perStep} neurons, which fire then with some probability. */
    record DelayLine(NeuronRange cells, int perStep, Signal probability) implements Input {
        @Override
        public void feed(Session session, Draws draws) {
            int first = (int) Math.min(cells.to(), cells.from() + (long) session.stepInTrial() * perStep);
            double chance = session.level(probability);
            scatter(
                    first,
                    Math.min(cells.to(), first + perStep),
                    chance,
                    draws,
                    i -> session.force(cells.population(), i));
        }

        @Override
        public Set<Backend.Capability> needs(Network network) {
            return toFire(network, IntStream.of(cells.population()));
        }
    }

    /** A current of {@code amount * level}. */
    record Current(NeuronRange cells, Values amount, Signal level) implements Input {
        @Override
        public boolean isSteady() {
            return level.isSteady();
        }

        @Override
        public void feed(Session session, Draws draws) {
            double[] currents = session.currents(cells.population());
            double now = session.level(level);
            for (int k = 0; k < cells.size(); k++) {
                currents[cells.from() + k] += amount.at(k) * now;
            }
        }
    }

    /** A normal current, drawn anew in each step: for each neuron, or once for all if {@code shared}. */
    record Gaussian(NeuronRange cells, Signal mean, double sd, boolean shared) implements Input {
        @Override
        public boolean isSteady() {
            return mean.isSteady();
        }

        @Override
        public void feed(Session session, Draws draws) {
            double[] currents = session.currents(cells.population());
            double centre = session.level(mean) + (shared ? sd * draws.gaussian() : 0);
            if (!shared) {
                draws.addGaussians(currents, cells.from(), cells.to(), centre, sd);
                return;
            }
            for (int i = cells.from(); i < cells.to(); i++) {
                currents[i] += centre;
            }
        }
    }

    /** A uniform current, drawn anew for each neuron and step. */
    record Uniform(NeuronRange cells, double low, double high) implements Input {
        @Override
        public boolean isSteady() {
            return true;
        }

        @Override
        public void feed(Session session, Draws draws) {
            double[] currents = session.currents(cells.population());
            for (int i = cells.from(); i < cells.to(); i++) {
                currents[i] += low + (high - low) * draws.uniform();
            }
        }
    }

    /** Gains on the weight changes at a target's spike, and on those at an arrival. */
    record Modulation(String projection, Signal potentiation, Signal depression) implements Input {
        @Override
        public void feed(Session session, Draws draws) {
            Variable gains = session.variable(projection, VariableKey.MODULATION);
            gains.set(0, session.level(potentiation));
            gains.set(1, session.level(depression));
        }

        @Override
        public void stop(Session session) {
            session.variable(projection, VariableKey.MODULATION).fill(0, 2, 1);
        }

        @Override
        public Set<Backend.Capability> needs(Network network) {
            return Set.of(Backend.Capability.MODULATE_LEARNING);
        }
    }
}
