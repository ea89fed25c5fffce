package org.spikefix.analysis.sweep;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.analysis.diagnose.Overrides;
import org.spikefix.compile.Block;
import org.spikefix.experiment.Classification;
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
    private final Seeds seeds;
    private final Workers workers;
    private final Judge judge;
    private final Map<Integer, Recording> references = new ConcurrentHashMap<>();
    /** The last seed that has played a part so far. */
    private int used;

    /** What must not change. */
    public enum Keep {
        OUTCOME,
        SPIKES
    }

    /** Seeds {@code first} to {@code last}. */
    public record Span(int first, int last) {
        @Override
        public String toString() {
            return first == last ? "seed " + first : "seeds " + first + " to " + last;
        }
    }

    /**
     * @param alone the fewest bits of each quantity while the others are as in the base profile
     * @param deployment null if no widths up to the base profile's were confirmed
     * @param fresh the seeds that confirmed it, or last failed to
     */
    public record Answer(Map<Quantity, Integer> alone, @Nullable Deployment deployment, Span fresh) {}

    /** The width of one quantity in one population or projection. */
    public record Layer(String owner, Quantity quantity, int bits) {}

    /** @param layers those that are narrower than the profile; {@code rewrite} makes them so */
    public record Layered(List<Layer> layers, Rewrite rewrite, Deployment deployment, Span fresh) {}

    private record Trial(boolean passed, Span span) {}

    /** Widths start from those of the base's profile, and its rounding modes stay. */
    public Search(Deployment base, Keep keep, Seeds seeds, Workers workers) {
        this.base = base;
        this.keep = keep;
        this.seeds = seeds;
        this.workers = workers;
        judge = new Judge(base.on(null), 1, seeds);
        used = keep == Keep.SPIKES || base.experiment().protocol() instanceof Classification
                ? seeds.least()
                : seeds.most();
    }

    public Answer find() {
        judge.decide(judge.reference(), workers);
        Judgement.emptiness(base.experiment(), judge.scores(judge.reference(), seeds.least()))
                .ifPresent(why -> {
                    throw new BadInputException("search: there is nothing to keep, since " + why);
                });
        Trial last = trial(base, 1);
        if (!last.passed()) {
            return new Answer(Map.of(), null, last.span());
        }
        Map<Quantity, Long> memory = Footprint.of(base);
        List<Quantity> quantities = memory.keySet().stream()
                .filter(quantity -> free(quantity).findAny().isPresent())
                .toList();
        List<Integer> least = workers.map(
                "widths",
                quantities,
                quantity -> bisect(base, widest(quantity), bits -> Precisions.width(quantity, bits)));
        Map<Quantity, Integer> alone = new EnumMap<>(Quantity.class);
        IntStream.range(0, least.size()).forEach(k -> alone.put(quantities.get(k), least.get(k)));
        long total = memory.values().stream().mapToLong(bits -> bits).sum();
        // Errors add up, so the widths may need slack together. A quantity that fills the memory gets it last.
        for (int slack = 0; ; slack++) {
            Map<Quantity, Integer> widths = new EnumMap<>(Quantity.class);
            for (Quantity quantity : quantities) {
                int extra = 2 * memory.getOrDefault(quantity, 0L) > total ? slack / 2 : slack;
                widths.put(quantity, Math.min(widest(quantity), alone.getOrDefault(quantity, 0) + extra));
            }
            Optional<Deployment> narrow = base.tryWith(widths.entrySet().stream()
                    .map(entry -> Precisions.width(entry.getKey(), entry.getValue()))
                    .reduce(Rewrite.NONE, Rewrite::then));
            last = narrow.map(this::confirm).orElse(new Trial(false, last.span()));
            if (last.passed()
                    || quantities.stream().allMatch(quantity -> widths.getOrDefault(quantity, 0) == widest(quantity))) {
                return new Answer(alone, last.passed() ? narrow.orElseThrow() : null, last.span());
            }
        }
    }

    /** Narrows each population and projection of an answer on its own. Empty if none can be narrower than the rest. */
    public Optional<Layered> byLayer(Deployment found) {
        List<Layer> all = Stream.of(Quantity.WEIGHT, Quantity.MEMBRANE, Quantity.INPUT)
                .filter(quantity -> free(quantity).count() > 1)
                .flatMap(quantity -> free(quantity)
                        .map(block -> new Layer(
                                block.name(),
                                quantity,
                                found.compiled().profile().precision(quantity).width())))
                .toList();
        Overrides overrides = new Overrides(found.experiment().network());
        List<Integer> least = workers.map(
                "layers",
                all,
                layer -> bisect(found, layer.bits(), bits -> overrides.bits(layer.owner(), layer.quantity(), bits)));
        for (int slack = 0; ; slack++) {
            List<Layer> layers = new ArrayList<>();
            for (int k = 0; k < all.size(); k++) {
                // Weights fill the memory, so they get their slack last.
                int bits = least.get(k) + (all.get(k).quantity() == Quantity.WEIGHT ? slack / 2 : slack);
                if (bits < all.get(k).bits()) {
                    layers.add(new Layer(all.get(k).owner(), all.get(k).quantity(), bits));
                }
            }
            if (layers.isEmpty()) {
                return Optional.empty();
            }
            Rewrite rewrite = layers.stream()
                    .map(layer -> overrides.bits(layer.owner(), layer.quantity(), layer.bits()))
                    .reduce(Rewrite.NONE, Rewrite::then);
            Optional<Deployment> narrow = found.tryWith(rewrite);
            Optional<Trial> passed = narrow.map(this::confirm).filter(Trial::passed);
            if (passed.isPresent()) {
                return Optional.of(new Layered(
                        layers, rewrite, narrow.orElseThrow(), passed.get().span()));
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

    private Stream<Block> free(Quantity quantity) {
        return users(quantity).filter(block -> block.hints().precision(quantity).bits() == null);
    }

    private int widest(Quantity quantity) {
        return base.compiled().profile().precision(quantity).width();
    }

    private int bisect(Deployment start, int widest, IntFunction<Rewrite> narrowing) {
        int failing = Format.MIN_BITS - 1;
        int passing = widest;
        while (passing - failing > 1) {
            int bits = (failing + passing) / 2;
            boolean passes = start.tryWith(narrowing.apply(bits))
                    .filter(narrow -> keep == Keep.SPIKES
                            ? repeats(narrow, 1)
                            : (judge.cleared(narrow).isPresent()
                                            || !judge.audition(narrow, Judge.ALONE)
                                                    .looksLost())
                                    && judge.failedControls(narrow).isEmpty())
                    .isPresent();
            passing = passes ? bits : passing;
            failing = passes ? failing : bits;
        }
        return passing;
    }

    /** On the seeds of the search, and then on some that no choice has seen. */
    private Trial confirm(Deployment deployment) {
        Trial own = trial(deployment, 1);
        if (!own.passed()) {
            return own;
        }
        Trial fresh = trial(deployment, used + 1);
        used = fresh.span().last();
        return fresh;
    }

    private Trial trial(Deployment deployment, int first) {
        if (keep == Keep.SPIKES) {
            return new Trial(repeats(deployment, first), new Span(first, first + seeds.least() - 1));
        }
        Judge own = judge.over(first, seeds);
        Judgement judgement = own.audition(deployment, workers);
        // What is found must pass 'compare' as it is, unless not even the base can with so few seeds or samples.
        boolean passed = judgement.verdict() == Verdict.KEPT
                || (judgement.passes(seeds) && own.audition(base, workers).verdict() != Verdict.KEPT);
        return new Trial(
                passed && own.failedControls(deployment).isEmpty(),
                new Span(first, first + judgement.outcome().values().length - 1));
    }

    /** Stops as soon as the counts of spikes differ. */
    private boolean repeats(Deployment deployment, int first) {
        return IntStream.range(first, first + seeds.least()).allMatch(seed -> {
            Recording wanted = references.computeIfAbsent(
                    seed, key -> judge.reference().run(seed).spikes());
            Run run = deployment.experiment().run(deployment.start(seed), seed, session -> {
                if (session.recording().size()
                        != wanted.firstFrom(session.recording().steps())) {
                    throw new Session.Halt("a spike differs");
                }
            });
            return Divergence.of(wanted, run.spikes()).isEmpty();
        });
    }
}
