package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Network;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * A network in float and in some profiles, over seeds 1 to N.
 *
 * @param sample the float run of a typical seed, in full
 * @param betweenSeeds how alike the first two float seeds are, as a yardstick; null with one seed
 * @param failedControls those of the float run itself
 */
public record Comparison(
        Deployment reference,
        Agreement.Scales scales,
        Judge judge,
        ObservedRun sample,
        @Nullable Agreement betweenSeeds,
        List<String> failedControls,
        List<Result> results) {
    /** Recordings are held for this many seeds at a time. */
    private static final int SEEDS_AT_ONCE = 16;

    public static Comparison of(
            Deployment reference, List<Deployment> profiles, int seeds, Agreement.Scales scales, Workers workers) {
        List<Deployment> sides =
                Stream.concat(Stream.of(reference), profiles.stream()).toList();
        Network network = reference.experiment().network();
        Judge judge = new Judge(reference, 1, seeds);
        List<ObservedRun> opening = List.of();
        List<SeedPair> pairings = new ArrayList<>();
        for (int done = 0; done < seeds; done += SEEDS_AT_ONCE) {
            int from = done + 1;
            int count = Math.min(SEEDS_AT_ONCE, seeds - done);
            List<ObservedRun> runs = workers.map("runs", count * sides.size(), job -> {
                Deployment deployment = sides.get(job % sides.size());
                ObservedRun observed = ObservedRun.of(deployment, from + job / sides.size());
                judge.note(deployment, from + job / sides.size(), observed.run());
                return observed;
            });
            pairings.addAll(workers.map("spikes", count * profiles.size(), job -> {
                int row = job / profiles.size();
                return SeedPair.of(
                        from + row,
                        runs.get(row * sides.size()),
                        runs.get(row * sides.size() + 1 + job % profiles.size()),
                        network,
                        scales);
            }));
            opening = done == 0 ? runs : opening;
        }
        int shown = typicalSeed(sides, judge);
        List<ObservedRun> samples = List.copyOf(opening.subList((shown - 1) * sides.size(), shown * sides.size()));
        ObservedRun first = samples.get(0);
        Agreement yardstick = seeds == 1
                ? null
                : Agreement.of(
                        opening.get(0).run().spikes(),
                        opening.get(sides.size()).run().spikes(),
                        network,
                        network::hasNeurons,
                        scales);

        List<Lockstep> locksteps = workers.map(
                "lockstep",
                profiles,
                fixed -> Lockstep.of(
                        fixed.on(null), fixed, shown, first.run().spikes().steps()));
        List<List<String>> controls = workers.map("controls", sides, side -> {
            Spread outcome = judge.spread(side);
            return judge.keeps(outcome) || outcome.median() > judge.reference().median()
                    ? judge.failedControls(side)
                    : List.of();
        });
        List<Result> results = workers.map("divergence", profiles.size(), p -> {
            Deployment fixed = profiles.get(p);
            List<SeedPair> own = IntStream.range(0, seeds)
                    .mapToObj(row -> pairings.get(row * profiles.size() + p))
                    .toList();
            Spread outcome = judge.spread(fixed);
            return new Result(
                    fixed,
                    Audit.of(fixed),
                    samples.get(p + 1),
                    own,
                    outcome,
                    judge.keeps(outcome),
                    controls.get(p + 1),
                    earliest(own, reference, fixed),
                    locksteps.get(p),
                    adapted(fixed, judge, first, samples.get(p + 1), scales));
        });
        return new Comparison(reference, scales, judge, first, yardstick, controls.get(0), results);
    }

    private static Result.@Nullable Adapted adapted(
            Deployment fixed, Judge judge, ObservedRun original, ObservedRun chip, Agreement.Scales scales) {
        if (fixed.compiled().image().adaptations().isEmpty()
                || !fixed.compiled().origin().isEmpty()) {
            return null;
        }
        Deployment twin = fixed.on(null);
        Run run = twin.run(original.seed());
        judge.note(twin, original.seed(), run);
        Network network = twin.experiment().network();
        return new Result.Adapted(
                judge.spread(twin),
                Agreement.of(original.run().spikes(), run.spikes(), network, network::hasNeurons, scales),
                Agreement.of(run.spikes(), chip.run().spikes(), network, network::hasNeurons, scales));
    }

    /** Of the first few seeds, the one whose outcomes lie nearest to the medians. */
    private static int typicalSeed(List<Deployment> sides, Judge judge) {
        List<Spread> outcomes = sides.stream().map(judge::spread).toList();
        return 1
                + Stats.largest(IntStream.range(
                                0, Math.min(SEEDS_AT_ONCE, judge.reference().values().length))
                        .mapToDouble(k -> -outcomes.stream()
                                .mapToDouble(spread -> Math.abs(spread.values()[k] - spread.median()))
                                .sum())
                        .toArray());
    }

    private static Result.@Nullable Earliest earliest(List<SeedPair> seeds, Deployment reference, Deployment fixed) {
        Divergence earliest = null;
        int seed = 0;
        for (SeedPair pairing : seeds) {
            Divergence divergence = pairing.divergence();
            if (divergence != null && (earliest == null || divergence.step() < earliest.step())) {
                earliest = divergence;
                seed = pairing.seed();
            }
        }
        return earliest == null
                ? null
                : new Result.Earliest(seed, earliest, Potentials.at(earliest, reference, fixed, seed));
    }

    public Network network() {
        return reference.experiment().network();
    }

    public int seeds() {
        return judge.reference().values().length;
    }
}
