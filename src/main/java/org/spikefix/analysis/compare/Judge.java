package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.Procedure;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Digest;
import org.spikefix.io.Names;
import org.spikefix.io.Yaml;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;
import org.spikefix.run.Progress;
import org.spikefix.run.Workers;

/** Makes the runs that a {@link Judgement} needs, from a first seed on, and none twice. */
public final class Judge {
    private static final int QUICK_SEEDS = 3;

    /** For a caller that is itself one of several jobs. */
    public static final Workers ALONE = new Workers(1, Progress.NONE);

    private final Deployment reference;
    private final int firstSeed;
    private final Seeds seeds;
    private final Map<List<Object>, FutureTask<Score>> known;

    public Judge(Deployment reference, int firstSeed, Seeds seeds) {
        this(reference, firstSeed, seeds, new ConcurrentHashMap<>());
    }

    private Judge(Deployment reference, int firstSeed, Seeds seeds, Map<List<Object>, FutureTask<Score>> known) {
        this.reference = reference;
        this.firstSeed = firstSeed;
        this.seeds = seeds;
        this.known = known;
    }

    /** With the same memory of runs. */
    public Judge against(Deployment other) {
        return new Judge(other, firstSeed, seeds, known);
    }

    /** With the same memory of runs. */
    public Judge over(int first, Seeds others) {
        return new Judge(reference, first, others, known);
    }

    public Deployment reference() {
        return reference;
    }

    public Seeds seeds() {
        return seeds;
    }

    /** Blame runs float on plans that no network gave, so a float side's constants are part of its name. */
    private static String name(Deployment deployment) {
        return deployment.fixed() != null
                ? deployment.identity()
                : Digest.of(
                        deployment.identity(),
                        deployment.experiment().plan().blocks().stream()
                                .map(Block::constants)
                                .toList());
    }

    /** Remembers a run that was made elsewhere. */
    void note(Deployment deployment, ObservedRun run) {
        Score score = Score.of(deployment.experiment(), run);
        known.putIfAbsent(List.of(name(deployment), run.seed()), new FutureTask<>(() -> score));
    }

    private IntFunction<Score> scorer(Deployment deployment) {
        String name = name(deployment);
        return place -> result(known.computeIfAbsent(
                List.of(name, firstSeed + place),
                key -> new FutureTask<>(() -> Score.of(deployment, firstSeed + place))));
    }

    /** Whoever asks first makes the run, and the others wait for it. */
    private static Score result(FutureTask<Score> task) {
        task.run();
        return Workers.await(task);
    }

    public List<Score> scores(Deployment deployment, int count) {
        return IntStream.range(0, count).mapToObj(scorer(deployment)).toList();
    }

    /** On the first so many seeds. */
    public Judgement judge(Deployment deployment, int count) {
        Experiment experiment = reference.experiment();
        Judgement judgement = Judgement.of(experiment, scores(reference, count), scores(deployment, count), seeds);
        // One seed cannot show that the seed changes nothing, so a second is tried.
        boolean alone = count == 1
                && judgement.verdict() == Verdict.UNDECIDED
                && judgement.basis() != Judgement.Basis.SAMPLES
                && experiment.inputs().values().stream().noneMatch(input -> input instanceof Input.Poisson)
                && Stream.of(reference, deployment).map(this::scorer).allMatch(side -> side.apply(0)
                        .repeats(side.apply(1)));
        return alone ? Judgement.of(experiment, scores(reference, 1), scores(deployment, 1), seeds, true) : judgement;
    }

    /** Adds seeds for as long as it is undecided and they may be added. */
    public Judgement decide(Deployment deployment, Workers workers) {
        return decide(deployment, workers, judgement -> true);
    }

    /** As {@link #decide}, but it gives up on what already looks lost: for trying many candidates. */
    public Judgement audition(Deployment deployment, Workers workers) {
        return decide(
                deployment,
                workers,
                judgement -> !judgement.looksLost() || judgement.outcome().values().length < QUICK_SEEDS);
    }

    private Judgement decide(Deployment deployment, Workers workers, Predicate<Judgement> worthMore) {
        List<IntFunction<Score>> sides = List.of(scorer(reference), scorer(deployment));
        for (int count = seeds.least(); ; count = seeds.after(count)) {
            workers.map("seeds", 2 * count, job -> sides.get(job % 2).apply(job / 2));
            Judgement judgement = judge(deployment, count);
            if (!judgement.open() || !worthMore.test(judgement)) {
                return judgement;
            }
        }
    }

    /** Of the first seeds, the places whose float outcomes lie nearest to the median. */
    private int[] typicalFirst() {
        double[] values = scores(reference, seeds.least()).stream()
                .mapToDouble(Score::value)
                .toArray();
        double median = Stats.median(values);
        return IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> Math.abs(values[k] - median)))
                .mapToInt(k -> k)
                .toArray();
    }

    /** A quick look, which is no verdict: present if most of the first few typical seeds show no harm. */
    public Optional<Judgement> cleared(Deployment deployment) {
        int[] order = typicalFirst();
        for (int count = 1; count <= QUICK_SEEDS && count < order.length; count++) {
            Judgement first = glance(deployment, count);
            if (!first.looksLost()
                    && 2 * IntStream.range(0, count).filter(first::pairKeeps).count() > count) {
                return Optional.of(first);
            }
        }
        return Optional.empty();
    }

    /** On so many of the most typical seeds: for ranking candidates. */
    public Judgement glance(Deployment deployment, int count) {
        int[] places = Arrays.stream(typicalFirst()).limit(count).toArray();
        return Judgement.of(
                reference.experiment(),
                Arrays.stream(places).mapToObj(scorer(reference)).toList(),
                Arrays.stream(places).mapToObj(scorer(deployment)).toList(),
                Seeds.exactly(places.length));
    }

    /** Runs the protocol's controls, and gives a sentence for each in which the outcome appears although it must not. */
    public List<String> failedControls(Deployment deployment) {
        List<String> failed = new ArrayList<>();
        for (Protocol.Control control : deployment.experiment().protocol().controls()) {
            IntFunction<Score> variant = scorer(deployment.with(Rewrite.of(control.name(), experiment -> {
                Procedure procedure = experiment.procedure();
                for (String key : new TreeSet<>(control.settings().keySet())) {
                    procedure = procedure.with(
                            key,
                            Yaml.value(Objects.requireNonNull(control.settings().get(key)), control.name()));
                }
                return experiment.with(procedure).with(experiment.protocol().outcome());
            })));
            int[] order = typicalFirst();
            IntFunction<Spread> first = count -> new Spread(Arrays.stream(order)
                    .limit(count)
                    .mapToDouble(k -> variant.apply(k).value())
                    .toArray());
            // Two clean seeds clear it; only all of them convict.
            if (first.apply(2).high() > control.atMost()
                    && first.apply(order.length).median() > control.atMost()) {
                failed.add(control.excess() + ": " + first.apply(order.length) + " in the " + control.name()
                        + " control, where at most " + Names.of(control.atMost()) + " may be");
            }
        }
        return failed;
    }
}
