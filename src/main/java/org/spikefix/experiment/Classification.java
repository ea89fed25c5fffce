package org.spikefix.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.network.Draws;

/** Runs each sample from reset, with learning off. The answer is the output neuron that fires most. */
public final class Classification implements Protocol {
    public static final List<String> KEYS = List.of(
            "samples", "labels", "input", "output", "duration_ms", "steps", "rate_hz", "gain", "encoding", "readout");

    private final ProtocolContext context;
    private final int input;
    private final int output;
    private final int width;
    private final int frames;
    private final int steps;
    private final double gain;
    private final double[] samples;
    private final int[] labels;

    public Classification(Setting setting, ProtocolContext context) {
        this.context = context;
        setting.get("encoding").oneOf(List.of("spikes", "values", "poisson"), "");
        setting.get("readout").oneOf(List.of("count", "max-potential", "mean-potential", "last-potential"), "");
        input = context.population(setting.get("input"), 0);
        output = context.population(
                setting.get("output"), context.network().populations().size() - 1);
        width = context.size(input);
        Setting file = setting.get("samples");
        Tensor tensor = context.tensor(file);
        samples = tensor.data();
        int count = tensor.shape().size() < 2 ? 1 : tensor.shape().get(0);
        frames = samples.length / count / width;
        if (samples.length / count % width != 0
                || (tensor.shape().size() > 2 && frames > 1 && tensor.shape().get(1) != frames)) {
            throw file.error("is " + tensor.shapeText() + ", but '" + context.name(input) + "' has " + width
                    + " neurons; give samples x " + width + ", or samples x steps x " + width);
        }
        steps = Phases.duration(setting, context.dt(), frames > 1 ? frames : (int) Math.ceil(100 / context.dt()));
        boolean rates = context.isSource(input) && frames == 1;
        gain = rates
                ? setting.get("rate_hz").positive(100) * context.dt() / 1000
                : setting.get("gain").number(1);
        Setting unused = setting.get(rates ? "gain" : "rate_hz");
        if (unused.present()) {
            throw unused.error(
                    rates
                            ? "has no effect on a spike source; use rate_hz"
                            : "is only for rates into a spike source; remove it");
        }
        if (context.isSource(input)) {
            checkSpikes(file, rates);
        }
        labels = labels(setting.get("labels"), count, context.size(output));
    }

    private void checkSpikes(Setting file, boolean rates) {
        for (int i = 0; i < samples.length; i++) {
            double value = samples[i];
            if (value < 0 || (rates ? value * gain > 1 : value % 1 != 0 || value > Backend.MAX_REPEATS)) {
                throw file.error("sample " + i / (frames * width) + " holds " + Names.of(value) + ", but "
                        + (rates
                                ? "a value times rate_hz must lie between 0 and " + Names.of(1000 / context.dt())
                                        + " Hz; scale the samples to 0..1"
                                : "spike counts must be whole numbers from 0 to " + Backend.MAX_REPEATS));
            }
        }
    }

    private int[] labels(Setting file, int count, int classes) {
        double[] labels = context.tensor(file).data();
        if (labels.length != count) {
            throw file.error(file.existingFile().getFileName() + " holds " + labels.length + " numbers for " + count
                    + " samples; give one class for each, below one header line at most");
        }
        for (double label : labels) {
            if (label < 0 || label >= classes || label % 1 != 0) {
                throw file.error("holds " + Names.of(label) + "; a class is an output neuron, 0 to " + (classes - 1));
            }
        }
        return Arrays.stream(labels).mapToInt(label -> (int) label).toArray();
    }

    @Override
    public void run(Session session, Measures measures) {
        Draws draws = session.draws("samples");
        double[] answers = new double[labels.length];
        double[] correct = new double[labels.length];
        session.set(Backend.Switch.LEARNING, false);
        for (int sample = 0; sample < labels.length; sample++) {
            session.startTrial();
            session.reset();
            double[] counts = new double[context.size(output)];
            for (int step = 0; step < steps; step++) {
                if (frames == 1 || step < frames) {
                    present(session, (sample * frames + (frames == 1 ? 0 : step)) * width, session.now(draws));
                }
                session.step();
                Spikes fired = session.spikes(output);
                for (int k = 0; k < fired.size(); k++) {
                    counts[fired.get(k)]++;
                }
            }
            int answer = Stats.largest(counts);
            answers[sample] = counts[answer] > 0 ? answer : Double.NaN;
            correct[sample] = answers[sample] == labels[sample] ? 1 : 0;
        }
        measures.put("accuracy", Stats.mean(correct));
        measures.put("silent_samples", (double)
                (labels.length - Stats.defined(answers).count()));
        measures.put("answer", answers);
        measures.putCurve("correct", "sample", correct);
    }

    private void present(Session session, int at, Draws draws) {
        for (int i = 0; i < width; i++) {
            double value = samples[at + i];
            if (!context.isSource(input)) {
                session.currents(input)[i] += gain * value;
                continue;
            }
            for (int n = frames > 1 ? (int) value : draws.uniform() < gain * value ? 1 : 0; n > 0; n--) {
                session.force(input, i);
            }
        }
    }

    @Override
    public Set<Backend.Capability> needs() {
        return context.isSource(input) ? Set.of() : Set.of(Backend.Capability.INJECT_CURRENT);
    }

    @Override
    public Outcome outcome() {
        return new Outcome("accuracy", 0.02);
    }

    @Override
    public int trials() {
        return labels.length;
    }
}
