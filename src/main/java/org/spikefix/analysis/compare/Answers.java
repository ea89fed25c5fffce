package org.spikefix.analysis.compare;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Stats;

/**
 * What a classifier said in one run.
 *
 * @param given the class of each sample; NaN where it gave none
 */
public record Answers(double[] given, double[] labels) {
    /** Null for any other protocol, without labels, and for a run that was stopped. */
    static @Nullable Answers of(Experiment experiment, Run run) {
        double[] given = run.measures().series().get("answer");
        double[] labels = run.measures().series().get("label");
        return experiment.protocol() instanceof Classification
                        && given != null
                        && labels != null
                        && !Double.isNaN(labels[0])
                ? new Answers(given, labels)
                : null;
    }

    /** For each sample, the share of the runs that got it right. */
    static double[] correct(List<Answers> runs) {
        return IntStream.range(0, runs.get(0).labels.length)
                .mapToDouble(k -> (double) runs.stream()
                                .filter(run -> run.given[k] == run.labels[k])
                                .count()
                        / runs.size())
                .toArray();
    }

    /** The share of the samples with the same answer, or with none from either. */
    public double equalShare(Answers other) {
        return (double) IntStream.range(0, given.length)
                        .filter(k -> Double.compare(given[k], other.given[k]) == 0)
                        .count()
                / given.length;
    }

    public int classes() {
        return 1
                + (int) DoubleStream.concat(Stats.defined(given), Arrays.stream(labels))
                        .max()
                        .orElse(0);
    }

    /** Counts by label and answer; the last column is for no answer. */
    public int[][] confusion(int classes) {
        int[][] counts = new int[classes][classes + 1];
        for (int k = 0; k < given.length; k++) {
            counts[(int) labels[k]][Double.isNaN(given[k]) ? classes : (int) given[k]]++;
        }
        return counts;
    }

    /** The accuracy of the same answers, dealt out to the samples blindly. With one class only, that of a coin. */
    double chance() {
        Map<Double, Long> sizes =
                Arrays.stream(labels).boxed().collect(Collectors.groupingBy(label -> label, Collectors.counting()));
        double blind = (double) Arrays.stream(given)
                        .mapToLong(answer -> sizes.getOrDefault(answer, 0L))
                        .sum()
                / given.length
                / given.length;
        return sizes.size() == 1 ? 0.5 : Math.max(blind, 1.0 / sizes.size());
    }

    /** Within two standard errors of chance. A handful of samples never does better than that, so most right is enough. */
    boolean atChance() {
        double chance = chance();
        double accuracy = Stats.mean(correct(List.of(this)));
        return accuracy <= chance + 2 * Math.sqrt(chance * (1 - chance) / labels.length) && accuracy < (1 + chance) / 2;
    }
}
