package org.spikefix.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Convolution;
import org.spikefix.network.Integrator;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** Turns one population into per-step constants, and gives its variables their default ranges. */
final class PopulationLowering {
    private static final Values ONE = Values.of(1);

    private final Network network;
    private final int index;
    private final Population population;
    private final double dt;
    private final Block block;

    /** What a unit of current adds to the potential in one step or substep. */
    private Values gain = ONE;

    PopulationLowering(Network network, int index) {
        this.network = network;
        this.index = index;
        population = network.populations().get(index);
        dt = network.dtMs();
        block = new Block(population.name(), population.hints());
    }

    Block block() {
        return block;
    }

    Layout.Group lower() {
        Layout.Dynamics dynamics = dynamics(population.neuron());
        List<Layout.Channel> channels = dynamics instanceof Layout.Passive
                ? List.of()
                : dynamics instanceof Layout.Routines
                        ? population.receptorNames().stream()
                                .map(name -> new Layout.Channel(name, false, 0, false))
                                .toList()
                        : inputs();
        return new Layout.Group(
                population.name(),
                population.shape(),
                population.size(),
                dynamics,
                channels,
                population.homeostasis() != null,
                population.winnerTakeAll() != null);
    }

    private Layout.Dynamics dynamics(Neuron neuron) {
        if (neuron instanceof Neuron.Lif lif) {
            return lif(lif);
        } else if (neuron instanceof Neuron.Izhikevich cell) {
            return izhikevich(cell);
        } else if (neuron instanceof Neuron.Izhikevich2007 cell) {
            return izhikevich2007(cell);
        } else if (neuron instanceof Neuron.Stochastic cell) {
            return stochastic(cell);
        } else if (neuron instanceof Neuron.Linear cell) {
            return linear(cell);
        } else if (neuron instanceof Neuron.Custom) {
            return EquationLowering.of(network, index, block);
        } else if (neuron instanceof Neuron.Source source) {
            return new Layout.Passive(source.graded());
        }
        throw new Unhandled(neuron);
    }

    private Layout.Dynamics lif(Neuron.Lif lif) {
        double range = potential(
                2,
                lif.threshold(),
                lif.rest(),
                lif.resetTo(),
                lif.initial(),
                Values.of(lif.peak()),
                Objects.requireNonNullElse(lif.lowerBound(), lif.rest()));
        Values decay = lif.tauMs().map(tau -> lif.integrator().decay(dt, tau));
        block.factor(ConstantKey.DECAY, decay);
        gain = Values.from(
                i -> lif.resistance().at(i) * (Double.isInfinite(lif.tauMs().at(i)) ? dt : 1 - decay.at(i)),
                lif.resistance(),
                decay);
        block.level(
                ConstantKey.BIAS,
                VariableKey.V,
                Values.from(
                        i -> lif.rest().at(i) * (1 - decay.at(i))
                                + gain.at(i) * lif.bias().at(i),
                        lif.rest(),
                        gain,
                        lif.bias()));
        block.level(ConstantKey.THRESHOLD, VariableKey.V, lif.threshold());
        block.level(ConstantKey.INITIAL, VariableKey.V, lif.initial());
        if (!lif.reset().subtracts()) {
            block.level(ConstantKey.RESET, VariableKey.V, lif.resetTo());
        }
        if (lif.lowerBound() != null) {
            block.level(ConstantKey.LOWER_BOUND, VariableKey.V, lif.lowerBound());
        }
        if (lif.reset() == Neuron.Reset.PEAK) {
            block.level(ConstantKey.PEAK, VariableKey.V, Values.of(lif.peak()));
        }

        block.state(
                VariableKey.CURRENT,
                Quantity.INPUT,
                4 * range / lif.resistance().largestMagnitude());
        return new Layout.Leaky(
                lif.reset(), lif.test(), lif.refractorySteps(), lif.mostSpikes(), lif.lowerBound() != null);
    }

