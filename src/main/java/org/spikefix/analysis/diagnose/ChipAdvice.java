package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.compile.ConstantKey;
import org.spikefix.io.Change;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.Integrator;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Receptor;
import org.spikefix.network.Values;
import org.spikefix.rewrite.NeuronRewrites;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** Advice on a real chip: its own settings, and failing those a model that it holds exactly. */
final class ChipAdvice {
    private static final int MOST_IDEAS = 96;
    private static final int VALUES = 16;
    private static final int FINALISTS = 3;
    private static final int ROUNDS = 3;

    private final Arithmetic arithmetic;
    private final Deployment chip;
    private final Judge judge;
    private final Workers workers;

    ChipAdvice(Arithmetic arithmetic, Judge judge, Workers workers) {
        this.arithmetic = arithmetic;
        this.judge = judge;
        this.workers = workers;
        chip = arithmetic.deployment();
    }

    List<Advice> find(List<Blame> blame) {
        Deployment.Fixed fixed = chip.compiled();
        List<Rewrite> knobs = fixed.target().knobs(chip.experiment().plan(), fixed.profile());
        List<Suspect.Constant> decays = blame.stream()
                .filter(Blame::guilty)
                .map(Blame::suspect)
                .flatMap(suspect -> suspect instanceof Suspect.Constant constant
                                && constant.key().isDecay()
                        ? Stream.of(constant)
                        : Stream.empty())
                .toList();
        List<Rewrite> refits = decays.stream()
                .map(Suspect.Constant::owner)
                .distinct()
                .filter(chip.experiment().network()::isPopulation)
                .flatMap(owner -> refit(owner).stream())
                .toList();
        return search(knobs).or(() -> search(refits).filter(this::agreesWithItsFloat)).stream()
                .toList();
    }

    /** Tries every value of every setting on one seed, and the best in full. If none is enough, the next is added to the best. */
    private Optional<Advice> search(List<Rewrite> settings) {
        List<Rewrite> left = new ArrayList<>(settings);
        List<Rewrite> chosen = new ArrayList<>();
        double harm = judge.glance(chip, 1).harm();
        for (int round = 0; round < ROUNDS && !left.isEmpty(); round++) {
            int each = Math.max(2, Math.min(VALUES, MOST_IDEAS / left.size()));
            List<Idea> ideas = left.stream()
                    .limit(MOST_IDEAS)
                    .flatMap(setting -> values(setting, each).map(value -> new Idea(setting, value, 0)))
                    .toList();
            Function<Idea, Rewrite> whole =
                    idea -> Advice.together(Stream.concat(chosen.stream(), Stream.of(idea.value()))
                                    .toList())
                            .orElseThrow();
            List<Idea> ranked = workers
                    .map(
                            "advice",
                            ideas,
                            idea -> new Idea(
                                    idea.setting(),
                                    idea.value(),
                                    chip.tryWith(whole.apply(idea))
                                            .map(changed ->
                                                    judge.glance(changed, 1).harm())
                                            .orElse(Double.POSITIVE_INFINITY)))
                    .stream()
                    .sorted(Comparator.comparingDouble(Idea::harm))
                    .toList();
            if (ranked.isEmpty() || ranked.get(0).harm() >= harm) {
                break;
            }
            Optional<Advice> found =
                    Advice.climb(ranked.stream().limit(FINALISTS).map(whole).toList(), chip, judge);
            if (found.isPresent()) {
                return found;
            }
            harm = ranked.get(0).harm();
            chosen.add(ranked.get(0).value());
            left.remove(ranked.get(0).setting());
        }
        return Optional.empty();
    }

    private record Idea(Rewrite setting, Rewrite value, double harm) {}

    /** Those that a user can paste. */
    private static Stream<Rewrite> values(Rewrite setting, int count) {
        Set<String> seen = new HashSet<>();
        return Stream.concat(Stream.of(setting), setting.parameters().stream().flatMap(free -> IntStream.rangeClosed(
                                0, count)
                        .mapToObj(k -> free.at().apply(free.low() + (free.high() - free.low()) * k / count))))
                .filter(value -> !value.flags().isEmpty() && seen.add(value.shellFlags()));
    }

    /** Gives a population the time constants that the chip stores, and a threshold that makes up for them. */
    private Optional<Rewrite> refit(String name) {
        Population population = chip.experiment().network().population(name);
        if (!(population.neuron() instanceof Neuron.Lif lif)
                || Stream.of(lif.tauMs(), lif.threshold(), lif.resetTo()).anyMatch(values -> values.size() > 1)) {
            return Optional.empty();
        }
        NeuronRewrites cells = new NeuronRewrites(name);
        List<Rewrite> taus = new ArrayList<>();
        storedTau(name, ConstantKey.DECAY, lif.integrator())
                .ifPresent(tau -> taus.add(cells.lif(
                                "the chip's time constant of " + Names.of(tau) + " ms for " + name,
                                draft -> draft.tauMs = Values.of(tau))
                        .spelt(Change.of(Json.number(tau), "populations", name, "neuron", "tau_ms"))));
        for (Receptor receptor : population.receptors()) {
            if (receptor.filter() instanceof Receptor.Current current
                    && current.tauMs().size() == 1) {
                storedTau(name, ConstantKey.decay(receptor.name()), current.integrator())
                        .ifPresent(tau -> taus.add(Rewrite.ofPopulation(
                                        name,
                                        "the chip's time constant of " + Names.of(tau) + " ms for " + name + "."
                                                + receptor.name(),
                                        before -> before.with(before.receptors().stream()
                                                .map(r -> !r.name().equals(receptor.name())
                                                        ? r
                                                        : new Receptor(
                                                                r.name(),
                                                                new Receptor.Current(
                                                                        Values.of(tau), current.integrator()),
                                                                r.scaled()))
                                                .toList()))
                                .spelt(Change.of(
                                        Json.number(tau),
                                        "populations",
                                        name,
                                        "receptors",
                                        receptor.name(),
                                        "tau_ms"))));
            }
        }
        double floor = lif.resetTo().at(0);
        return Advice.together(taus)
                .map(stored -> Rewrite.free("the threshold, in octaves", 0, -0.8, 0.8, octaves -> {
                    double threshold = Double.parseDouble(
                            Names.of(floor + (lif.threshold().at(0) - floor) * StrictMath.pow(2, octaves)));
                    return stored.then(cells.lif("", draft -> draft.threshold = Values.of(threshold))
                                    .spelt(Change.of(
                                            Json.number(threshold), "populations", name, "neuron", "threshold")))
                            .saying(stored.sentence() + ", and a threshold of " + Names.of(threshold)
                                    + " to make up for it");
                }));
    }

    /** Empty where the chip holds the one that was asked for. */
    private Optional<Double> storedTau(String owner, ConstantKey decay, Integrator integrator) {
        double dt = chip.experiment().network().dtMs();
        return arithmetic
                .parameter(owner, decay)
                .filter(p -> Arithmetic.error(p) > 0.01 && p.realised() > 0 && p.realised() < 1)
                .map(p -> Double.parseDouble(Names.of(
                        integrator == Integrator.EULER
                                ? dt / (1 - p.realised())
                                : -dt / StrictMath.log(p.realised()))));
    }

    /** A changed model has a float side of its own, against which the user will compare it. */
    private boolean agreesWithItsFloat(Advice advice) {
        Deployment changed = chip.with(advice.rewrite());
        return !judge.against(changed.on(null)).audition(changed, workers).looksLost();
    }
}
