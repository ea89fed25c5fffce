package org.spikefix.format.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.NeuronRange;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Signal;
import org.spikefix.format.spikes.SpikeFile;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.Unhandled;
import org.spikefix.io.YamlWriter;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** Saves an experiment as a config that reads back as the same one, with its arrays and data beside it. */
public final class ConfigWriter {
    private final Network network;
    private final double dt;

    private ConfigWriter(Network network) {
        this.network = network;
        dt = network.dtMs();
    }

    /** The config is written last, so it never names a file that is not there. */
    public static void write(Experiment experiment, Path file) {
        Network network = experiment.network();
        Experiment.Terms terms = experiment.terms();
        Section root = new Section(file)
                .put("format", 1)
                .put("description", terms.description(), "")
                .put("dt_ms", network.dtMs());
        Section populations = root.child("populations", false);
        network.populations()
                .forEach(p -> PopulationWriter.write(p, network.dtMs(), populations.child(p.name(), true)));
        Section projections = root.child("projections", false);
        network.projections().forEach(p -> ProjectionWriter.write(p, network, projections.child(p.name(), true)));
        Stream.concat(
                        network.populations().stream().map(Population::equations),
                        network.projections().stream().map(Projection::equations))
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresent(
                        model -> root.put("start_ms", Section.ms(model.clock().firstStep(), network.dtMs()), 0));
        root.put("schedule", Schedules.stated(network), List.of());
        Section inputs = root.child("inputs", false);
        experiment.inputs().forEach((name, input) -> new ConfigWriter(network).input(input, inputs.child(name, true)));
        Section protocol = root.child("protocol", false);
        ((Map<?, ?>) experiment.procedure().keys().content())
                .forEach((key, value) -> protocol.put(
                        (String) key, value instanceof Path data ? copy(data, (String) key, protocol) : value));
        Map<String, Map<VariableKey, Object>> record = new LinkedHashMap<>();
        experiment.probes().forEach(probe -> record.computeIfAbsent(probe.key().owner(), owner -> new LinkedHashMap<>())
                .put(probe.key().name(), probe(probe, network.dtMs())));
        root.put("record", record);
        Outcome usual = experiment.protocol().outcome();
        root.child("outcome", false)
                .put("measure", terms.outcome().measure(), usual.measure())
                .put("tolerance", terms.outcome().tolerance(), usual.tolerance());
        root.put("runaway_hz", terms.runawayHz())
                .put("seeds", terms.seeds(), 1)
                .put("ranges", terms.measuresRanges() ? null : "worst-case");
        root.tree().values().removeIf(Map.of()::equals);
        AtomicFile.write(file, YamlWriter.of(root.tree()));
    }

    private static Object probe(Experiment.Probe probe, double dt) {
        Object indices = probe.indices() == null
                ? "all"
                : Arrays.stream(probe.indices()).boxed().toList();
        return probe.everySteps() == 1 && probe.firstStep() == 0
                ? indices
                : new TreeMap<>(Map.of(
                        "indices",
                        indices,
                        "every_ms",
                        Section.ms(probe.everySteps(), dt),
                        "from_ms",
                        Section.ms(probe.firstStep(), dt)));
    }

    private static String copy(Path data, String key, Section into) {
        String ending = String.valueOf(data.getFileName()).replaceFirst("(?s)^.*?(\\.\\w{1,8})?$", "$1");
        return into.file(key + ending, file -> AtomicFile.write(file, out -> Files.copy(data, out)));
    }

    private void input(Input input, Section out) {
        if (input instanceof Input.Poisson poisson) {
            product(to(out, "poisson", poisson.cells()), "rate_hz", poisson.hertz(), poisson.level());
            out.put("repeats", poisson.repeats() || poisson.peak(network.dtMs()) > 1 ? poisson.repeats() : null);
        } else if (input instanceof Input.Current current) {
            product(to(out, "current", current.cells()), "value", current.amount(), current.level());
        } else if (input instanceof Input.Schedule schedule) {
            Recording spikes = schedule.spikes();
            out.put("kind", "spikes")
                    .put(
                            "file",
                            out.file(
                                    "csv",
                                    file -> AtomicFile.write(file, bytes -> SpikeFile.write(spikes, network, bytes))))
                    .put("steps", spikes.isWhole() ? spikes.steps() : null);
        } else if (input instanceof Input.DelayLine line) {
            signal(
                    to(out, "delay-line", line.cells()).put("per_step", line.perStep(), 1),
                    "probability",
                    line.probability());
        } else if (input instanceof Input.Gaussian noise) {
            signal(to(out, "gaussian", noise.cells()), "mean", noise.mean())
                    .put("sd", noise.sd())
                    .put("shared", noise.shared(), false);
        } else if (input instanceof Input.Uniform noise) {
            to(out, "uniform", noise.cells()).put("low", noise.low()).put("high", noise.high());
        } else if (input instanceof Input.Modulation gains) {
            signal(out.put("kind", "modulation").put("to", gains.projection()), "potentiation", gains.potentiation());
            signal(out, "depression", gains.depression());
        } else {
            throw new Unhandled(input);
        }
    }

    private Section to(Section out, String kind, NeuronRange cells) {
        Population population = network.populations().get(cells.population());
        return out.put("kind", kind)
                .put("to", population.name())
                .put("neurons", cells.size() < population.size() ? List.of(cells.from(), cells.to() - 1) : null);
    }

    /** One of the two is always 1. */
    private void product(Section out, String key, Values amount, Signal level) {
        if (level.equals(Signal.ONE)) {
            out.put(key, amount);
        } else {
            signal(out, key, level);
        }
    }

    private Section signal(Section out, String key, Signal signal) {
        if (signal instanceof Signal.Constant constant) {
            return out.put(key, constant.level());
        } else if (signal instanceof Signal.Points points) {
            return out.put(
                    key,
                    Map.of(
                            "points",
                            IntStream.range(0, points.levels().length)
                                    .mapToObj(k -> List.of(points.timesMs()[k], points.levels()[k]))
                                    .toList()));
        } else if (signal instanceof Signal.Cosine cosine) {
            out.child(key, false)
                    .put("period_ms", cosine.periodMs())
                    .put("mean", cosine.mean(), 0)
                    .put("amplitude", cosine.amplitude())
                    .put("peak_ms", cosine.peakMs(), 0)
                    .put(
                            "restart_ms",
                            cosine.restartSteps() == Signal.Cosine.NO_RESTART
                                    ? null
                                    : Section.ms(cosine.restartSteps(), dt));
            return out;
        }
        throw new Unhandled(signal);
    }
}
