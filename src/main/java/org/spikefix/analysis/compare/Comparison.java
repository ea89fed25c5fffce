package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Image;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Network;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * A network in float and in some profiles, over seeds 1 to N.
 *
 *  @param sample the float run of a typical seed, in full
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
            Deployment reference, List<Deployment> profiles, Seeds seeds, Agreement.Scales scales, Workers workers) {
        List<Deployment> sides =
                Stream.concat(Stream.of(reference), profiles.stream()).toList();
        Network network = reference.experiment().network();
        Judge first = new Judge(reference, 1, seeds);
        List<ObservedRun> opening = new ArrayList<>();
        List<SeedPair> pairings = new ArrayList<>();
        List<Judgement> judgements = List.of();
        int done = 0;
        while (done == 0 || judgements.stream().anyMatch(Judgement::open)) {
            int wanted = done == 0 ? seeds.least() : seeds.after(done);
            for (; done < wanted; done = Math.min(wanted, done + SEEDS_AT_ONCE)) {
                int from = done + 1;
                int count = Math.min(SEEDS_AT_ONCE, wanted - done);
                List<ObservedRun> runs = workers.map("runs", count * sides.size(), job -> {
                    Deployment deployment = sides.get(job % sides.size());
                    ObservedRun observed = ObservedRun.of(deployment, from + job / sides.size());
                    first.note(deployment, observed);
                    return observed;
                });
                List<SeedPair.Side> kept = workers.map("statistics", runs, run -> SeedPair.Side.of(run, network));
                pairings.addAll(workers.map("spikes", count * profiles.size(), job -> {
                    int plain = job / profiles.size() * sides.size();
                    int fixed = plain + 1 + job % profiles.size();
                    return SeedPair.of(
                            runs.get(plain), runs.get(fixed), kept.get(plain), kept.get(fixed), network, scales);
                }));
                opening.addAll(done < Seeds.FEWEST_TO_KEEP ? runs : List.of());
            }
            judgements = workers.map("verdicts", profiles, fixed -> first.judge(fixed, wanted));
        }
        return examine(sides, first, judgements, opening, pairings, scales, workers);
    }

    /** Looks closer at one seed, and runs the controls. {@code opening} and {@code pairings} go by seed, then by side. */
    private static Comparison examine(
            List<Deployment> sides,
            Judge judge,
            List<Judgement> judgements,
            List<ObservedRun> opening,
            List<SeedPair> pairings,
            Agreement.Scales scales,
            Workers workers) {
        Deployment reference = sides.get(0);
        List<Deployment> profiles = sides.subList(1, sides.size());
        Network network = reference.experiment().network();
        int seeds = pairings.size() / profiles.size();
        int shown = typicalSeed(judgements, opening.size() / sides.size());
        List<ObservedRun> samples = List.copyOf(opening.subList((shown - 1) * sides.size(), shown * sides.size()));
        ObservedRun first = samples.get(0);
        Agreement yardstick = seeds == 1 || judgements.get(0).basis() == Judgement.Basis.ONE_RUN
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
        Judge settled = judge.over(1, Seeds.exactly(seeds));
        List<List<String>> controls = workers.map("controls", sides.size(), side -> {
            Difference difference = judgements.get(Math.max(0, side - 1)).difference();
            return side == 0 || difference.estimate() >= -difference.margin()
                    ? settled.failedControls(sides.get(side))
                    : List.of();
        });
        List<Result> results = workers.map("divergence", profiles.size(), p -> {
            Deployment fixed = profiles.get(p);
            List<SeedPair> own = IntStream.range(0, seeds)
                    .mapToObj(row -> pairings.get(row * profiles.size() + p))
                    .toList();
            Answers wanted = Answers.of(reference.experiment(), first.run());
            Answers given = Answers.of(fixed.experiment(), samples.get(p + 1).run());
            return new Result(
                    fixed,
                    Audit.of(fixed),
                    samples.get(p + 1),
                    own,
                    judgements.get(p),
                    controls.get(p + 1),
                    earliest(own, reference, fixed),
                    locksteps.get(p),
                    adapted(fixed, settled, first, samples.get(p + 1), scales),
                    orders(fixed, settled, samples.get(p + 1), scales),
                    TimingDrift.of(
                            first.run().spikes(),
                            samples.get(p + 1).run().spikes(),
                            network,
                            scales.toleranceMs() / network.dtMs()),
                    wanted == null || given == null
                            ? null
                            : new Result.Classified(
                                    wanted,
                                    given,
                                    Costs.of(reference, first.run().spikes()),
                                    Costs.of(fixed, samples.get(p + 1).run().spikes())));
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
        ObservedRun observed = ObservedRun.of(twin, original.seed());
        judge.note(twin, observed);
        Run run = observed.run();
        Network network = twin.experiment().network();
        return new Result.Adapted(
                judge.judge(twin, judge.seeds().least()).outcome(),
                Agreement.of(original.run().spikes(), run.spikes(), network, network::hasNeurons, scales),
                Agreement.of(run.spikes(), chip.run().spikes(), network, network::hasNeurons, scales));
    }

    private static Result.@Nullable Orders orders(
            Deployment fixed, Judge judge, ObservedRun chip, Agreement.Scales scales) {
        Network network = fixed.experiment().network();
        Function<Image, Result.Reordered> run = image -> {
            Deployment other = fixed.holding(image);
            ObservedRun observed = ObservedRun.of(other, chip.seed());
            judge.note(other, observed);
            return new Result.Reordered(
                    judge.judge(other, judge.seeds().least()).outcome(),
                    Agreement.of(chip.run().spikes(), observed.run().spikes(), network, network::hasNeurons, scales));
        };
        return fixed.compiled()
                .target()
                .orders(fixed.compiled().image())
                .map(orders -> new Result.Orders(run.apply(orders.shuffled()), run.apply(orders.summed())))
                .orElse(null);
    }

    /** Of the first few seeds, the one whose outcomes lie nearest to the medians. */
    private static int typicalSeed(List<Judgement> judgements, int among) {
        List<Spread> outcomes = Stream.concat(
                        Stream.of(judgements.get(0).reference()),
                        judgements.stream().map(Judgement::outcome))
                .toList();
        return 1
                + Stats.largest(IntStream.range(0, among)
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
        return results.get(0).seeds().size();
    }

    /** That of float. */
    public Spread outcome() {
        return results.get(0).judgement().reference();
    }
}
