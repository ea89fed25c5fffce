package org.spikefix.rewrite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Plan;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;
import org.spikefix.network.Integrator;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** Changes to one population's neurons. Each keeps all that its sentence does not name. */
public record NeuronRewrites(String name) {
    /** Long enough for the leak to matter little, and short enough for a 16-bit decay to hold it. */
    private static final double LONG_TAU_STEPS = 512;

    private static final String RESET_LEVEL = "the reset level, in thresholds";
    private static final String TESTS_LATER =
            "; it tests after it integrates, so a stimulus that lifts it to its threshold becomes a forced spike";

    /** A number for each receptor, or {@link Projection#DIRECT}, and neuron. */
    @FunctionalInterface
    public interface ByReceptor {
        double at(int receptor, int neuron);
    }

    public <N extends Neuron> Rewrite neuron(Class<N> model, String sentence, UnaryOperator<N> change) {
        return Rewrite.ofPopulation(
                name, sentence, population -> population.with(change.apply(model.cast(population.neuron()))));
    }

    public Rewrite lif(String sentence, Consumer<Neuron.Lif.Draft> change) {
        return neuron(Neuron.Lif.class, sentence, lif -> lif.with(change));
    }

    /** For a reset that subtracts. What it leaves is the overshoot, which lies between 0 and the threshold. */
    public Rewrite resetToValue() {
        return Rewrite.free(RESET_LEVEL, 0, 0, 0.9, level -> resetTo(level, ""));
    }

    /**
     * For neurons that may fire more often in a step than the chip's. With weaker input they need to less often, and stronger
     * outgoing weights make up for that.
     */
    public Rewrite fewerSpikes(int most) {
        return Rewrite.free("halvings of its input", 0, 0, 4, halvings -> {
            double share = StrictMath.pow(2, -halvings);
            return lif(
                            "it fires " + (most == 1 ? "once" : most + " times") + " in a step at most"
                                    + (share == 1
                                            ? ""
                                            : ", with its input times " + Names.of(share)
                                                    + " and its outgoing weights divided by that"),
                            lif -> {
                                lif.mostSpikes = most;
                                lif.bias = lif.bias.map(bias -> bias * share);
                            })
                    .then(Rewrite.ofNetwork(
                            "",
                            network -> share == 1
                                    ? network
                                    : new Network(
                                            network.dtMs(),
                                            network.populations(),
                                            network.projections().stream()
                                                    .map(p -> p.scaled((is(network, p.target()) ? share : 1)
                                                            / (is(network, p.source()) ? share : 1)))
                                                    .toList())));
        });
    }

    private boolean is(Network network, int population) {
        return network.populations().get(population).name().equals(name);
    }

    /**
     * For a reset that subtracts and skips a step's input, on a chip that can hold a neuron for that step.
     */
    public Rewrite resetAndHold() {
        return Rewrite.free(
                RESET_LEVEL, 0, -1, 0.5, level -> resetTo(level, " and is held there for a step" + TESTS_LATER)
                        .then(lif("", lif -> lif.refractorySteps++)));
    }

    /** As {@link #resetAndHold}, on a chip that cannot: a lower level makes up for the {@code skipped} input, in thresholds. */
    public Rewrite resetBelow(double skipped) {
        double usual = Math.rint(-20 * Math.min(1, skipped)) / 20 + 0.0;
        // Much higher levels let activity spread, which is both useless and slow to try.
        return Rewrite.free(
                RESET_LEVEL,
                usual,
                usual - 0.5,
                usual + 0.3,
                level -> resetTo(level, " and skips no input" + TESTS_LATER));
    }

    private Rewrite resetTo(double level, String more) {
        return lif("it resets to " + (level == 0 ? "0" : Names.of(level) + " of its threshold") + more, lif -> {
            lif.reset = Neuron.Reset.VALUE;
            lif.resetTo = level == 0 ? Values.of(0) : lif.threshold.map(threshold -> level * threshold);
            lif.mostSpikes = 1;
        });
    }

    public Rewrite withoutPeak() {
        return lif("it goes to its reset level at once", lif -> {
            lif.reset = Neuron.Reset.VALUE;
            lif.peak = 0;
        });
    }

    /** A subtraction ends at 0, so potentials are counted from the reset level. */
    public Rewrite resetBySubtraction(boolean fromResetLevel) {
        return lif(
                "it subtracts the threshold" + (fromResetLevel ? ", with potentials counted from the reset level" : ""),
                lif -> {
                    if (fromResetLevel) {
                        lif.threshold = lif.threshold.with(lif.resetTo, (v, origin) -> v - origin);
                        lif.initial = lif.initial.with(lif.resetTo, (v, origin) -> v - origin);
                        lif.rest = Double.isFinite(lif.tauMs.at(0))
                                ? lif.rest.with(lif.resetTo, (v, origin) -> v - origin)
                                : lif.rest;
                    }
                    lif.reset = Neuron.Reset.SUBTRACT;
                    lif.resetTo = lif.rest;
                    lif.peak = 0;
                });
    }

