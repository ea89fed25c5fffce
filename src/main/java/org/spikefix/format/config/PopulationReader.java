package org.spikefix.format.config;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.io.Budget;
import org.spikefix.io.Setting;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Integrator;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Receptor;
import org.spikefix.network.Values;

/** Reads one population. */
final class PopulationReader {
    /** In the order of {@link Neuron.Test}. */
    static final List<String> TESTS = List.of(">=", ">", "never");

    private static final int MAX_RECEPTORS = 64;
    private static final int MAX_TAPS = 4096;
    private static final List<String> RESERVED =
            List.of("v", "u", "input", "current", "conductance", "scale", "slope", "draw");
    private static final Map<String, List<String>> MODELS = Map.of(
            "source",
            List.of("graded"),
            "lif",
            List.of(
                    "tau_ms",
                    "rest",
                    "threshold",
                    "resistance",
                    "initial",
                    "integrator",
                    "test",
                    "reset",
                    "reset_to",
                    "peak",
                    "refractory_ms",
                    "bias",
                    "most_spikes",
                    "lower_bound"),
            "if",
            List.of(
                    "threshold",
                    "resistance",
                    "initial",
                    "test",
                    "reset",
                    "reset_to",
                    "refractory_ms",
                    "bias",
                    "most_spikes",
                    "lower_bound"),
            "linear-leak",
            List.of("threshold", "leak", "initial", "order", "floor", "calcium"),
            "izhikevich",
            List.of("a", "b", "c", "d", "peak", "substeps", "initial", "method"),
            "izhikevich-2007",
            List.of("capacitance", "k", "rest", "threshold", "a", "b", "c", "d", "peak", "implicit", "initial"),
            "stochastic",
            List.of("silent", "certain"),
            "equations",
            EquationsReader.NEURON_KEYS);
    private static final Map<String, List<String>> RECEPTORS = Map.of(
            "current", List.of("tau_ms", "integrator", "scaled"),
            "conductance", List.of("tau_ms", "integrator", "reversal", "scaled"),
            "kernel", List.of("taps", "scaled"));

    private final String name;
    private final Setting setting;
    private final double dt;
    private final List<Integer> shape;
    private final ValuesReader values;

    PopulationReader(String name, Setting setting, double dt, int seed, Budget budget) {
        this.name = name;
        this.setting = setting;
        this.dt = dt;
        setting.allow(
                "size",
                "shape",
                "neuron",
                "receptors",
                "homeostasis",
                "winner_take_all",
                "range",
                "fallback_range",
                "precision",
                "unit");
        Setting axes = setting.get("shape");
        if (axes.present() && setting.get("size").present()) {
            throw axes.error("stands beside size; keep one of the two");
        }
        shape = (axes.present() ? axes.list() : List.of(setting.get("size")))
                .stream().map(axis -> axis.integer(1, Integer.MAX_VALUE)).toList();
        double size = shape.stream().mapToDouble(axis -> axis).reduce(1, (a, b) -> a * b);
        budget.spend(axes.present() ? axes : setting.get("size"), size, 200);
        values = new ValuesReader((int) size, seed, name);
    }

    Population read(int firstStep) {
        Neuron neuron = neuron(setting.get("neuron"), firstStep);
        if (neuron instanceof Neuron.Custom && setting.get("receptors").present()) {
            throw setting.get("receptors")
                    .error(
                            "write each as an equation, such as 'dg/dt = -g / tau'; a projection reaches it with 'receptor: g'");
        }
        if (neuron instanceof Neuron.Source || neuron instanceof Neuron.Linear || neuron instanceof Neuron.Custom) {
            for (String part : List.of("receptors", "homeostasis", "winner_take_all")) {
                if (setting.get(part).present()) {
                    throw setting.get(part).error("this neuron model has none; remove this, or choose another model");
                }
            }
        }
        Setting receptors = setting.get("receptors");
        if (receptors.keys().size() > MAX_RECEPTORS) {
            throw receptors.error("the limit is " + MAX_RECEPTORS + " receptors");
        }
        Setting homeostasis = setting.get("homeostasis").allow("target_hz", "tau_s", "initial");
        Setting contest = setting.get("winner_take_all").allow("current", "inhibition");
        return new Population(
                name,
                shape,
                neuron,
                receptors.keys().stream()
                        .map(key -> receptor(key, receptors.get(key), neuron))
                        .toList(),
                homeostasis.present()
                        ? new Population.Homeostasis(
                                values.positive(homeostasis, "target_hz"),
                                homeostasis.get("tau_s").positive(),
                                gains(homeostasis))
                        : null,
                contest.present()
                        ? new Population.WinnerTakeAll(
                                contest.get("current").number(),
                                contest.get("inhibition").nonNegative(1))
                        : null,
                ExperimentReader.hints(setting));
    }

