package org.spikefix.papers.wave;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.Projection;
import org.spikefix.network.Wiring;

/** Each trial pairs the CS with the US, then probes with the CS alone. It is conditioned if that reaches both boxes. */
public final class Conditioning implements Protocol {
    public static final List<String> KEYS =
            List.of("population", "gap_ms", "trials", "noise_hz", "after_us_ms", "probe_ms", "us", "training");

    private static final int SECTORS = 12;
    private static final int UNTRAINED_PROBES = 5;

    private final Sheet sheet;
    private final int gap;
    private final int afterUs;
    private final int probe;
    private final int trials;
    private final boolean paired;
    private final boolean training;

    public Conditioning(Setting setting, ProtocolContext context) {
        sheet = Sheet.read(setting, context);
        gap = setting.get("gap_ms").steps(context.dt(), 300);
        afterUs = setting.get("after_us_ms").steps(context.dt(), 110);
        probe = setting.get("probe_ms").steps(context.dt(), 130);
        trials = setting.get("trials").integer(1, 100_000, 60);
        paired = setting.get("us").flag(true);
        training = setting.get("training").flag(true);
        if ((double) trials * ((double) gap + afterUs + probe) > 2e9) {
            throw setting.error("lasts longer than the limit of 2 billion steps");
        }
    }

    @Override
    public void run(Session session, Measures measures) {
        Sheet.Running waves = sheet.new Running(session, training ? "noise" : "untrained noise");
        double[] conditioned = new double[trials];
        double[] arrival = new double[trials];
        int reversed = 0;
        for (int trial = 0; trial < trials; trial++) {
            session.startTrial();
            arrival[trial] = training ? pair(waves) : Double.NaN;
            reversed += training && paired && waves.responded(Sheet.Wave.CS) ? 1 : 0;
            waves.start(false);
            waves.launch(Sheet.Wave.CS, 0);
            waves.run(probe);
            conditioned[trial] = waves.responded(Sheet.Wave.CS) && waves.responded(Sheet.Wave.US) ? 1 : 0;
        }
        measures.put("conditioned_trials", Arrays.stream(conditioned).sum());
        measures.put("first_conditioned_trial", Stats.first(conditioned, x -> x > 0));
        measures.put("cs_responses_after_us", reversed);
        measures.putCurve("conditioned", "trial", conditioned);
        measures.put("cs_arrival_step", arrival);
        measureDirections(session, measures);
    }

    /** Returns the step of the first spike in the CS box, and leaves in the boxes what came after the US. */
    private double pair(Sheet.Running waves) {
        waves.start(true);
        waves.launch(Sheet.Wave.CS, 0);
        double arrival = Double.NaN;
        for (int step = 0; step < gap + afterUs; step++) {
            if (step == gap) {
                waves.clearBoxes();
                if (paired) {
                    waves.launch(Sheet.Wave.US, 0);
                }
            }
            int before = waves.boxSpikes(Sheet.Wave.CS);
            waves.step();
            // Noise fires one neuron at a time; a wave front fires several.
            if (Double.isNaN(arrival) && waves.boxSpikes(Sheet.Wave.CS) > before + 1) {
                arrival = step;
            }
        }
        return arrival;
    }

    private void measureDirections(Session session, Measures measures) {
        int x = sheet.width() / 2;
        int y = sheet.height() / 2;
        double[] crossing = sectors(session, x + 2, y + 2);
        measures.put("cs_path_lobe_off_degrees", apart(angle(Stats.largest(sectors(session, x, y - 15))), 90));
        measures.put("us_path_lobe_off_degrees", apart(angle(Stats.largest(sectors(session, x - 15, y))), 0));
        int first = Stats.largest(crossing);
        double[] otherPeaks = new double[SECTORS];
        for (int s = 0; s < SECTORS; s++) {
            boolean peak =
                    crossing[s] > crossing[(s + 1) % SECTORS] && crossing[s] > crossing[(s + SECTORS - 1) % SECTORS];
            otherPeaks[s] = peak && s != first ? crossing[s] : 0;
        }
        int second = Stats.largest(otherPeaks);
        // A bump of less than half the main peak is no second path.
        boolean two = otherPeaks[second] > crossing[first] / 2;
        measures.put("crossing_peaks_apart_degrees", two ? apart(angle(first), angle(second)) : 0);
    }

    /** The mean change of a neuron's outgoing weights by direction, with negative means set to 0. */
    private double[] sectors(Session session, int x, int y) {
        double[] sums = new double[SECTORS];
        int[] counts = new int[SECTORS];
        for (Projection part : sheet.learning()) {
            Wiring.Stencil stencil = (Wiring.Stencil) part.wiring();
            Variable weights = session.weights(part);
            for (int k = 0; k < stencil.pattern(); k++) {
                double degrees = Math.toDegrees(StrictMath.atan2(stencil.dy()[k], stencil.dx()[k]));
                int synapse = stencil.start(y * sheet.width() + x) + k;
                double change = weights.get(synapse)
                        - part.weights().at(synapse % part.weights().size());
                // An offset on the border of two sectors counts half for each.
                for (double nudge : new double[] {-1e-6, 1e-6}) {
                    int sector = Math.floorMod((int) Math.floor((degrees + nudge) * SECTORS / 360), SECTORS);
                    sums[sector] += change;
                    counts[sector]++;
                }
            }
        }
        Arrays.setAll(sums, s -> counts[s] == 0 ? 0 : Math.max(0, sums[s] / counts[s]));
        return sums;
    }

    private static double angle(int sector) {
        return (sector + 0.5) * 360 / SECTORS;
    }

    private static double apart(double a, double b) {
        return Math.abs(Math.IEEEremainder(a - b, 360));
    }

    @Override
    public Outcome outcome() {
        return new Outcome("conditioned_trials", 0.25);
    }

    @Override
    public int trials() {
        return trials;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.WRITE_STATE);
    }

    @Override
    public List<Control> controls() {
        if (!paired || !training) {
            return List.of();
        }
        return List.of(
                new Control(
                        "untrained",
                        "the untrained network already gives both responses",
                        Map.of("training", "false", "trials", "" + UNTRAINED_PROBES),
                        1),
                new Control(
                        "unpaired",
                        "the CS comes to give both responses without any US",
                        Map.of("us", "false"),
                        Math.ceil(trials / 12.0)));
    }
}
