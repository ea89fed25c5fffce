package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.io.Names;
import org.spikefix.io.SampleSet;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;
import org.spikefix.network.VariableKey;

/** A classifier's samples, and how they reach its input population. */
public final class Samples {
    private static final double USUAL_MS = 100;
    private static final double USUAL_HZ = 100;

    private final ProtocolContext context;
    private final int input;

    private final int count;
    private final int frames;
    private final int steps;
    private final Encoding encoding;
    private final double gain;
    private final SampleSet set;
    private final List<Integer> shape;
    private final List<String> cautions = new ArrayList<>();

    /** The sample that {@link #value} was last asked about. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Map.Entry<Integer, SampleSet.Sample>> latest = new ThreadLocal<>();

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

        Setting file = setting.get("samples");
        SampleFile read = file.present() ? context.samples(file, input) : SampleFile.none(context.size(input));
        set = read.set();
        shape = read.shape();
        count = set.size();
        frames = read.frames();
        cautions.addAll(read.cautions());
        if (read.events() && set.most() > Backend.MAX_REPEATS) {
            throw file.error("has more than the limit of " + Backend.MAX_REPEATS
                    + " events of one neuron in one step; use a shorter step");
        }
        Setting stated = setting.get("encoding");
        encoding = stated.choice(
                !context.isSource(input) || context.network().isGraded(input)
                        ? Encoding.VALUES
                        : frames > 1 ? Encoding.SPIKES : Encoding.POISSON);
        if (encoding != Encoding.VALUES && !context.isSource(input)) {
            throw stated.error("'" + context.name(input) + "' is no spike source, so it takes values only");
        }
        if (read.events() && encoding == Encoding.POISSON) {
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
        DoublePredicate wrong =
                value -> value < 0 || (rates ? value * gain > 1 : value % 1 != 0 || value > Backend.MAX_REPEATS);
        boolean suspect = wrong.test(set.least()) || wrong.test(set.most()) || !(rates || set.isWhole());
        for (int k = 0; suspect && k < count; k++) {
            SampleSet.Sample sample = set.get(k);
            OptionalDouble found = IntStream.range(0, sample.neurons().length)
                    .mapToDouble(sample::value)
                    .filter(wrong)
                    .findFirst();
            if (found.isPresent()) {
                throw file.error("sample " + k + " holds " + Names.of(found.getAsDouble()) + ", but "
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
        Map.Entry<Integer, SampleSet.Sample> held = latest.get();
        if (held == null || held.getKey() != sample) {
            held = Map.entry(sample, set.get(sample));
            latest.set(held);
        }
        return gain * held.getValue().value(frames == 1 ? 0 : step, neuron);
    }

    SampleSet.Sample get(int sample) {
        return set.get(sample);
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

        void present(SampleSet.Sample sample, int step) {
            if (frames > 1 && step >= frames) {
                return;
            }
            int frame = frames == 1 ? 0 : step;
            int from = sample.first(frame);
            int to = sample.first(frame + 1);
            int[] neurons = sample.neurons();
            if (!context.isSource(input)) {
                double[] currents = session.currents(input);
                for (int k = from; k < to; k++) {
                    currents[neurons[k]] += gain * sample.value(k);
                }
            } else if (encoding == Encoding.SPIKES && sample.values().length == 0) {
                session.force(input, neurons, from, to);
            } else {
                session.now(draws);
                for (int k = from; k < to; k++) {
                    fire(neurons[k], sample.value(k));
                }
            }
        }

        private void fire(int neuron, double value) {
            int spikes =
                    switch (encoding) {
                        case SPIKES -> (int) value;
                        case VALUES -> 1;
                        case POISSON -> draws.uniformAhead(neuron) < gain * value ? 1 : 0;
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