    private Values gains(Setting homeostasis) {
        Values gains = values.any(homeostasis, "initial", 1);
        if (gains.span().getMin() < 0) {
            throw homeostasis.get("initial").error("must be a number of at least 0");
        }
        return gains;
    }

    private Neuron neuron(Setting neuron, int firstStep) {
        return switch (neuron.kind("model", MODELS, null)) {
            case "lif", "if" -> lif(neuron);
            case "linear-leak" -> linear(neuron);
            case "izhikevich" ->
                new Neuron.Izhikevich(
                        recovery(neuron),
                        neuron.get("peak").number(30),
                        neuron.get("substeps").integer(1, isMidpoint(neuron) ? 1 : 100, isMidpoint(neuron) ? 1 : 2),
                        values.any(neuron, "initial", -65),
                        isMidpoint(neuron));
            case "izhikevich-2007" ->
                new Neuron.Izhikevich2007(
                        values.positive(neuron, "capacitance"),
                        values.positive(neuron, "k"),
                        values.any(neuron, "rest"),
                        values.any(neuron, "threshold"),
                        recovery(neuron),
                        neuron.get("peak").number(),
                        neuron.get("implicit").flag(false),
                        values.any(neuron, neuron.get("initial").present() ? "initial" : "rest"));
            case "equations" -> new Neuron.Custom(new EquationsReader(neuron, dt, firstStep, values).neuron());
            case "stochastic" -> stochastic(neuron);
            case "source" -> new Neuron.Source(neuron.get("graded").flag(false));
            default -> throw new Unhandled(neuron);
        };
    }

    private static boolean isMidpoint(Setting neuron) {
        return neuron.get("method").oneOf(List.of("euler", "midpoint"), "euler").equals("midpoint");
    }

    private Neuron linear(Setting neuron) {
        Setting calcium = neuron.get("calcium").allow("theta_v", "theta1", "theta2", "theta3", "period_ms");
        int period = calcium.get("period_ms").steps(dt, 0);
        if (period > 31) {
            throw calcium.get("period_ms").error("is longer than the limit of 31 steps");
        }
        return new Neuron.Linear(
                values.positive(neuron, "threshold"),
                values.any(neuron, "leak", 0),
                values.any(neuron, "initial", 0),
                neuron.get("order")
                        .oneOf(List.of("events", "sum-first"), "events")
                        .equals("sum-first"),
                neuron.get("floor").flag(true),
                calcium.present()
                        ? new Neuron.Calcium(
                                calcium.get("theta_v").number(),
                                calcium.get("theta1").integer(0, 7),
                                calcium.get("theta2").integer(0, 7),
                                calcium.get("theta3").integer(0, 7),
                                period)
                        : null);
    }

