package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.analysis.compare.ErrorTrack;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.fixed.Tally;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;
import org.spikefix.run.MeasuredRange;

/** Reads a comparison for the known ways in which fixed point fails. */
final class Findings {
    /** Less of the requested weight change than this, or more than its inverse, is an alarm. */
    private static final double LEAST_SURVIVAL = 2.0 / 3;
    /** An error of this share of a variable's spread is an alarm. */
    private static final double LARGE_ERROR = 0.1;

    private static final double NOTABLE_ERROR = 0.02;
    /** A range is too wide where float leaves this many of its bits unused. */
    private static final int IDLE_BITS = 4;
    /** So many times the largest of the other weights makes an outlier. */
    private static final double OUTLIER = 6;

    private final Result result;

    private final Arithmetic arithmetic;
    private final List<Finding> found = new ArrayList<>();

    private Findings(Result result) {
        this.result = result;

        arithmetic = new Arithmetic(result.deployment(), result.audit());
    }

    static List<Finding> of(Result result) {
        Findings findings = new Findings(result);
        result.failedControls()
                .forEach(why ->
                        findings.add(Finding.Kind.FALSE_SUCCESS, null, true, "This is not learning: " + why + "."));
        result.counters().forEach(findings::overflow);
        result.audit().projections().forEach(findings::weights);
        result.deployment().experiment().plan().links().forEach(findings::outlier);
        List<ErrorTrack> worstFirst = result.lockstep().errors().stream()
                .sorted(Comparator.comparingDouble(track -> -track.rms() / track.scale()))
                .toList();
        worstFirst.forEach(findings::drift);
        worstFirst.forEach(findings::stuck);
        if (findings.arithmetic.isGeneric() && result.looksFailed()) {
            wideRanges(result).forEach(findings::wide);
        }
        findings.found.addAll(new Symptoms(result).all());
        result.audit().parameters().forEach(findings::constant);
        return findings.found;
    }

    private void add(Finding.Kind kind, @Nullable Suspect suspect, boolean alarm, String sentence) {
        found.add(new Finding(kind, sentence, suspect, alarm));
    }

    private void overflow(Backend.Counter counter) {
        Tally tally = counter.tally();
        Variables.Key key = counter.key();
        if (tally.overflows() == 0) {
            return;
        }
        Audit.Storage storage = result.audit().storage(key);
        SeedPair first = result.seeds().stream()
                .filter(seed -> seed.firstOverflows().containsKey(key))
                .min(Comparator.comparing(seed -> seed.seed() != result.sample().seed()))
                .orElse(result.seeds().get(0));
        int step = first.firstOverflows().getOrDefault(key, 0);
        String trial = first.seed() == result.sample().seed()
                        && result.sample().run().spikes().trials() > 1
                ? " (trial " + (result.sample().run().spikes().trialAt(step) + 1) + ")"
                : "";
        boolean wraps = tally.wraps() > 0;
        boolean large = result.lockstep().errors().stream()
                .anyMatch(track -> track.key().equals(key) && track.rms() > LARGE_ERROR * track.scale());
        add(
                wraps ? Finding.Kind.WRAP : Finding.Kind.OVERFLOW,
                arithmetic.ofRange(key),
                wraps || large,
                key + (wraps ? " wraps around " : " overflows and saturates ") + tally.overflows()
                        + " times, first in step " + step + trial + ": its "
                        + storage.format().bits() + " bits span only " + Names.of(storage.low()) + " to "
                        + Names.of(storage.high()) + ".");
    }

    private void weights(Audit.Synapses synapses) {

        if (synapses.zeroed() > 0) {
            add(
                    Finding.Kind.ZERO_WEIGHTS,
                    arithmetic.ofConstant(synapses.name(), ConstantKey.WEIGHT, Quantity.WEIGHT),
                    synapses.zeroedStrength() > LARGE_ERROR,
                    (synapses.zeroed() == 1
                                    ? "All weights of " + synapses.name() + " round to zero"
                                    : Names.percent(synapses.zeroed()) + " of the weights of " + synapses.name()
                                            + " round to zero, with " + Names.percent(synapses.zeroedStrength())
                                            + " of its strength")
                            + ": one unit is " + Names.of(synapses.unit()) + ".");
        }
        Variables.Key key = new Variables.Key(synapses.name(), VariableKey.WEIGHT);
        // In lockstep both engines meet the same pairs of spikes, even if the free run falls silent.
        Tally tally = Stream.concat(result.counters().stream(), result.lockstep().counters().stream())
                .filter(counter -> counter.key().equals(key))
                .map(Backend.Counter::tally)
                .filter(t -> !Double.isNaN(t.worstSurvival()))
                .findFirst()
                .orElseGet(Tally::new);
        double survival = tally.worstSurvival();
        if (Math.abs(survival - 1) > LARGE_ERROR) {
            double step = Math.max(synapses.stepUp(), synapses.stepDown());
            add(
                    Finding.Kind.SMALL_STEPS,
                    arithmetic.ofState(synapses.name(), Quantity.WEIGHT),
                    survival < LEAST_SURVIVAL || survival > 1 / LEAST_SURVIVAL,
                    "Learning steps of " + synapses.name()
                            + (step < 1 ? " are smaller than one weight unit" : " are rounded coarsely")
                            + (Double.isNaN(step) ? "" : " (at most " + Names.of(step) + ")") + ": rounding leaves "
                            + Names.percent(tally.survivedUp())
                            + " of potentiation and "
                            + Names.percent(tally.survivedDown()) + " of depression.");
        }
        if (synapses.clipped()) {
            add(
                    Finding.Kind.CLIPPED_BOUND,
                    arithmetic.ofRange(key),
                    false,
                    "A bound of " + synapses.name() + " lies beyond the range of its weights, "
                            + Names.of(result.audit().storage(key).low()) + " to "
                            + Names.of(result.audit().storage(key).high()) + "; range.weight widens it.");
        }
    }