    private Layout.Dynamics izhikevich(Neuron.Izhikevich cell) {
        double h = dt / cell.substeps();
        gain = Values.of(h);
        double range = potential(2, cell.initial(), cell.recovery().c(), Values.of(cell.peak()), Values.of(128));
        block.state(VariableKey.U, Quantity.MEMBRANE, range / 4);
        block.state(VariableKey.CURRENT, Quantity.INPUT, range);
        quadratic(Values.of(0.04 * h), Values.of(5 * h), Values.of(140 * h), range, cell.peak(), cell.initial());
        recovery(cell.recovery(), Values.of(0), cell.initial());
        return new Layout.Quadratic(cell.substeps(), !cell.midpoint(), false, cell.midpoint());
    }

    private Layout.Dynamics izhikevich2007(Neuron.Izhikevich2007 cell) {
        gain = cell.capacitance().map(c -> dt / c);
        Values rest = cell.rest();
        Values knee = cell.threshold();
        double range = potential(2, cell.initial(), rest, cell.recovery().c(), Values.of(cell.peak()));
        // The current that would carry v over its whole range in 8 ms.
        double current = range * cell.capacitance().largestMagnitude() / 8;
        block.state(VariableKey.U, Quantity.MEMBRANE, current);
        block.state(VariableKey.CURRENT, Quantity.INPUT, current);
        Values square = Values.from(i -> gain.at(i) * cell.k().at(i), gain, cell.k());
        quadratic(
                square,
                Values.from(i -> -square.at(i) * (rest.at(i) + knee.at(i)), square, rest, knee),
                Values.from(i -> square.at(i) * rest.at(i) * knee.at(i), square, rest, knee),
                range,
                cell.peak(),
                cell.initial());
        recovery(cell.recovery(), rest, cell.initial());
        return new Layout.Quadratic(1, false, cell.implicit(), false);
    }

    private void quadratic(Values square, Values linear, Values bias, double range, double peak, Values initial) {
        block.state(
                VariableKey.SLOPE, Quantity.MEMBRANE, square.largestMagnitude() * range + linear.largestMagnitude());
        block.factor(ConstantKey.SQUARE, square);
        block.level(ConstantKey.LINEAR, VariableKey.SLOPE, linear);
        block.level(ConstantKey.BIAS, VariableKey.V, bias);
        block.factor(ConstantKey.COUPLING, gain);
        block.level(ConstantKey.THRESHOLD, VariableKey.V, Values.of(peak));
        block.level(ConstantKey.INITIAL, VariableKey.V, initial);
    }

    private void recovery(Neuron.Recovery r, Values rest, Values initial) {
        Values sensitivity = Values.from(i -> dt * r.a().at(i) * r.b().at(i), r.a(), r.b());
        block.factor(ConstantKey.SENSITIVITY, sensitivity);
        block.factor(ConstantKey.RECOVERY, r.a().map(a -> dt * a));
        block.level(
                ConstantKey.U_BIAS,
                VariableKey.U,
                Values.from(i -> -sensitivity.at(i) * rest.at(i), sensitivity, rest));
        block.level(
                ConstantKey.U_INITIAL,
                VariableKey.U,
                Values.from(i -> r.b().at(i) * (initial.at(i) - rest.at(i)), r.b(), initial, rest));
        block.level(ConstantKey.U_JUMP, VariableKey.U, r.d());
        block.level(ConstantKey.RESET, VariableKey.V, r.c());
    }

    private Layout.Dynamics linear(Neuron.Linear cell) {
        block.state(VariableKey.CURRENT, Quantity.INPUT, potential(2, cell.threshold(), cell.initial()));
        block.level(ConstantKey.THRESHOLD, VariableKey.V, cell.threshold());
        block.level(ConstantKey.LEAK, VariableKey.V, cell.leak());
        block.level(ConstantKey.INITIAL, VariableKey.V, cell.initial());
        Neuron.Calcium calcium = cell.calcium();
        if (calcium != null) {
            block.level(ConstantKey.THETA_V, VariableKey.V, Values.of(calcium.thetaV()));
            block.factor(
                    ConstantKey.CALCIUM,
                    Values.of(calcium.theta1(), calcium.theta2(), calcium.theta3(), calcium.period()));
        }
        return new Layout.Linear(cell.sumFirst(), cell.floored(), calcium != null);
    }

