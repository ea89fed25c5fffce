package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Procedure;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.Run;
import org.spikefix.io.Names;
import org.spikefix.io.Yaml;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Deployment;

/** Says whether an arithmetic keeps the float outcome, over a range of seeds. It makes no run twice. */
public final class Judge {
    private static final int QUICK_SEEDS = 3;

    private final Deployment reference;
    private final Outcome outcome;
    private final int[] seeds;
    private final Map<List<Object>, Double> known = new ConcurrentHashMap<>();

    public Judge(Deployment reference, int firstSeed, int count) {
        this.reference = reference;
        outcome = reference.experiment().outcome();
        seeds = IntStream.range(firstSeed, firstSeed + count).toArray();
    }

    /** Remembers a run that was made elsewhere. */
    public void note(Deployment deployment, int seed, Run run) {
        known.put(
                List.of(deployment.identity(), seed),
                deployment.experiment().outcome().of(run));
    }

    /** The outcome in one seed. */
    public double value(Deployment deployment, int seed) {
        List<Object> key = List.of(deployment.identity(), seed);
        if (!known.containsKey(key)) {
            note(deployment, seed, deployment.run(seed));
        }
        return Objects.requireNonNull(known.get(key));
    }

    /** The outcome in every seed. */
    public Spread spread(Deployment deployment) {
        return new Spread(Arrays.stream(seeds)
                .mapToDouble(seed -> value(deployment, seed))
                .toArray());
    }

    /** The seeds, by how near their float outcomes lie to the median. */
    private int[] typicalFirst() {
        double median = reference().median();
        return Arrays.stream(seeds)
                .boxed()
                .sorted(Comparator.comparingDouble(seed -> Math.abs(value(reference, seed) - median)))
                .mapToInt(seed -> seed)
                .toArray();
    }

    public Spread reference() {
        return spread(reference);
    }

    /** Whether the median is within the tolerance of the float median, or between the float quartiles. */
    public boolean keeps(Spread spread) {
        return outcome.keeps(reference().median(), spread.median())
                || reference().isTypical(spread.median());
    }

    /** As {@link #spread}, but it stops once most of the first seeds show no harm. Harm is found only from all. */
    public Spread screen(Deployment deployment) {
        return untilMostPass(deployment, 1, this::keeps);
    }

    private Spread untilMostPass(Deployment deployment, int least, Predicate<Spread> passes) {
        for (int count = least; count <= QUICK_SEEDS && count < seeds.length; count++) {
            Spread first = new Spread(Arrays.stream(typicalFirst(), 0, count)
                    .mapToDouble(seed -> value(deployment, seed))
                    .toArray());
            if (Arrays.stream(first.values())
                                    .filter(value -> passes.test(new Spread(new double[] {value})))
                                    .count()
                            * 2
                    > count) {
                return first;
            }
        }
        return spread(deployment);
    }

    /** Runs the protocol's controls, and gives a sentence for each in which the outcome appears although it must not. */
    public List<String> failedControls(Deployment deployment) {
        List<String> failed = new ArrayList<>();
        for (Protocol.Control control : deployment.experiment().protocol().controls()) {
            Deployment variant = deployment.with(Rewrite.of(control.name(), experiment -> {
                Procedure procedure = experiment.procedure();
                for (String key : new TreeSet<>(control.settings().keySet())) {
                    procedure = procedure.with(
                            key,
                            Yaml.value(Objects.requireNonNull(control.settings().get(key)), control.name()));
                }
                return experiment.with(procedure).with(experiment.protocol().outcome());
            }));
            Predicate<Spread> passes = spread -> !(spread.median() > control.atMost());
            Spread result = untilMostPass(variant, 2, passes);
            if (!passes.test(result)) {
                failed.add(control.excess() + ": " + result + " in the " + control.name() + " control, where at most "
                        + Names.of(control.atMost()) + " may be");
            }
        }
        return failed;
    }

    /** Whether the outcome is kept in all seeds together, and by true learning. */
    public boolean confirms(Deployment deployment) {
        return keeps(spread(deployment)) && failedControls(deployment).isEmpty();
    }

    /** How far a median lies from the float median, as a share of that; 1 where it did not occur. */
    public double harm(Spread spread) {
        double wanted = reference().median();
        double distance = Math.abs(spread.median() - wanted);
        return Double.compare(wanted, spread.median()) == 0
                ? 0
                : Double.isFinite(distance / wanted) ? distance / Math.abs(wanted) : 1;
    }
}
