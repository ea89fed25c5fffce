package org.spikefix.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.io.Names;
import org.spikefix.io.SampleSet;
import org.spikefix.io.Setting;
import org.spikefix.network.Neuron;
import org.spikefix.network.VariableKey;

/** Runs each sample from reset, with learning off. The answer is the output neuron with the first largest score. */
public final class Classification implements Protocol {
    public static final List<String> KEYS = List.of(
            "samples",
            "labels",
            "input",
            "output",
            "duration_ms",
            "steps",
            "rate_hz",
            "gain",
            "encoding",
            "readout",
            "extra_steps");

    /** The series of samples x outputs. */
    public static final String SCORES = "scores";

    /** An accuracy is near chance if it has come less than this share of the way from there to 1. */
    private static final double NEAR_CHANCE = 0.25;

    private static final int LEAST_TO_JUDGE = 10;

    private final Setting setting;
    private final ProtocolContext context;
    private final Samples samples;
    private final int output;
    private final Readout readout;

    /** NaN where none were given. */
    private final double[] labels;

    /** The samples that it runs. */
    private final int[] chosen;

    /** What an output neuron's score is. */
    public enum Readout {
        COUNT,
        MAX_POTENTIAL,
        MEAN_POTENTIAL,
        LAST_POTENTIAL
    }

    public Classification(Setting setting, ProtocolContext context) {
        this.setting = setting;
        this.context = context;
        readout = setting.get("readout").choice(Readout.COUNT);
        output = context.population(
                setting.get("output"), context.network().populations().size() - 1);
        if (readout != Readout.COUNT && context.isSource(output)) {
            throw setting.get("readout")
                    .error("'" + context.name(output) + "' is a spike source, and has no potential");
        }
        samples = new Samples(setting, context);
        labels = labels(setting.get("labels"), samples.count());
        chosen = IntStream.range(0, samples.count()).toArray();
    }

    private Classification(Classification whole, int[] chosen) {
        setting = whole.setting;
        context = whole.context;
        samples = whole.samples;
        output = whole.output;
        readout = whole.readout;
        labels = whole.labels;
        this.chosen = chosen;
    }

    /** Some of its samples, by their ascending places. Each gets the draws that it gets in the whole. */
    public Classification only(int[] some) {
        return new Classification(this, Arrays.stream(some).map(k -> chosen[k]).toArray());
    }

    public Samples samples() {
        return samples;
    }

    /** The number, in the file, of the sample in a place. */
    public int sample(int place) {
        return chosen[place];
    }

    public int output() {
        return output;
    }

    public Readout readout() {
        return readout;
    }

    public boolean hasLabels() {
        return setting.get("labels").present();
    }

    private double[] labels(Setting file, int count) {
        if (!file.present()) {
            return DoubleStream.generate(() -> Double.NaN).limit(count).toArray();
        }
        double[] read = context.labels(file);
        List<Integer> shape = samples.shape();
        if (read.length != count && shape.size() > 2 && shape.get(1) == read.length) {
            throw setting.get("samples")
                    .error(
                            "has " + read.length
                                    + " entries, one for each label, on its second axis, so its first seems to be time; give samples x steps x neurons, as by swapaxes(0, 1)");
        } else if (read.length != count) {
            throw file.error(file.existingFile().getFileName() + " holds " + read.length + " numbers for " + count
                    + " samples; give one class for each, below one header line at most");
        }
        for (double label : read) {
            if (label < 0 || label >= context.size(output) || label % 1 != 0) {
                throw file.error("holds " + Names.of(label) + "; a class is an output neuron, 0 to "
                        + (context.size(output) - 1));
            }
        }
        return read;
    }

    /** Refuses what only the layout shows, which an image has too. */
    public void check(Layout layout) {
        if (samples.count() > 0
                && readout == Readout.COUNT
                && layout.groups().get(output).dynamics() instanceof Layout.Leaky leaky
                && leaky.test() == Neuron.Test.NEVER) {
            throw setting.get("readout")
                    .error(
                            "the output '" + context.name(output)
                                    + "' cannot fire, so there are no spikes to count; give --readout max-potential, mean-potential or last-potential, as in training");
        }
        if (samples.areGraded() && !layout.isGraded(samples.input())) {
            throw setting.get("encoding").error("this image takes spikes; export it again with --encoding values");
        }
    }