    private Layout.Dynamics stochastic(Neuron.Stochastic cell) {
        block.state(VariableKey.CURRENT, Quantity.INPUT, potential(4, cell.silent(), cell.certain()));
        block.state(VariableKey.DRAW, Quantity.MEMBRANE, 2);
        block.level(ConstantKey.THRESHOLD, VariableKey.V, cell.silent());
        block.factor(
                ConstantKey.SLOPE,
                Values.from(i -> 1 / (cell.certain().at(i) - cell.silent().at(i)), cell.certain(), cell.silent()));
        return new Layout.Escape();
    }

    /** Declares {@code v}, spanning a multiple of the largest level that the model names. */
    private double potential(double headroom, Values... levels) {
        double largest = Arrays.stream(levels)
                .mapToDouble(Values::largestMagnitude)
                .max()
                .orElse(0);
        return block.state(VariableKey.V, Quantity.MEMBRANE, largest > 0 ? headroom * largest : 1);
    }

    private List<Layout.Channel> inputs() {
        block.factor(ConstantKey.CURRENT_GAIN, gain);
        block.state(VariableKey.INPUT, Quantity.INPUT, inputRange(Projection.DIRECT, 1));
        Population.WinnerTakeAll contest = population.winnerTakeAll();
        if (contest != null) {
            block.factor(ConstantKey.INHIBITION, Values.of(contest.inhibition()));
            block.level(ConstantKey.PRIZE, VariableKey.V, gain.map(g -> g * contest.current()));
        }
        Population.Homeostasis homeostasis = population.homeostasis();
        if (homeostasis != null) {
            block.state(
                    VariableKey.SCALE,
                    Quantity.EFFICACY,
                    2 * Math.max(1, homeostasis.initial().largestMagnitude()));
            block.level(ConstantKey.SCALE_INITIAL, VariableKey.SCALE, homeostasis.initial());
            block.level(
                    ConstantKey.SCALE_GROWTH,
                    VariableKey.SCALE,
                    homeostasis.targetHz().map(hz -> hz * dt / 1000 / homeostasis.tauSeconds()));
            block.level(ConstantKey.SCALE_DROP, VariableKey.SCALE, Values.of(1 / homeostasis.tauSeconds()));
        }
        List<Layout.Channel> channels = new ArrayList<>();
        double conductance = 0;
        for (Receptor receptor : population.receptors()) {
            Layout.Channel channel = channel(receptor, channels.size());
            channels.add(channel);
            if (channel.conductance()) {
                conductance += block.range(receptor.key()) * gain.largestMagnitude();
            }
        }
        if (conductance > 0) {
            block.state(VariableKey.CONDUCTANCE, Quantity.INPUT, Math.max(2, conductance));
        }
        return List.copyOf(channels);
    }

    private Layout.Channel channel(Receptor receptor, int place) {
        String name = receptor.name();
        if (receptor.filter() instanceof Receptor.Kernel kernel) {
            double taps = Arrays.stream(kernel.taps().toArray()).map(Math::abs).sum();
            block.state(receptor.key(), Quantity.INPUT, inputRange(place, 1) * Math.max(1, taps));
            block.factor(ConstantKey.taps(name), kernel.taps());
            block.factor(ConstantKey.gain(name), gain);
            return new Layout.Channel(name, false, kernel.taps().size(), receptor.scaled());
        }
        Values decay;
        if (receptor.filter() instanceof Receptor.Conductance filter) {
            decay = filter.tauMs().map(tau -> filter.integrator().decay(dt, tau));
            block.factor(ConstantKey.gain(name), gain.map(g -> g * filter.reversal()));
            block.factor(ConstantKey.shunt(name), gain);
        } else if (receptor.filter() instanceof Receptor.Current filter) {
            decay = filter.tauMs().map(tau -> filter.integrator().decay(dt, tau));
            block.factor(ConstantKey.gain(name), currentGain(filter));
        } else {
            throw new Unhandled(receptor.filter());
        }
        block.factor(ConstantKey.decay(name), decay);
        block.state(receptor.key(), Quantity.INPUT, inputRange(place, 1 / (1 - decay.largestMagnitude())));
        return new Layout.Channel(name, receptor.filter() instanceof Receptor.Conductance, 0, receptor.scaled());
    }

