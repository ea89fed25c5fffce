package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.analysis.compare.ErrorTrack;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.fixed.Tally;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.network.VariableKey;

/** Reads a comparison for the known ways in which fixed point fails. */
final class Findings {
    /** Less of the requested weight change than this, or more than its inverse, is an alarm. */
    private static final double LEAST_SURVIVAL = 0.5;
    /** An error of this share of a variable's spread is an alarm. */
    private static final double LARGE_ERROR = 0.1;

    private static final double NOTABLE_ERROR = 0.02;
    /** Fewer float spikes than this say nothing about silence. */
    private static final int LEAST_SPIKES = 10;

    private final Result result;
    private final Network network;
    private final Arithmetic arithmetic;
    private final List<Finding> found = new ArrayList<>();

    private Findings(Result result) {
        this.result = result;
        network = result.deployment().experiment().network();
        arithmetic = new Arithmetic(result.deployment(), result.audit());
    }

    static List<Finding> of(Result result) {
        Findings findings = new Findings(result);
        result.failedControls()
                .forEach(why ->
                        findings.add(Finding.Kind.FALSE_SUCCESS, null, true, "This is not learning: " + why + "."));
        result.counters().forEach(findings::overflow);
        result.audit().projections().forEach(findings::weights);
        result.lockstep().errors().forEach(findings::drift);
        IntStream.range(0, findings.network.populations().size())
                .filter(findings.network::hasNeurons)
                .forEach(findings::activity);
        findings.runaway();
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
                new Suspect.Range(key),
                wraps || large,
                key + (wraps ? " wraps around " : " overflows and saturates ") + tally.overflows()
                        + " times, first in step " + step + trial + ": its "
                        + storage.format().bits() + " bits span only " + Names.of(storage.low()) + " to "
                        + Names.of(storage.high()) + ".");
    }

    private void weights(Audit.Synapses synapses) {
        boolean learns = arithmetic.suspect(Quantity.WEIGHT).learns();
        if (synapses.zeroed() > 0) {
            add(
                    Finding.Kind.ZERO_WEIGHTS,
                    learns ? new Suspect.Start() : arithmetic.suspect(Quantity.WEIGHT),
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
                    arithmetic.suspect(Quantity.WEIGHT),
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
                    new Suspect.Range(key),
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
        boolean explained = rounding == Rounding.TOWARD_ZERO || track.bias() < 0;
        if (oneWay
                && explained
                && result.deployment().compiled().profile().isGeneric()
                && storage.quantity() != Quantity.WEIGHT
                && size > NOTABLE_ERROR
                && Math.abs(track.bias()) > track.rms() / 2) {
            add(
                    Finding.Kind.DRIFT,
                    arithmetic.suspect(storage.quantity()),
                    size > LARGE_ERROR,
                    track.key() + " drifts, because its decay always rounds "
                            + (rounding == Rounding.FLOOR ? "down" : "toward zero") + ": given the same spikes it lies "
                            + Names.of(Math.abs(track.bias())) + " ("
                            + Names.of(Math.rint(Math.abs(track.bias()) / storage.unit() * 10) / 10) + " units) "
                            + (track.bias() < 0 ? "below" : "above") + " float.");
        }
    }

    private void activity(int population) {
        String name = network.populations().get(population).name();
        long wanted = result.seeds().stream()
                .mapToLong(seed -> seed.reference().spikes()[population])
                .sum();
        double reference = result.over(seed -> seed.reference().rateHz(network, population))
                .median();
        double rate =
                result.over(seed -> seed.fixed().rateHz(network, population)).median();
        double last = result.over(seed -> seed.fixed().lastSpikes()[population]).median();
        boolean stops = result.seeds().stream().allMatch(seed -> seed.fixed().runaway() == null)
                && rate < reference / 2
                && last
                        < result.over(seed -> seed.reference().lastSpikes()[population])
                                        .median()
                                / 2;
        String rates = Names.of(rate) + " Hz, against " + Names.of(reference) + " Hz in float.";
        if (wanted >= LEAST_SPIKES && (stops || rate < reference / 10)) {
            add(
                    Finding.Kind.SILENCE,
                    null,
                    true,
                    name + " falls silent" + (stops && last >= 0 ? " after step " + Names.of(last) : "") + ": "
                            + rates);
        } else if (wanted >= LEAST_SPIKES && rate > 5 * reference) {
            add(Finding.Kind.RUNAWAY, null, true, name + " fires far too much: " + rates);
        }
    }

    private void runaway() {
        List<SeedPair> stopped = result.seeds().stream()
                .filter(seed ->
                        seed.fixed().runaway() != null && seed.reference().runaway() == null)
                .toList();
        if (!stopped.isEmpty()) {
            add(
                    Finding.Kind.RUNAWAY,
                    null,
                    true,
                    stopped.size() + " of " + result.seeds().size() + " runs were stopped by "
                            + stopped.get(0).fixed().runaway() + ".");
        }
    }

    private void constant(Audit.Parameter parameter) {
        String name = parameter.owner() + "." + parameter.name();
        Suspect suspect = arithmetic.suspect(parameter.quantity());
        if (parameter.quantity() == Quantity.WEIGHT) {
            return;
        }
        // What matters in a decay factor is its distance from 1.
        boolean decay = parameter.name().isDecay();
        double error = decay
                ? Math.abs(parameter.realised() - parameter.asked()) / (1 - parameter.asked())
                : parameter.error();
        if (error > LARGE_ERROR) {
            add(
                    Finding.Kind.LOST_CONSTANT,
                    suspect,
                    false,
                    name + " should be " + Names.of(parameter.asked()) + " but is stored as "
                            + Names.of(parameter.realised())
                            + (decay ? ", which changes the leak by " + Names.percent(error) : "") + ".");
        }
    }
}
