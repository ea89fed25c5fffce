package org.spikefix.papers.burst;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.Projection;

/** Trials with reward, without it, and with it again; measures when the last population's burst starts and ends. */
public final class CueReward implements Protocol {
    public static final List<String> KEYS =
            List.of("reward", "duration_ms", "rewarded", "unrewarded", "rewarded_again");

    private static final double CUE_MS = 35;
    private static final int AVERAGED_TRIALS = 10;
    /** The ripple's spectrum leaves out this many steps at each end of a trial. */
    private static final int MARGIN = 15;

    private static final int HARMONICS = 30;

    private final ProtocolContext context;
    private final int neuron;
    private final Projection cue;
    private final String reward;
    private final int steps;
    private final int rewarded;
    private final int unrewarded;
    private final int again;

    public CueReward(Setting setting, ProtocolContext context) {
        this.context = context;
        neuron = context.network().populations().size() - 1;
        cue = context.projection(setting, -1, neuron);
        reward = setting.get("reward").oneOf(context.inputs().keySet());
        steps = Math.max(1, setting.get("duration_ms").steps(context.dt(), 1050));
        rewarded = setting.get("rewarded").integer(0, 100_000, 100);
        unrewarded = setting.get("unrewarded").integer(0, 100_000, 400);
        again = setting.get("rewarded_again").integer(0, 100_000, 0);
    }

    @Override
    public void run(Session session, Measures measures) {
        double[] count = new double[trials()];
        double[] onset = new double[trials()];
        double[] end = new double[trials()];
        double[] weight = new double[trials()];
        Arrays.fill(onset, Double.NaN);
        Arrays.fill(end, Double.NaN);
        for (int trial = 0; trial < trials(); trial++) {
            boolean paid = trial < rewarded || trial >= rewarded + unrewarded;
            session.startTrial();
            session.reset();
            session.feedOnly(name -> paid || !name.equals(reward));
            for (int step = 0; step < steps; step++) {
                session.step();
                if (session.spikes(neuron).size() > 0) {
                    end[trial] = step * context.dt();
                    onset[trial] = count[trial] == 0 ? end[trial] : onset[trial];
                    count[trial] += session.spikes(neuron).size();
                }
            }
            weight[trial] = Stats.mean(session.weights(cue).toArray());
        }
        double plateau = Stats.mean(count, rewarded - AVERAGED_TRIALS, rewarded);
        double[] fading = IntStream.rangeClosed(rewarded, rewarded + unrewarded - AVERAGED_TRIALS)
                .mapToDouble(trial -> Stats.mean(count, trial, trial + AVERAGED_TRIALS))
                .toArray();
        measures.put("arrival_trial", Stats.first(onset, ms -> ms <= CUE_MS));
        measures.put("plateau", plateau);
        measures.put("rise_trials", Stats.first(count, n -> n >= plateau / 2));
        measures.put("half_trials", Stats.first(fading, n -> n <= plateau / 2));
        measures.put("fade_trials", Stats.first(fading, n -> n <= plateau / 10));
        measures.put(
                "relearn_trials",
                Stats.first(Arrays.copyOfRange(count, rewarded + unrewarded, trials()), n -> n >= plateau / 2));
        measures.putCurve("count", "trial", count);
        measures.put("onset_ms", onset);
        measures.put("end_ms", end);
        measures.put("mean_weight", weight);
        measures.put("ripple_power", ripple(session.weights(cue).toArray()));
    }

    /** The power of harmonics 1 to 30 in the weights, summed by the step that they belong to. */
    private double[] ripple(double[] weights) {
        double[] byStep = new double[steps];
        for (int s = 0; s < weights.length; s++) {
            byStep[(int) ((long) s * steps / weights.length)] += weights[s];
        }
        int span = steps - 2 * MARGIN;
        double[] power = new double[HARMONICS];
        for (int h = 1; h <= HARMONICS; h++) {
            double real = 0;
            double imaginary = 0;
            for (int n = 0; n < span; n++) {
                real += byStep[MARGIN + n] * StrictMath.cos(2 * Math.PI * h * n / span);
                imaginary += byStep[MARGIN + n] * StrictMath.sin(2 * Math.PI * h * n / span);
            }
            power[h - 1] = real * real + imaginary * imaginary;
        }
        return power;
    }

    @Override
    public Outcome outcome() {
        return new Outcome("arrival_trial", 0.1);
    }

    @Override
    public int trials() {
        return rewarded + unrewarded + again;
    }
}
