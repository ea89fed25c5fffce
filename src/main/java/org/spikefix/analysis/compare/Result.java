package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/**
 * One profile against float.
 *
 * @param sample its run of a typical seed, in full
 * @param earliest null if every seed gave the float spikes
 * @param failedControls why a kept outcome is no true success
 */
public record Result(
        Deployment deployment,
        Audit audit,
        ObservedRun sample,
        List<SeedPair> seeds,
        Judgement judgement,
        List<String> failedControls,
        @Nullable Earliest earliest,
        Lockstep lockstep,
        @Nullable Adapted adapted,
        @Nullable Orders orders,
        List<TimingDrift> timing,
        @Nullable Classified classified) {
    /** A classifier's answers and costs in the sample seed. */
    public record Classified(
            Answers reference, Answers fixed, Optional<Costs> referenceCosts, Optional<Costs> fixedCosts) {}

    /**
     * The adapted network in float, which separates the changed model from rounding.
     *
     * @param model its spikes against those of the original, in the sample seed; {@code rounding} is against the chip's
     */
    public record Adapted(Spread outcome, Agreement model, Agreement rounding) {}

    /** What the order of events alone changes, on a chip that tests after each. */
    public record Orders(Reordered shuffled, Reordered summed) {}

    /** The chip's integers with a step's events taken in another way; {@code spikes} is against its own, in the sample seed. */
    public record Reordered(Spread outcome, Agreement spikes) {}

    /** The earliest divergence of any seed. */
    public record Earliest(int seed, Divergence divergence, Potentials potentials) {}

    public Verdict verdict() {
        return failedControls.isEmpty() ? judgement.verdict() : Verdict.FALSE_SUCCESS;
    }

    /** Whether there is something to explain: a failure, or a difference beyond the tolerance that is not yet sure. */
    public boolean looksFailed() {
        return !failedControls.isEmpty() || judgement.looksLost();
    }

    public Spread outcome() {
        return judgement.outcome();
    }

    public Spread over(ToDoubleFunction<SeedPair> measure) {
        return new Spread(seeds.stream().mapToDouble(measure).toArray());
    }

    /** Overflows are those of all seeds. So is the rounding of weight changes; other rounding is from lockstep. */
    public List<Backend.Counter> counters() {
        List<Backend.Counter> total = new ArrayList<>();
        for (int k = 0; k < lockstep.counters().size(); k++) {
            Backend.Counter metered = lockstep.counters().get(k);
            Tally tally = new Tally();
            for (SeedPair seed : seeds) {
                tally.add(seed.counters().get(k).tally());
            }
            if (metered.quantity() != Quantity.WEIGHT) {
                tally.addRounding(metered.tally());
            }
            total.add(new Backend.Counter(metered.owner(), metered.variable(), metered.quantity(), tally));
        }
        return total;
    }

    /** The float values of each variable that lockstep follows, and of each projection's fixed weights. */
    public Map<Variables.Key, Magnitudes> magnitudes() {
        Map<Variables.Key, Magnitudes> all = new LinkedHashMap<>();
        lockstep.errors().forEach(track -> all.put(track.key(), track.magnitudes()));
        deployment
                .experiment()
                .plan()
                .links()
                .forEach(block -> all.computeIfAbsent(
                        new Variables.Key(block.name(), VariableKey.WEIGHT),
                        key -> Magnitudes.of(block.values(ConstantKey.WEIGHT))));
        return all;
    }
}