    /** For neurons without a leak, or with a time constant of {@code limitMs} or more. A current moves the potential as before. */
    public Rewrite slowLeak(double dtMs, double limitMs) {
        double most = Math.min(4 * LONG_TAU_STEPS, Math.floor(0.95 * limitMs / dtMs));
        double usual = Math.min(LONG_TAU_STEPS, most);
        return Rewrite.free(
                "the time constant, in steps",
                usual,
                usual / 4,
                most,
                steps -> lif("it leaks with a time constant of " + Names.of(steps) + " steps", lif -> {
                    lif.resistance = lif.resistance.with(
                            lif.tauMs,
                            (r, tau) -> tau < limitMs ? r : r * steps * dtMs / (Double.isFinite(tau) ? tau : 1));
                    lif.tauMs = lif.tauMs.map(tau -> tau < limitMs ? tau : steps * dtMs);
                }));
    }

    public Rewrite izhikevichMethod(boolean midpoint) {
        return neuron(
                Neuron.Izhikevich.class,
                midpoint ? "it uses the midpoint method" : "it takes Euler steps",
                cell -> new Neuron.Izhikevich(
                        cell.recovery(), cell.peak(), midpoint ? 1 : 2, cell.initial(), midpoint));
    }

    public Rewrite withoutHomeostasis() {
        return Rewrite.ofPopulation(name, "it is left out, with a gain of 1", population -> population
                        .withHomeostasis(null)
                        .with(population.receptors().stream()
                                .map(r -> new Receptor(r.name(), r.filter(), false))
                                .toList()))
                .then(Rewrite.of("", experiment -> experiment.without(name, List.of(VariableKey.SCALE))));
    }

    /** For a population without receptors. */
    public Rewrite fastestCurrent(double dtMs) {
        return Rewrite.ofPopulation(
                name,
                "it gets the fastest, which halves in each step",
                population -> population.with(List.of(
                        new Receptor("syn", new Receptor.Current(Values.of(2 * dtMs), Integrator.EULER), false))));
    }

    /** Replaces the neurons by some that take direct input only; {@code charge} is what a weight of 1 at a receptor amounts to. */
    public Rewrite withoutReceptors(String sentence, Neuron neuron, ByReceptor charge) {
        return Rewrite.of(sentence, experiment -> {
            Network network = experiment.network();
            Population population = network.population(name);
            List<VariableKey> gone = Stream.concat(
                            population.receptors().stream().map(Receptor::key), Stream.of(VariableKey.CONDUCTANCE))
                    .toList();
            Network changed =
                    feeds(network, p -> SynapseRewrites.scaled(p, each(population, i -> charge.at(p.receptor(), i)))
                            .withReceptor(Projection.DIRECT));
            return experiment
                    .with(changed.withPopulation(name, p -> p.with(neuron).with(List.of())))
                    .without(name, gone);
        });
    }

    /** Changes the projections onto it. */
    private Network feeds(Network network, UnaryOperator<Projection> change) {
        return new Network(
                network.dtMs(),
                network.populations(),
                network.projections().stream()
                        .map(p -> is(network, p.target()) ? change.apply(p) : p)
                        .toList());
    }

    private static Values each(Population population, IntToDoubleFunction number) {
        return Values.of(
                IntStream.range(0, population.size()).mapToDouble(number).toArray());
    }

    private Block block(Network network) {
        return Plan.of(new Network(network.dtMs(), List.of(network.population(name)), List.of()))
                .groups()
                .get(0);
    }

    /** Changes the population, and scales the weights at its receptors and its bias so that each delivers the charge that it did. */
    private Network keepingCharge(Network network, UnaryOperator<Population> change) {
        Network changed = network.withPopulation(name, change);
        Population population = changed.population(name);
        Block before = block(network);
        Block after = block(changed);
        if (population.neuron() instanceof Neuron.Lif lif) {
            Values ratio = Values.of(before.values(ConstantKey.CURRENT_GAIN))
                    .with(Values.of(after.values(ConstantKey.CURRENT_GAIN)), (old, now) -> now == 0 ? 1 : old / now);
            changed = changed.withPopulation(
                    name,
                    p -> p.with(lif.with(draft -> draft.bias = lif.bias().largestMagnitude() == 0
                            ? lif.bias()
                            : lif.bias().with(ratio, (bias, times) -> bias * times))));
        }
        return feeds(
                changed,
                p -> p.receptor() == Projection.DIRECT
                        ? p
                        : SynapseRewrites.scaled(p, each(population, i -> {
                            Receptor receptor = population.receptors().get(p.receptor());
                            return charge(after, receptor, i) == 0
                                    ? 1
                                    : charge(before, receptor, i) / charge(after, receptor, i);
                        })));
    }

    private static double charge(Block block, Receptor receptor, int neuron) {
        String key = receptor.name();
        return block.at(
                        receptor.filter() instanceof Receptor.Conductance
                                ? ConstantKey.shunt(key)
                                : ConstantKey.gain(key),
                        neuron)
                / (receptor.filter() instanceof Receptor.Kernel ? 1 : 1 - block.at(ConstantKey.decay(key), neuron));
    }