    private Neuron lif(Setting neuron) {
        boolean leaky = neuron.get("model").text().equals("lif");
        Values rest = values.any(neuron, "rest", 0);
        Neuron.Reset reset = neuron.get("reset").choice(Neuron.Reset.VALUE);
        if (reset.subtracts() && neuron.get("reset_to").present()) {
            throw neuron.get("reset_to").error("means nothing where the reset subtracts; remove it");
        }
        if (reset != Neuron.Reset.PEAK && neuron.get("peak").present()) {
            throw neuron.get("peak").error("needs 'reset: peak'; add that, or remove this");
        }
        Integrator integrator = neuron.get("integrator").choice(leaky ? Integrator.EXACT : Integrator.EULER);

        return new Neuron.Lif(
                leaky ? timeConstant(neuron, integrator, name) : Values.of(Double.POSITIVE_INFINITY),
                rest,
                values.any(neuron, "threshold", 1),
                values.positive(neuron, "resistance", 1),
                neuron.get("initial").present() ? values.any(neuron, "initial") : rest,
                integrator,
                Neuron.Test.values()[TESTS.indexOf(neuron.get("test").oneOf(TESTS, ">="))],
                reset,
                neuron.get("reset_to").present() ? values.any(neuron, "reset_to") : rest,
                reset == Neuron.Reset.PEAK ? neuron.get("peak").number() : 0,
                neuron.get("refractory_ms").steps(dt, 0),
                values.any(neuron, "bias", 0),
                neuron.get("most_spikes")
                        .integer(
                                1,
                                reset == Neuron.Reset.SUBTRACT || reset == Neuron.Reset.VALUE ? Backend.MAX_REPEATS : 1,
                                1),
                neuron.get("lower_bound").present() ? values.any(neuron, "lower_bound") : null);
    }

    private Values timeConstant(Setting parent, Integrator integrator, String owner) {
        Values tau = new ValuesReader(values.size(), values.seed(), owner).positive(parent, "tau_ms");
        if (Arrays.stream(tau.toArray()).anyMatch(ms -> ms / dt > 1e12)) {
            throw parent.get("tau_ms").error("is longer than the limit of 1e12 steps");
        }
        if (integrator == Integrator.EULER && Arrays.stream(tau.toArray()).anyMatch(ms -> ms < dt)) {
            throw parent.get("tau_ms").error("is shorter than dt_ms, so Euler steps overshoot; lower dt_ms");
        }
        return tau;
    }

    private Neuron.Recovery recovery(Setting neuron) {
        return new Neuron.Recovery(
                values.any(neuron, "a"), values.any(neuron, "b"), values.any(neuron, "c"), values.any(neuron, "d"));
    }

    private Neuron stochastic(Setting neuron) {
        Values silent = values.any(neuron, "silent");
        Values certain = values.any(neuron, "certain");
        if (IntStream.range(0, values.size()).anyMatch(i -> certain.at(i) <= silent.at(i))) {
            throw neuron.get("certain").error("must lie above silent");
        }
        return new Neuron.Stochastic(silent, certain);
    }

    private Receptor receptor(String key, Setting receptor, Neuron neuron) {
        ExperimentReader.checkName(receptor, key);
        if (RESERVED.contains(key)) {
            throw receptor.error("is the name of a built-in variable; choose another");
        }
        String kind = receptor.kind("kind", RECEPTORS, "current");
        boolean scaled = receptor.get("scaled").flag(false);
        if (scaled && !setting.get("homeostasis").present()) {
            throw receptor.get("scaled").error("needs a homeostasis section in this population");
        }
        if (kind.equals("kernel")) {
            double[] taps = receptor.get("taps").numbers();
            if (taps.length == 0 || taps.length > MAX_TAPS) {
                throw receptor.get("taps").error("must hold 1 to " + MAX_TAPS + " numbers");
            }
            return new Receptor(key, new Receptor.Kernel(Values.of(taps)), scaled);
        }
        Integrator integrator = receptor.get("integrator").choice(Integrator.EXACT);
        Values tau = timeConstant(receptor, integrator, name + "." + key);
        if (kind.equals("current")) {
            return new Receptor(key, new Receptor.Current(tau, integrator), scaled);
        }
        if (neuron instanceof Neuron.Stochastic) {
            throw receptor.error("a stochastic neuron keeps no potential for a conductance to act on; use a current");
        }
        if (neuron instanceof Neuron.Lif lif && lif.integrator() == Integrator.EXACT) {
            throw receptor.error("a LIF with conductances has no exact step; give the neuron 'integrator: euler'");
        }
        return new Receptor(
                key,
                new Receptor.Conductance(
                        tau, integrator, receptor.get("reversal").number()),
                scaled);
    }
}
