package org.spikefix.papers.wave;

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
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.VariableKey;

/** The paper's smaller experiments on single waves. Positions are those of an 80 by 80 sheet. */
public final class WaveTests implements Protocol {
    public static final List<String> KEYS = List.of("population", "test", "gap_ms", "noise_hz");

    private static final int SIDE = 80;
    private static final int RUN = 130;
    private static final int PRACTICE_RUNS = 20;
    private static final int ASIDE = 5;
    private static final int NEAR_ROW = 30;
    private static final int FAR_ROW = 60;

    private final Sheet sheet;
    private final Test test;
    private final int gap;

    private enum Test {
        MEETING("waves_past_crossing"),
        OBSTACLE("width_after"),
        CORRECTION("trained_error"),
        RANDOM_WALK("variance_r_squared"),
        RECOVERY("efficacy_recovery_steps");

        final String measure;

        Test(String measure) {
            this.measure = measure;
        }
    }

    public WaveTests(Setting setting, ProtocolContext context) {
        sheet = Sheet.read(setting, context);
        test = setting.get("test").choice(Test.class);
        gap = setting.get("gap_ms").steps(context.dt(), 0);
        if (sheet.height() != SIDE || sheet.width() != SIDE) {
            throw setting.error("needs a sheet of [80, 80]");
        }
    }

    @Override
    public void run(Session session, Measures measures) {
        Sheet.Running waves = sheet.new Running(session, "noise");
        session.startTrial();
        switch (test) {
            case MEETING -> meeting(waves, measures);
            case OBSTACLE -> obstacle(waves, measures);
            case CORRECTION -> correction(waves, measures);
            case RANDOM_WALK -> randomWalk(waves, measures);
            case RECOVERY -> recovery(waves, measures);
        }
    }

    /** Counts the waves that get 20 cells past the crossing, and how far from its own line the US does so. */
    private void meeting(Sheet.Running waves, Measures measures) {
        waves.start(false);
        waves.launch(Sheet.Wave.CS, 0);
        waves.run(gap);
        waves.launch(Sheet.Wave.US, 0);
        waves.run(RUN);
        double[] xs = crossing(waves, 0, Sheet.Wave.CS, FAR_ROW);
        double[] ys = crossing(waves, 0, Sheet.Wave.US, FAR_ROW);
        measures.put(test.measure, (xs.length > 0 ? 1 : 0) + (ys.length > 0 ? 1 : 0));
        measures.put("us_off_course", Math.abs(Stats.mean(ys) - SIDE / 2.0));
    }

    /** Where the cells lie that have fired since a step, on a line across a wave's heading. */
    private static double[] crossing(Sheet.Running waves, int since, Sheet.Wave wave, int line) {
        Recording spikes = waves.session.recording();
        boolean down = wave == Sheet.Wave.CS;
        return IntStream.range(spikes.firstFrom(since), spikes.size())
                .map(spikes::neuron)
                .filter(cell -> (down ? cell / SIDE : cell % SIDE) == line)
                .map(cell -> down ? cell % SIDE : cell / SIDE)
                .distinct()
                .asDoubleStream()
                .toArray();
    }

    private void obstacle(Sheet.Running waves, Measures measures) {
        waves.start(false);
        waves.launch(Sheet.Wave.CS, 0);
        for (int step = 0; step < RUN; step++) {
            for (int y = 36; y <= 38; y++) {
                waves.v.fill(y * SIDE + 41, y * SIDE + 50, 0);
            }
            waves.step();
        }
        double[] after = crossing(waves, 0, Sheet.Wave.CS, FAR_ROW);
        measures.put("width_before", crossing(waves, 0, Sheet.Wave.CS, NEAR_ROW).length);
        measures.put(test.measure, after.length);
        measures.put("off_course", Math.abs(Stats.mean(after) - SIDE / 2.0));
    }

    private void correction(Sheet.Running waves, Measures measures) {
        measures.put("untrained_error", error(waves));
        for (int run = 0; run < PRACTICE_RUNS; run++) {
            waves.start(true);
            waves.launch(Sheet.Wave.CS, 0);
            waves.run(RUN);
        }
        measures.put(test.measure, error(waves));
    }

    private static double error(Sheet.Running waves) {
        int start = waves.session.recording().steps();
        waves.start(false);
        waves.launch(Sheet.Wave.CS, ASIDE);
        waves.run(RUN);
        return Math.abs(Stats.median(crossing(waves, start, Sheet.Wave.CS, FAR_ROW)) - SIDE / 2.0);
    }

    private void randomWalk(Sheet.Running waves, Measures measures) {
        List<Variable> parts =
                sheet.learning().stream().map(waves.session::weights).toList();
        double[] start = parts.stream()
                .flatMapToDouble(part -> Arrays.stream(part.toArray()))
                .toArray();
        double[] variance = new double[20];
        waves.start(true);
        for (int second = 0; second < variance.length; second++) {
            waves.run(1000);
            double sum = 0;
            double squares = 0;
            int place = 0;
            for (Variable weights : parts) {
                for (int s = 0; s < weights.size(); s++) {
                    double change = weights.get(s) - start[place++];
                    sum += change;
                    squares += change * change;
                }
            }
            variance[second] = (squares - sum * sum / start.length) / start.length;
        }
        double r = Stats.correlation(
                IntStream.range(0, variance.length).asDoubleStream().toArray(), variance);
        measures.put(test.measure, r * r);
        measures.putCurve("weight_variance", "thousand steps", variance);
    }

    /** The steps in which the deficits of potential and of efficacy fall from their largest to 1/e of that. */
    private void recovery(Sheet.Running waves, Measures measures) {
        Session session = waves.session;
        waves.start(false);
        double rest = waves.v.get(0);
        waves.v.set(0, 0);
        double[] deficit = new double[RUN];
        for (int step = 0; step < deficit.length; step++) {
            deficit[step] = rest - waves.v.get(0);
            session.step();
        }
        measures.put("potential_recovery_steps", recoverySteps(deficit));
        Variable efficacy = session.variable(sheet.laterals().get(0).name(), VariableKey.EFFICACY);
        deficit = new double[3 * RUN];
        for (int pause = 1; pause < deficit.length; pause++) {
            session.reset();
            session.force(sheet.population(), 0);
            session.run(pause);
            double rested = efficacy.get(0);
            session.force(sheet.population(), 0);
            session.step();
            deficit[pause] = rested - efficacy.get(0);
        }
        measures.put(test.measure, recoverySteps(deficit));
    }

    private static double recoverySteps(double[] deficit) {
        double[] after = Arrays.copyOfRange(deficit, Stats.largest(deficit), deficit.length);
        return Stats.first(after, x -> x <= after[0] / Math.E) - 1;
    }

    @Override
    public Outcome outcome() {
        return new Outcome(test.measure, 0.1);
    }

    @Override
    public int trials() {
        return 1;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.WRITE_STATE, Backend.Capability.FORCE_SPIKES);
    }
}