    private void drift(ErrorTrack track) {
        Audit.Storage storage = result.audit().storage(track.key());
        Rounding rounding = storage.format().rounding();
        boolean oneWay = rounding == Rounding.FLOOR || rounding == Rounding.TOWARD_ZERO;
        double size = Math.abs(track.bias()) / track.scale();
        boolean explained =
                rounding == Rounding.TOWARD_ZERO ? arithmetic.isGeneric() || track.outwardBias() < 0 : track.bias() < 0;
        // On a chip, coarse constants and weights bias a variable too. Rounding adds a few units a step at most.
        boolean exact = arithmetic.isGeneric()
                || arithmetic
                        .decayOf(track.key())
                        .filter(decay -> Arithmetic.error(decay) < LARGE_ERROR
                                && Math.abs(track.bias() / storage.unit()) * (1 - decay.realised()) <= 4)
                        .isPresent();
        if (oneWay
                && explained
                && exact
                && storage.quantity() != Quantity.WEIGHT
                && size > NOTABLE_ERROR
                && Math.abs(track.bias()) > track.rms() / 2) {
            add(
                    Finding.Kind.DRIFT,
                    arithmetic.ofState(track.key().owner(), storage.quantity()),
                    size > LARGE_ERROR && arithmetic.isGeneric(),
                    track.key() + " drifts, because its decay always rounds "
                            + (rounding == Rounding.FLOOR ? "down" : "toward zero") + ": given the same spikes it lies "
                            + Names.of(Math.abs(track.bias())) + " ("
                            + Names.of(Math.rint(Math.abs(track.bias()) / storage.unit() * 10) / 10) + " units) "
                            + (track.bias() < 0 ? "below" : "above") + " float.");
        }
    }

    /** Rounded to nearest, a step's decay is lost once it is under half a unit. */
    private void stuck(ErrorTrack track) {
        Audit.Storage storage = result.audit().storage(track.key());
        double kept =
                arithmetic.decayOf(track.key()).map(Audit.Parameter::realised).orElse(1.0);
        double units = 0.5 / (1 - kept);
        boolean potential = track.key().name().equals(VariableKey.V);
        double size = (potential ? track.rms() : track.outwardBias()) / track.scale();
        // A potential that has lost its bias is off for that reason.
        boolean driven = !potential
                || arithmetic
                        .parameter(track.key().owner(), ConstantKey.BIAS)
                        .filter(bias -> bias.error() > LARGE_ERROR)
                        .isEmpty();
        if (driven
                && storage.format().rounding() == Rounding.NEAREST
                && kept < 1
                && units >= 2
                && units * storage.unit() > LARGE_ERROR * track.scale()
                && size > NOTABLE_ERROR) {

            add(
                    Finding.Kind.STUCK,
                    arithmetic.ofState(track.key().owner(), storage.quantity()),
                    false,
                    track.key() + " sticks " + Names.of(units * storage.unit()) + " (" + Names.of(Math.floor(units))
                            + " units) short of " + (potential ? "its rest" : "zero")
                            + ", where a step's decay is under half a unit and rounds away: given the same spikes it is off by "
                            + Names.of(size * track.scale())
                            + consequence(track.key().owner()));
        }
    }

