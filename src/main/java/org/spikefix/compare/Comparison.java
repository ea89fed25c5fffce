package org.spikefix.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.batch.Subject;
import org.spikefix.batch.Workers;
import org.spikefix.model.Network;
import org.spikefix.protocol.Run;
import org.spikefix.protocol.Stats;

/**
 * A network in float and in some profiles, over seeds 1 to N.
 *
 * @param sample the float run of a typical seed, in full
 * @param betweenSeeds how alike the first two float seeds are, as a yardstick; null with one seed
 * @param failedControls those of the float run itself
 */
public record Comparison(
        Subject reference,
        Agreement.Scales scales,
        Judge judge,
        Observed sample,
        @Nullable Agreement betweenSeeds,
        List<String> failedControls,
        List<Result> results) {
    /** Recordings are held for this many seeds at a time. */
    private static final int SEEDS_AT_ONCE = 16;

    public static Comparison of(
            Subject reference, List<Subject> profiles, int seeds, Agreement.Scales scales, Workers workers) {
        List<Subject> sides =
                Stream.concat(Stream.of(reference), profiles.stream()).toList();
        Network network = reference.experiment().network();
        Judge judge = new Judge(reference, 1, seeds);
        List<Observed> opening = List.of();
        List<Pairing> pairings = new ArrayList<>();
        for (int done = 0; done < seeds; done += SEEDS_AT_ONCE) {
            int from = done + 1;
            int count = Math.min(SEEDS_AT_ONCE, seeds - done);
            List<Observed> runs = workers.map("runs", count * sides.size(), job -> {
                Subject subject = sides.get(job % sides.size());
                Observed observed = Observed.of(subject, from + job / sides.size());
                judge.note(subject, from + job / sides.size(), observed.run());
                return observed;
            });
            pairings.addAll(workers.map("spikes", count * profiles.size(), job -> {
                int row = job / profiles.size();
                return Pairing.of(
                        from + row,
                        runs.get(row * sides.size()),
                        runs.get(row * sides.size() + 1 + job % profiles.size()),
                        network,
                        scales);
            }));
            opening = done == 0 ? runs : opening;
        }
        int shown = typicalSeed(sides, judge);
        List<Observed> samples = List.copyOf(opening.subList((shown - 1) * sides.size(), shown * sides.size()));
        Observed first = samples.get(0);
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
            Subject fixed = profiles.get(p);
            List<Pairing> own = IntStream.range(0, seeds)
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
            Subject fixed, Judge judge, Observed original, Observed chip, Agreement.Scales scales) {
        if (fixed.compiled().image().adaptations().isEmpty()
                || !fixed.compiled().origin().isEmpty()) {
            return null;
        }
        Subject twin = fixed.on(null);
        Run run = twin.run(original.seed());
        judge.note(twin, original.seed(), run);
        Network network = twin.experiment().network();
        return new Result.Adapted(
                judge.spread(twin),
                Agreement.of(original.run().spikes(), run.spikes(), network, network::hasNeurons, scales),
                Agreement.of(run.spikes(), chip.run().spikes(), network, network::hasNeurons, scales));
    }

    /** Of the first few seeds, the one whose outcomes lie nearest to the medians. */
    private static int typicalSeed(List<Subject> sides, Judge judge) {
        List<Spread> outcomes = sides.stream().map(judge::spread).toList();
        return 1
                + Stats.largest(IntStream.range(
                                0, Math.min(SEEDS_AT_ONCE, judge.reference().values().length))
                        .mapToDouble(k -> -outcomes.stream()
                                .mapToDouble(spread -> Math.abs(spread.values()[k] - spread.median()))
                                .sum())
                        .toArray());
    }

    private static Result.@Nullable Earliest earliest(List<Pairing> seeds, Subject reference, Subject fixed) {
        Divergence earliest = null;
        int seed = 0;
        for (Pairing pairing : seeds) {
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
