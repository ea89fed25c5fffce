package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.io.Events;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.network.Draws;
import org.spikefix.network.VariableKey;

/** A classifier's samples, and how they reach its input population. */
public final class Samples {
    private static final double USUAL_MS = 100;
    private static final double USUAL_HZ = 100;

    private final ProtocolContext context;
    private final int input;
    private final int width;
    private final int count;
    private final int frames;
    private final int steps;
    private final Encoding encoding;
    private final double gain;
    private final double[] data;
    private final List<Integer> shape;
    private final @Nullable Events events;
    private final List<String> cautions = new ArrayList<>();

    /** What the numbers are. */
    public enum Encoding {
        /** Counts of spikes. */
        SPIKES,
        /** Real numbers: graded spikes of a source, or currents into other neurons. */
        VALUES,
        /** The chance of a spike in a step, or with {@code rate_hz} a share of that rate. */
        POISSON
    }

    Samples(Setting setting, ProtocolContext context) {
        this.context = context;
        input = context.population(setting.get("input"), 0);
        width = context.size(input);
        Setting file = setting.get("samples");
        SampleFile read = file.present()
                ? context.samples(file, input)
                : new SampleFile(new Tensor(List.of(0, width), new double[0]), null);
        data = read.numbers().data();
        shape = read.numbers().shape();
        events = read.events();
        count = shape.size() < 2 ? 1 : shape.get(0);
        frames = events != null ? shape.get(1) : count == 0 ? 1 : data.length / count / width;
        if (count > 0
                && (data.length / count % width != 0 || (shape.size() > 2 && frames > 1 && shape.get(1) != frames))) {
            throw file.error("is " + read.numbers().shapeText() + ", but '" + context.name(input) + "' has " + width
                    + " neurons; give samples x " + width + ", or samples x steps x " + width
                    + (shape.subList(0, Math.max(0, shape.size() - 1)).contains(width)
                            ? "; its axes seem to be in another order"
                            : ""));
        }
        if (events != null) {
            cautions.addAll(events.cautions());
            if (events.mostRepeats() > Backend.MAX_REPEATS) {
                throw file.error("has more than the limit of " + Backend.MAX_REPEATS
                        + " events of one neuron in one step; use a shorter step");
            }
        }
        Setting stated = setting.get("encoding");
        encoding = stated.choice(
                !context.isSource(input) || context.network().isGraded(input)
                        ? Encoding.VALUES
                        : frames > 1 ? Encoding.SPIKES : Encoding.POISSON);
        if (encoding != Encoding.VALUES && !context.isSource(input)) {
            throw stated.error("'" + context.name(input) + "' is no spike source, so it takes values only");
        }
        if (events != null && encoding == Encoding.POISSON) {
            throw stated.error("the samples are events, and no chances; use spikes or values");
        }
        boolean timed =
                setting.get("steps").present() || setting.get("duration_ms").present();
        if (stated.present() && count > 0 && frames == 1 && !timed) {
            throw file.error("has no time axis; give --steps N, the steps for which a sample was held in training");
        }
        steps = Phases.duration(setting, context.dt(), frames > 1 ? frames : (int) Math.ceil(USUAL_MS / context.dt()))
                + setting.get("extra_steps").integer(0, 1_000_000, 0);
        gain = gain(setting);
        if (encoding != Encoding.VALUES) {
            checkSpikes(file);
        }
        if (encoding == Encoding.POISSON
                && count > 0
                && !stated.present()
                && !setting.get("rate_hz").present()) {
            cautions.add("the samples have no time axis, and are taken as shares of a Poisson rate of "
                    + Names.of(USUAL_HZ) + " Hz for " + steps
                    + " steps; if the network was given them as they are, use --encoding values --steps N");
        }
        if (steps < frames) {
            cautions.add("only the first " + steps + " of the " + frames + " steps of each sample are played");
        }
    }

    private double gain(Setting setting) {
        boolean rates = encoding == Encoding.POISSON;
        Setting unused = setting.get(rates ? "gain" : "rate_hz");
        if (unused.present() && count > 0) {
            throw unused.error(
                    rates
                            ? "has no effect on a spike source; use rate_hz"
                            : "is only for rates into a spike source; remove it");
        }
        return !rates
                ? setting.get("gain").number(1)
                : setting.get("encoding").present() && !setting.get("rate_hz").present()
                        ? 1
                        : setting.get("rate_hz").positive(USUAL_HZ) * context.dt() / 1000;
    }

    private void checkSpikes(Setting file) {
        boolean rates = encoding == Encoding.POISSON;
        for (int i = 0; i < data.length; i++) {
            double value = data[i];
            if (value < 0 || (rates ? value * gain > 1 : value % 1 != 0 || value > Backend.MAX_REPEATS)) {
                throw file.error("sample " + i / (frames * width) + " holds " + Names.of(value) + ", but "
                        + (rates
                                ? "a value times rate_hz must lie between 0 and " + Names.of(1000 / context.dt())
                                        + " Hz; scale the samples to 0..1"
                                : "spike counts must be whole numbers from 0 to " + Backend.MAX_REPEATS)
                        + ". For real numbers, use --encoding values");
            }
        }
    }

    List<Integer> shape() {
        return shape;
    }

    public int count() {
        return count;
    }

    public int steps() {
        return steps;
    }

    public int input() {
        return input;
    }

    /** Whether a source passes them on as real numbers. */
    public boolean areGraded() {
        return encoding == Encoding.VALUES && context.isSource(input);
    }

    /** What an input neuron is given in a step, times the gain. */
    public double value(int sample, int step, int neuron) {
        if (events != null) {
            return gain * (events.first(sample, step, neuron + 1) - events.first(sample, step, neuron));
        }
        return frames > 1 && step >= frames
                ? 0
                : gain * data[(sample * frames + (frames == 1 ? 0 : step)) * width + neuron];
    }

    List<String> cautions() {
        return cautions;
    }

    /** Presents them in one run. */
    final class Player {
        private final Session session;
        private final Draws draws;
        private final Variable[] payloads;

        Player(Session session) {
            this.session = session;
            draws = session.draws("samples");
            payloads = context.network().projections().stream()
                    .filter(p -> p.source() == input && areGraded())
                    .map(p -> session.variable(p.name(), VariableKey.PAYLOAD))
                    .toArray(Variable[]::new);
        }

        void present(int sample, int step) {
            if (frames > 1 && step >= frames) {
                return;
            }
            double[] currents = context.isSource(input) ? null : session.currents(input);
            session.now(draws);
            if (events != null) {
                int end = events.first(sample, step + 1, 0);
                int k = events.first(sample, step, 0);
                while (k < end) {
                    int from = k;
                    int neuron = events.neuron(sample, k);
                    while (k < end && events.neuron(sample, k) == neuron) {
                        k++;
                    }
                    give(neuron, k - from, currents);
                }
                return;
            }
            int at = (sample * frames + (frames == 1 ? 0 : step)) * width;
            for (int i = 0; i < width; i++) {
                give(i, data[at + i], currents);
            }
        }

        private void give(int neuron, double value, double @Nullable [] currents) {
            if (currents != null) {
                currents[neuron] += gain * value;
                return;
            }
            int spikes =
                    switch (encoding) {
                        case SPIKES -> (int) value;
                        case VALUES -> value == 0 ? 0 : 1;
                        case POISSON -> draws.uniform() < gain * value ? 1 : 0;
                    };
            for (; spikes > 0; spikes--) {
                session.force(input, neuron);
                for (Variable payload : payloads) {
                    payload.set(neuron, gain * value);
                }
            }
        }
    }
}
