package org.spikefix.papers.burst;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;
import org.spikefix.network.Projection;

/**
 * Imposes the firing probability {@code f(n) = 0.5 + 0.4 sin(2 pi n / 50)} on a spike source, and regresses the mean
 * weight change per input spike on {@code df/dn}. Weights return to their start after each trial, so none is clipped.
 */
public final class SlopeTest implements Protocol {
    public static final List<String> KEYS = List.of("trials");

    private static final int STEPS = 150;
    private static final int MARGIN = 25;
    private static final double TURN = 2 * Math.PI / 50;

    private final int neuron;
    private final Projection cue;
    private final int trials;

    public SlopeTest(Setting setting, ProtocolContext context) {
        neuron = context.network().populations().size() - 1;
        cue = context.projection(setting, -1, neuron);
        trials = setting.get("trials").integer(1, 100_000, 100);
    }

    @Override
    public void run(Session session, Measures measures) {
        Draws draws = session.draws("imposed");
        Variable weights = session.weights(cue);
        double[] start = weights.toArray();
        double[] changes = new double[STEPS];
        double[] inputs = new double[STEPS];
        for (int trial = 0; trial < trials; trial++) {
            session.startTrial();
            session.reset();
            for (int n = 0; n < STEPS; n++) {
                if (session.now(draws).uniform() < 0.5 + 0.4 * StrictMath.sin(TURN * n)) {
                    session.force(neuron, 0);
                }
                session.step();
                inputs[n] += session.spikes(cue.source()).size();
            }
            for (int s = 0; s < start.length; s++) {
                changes[(int) ((long) s * STEPS / start.length)] += weights.get(s) - start[s];
            }
            weights.load(start);
        }
        double[] slope = new double[STEPS - 2 * MARGIN];
        double[] change = new double[slope.length];
        Arrays.setAll(slope, k -> 0.4 * TURN * StrictMath.cos(TURN * (k + MARGIN)));
        Arrays.setAll(change, k -> changes[k + MARGIN] / inputs[k + MARGIN]);
        double product = IntStream.range(0, slope.length)
                .mapToDouble(k -> slope[k] * change[k])
                .sum();
        measures.put("gain", product / Arrays.stream(slope).map(x -> x * x).sum());
        measures.put("correlation", Stats.correlation(slope, change));
        measures.put("slope", slope);
        measures.put("change", change);
    }

    @Override
    public Outcome outcome() {
        return new Outcome("gain", 0.1);
    }

    @Override
    public int trials() {
        return trials;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.WRITE_STATE);
    }
}
