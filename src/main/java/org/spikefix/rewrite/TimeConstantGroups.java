package org.spikefix.rewrite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.network.Values;

/** Sorts neurons into groups by cuts: the group that spans the largest ratio in some time constant is halved in it. */
record TimeConstantGroups(double dtMs) {
    /** Beyond this, time constants count as more and more alike: within a trial they hardly differ in effect. */
    private static final double LONG_STEPS = 200;

    /** The same time constants, with each neuron's replaced by those of its group's middle member. */
    List<Values> of(List<Values> taus, int size, int most) {
        List<int[]> groups = new ArrayList<>(List.of(IntStream.range(0, size).toArray()));
        while (groups.size() < most) {
            int[] widest =
                    Collections.max(groups, Comparator.comparingDouble(group -> spread(widest(taus, group), group)));
            Values tau = widest(taus, widest);
            if (spread(tau, widest) == 0) {
                break;
            }
            double middle = span(tau, widest).getMin() + spread(tau, widest) / 2;
            groups.remove(widest);
            groups.add(Arrays.stream(widest).filter(i -> log(tau, i) < middle).toArray());
            groups.add(Arrays.stream(widest).filter(i -> log(tau, i) >= middle).toArray());
        }
        return taus.stream()
                .map(tau -> {
                    double[] shared = new double[size];
                    for (int[] group : groups) {
                        double[] sorted = Arrays.stream(group)
                                .mapToDouble(tau::at)
                                .sorted()
                                .toArray();
                        Arrays.stream(group).forEach(i -> shared[i] = sorted[(sorted.length - 1) / 2]);
                    }
                    return tau.size() == 1 ? tau : Values.of(shared);
                })
                .toList();
    }

    private Values widest(List<Values> taus, int[] group) {
        return Collections.max(taus, Comparator.comparingDouble(tau -> spread(tau, group)));
    }

    private double spread(Values tau, int[] group) {
        double spread = span(tau, group).getMax() - span(tau, group).getMin();
        return spread > 1e-9 ? spread : 0;
    }

    private DoubleSummaryStatistics span(Values tau, int[] group) {
        return Arrays.stream(group).mapToDouble(i -> log(tau, i)).summaryStatistics();
    }

    private double log(Values tau, int neuron) {
        return StrictMath.log(dtMs / tau.at(neuron) + 1 / LONG_STEPS);
    }
}
