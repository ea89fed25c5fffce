package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.network.Projection;

/** The plain protocol: phases of trials of a fixed length, driven by the config's inputs. */
public final class Phases implements Protocol {
    public static final List<String> KEYS =
            List.of("duration_ms", "steps", "trials", "learning", "reset", "inputs", "phases", "groups");

    private static final List<String> PHASE_KEYS =
            List.of("name", "duration_ms", "steps", "trials", "learning", "reset", "inputs");

    private final ProtocolContext context;
    private final List<Phase> phases = new ArrayList<>();
    private final Map<String, NeuronRange> groups = new LinkedHashMap<>();

    private record Phase(String name, int trials, int steps, boolean learning, boolean reset, Set<String> inputs) {}

    public Phases(Setting setting, ProtocolContext context) {
        this.context = context;
        int played = context.inputs().values().stream()
                .mapToInt(input -> input instanceof Input.Schedule schedule
                        ? schedule.spikes().steps()
                        : 0)
                .max()
                .orElse(0);
        // By default a second, or as many whole seconds as given spikes need.
        int second = (int) Math.max(1, Math.min(1e9, Math.round(1000 / context.dt())));
        boolean stated = context.inputs().values().stream()
                .anyMatch(input -> input instanceof Input.Schedule schedule
                        && schedule.spikes().isWhole());
        // Steps of a second or so are only a count, as in graphs from Sinabs.
        int usual = stated ? played : Math.max(second < 10 ? 100 : 1, (played + second - 1) / second) * second;
        Phase whole = phase(
                setting, new Phase("", 1, usual, true, true, context.inputs().keySet()));
        if (setting.get("phases").present()) {
            setting.get("phases").list().forEach(item -> phases.add(phase(item.allow(PHASE_KEYS), whole)));
        } else {
            phases.add(whole);
        }
        double total = phases.stream()
                .mapToDouble(phase -> (double) phase.trials() * phase.steps())
                .sum();
        if (total < 1 || total > 2e9) {
            throw setting.error("lasts " + Names.of(total) + " steps; it must last from 1 to 2 billion");
        }
        int last = context.network().populations().size() - 1;
        for (String group : setting.get("groups").keys()) {
            groups.put(group, context.cells(last, setting.get("groups").get(group)));
        }
    }

    private Phase phase(Setting setting, Phase usual) {
        Setting inputs = setting.get("inputs");
        return new Phase(
                setting.get("name").text(""),
                setting.get("trials").integer(1, 1_000_000, usual.trials()),
                duration(setting, context.dt(), usual.steps()),
                setting.get("learning").flag(usual.learning()),
                setting.get("reset").flag(usual.reset()),
                inputs.present()
                        ? inputs.list().stream()
                                .map(name -> name.oneOf(context.inputs().keySet()))
                                .collect(Collectors.toSet())
                        : usual.inputs());
    }

    /** A trial's length, from {@code steps} or else {@code duration_ms}. */
    static int duration(Setting setting, double dt, int fallback) {
        int steps = setting.get("steps")
                .integer(1, 1_000_000_000, setting.get("duration_ms").steps(dt, fallback * dt));
        if (steps == 0) {
            throw setting.get("duration_ms").error("must be at least one step");
        }
        return steps;
    }

    @Override
    public void run(Session session, Measures measures) {
        DoubleStream.Builder rates = DoubleStream.builder();
        Recording spikes = session.recording();
        for (Phase phase : phases) {
            int start = spikes.steps();
            session.set(Backend.Switch.LEARNING, phase.learning());
            session.feedOnly(phase.inputs()::contains);
            for (int trial = 0; trial < phase.trials(); trial++) {
                session.startTrial();
                if (phase.reset()) {
                    session.reset();
                }
                session.run(phase.steps());
                rates.add(rate(spikes, spikes.steps() - phase.steps()));
            }
            if (!phase.name().isEmpty()) {
                measures.put("rate_hz_in_" + phase.name(), rate(spikes, start));
            }
        }
        measures.put("rate_hz", rate(spikes, 0));
        measures.putCurve("trial_rate_hz", "trial", rates.build().toArray());
        long[] counts = spikes.countByPopulation(context.network().populations().size());
        for (int p = 0; p < counts.length; p++) {
            measures.put("rate_hz_" + context.name(p), hertz(counts[p], context.size(p), spikes.steps(), context.dt()));
        }
        for (Projection projection : context.network().projections()) {
            // A chip may have dropped the learning that the outcome asks about.
            if (projection.learns() || session.isOutcome("mean_weight_" + projection.name())) {
                measures.put(
                        "mean_weight_" + projection.name(),
                        session.weights(projection).mean());
            }
        }
        measureGroups(session, context, groups, measures);
    }

    /** Of all neurons but the spike sources, from a step on. */
    private double rate(Recording spikes, int from) {
        long count = IntStream.range(spikes.firstFrom(from), spikes.size())
                .filter(k -> !context.isSource(spikes.population(k)))
                .count();
        long neurons = IntStream.range(0, context.network().populations().size())
                .mapToLong(p -> context.isSource(p) ? 0 : context.size(p))
                .sum();
        return hertz(count, neurons, spikes.steps() - from, context.dt());
    }

    private static double rate(Recording spikes, NeuronRange cells, double dt) {
        long[] count = {0};
        spikes.forEach((step, population, neurons, from, to) -> {
            for (int k = from; population == cells.population() && k < to; k++) {
                count[0] += cells.contains(neurons[k]) ? 1 : 0;
            }
        });
        return hertz(count[0], cells.size(), spikes.steps(), dt);
    }

    private static double hertz(long spikes, long neurons, int steps, double dt) {
        return 1000.0 * spikes / neurons / steps / dt;
    }

    /** Each group's rate, and the mean weights between groups in their population's first recurrent projection. */
    public static void measureGroups(
            Session session, ProtocolContext context, Map<String, NeuronRange> groups, Measures measures) {
        groups.forEach(
                (name, cells) -> measures.put("rate_hz_" + name, rate(session.recording(), cells, context.dt())));
        List<String> names = List.copyOf(groups.keySet());
        List<NeuronRange> cells = List.copyOf(groups.values());
        int population = cells.isEmpty() ? -1 : cells.get(0).population();
        context.projections(population, population).stream().findFirst().ifPresent(projection -> {
            int[] groupOf = new int[context.size(population)];
            Arrays.fill(groupOf, -1);
            for (int g = 0; g < cells.size(); g++) {
                Arrays.fill(groupOf, cells.get(g).from(), cells.get(g).to(), g);
            }
            GroupWeights weights = new GroupWeights(
                    projection.wiring(), session.weights(projection).toArray(), cells.size(), i -> groupOf[i]);
            for (int from = 0; from < names.size(); from++) {
                for (int to = 0; to < names.size(); to++) {
                    measures.put("weight_" + names.get(from) + "_" + names.get(to), weights.mean(from, to));
                }
            }
        });
    }

    @Override
    public Outcome outcome() {
        return new Outcome("rate_hz", 0.1);
    }

    @Override
    public int trials() {
        return phases.stream().mapToInt(Phase::trials).sum();
    }
}