    /** The largest float value of each variable whose range is far wider than that. */
    static Map<Variables.Key, Double> wideRanges(Result result) {
        Map<Variables.Key, Double> peaks = new LinkedHashMap<>();
        // The two traces of a projection share one range.
        result.magnitudes()
                .forEach(
                        (key, values) -> peaks.merge(result.audit().storage(key).key(), values.largest(), Math::max));
        measuredPeaks(result.deployment()).forEach((key, range) -> peaks.merge(key, range.peak(), Math::max));
        // A range must also hold the constants that lie on a variable's grid, such as its threshold and bounds.
        for (Block block : result.deployment().experiment().plan().blocks()) {
            block.constants().values().stream()
                    .filter(constant -> constant.grid() != null)
                    .forEach(constant -> peaks.computeIfPresent(
                            new Variables.Key(block.name(), Objects.requireNonNull(constant.grid())),
                            (key, peak) ->
                                    Math.max(peak, Values.of(constant.values()).largestMagnitude())));
        }
        peaks.entrySet()
                .removeIf(entry -> !(entry.getValue() > 0
                        && Math.scalb(entry.getValue(), IDLE_BITS)
                                <= -result.audit().storage(entry.getKey()).low()));
        return peaks;
    }

    /** What would be measured if the config stated no range. That includes the sums which lockstep cannot see. */
    private static Map<Variables.Key, MeasuredRange> measuredPeaks(Deployment deployment) {
        return deployment
                .tryWith(Rewrite.of("", stated -> {
                    Network network = stated.network();
                    for (Block block : stated.plan().groups()) {
                        network = network.withHints(
                                block.name(),
                                hints -> hints.withoutRanges(hints.ranges().keySet()));
                    }
                    Experiment.Terms terms = stated.terms();
                    return new Experiment(
                            network,
                            null,
                            stated.inputs(),
                            stated.procedure(),
                            stated.probes(),
                            new Experiment.Terms(
                                    terms.name(),
                                    terms.description(),
                                    terms.outcome(),
                                    terms.runawayHz(),
                                    terms.seeds(),
                                    true));
                }))
                .map(free -> free.compiled().measured())
                .orElse(Map.of());
    }

    private void wide(Variables.Key key, double peak) {
        Audit.Storage storage = result.audit().storage(key);
        boolean harmless = result.lockstep()
                .track(key)
                .filter(track -> track.rms() < NOTABLE_ERROR * track.scale())
                .isPresent();
        add(
                Finding.Kind.WIDE_RANGE,
                harmless ? null : arithmetic.ofConstant(key.owner(), ConstantKey.WEIGHT, storage.quantity()),
                false,
                "The range of " + key + " is far too wide: it spans " + Names.of(-storage.low())
                        + " where float reaches " + Names.of(peak) + ", which leaves "
                        + Math.getExponent(-storage.low() / peak) + " of its "
                        + storage.format().bits() + " bits unused.");
    }

    private void outlier(Block projection) {
        double[] sizes = Arrays.stream(projection.values(ConstantKey.WEIGHT))
                .map(Math::abs)
                .filter(size -> size > 0)
                .sorted()
                .toArray();
        double unit = Math.abs(result.audit()
                .storage(new Variables.Key(projection.name(), VariableKey.WEIGHT))
                .unit());
        // The fewest that stand far above all the rest: up to three, or one in a hundred.
        IntStream.rangeClosed(1, Math.min(sizes.length / 4, Math.max(3, sizes.length / 100)))
                .filter(few -> sizes[sizes.length - 1] > OUTLIER * sizes[sizes.length - 1 - few])
                .findFirst()
                .ifPresent(few -> {
                    double rest = sizes[sizes.length - 1 - few];
                    if (rest < 32 * unit) {
                        add(
                                Finding.Kind.OUTLIER,
                                arithmetic.ofConstant(projection.name(), ConstantKey.WEIGHT, Quantity.WEIGHT),
                                false,
                                (few == 1
                                                ? "One outlying weight of " + projection.name() + " takes"
                                                : few + " outlying weights of " + projection.name() + " take")
                                        + " the whole range: the largest is "
                                        + Names.of(sizes[sizes.length - 1]) + ", and all others lie within "
                                        + Names.of(rest) + ", which is " + Names.of(rest / unit)
                                        + " units. Clip the largest, or give it a projection of its own.");
                    }
                });
    }

    private void constant(Audit.Parameter parameter) {
        String name = parameter.owner() + "." + parameter.name();
        Suspect suspect = arithmetic.ofConstant(parameter.owner(), parameter.name(), parameter.quantity());
        if (parameter.quantity() == Quantity.WEIGHT) {
            return;
        }

        boolean decay = parameter.name().isDecay();
        double error = Arithmetic.error(parameter);
        if (error > LARGE_ERROR) {
            add(
                    Finding.Kind.LOST_CONSTANT,
                    suspect,
                    false,
                    name + " should be " + Names.of(parameter.asked()) + " but is stored as "
                            + Names.of(parameter.realised())
                            + (decay ? ", which changes the leak by " + Names.percent(error) : "")
                            + consequence(parameter.owner()));
        }
    }

    private String consequence(String owner) {
        return new Symptoms(result).isSilent(owner) ? ", and " + owner + " falls silent." : ".";
    }
}
