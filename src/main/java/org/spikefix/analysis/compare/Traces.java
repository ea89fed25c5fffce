package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.StateRecorder;
import org.spikefix.experiment.Stats;

/** Keeps the variables that a config's {@code record} names, thinned out evenly where they would not fit. */
final class Traces implements Session.Observer {
    /** The outcome that compares them. */
    static final String MEASURE = "trace_error";

    private static final int MOST_ENTRIES = 256;
    private static final int MOST_STEPS = 1024;

    private final List<Variable> variables = new ArrayList<>();
    private final List<int[]> entries = new ArrayList<>();
    private List<double[][]> rows = new ArrayList<>();
    private int stride = 1;
    private int step;

    Traces(List<Experiment.Probe> probes, Backend backend) {
        for (Experiment.Probe probe : probes) {
            int[] all = StateRecorder.indices(probe, backend);
            variables.add(backend.variables().get(probe.key()));
            entries.add(Arrays.stream(Weights.sampleOf(all.length, MOST_ENTRIES))
                    .map(k -> all[k])
                    .toArray());
        }
    }

    @Override
    public void stepped(Session session) {
        if (step++ % stride == 0) {
            rows.add(IntStream.range(0, variables.size())
                    .mapToObj(v -> Arrays.stream(entries.get(v))
                            .mapToDouble(variables.get(v)::get)
                            .toArray())
                    .toArray(double[][]::new));
        }
        if (rows.size() == 3 * MOST_STEPS) {
            // By thirds, since inputs and delays are seldom periodic in powers of three.
            rows = IntStream.range(0, MOST_STEPS)
                    .mapToObj(k -> rows.get(3 * k))
                    .collect(Collectors.toCollection(ArrayList::new));
            stride *= 3;
        }
    }

    /** One array for each variable. */
    List<double[]> values() {
        return IntStream.range(0, variables.size())
                .mapToObj(v -> rows.stream()
                        .flatMapToDouble(row -> Arrays.stream(row[v]))
                        .toArray())
                .toList();
    }

    /** The root mean square error over float's standard deviation, or its level where that is steady; of the worst variable. */
    static double error(List<double[]> reference, List<double[]> fixed) {
        double worst = reference.size() == fixed.size() ? 0 : Double.NaN;
        for (int v = 0; v < Math.min(reference.size(), fixed.size()); v++) {
            double[] a = reference.get(v);
            double[] b = fixed.get(v);
            if (a.length != b.length) {
                return Double.NaN;
            }
            double spread = Stats.deviation(a);
            double error = Math.sqrt(IntStream.range(0, a.length)
                            .mapToDouble(k -> (b[k] - a[k]) * (b[k] - a[k]))
                            .sum()
                    / a.length);
            double scale = spread > 1e-9 * Math.abs(Stats.mean(a)) ? spread : Math.abs(Stats.mean(a));
            worst = Math.max(worst, error == 0 ? 0 : scale == 0 ? 1 : error / scale);
        }
        return worst;
    }
}