    /** For a LIF: the same neurons, written so that what a unit of current adds in a step is in proportion to {@code gains}. */
    public Rewrite gainsIntoWeights(Values gains) {
        return Rewrite.ofNetwork("the differences move into the weights, which changes no spike", network -> {
            double dt = network.dtMs();
            Values decay = Values.of(block(network).values(ConstantKey.DECAY));
            double usual =
                    Values.of(block(network).values(ConstantKey.CURRENT_GAIN)).largestMagnitude();
            // With Euler steps, all receptors have the gain of a current.
            return keepingCharge(
                    network,
                    p -> p.with(((Neuron.Lif) p.neuron()).with(lif -> {
                        lif.integrator = Integrator.EULER;
                        lif.tauMs = decay.map(kept -> dt / (1 - kept));
                        lif.resistance = gains.with(decay, (gain, kept) -> usual * gain / (kept == 1 ? dt : 1 - kept));
                    })));
        });
    }

    public Rewrite sharedTimeConstants() {
        UnaryOperator<Values> median = values -> Values.of(Stats.median(values.toArray()));
        return Rewrite.ofNetwork(
                "all get the median time constants and resistance",
                network -> keepingCharge(network, p -> {
                    Population shared = withTimeConstants(
                            p, timeConstants(p).stream().map(median).toList());
                    return shared.neuron() instanceof Neuron.Lif lif
                            ? shared.with(lif.with(draft -> draft.resistance = median.apply(lif.resistance())))
                            : shared;
                }));
    }

    /** For a LIF: sorts the neurons into groups that share their time constants. Each keeps what a current adds in a step. */
    public Rewrite groupedTimeConstants(int most) {
        return Rewrite.free("the number of groups", most, 1, most, value -> {
            int groups = (int) Math.rint(value);
            return Rewrite.ofNetwork(
                    "they form " + groups + " groups of like time constants",
                    network -> keepingCharge(
                            network,
                            p -> withTimeConstants(
                                    p, new TimeConstantGroups(network.dtMs()).of(timeConstants(p), p.size(), groups))));
        });
    }

    /** The membrane's, and then each receptor's; 1 where there is none. */
    private static List<Values> timeConstants(Population population) {
        return Stream.concat(
                        Stream.of(population.neuron() instanceof Neuron.Lif lif ? lif.tauMs() : Values.of(1)),
                        population.receptors().stream()
                                .map(r -> r.filter() instanceof Receptor.Current current
                                        ? current.tauMs()
                                        : r.filter() instanceof Receptor.Conductance conductance
                                                ? conductance.tauMs()
                                                : Values.of(1)))
                .toList();
    }

    private static Population withTimeConstants(Population population, List<Values> taus) {
        List<Receptor> receptors = new ArrayList<>();
        for (Receptor r : population.receptors()) {
            Values tau = taus.get(1 + receptors.size());
            receptors.add(new Receptor(
                    r.name(),
                    r.filter() instanceof Receptor.Current current
                            ? new Receptor.Current(tau, current.integrator())
                            : r.filter() instanceof Receptor.Conductance g
                                    ? new Receptor.Conductance(tau, g.integrator(), g.reversal())
                                    : r.filter(),
                    r.scaled()));
        }
        return population
                .with(receptors)
                .with(
                        population.neuron() instanceof Neuron.Lif lif
                                ? lif.with(draft -> draft.tauMs = taus.get(0))
                                : population.neuron());
    }

    /** For a LIF that resets to a value below its threshold, and whose weights do not learn. */
    public Rewrite sharedLevels() {
        return Rewrite.ofNetwork(
                "each neuron's potential and weights are rescaled to the median levels, which changes no spike",
                network -> {
                    Neuron.Lif old = (Neuron.Lif) network.population(name).neuron();
                    double reset = Stats.median(old.resetTo().toArray());
                    Values spans = old.threshold().with(old.resetTo(), (high, low) -> high - low);
                    double span = Stats.median(spans.toArray());
                    Values factors = spans.map(own -> span / own);
                    UnaryOperator<Values> level = v ->
                            Values.from(i -> reset + (v.at(i) - old.resetTo().at(i)) * factors.at(i), v, factors);
                    return feeds(network, p -> SynapseRewrites.scaled(p, factors))
                            .withPopulation(
                                    name,
                                    p -> p.with(old.with(lif -> {
                                        lif.threshold = Values.of(reset + span);
                                        lif.resetTo = Values.of(reset);
                                        lif.rest = Arrays.stream(old.tauMs().toArray())
                                                        .anyMatch(Double::isFinite)
                                                ? level.apply(old.rest())
                                                : old.rest();
                                        lif.initial = level.apply(old.initial());
                                        lif.bias = old.bias().with(factors, (bias, factor) -> bias * factor);
                                    })));
                });
    }

    /** For a LIF whose neurons cannot be rescaled. */
    public Rewrite medianLevels() {
        return lif("all get the median threshold and reset level", lif -> {
            lif.threshold = Values.of(Stats.median(lif.threshold.toArray()));
            lif.resetTo = Values.of(Stats.median(lif.resetTo.toArray()));
        });
    }
}
