package org.spikefix.format.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.compile.Layout;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.NeuronRange;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Signal;
import org.spikefix.format.spikes.SpikeFile;
import org.spikefix.format.spikes.SpikeReader;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Values;

/** Reads one input generator. */
final class InputReader {
    private static final Map<String, List<String>> KINDS = Map.of(
            "poisson", List.of("to", "neurons", "rate_hz", "repeats"),
            "spikes", List.of("to", "file", "times_ms", "steps"),
            "delay-line", List.of("to", "per_step", "probability"),
            "current", List.of("to", "neurons", "value"),
            "gaussian", List.of("to", "neurons", "mean", "sd", "shared"),
            "uniform", List.of("to", "neurons", "low", "high"),
            "modulation", List.of("to", "potentiation", "depression"));

    private InputReader() {}

    static Input read(String name, Setting input, Network network, Layout layout, int seed) {
        String kind = input.kind("kind", KINDS, null);
        ProtocolContext context = new ProtocolContext(network, Map.of(), Map.of());
        double dt = network.dtMs();
        if (kind.equals("modulation")) {
            List<String> windowed = layout.links().stream()
                    .filter(link -> link.learning() instanceof Layout.Windows)
                    .map(Layout.Link::name)
                    .toList();
            return new Input.Modulation(
                    input.get("to").oneOf(windowed),
                    signal(input.get("potentiation"), 1, dt),
                    signal(input.get("depression"), 1, dt));
        }
        if (kind.equals("spikes")) {
            Recording spikes = spikes(input, context);
            if (input.get("steps").present()) {
                spikes.extendTo(input.get("steps").integer(Math.max(1, spikes.steps()), 1_000_000_000));
                spikes.setWhole();
            }
            return new Input.Schedule(spikes);
        }
        NeuronRange cells = context.cells(context.population(input.get("to")), input.get("neurons"));
        ValuesReader values = new ValuesReader(cells.size(), seed, "input " + name);
        if (kind.equals("poisson")) {
            return poisson(input, cells, values, context);
        }
        if (kind.equals("delay-line")) {
            return new Input.DelayLine(
                    cells, input.get("per_step").integer(1, cells.size(), 1), signal(input.get("probability"), 1, dt));
        }
        if (network.populations().get(cells.population()).neuron() instanceof Neuron.Source) {
            throw input.get("to").error("is a spike source, which takes no current; use kind poisson or spikes");
        }
        return switch (kind) {
            case "gaussian" ->
                new Input.Gaussian(
                        cells,
                        signal(input.get("mean"), 0, dt),
                        input.get("sd").positive(),
                        input.get("shared").flag(false));
            case "uniform" ->
                new Input.Uniform(
                        cells, input.get("low").number(0), input.get("high").number());
            default -> current(input, cells, values, dt);
        };
    }

    private static boolean isSignal(Setting setting) {
        return setting.isMap() && Stream.of("file", "uniform", "normal").noneMatch(setting.keys()::contains);
    }

    private static Input current(Setting input, NeuronRange cells, ValuesReader values, double dt) {
        return isSignal(input.get("value"))
                ? new Input.Current(cells, Values.of(1), signal(input.get("value"), 0, dt))
                : new Input.Current(cells, values.any(input, "value"), Signal.ONE);
    }

    private static Input poisson(Setting input, NeuronRange cells, ValuesReader values, ProtocolContext context) {
        Setting rate = input.get("rate_hz");
        double dt = context.dt();
        Input.Poisson once = isSignal(rate)
                ? new Input.Poisson(cells, Values.of(1), signal(rate, 0, dt))
                : new Input.Poisson(cells, values.any(input, "rate_hz"), Signal.ONE);
        boolean source = context.isSource(cells.population());
        // The source of a graph's biases is saved with too high a rate, so that it fires once in every step.
        boolean bias = context.name(cells.population()).equals(Population.BIAS);
        boolean repeats = input.get("repeats").flag(source && !bias && once.peak(dt) > 1);
        if (repeats && !source) {
            throw input.get("repeats")
                    .error("needs a spike source, since other neurons are made to fire once in a step at most");
        } else if (once.hertz().span().getMin() < 0 || once.peak(dt) > Input.Poisson.MOST_PER_STEP) {
            throw rate.error("must lie between 0 and " + Names.of(Input.Poisson.MOST_PER_STEP * 1000 / dt)
                    + " Hz, which is " + Input.Poisson.MOST_PER_STEP + " spikes in a step");
        } else if (!repeats && !isSignal(rate) && once.peak(dt) > 1) {
            throw rate.error(
                    "must lie between 0 and " + Names.of(1000 / dt) + " Hz, which is a spike in every step; for more, "
                            + (source ? "set 'repeats: true'" : "feed a spike source"));
        }
        return new Input.Poisson(cells, once.hertz(), once.level(), repeats);
    }

    private static Recording spikes(Setting input, ProtocolContext context) {
        Network network = context.network();
        if (input.get("file").present() == input.get("times_ms").present()) {
            throw input.error("needs either file or times_ms");
        }
        if (input.get("file").present()) {
            int usual = input.get("to").present() ? context.population(input.get("to")) : context.onlySource();
            return SpikeReader.read(
                    input.get("file").existingFile(),
                    network,
                    usual,
                    p -> usual < 0 ? context.isSource(p) : p == usual);
        }
        int population = context.population(input.get("to"));
        List<Setting> neurons = input.get("times_ms").list();
        if (neurons.size() != network.populations().get(population).size()) {
            throw input.get("times_ms").error("must hold one list of times for each neuron, such as [[0, 10], []]");
        }
        List<int[]> rows = new ArrayList<>();
        for (int neuron = 0; neuron < neurons.size(); neuron++) {
            for (Setting time : neurons.get(neuron).list()) {
                rows.add(new int[] {time.toSteps(time.number(), network.dtMs()), population, neuron});
            }
        }
        return SpikeFile.sorted(rows, input.get("times_ms").where());
    }

    /** A level by step of the trial: a number, straight lines between points, or a cosine. */
    private static Signal signal(Setting setting, double fallback, double dt) {
        if (!setting.isMap()) {
            return new Signal.Constant(setting.number(fallback));
        }
        if (setting.get("points").present()) {
            return lines(setting.allow("points").get("points"));
        }
        setting.allow("points", "period_ms", "mean", "amplitude", "peak_ms", "restart_ms");
        return new Signal.Cosine(
                setting.get("period_ms").positive(),
                setting.get("mean").number(0),
                setting.get("amplitude").number(),
                setting.get("peak_ms").number(0),
                Math.max(1, setting.get("restart_ms").steps(dt, Signal.Cosine.NO_RESTART * dt)));
    }

    private static Signal lines(Setting setting) {
        List<double[]> points = setting.list().stream().map(Setting::pair).toList();
        double[] times = points.stream().mapToDouble(point -> point[0]).toArray();
        if (times.length < 2 || IntStream.range(1, times.length).anyMatch(k -> times[k] <= times[k - 1])) {
            throw setting.error("must hold two or more [time in ms, level], with rising times");
        }
        return new Signal.Points(
                times, points.stream().mapToDouble(point -> point[1]).toArray());
    }
}