    @Override
    public void run(Session session, Measures measures) {
        if (chosen.length == 0) {
            throw setting.get("samples").error("is missing; give --samples FILE and --labels FILE");
        }
        Samples.Player player = samples.new Player(session);
        Variable v = readout == Readout.COUNT ? null : session.variable(context.name(output), VariableKey.V);
        int classes = context.size(output);
        double[] scores = new double[Math.multiplyExact(chosen.length, classes)];
        session.set(Backend.Switch.LEARNING, false);
        for (int k = 0; k < chosen.length; k++) {
            while (session.trial() <= chosen[k]) {
                session.startTrial();
            }
            session.reset();
            SampleSet.Sample sample = samples.get(chosen[k]);
            for (int step = 0; step < samples.steps(); step++) {
                player.present(sample, step);
                session.step();
                Spikes fired = session.spikes(output);
                for (int s = 0; v == null && s < fired.size(); s++) {
                    scores[k * classes + fired.get(s)]++;
                }
                for (int i = 0; v != null && i < classes; i++) {
                    scores[k * classes + i] = step == 0 && readout != Readout.MEAN_POTENTIAL
                            ? v.get(i)
                            : next(scores[k * classes + i], v.get(i));
                }
            }
        }
        measure(scores, measures);
    }

    private double next(double score, double potential) {
        return switch (readout) {
            case MAX_POTENTIAL -> Math.max(score, potential);
            case MEAN_POTENTIAL -> score + potential / samples.steps();
            case LAST_POTENTIAL, COUNT -> potential;
        };
    }

    /** From the scores of all its samples. */
    public void measure(double[] scores, Measures measures) {
        int classes = context.size(output);
        double[] answers = new double[chosen.length];
        double[] correct = new double[chosen.length];
        double silent = 0;
        for (int k = 0; k < chosen.length; k++) {
            double[] own = Arrays.copyOfRange(scores, k * classes, (k + 1) * classes);
            boolean none = readout == Readout.COUNT && own[Stats.largest(own)] == 0;
            silent += none ? 1 : 0;
            // A framework takes the first of equal scores even where all are 0; without a stated readout, silence is no
            // answer.
            answers[k] = none && !setting.get("readout").present() ? Double.NaN : Stats.largest(own);
            correct[k] = !hasLabels() ? Double.NaN : answers[k] == labels[chosen[k]] ? 1 : 0;
        }
        measures.put("accuracy", Stats.mean(correct));
        measures.put("silent_samples", silent);
        measures.put("answer", answers);
        measures.put(
                "label",
                Arrays.stream(chosen).mapToDouble(sample -> labels[sample]).toArray());
        measures.put(SCORES, scores);
        measures.putCurve("correct", "sample", correct);
    }

    /** A sentence if guessing would do about as well, which mostly means that the network was read wrongly. */
    public Optional<String> doubt(Measures measures, boolean graph) {
        double accuracy = measures.scalars().getOrDefault("accuracy", Double.NaN);
        double chance = 1.0 / context.size(output);
        return chosen.length >= LEAST_TO_JUDGE && accuracy < chance + NEAR_CHANCE * (1 - chance)
                ? Optional.of("an accuracy of " + Names.percent(accuracy) + " is near chance (" + Names.percent(chance)
                        + "); check " + (graph ? "--from, --reset, --dt, " : "")
                        + "--encoding, --readout and --steps against how it was trained")
                : Optional.empty();
    }

    @Override
    public List<String> cautions() {
        return samples.cautions();
    }

    @Override
    public Set<Backend.Capability> needs() {
        return samples.areGraded()
                ? Set.of(Backend.Capability.GRADED_SPIKES)
                : context.isSource(samples.input()) ? Set.of() : Set.of(Backend.Capability.INJECT_CURRENT);
    }

    @Override
    public Outcome outcome() {
        return new Outcome("accuracy", 0.02);
    }

    @Override
    public int trials() {
        return chosen.length;
    }
}
