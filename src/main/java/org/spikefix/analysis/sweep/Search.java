package org.spikefix.analysis.sweep;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.SeedPair;
import org.spikefix.compile.Block;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.BadInputException;
import org.spikefix.rewrite.Precisions;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** Finds the fewest bits for each quantity at which a network still does what it does in float. */
public final class Search {
    private final Deployment base;
    private final Keep keep;
    private final int seeds;
    private final Workers workers;
    private final Map<Integer, Recording> references = new ConcurrentHashMap<>();

    /** What must not change. */
    public enum Keep {
        OUTCOME,
        SPIKES
    }

    /**
     * @param alone the fewest bits of each quantity while the others are as in the base profile
     * @param deployment null if no widths up to the base profile's were confirmed
     * @param firstFreshSeed where the seeds began that confirmed it, or last failed to
     */
    public record Answer(Map<Quantity, Integer> alone, @Nullable Deployment deployment, int firstFreshSeed) {}

    /** Widths start from those of the base's profile, and its rounding modes stay. */
    public Search(Deployment base, Keep keep, int seeds, Workers workers) {
        this.base = base;
        this.keep = keep;
        this.seeds = seeds;
        this.workers = workers;
    }

    public Answer find() {
        Judge judge = prepare(1);
        if (!passes(Map.of(), judge, 1, true)) {
            return new Answer(Map.of(), null, 1);
        }
        Map<Quantity, Long> memory = Footprint.of(base);
        List<Quantity> quantities = memory.keySet().stream()
                .filter(quantity -> users(quantity)
                        .anyMatch(block -> block.hints().precision(quantity).bits() == null))
                .toList();
        List<Integer> least = workers.map("widths", quantities, quantity -> bisect(quantity, judge));
        Map<Quantity, Integer> alone = new EnumMap<>(Quantity.class);
        IntStream.range(0, least.size()).forEach(k -> alone.put(quantities.get(k), least.get(k)));
        long total = memory.values().stream().mapToLong(bits -> bits).sum();
        int fresh = 1;
        // Errors add up, so the widths may need slack together. A quantity that fills the memory gets it last.
        for (int slack = 0; ; slack++) {
            Map<Quantity, Integer> widths = new EnumMap<>(Quantity.class);
            for (Quantity quantity : quantities) {
                int extra = 2 * memory.getOrDefault(quantity, 0L) > total ? slack / 2 : slack;
                widths.put(quantity, Math.min(widest(quantity), alone.getOrDefault(quantity, 0) + extra));
            }
            if (passes(widths, judge, 1, true)) {
                fresh += seeds;
                if (passes(widths, prepare(fresh), fresh, true)) {
                    return new Answer(alone, narrowed(widths), fresh);
                }
            }
            if (quantities.stream().allMatch(quantity -> widths.getOrDefault(quantity, 0) == widest(quantity))) {
                return new Answer(alone, null, fresh);
            }
        }
    }

    /** The parts that state a width of their own, which no profile changes. */
    public List<String> overrides() {
        return Arrays.stream(Quantity.values())
                .flatMap(quantity -> users(quantity)
                        .filter(block -> block.hints().precision(quantity).bits() != null)
                        .map(block -> "'" + block.name() + "' keeps its own "
                                + block.hints().precision(quantity).width() + "-bit " + quantity.plural()))
                .toList();
    }

    private Stream<Block> users(Quantity quantity) {
        return base.experiment().plan().blocks().stream().filter(block -> block.uses(quantity));
    }

    private int widest(Quantity quantity) {
        return base.compiled().profile().precision(quantity).width();
    }

    /** Makes the float runs of some seeds. */
    private Judge prepare(int firstSeed) {
        Deployment reference = base.on(null);
        Judge judge = new Judge(reference, firstSeed, seeds);
        List<SeedPair.Side> runs = workers.map("float", seeds, k -> {
            Run run = reference.run(firstSeed + k);
            judge.note(reference, firstSeed + k, run);
            if (keep == Keep.SPIKES) {
                references.put(firstSeed + k, run.spikes());
            }
            return SeedPair.Side.of(
                    run, reference.experiment().network().populations().size());
        });
        SeedPair.Side.emptiness(reference.experiment(), runs)
                .filter(why -> firstSeed == 1)
                .ifPresent(why -> {
                    throw new BadInputException("search: there is nothing to keep, since " + why);
                });
        return judge;
    }

    private int bisect(Quantity quantity, Judge judge) {
        int failing = Format.MIN_BITS - 1;
        int passing = widest(quantity);
        while (passing - failing > 1) {
            int bits = (failing + passing) / 2;
            if (passes(Map.of(quantity, bits), judge, 1, false)) {
                passing = bits;
            } else {
                failing = bits;
            }
        }
        return passing;
    }

    private Deployment narrowed(Map<Quantity, Integer> widths) {
        return base.with(widths.entrySet().stream()
                .map(entry -> Precisions.width(entry.getKey(), entry.getValue()))
                .reduce(Rewrite.NONE, Rewrite::then));
    }

    private boolean passes(Map<Quantity, Integer> widths, Judge judge, int firstSeed, boolean thorough) {
        Deployment deployment;
        try {
            deployment = narrowed(widths);
        } catch (BadInputException tooNarrow) {
            return false;
        }
        if (keep == Keep.SPIKES) {
            return IntStream.range(firstSeed, firstSeed + seeds).allMatch(seed -> repeats(deployment, seed));
        }
        if (thorough) {
            workers.map("confirming", seeds, k -> judge.value(deployment, firstSeed + k));
        }
        return judge.keeps(thorough ? judge.spread(deployment) : judge.screen(deployment))
                && judge.failedControls(deployment).isEmpty();
    }

    /** Stops as soon as the counts of spikes differ. */
    private boolean repeats(Deployment deployment, int seed) {
        Recording wanted = Objects.requireNonNull(references.get(seed));
        Run run = deployment.experiment().run(deployment.start(seed), seed, session -> {
            if (session.recording().size()
                    != wanted.firstFrom(session.recording().steps())) {
                throw new Session.Halt("a spike differs");
            }
        });
        return Divergence.of(wanted, run.spikes()).isEmpty();
    }
}