    /** Where both are exact, the membrane follows the current's decay within the step. */
    private Values currentGain(Receptor.Current filter) {
        if (!(population.neuron() instanceof Neuron.Lif lif)
                || lif.integrator() != Integrator.EXACT
                || filter.integrator() != Integrator.EXACT) {
            return gain;
        }
        return Values.from(
                i -> {
                    double membrane = dt / lif.tauMs().at(i);
                    double difference = membrane - dt / filter.tauMs().at(i);
                    double spread = difference == 0 ? 1 : StrictMath.expm1(difference) / difference;
                    return lif.resistance().at(i) * membrane * StrictMath.exp(-membrane) * spread;
                },
                lif.tauMs(),
                lif.resistance(),
                filter.tauMs());
    }

    /** Holds every sender firing at once, and the strongest one firing in each of {@code memory} steps. */
    private double inputRange(int receptor, double memory) {
        double[][] sums = new double[2][population.size()];
        double[] everywhere = new double[2];
        double strongest = 0;
        for (Projection projection : network.projections()) {
            if (projection.target() != index || projection.receptor() != receptor || projection.equations() != null) {
                continue;
            }
            Wiring wiring = projection.wiring();
            Plasticity plasticity = projection.plasticity();
            double factor = payload(projection);
            for (int sign = 0; sign < 2; sign++) {
                Values ends =
                        plasticity == null ? projection.weights() : sign == 0 ? plasticity.upper() : plasticity.lower();
                double[] pushes = new double[wiring.pattern()];
                for (int s = 0; s < Math.max(pushes.length, ends.size()); s++) {
                    pushes[s % pushes.length] =
                            Math.max(pushes[s % pushes.length], factor * (1 - 2 * sign) * ends.at(s));
                    strongest = Math.max(strongest, pushes[s % pushes.length]);
                }
                everywhere[sign] += spread(wiring, pushes, sums[sign]);
            }
        }
        double atOnce = Math.max(
                everywhere[0] + Values.of(sums[0]).largestMagnitude(),
                everywhere[1] + Values.of(sums[1]).largestMagnitude());
        // The margin keeps a sum that is exactly a power of two inside the word.
        return strongest == 0 ? block.range(VariableKey.V) : 1.01 * Math.max(atOnce, strongest * memory);
    }

    /** Adds each entry of a pattern to the targets that it reaches, but returns what all of them get alike. */
    private static double spread(Wiring wiring, double[] pushes, double[] sums) {
        if (wiring instanceof Wiring.Stencil) {
            return Arrays.stream(pushes).sum();
        } else if (wiring instanceof Convolution kernel) {
            int area = sums.length / kernel.maps();
            int each = pushes.length / kernel.maps();
            for (int map = 0; map < kernel.maps(); map++) {
                double sum = Arrays.stream(pushes, map * each, (map + 1) * each).sum()
                        * kernel.y().pool()
                        * kernel.x().pool();
                for (int i = map * area; i < (map + 1) * area; i++) {
                    sums[i] += sum;
                }
            }
            return 0;
        } else if (wiring instanceof Wiring.Listed) {
            for (int s = 0; s < pushes.length; s++) {
                sums[wiring.target(s)] += pushes[s];
            }
            return 0;
        }
        throw new Unhandled(wiring);
    }

    private double payload(Projection projection) {
        if (projection.carriesPotential()) {
            PopulationLowering sender = new PopulationLowering(network, projection.source());
            sender.dynamics(sender.population.neuron());
            return sender.block.range(VariableKey.V);
        }
        return network.isGraded(projection.source())
                ? projection.hints().ranges().getOrDefault(VariableKey.PAYLOAD, ProjectionLowering.USUAL_PAYLOAD)
                : projection.shortTerm() == null ? 1 : projection.shortTerm().scale();
    }
}
