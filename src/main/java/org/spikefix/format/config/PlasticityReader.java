package org.spikefix.format.config;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.network.Integrator;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** Reads a learning rule. */
record PlasticityReader(Setting setting, double dt, double scale) {
    private static final int MAX_TAU_STEPS = 100_000;
    private static final List<String> EXPONENTIAL =
            List.of("bounds", "a_plus", "a_minus", "tau_plus_ms", "tau_minus_ms");
    private static final Map<String, List<String>> RULES = Map.of(
            "pair",
            EXPONENTIAL,
            "nearest",
            plus("integrator", "tie", "window_ms"),
            "triplet",
            plus("integrator", "tie", "window_ms", "triplet_gain"),
            "soft-bound",
            plus("integrator", "tie", "window_ms", "repeat"),
            "tabulated",
            List.of("bounds", "table", "a_plus", "a_minus", "depression_table", "pairs", "tie"),
            "inhibitory",
            List.of("bounds", "near", "near_ms", "far", "far_ms", "tie"),
            "deferred",
            plus("pairs", "multiplicative", "backprop", "a3_plus", "a3_minus", "tau_x_ms", "tau_y_ms"),
            "program",
            List.of("bounds", "dw", "dd", "dt", "epoch_ms", "unit", "x1", "x2", "y1", "y2", "y3"),
            "sdsp",
            List.of("bounds", "step"));

    private static List<String> plus(String... keys) {
        return Stream.concat(EXPONENTIAL.stream(), Stream.of(keys)).toList();
    }

    Plasticity read(Connections connections) {
        String kind = setting.kind("rule", RULES, null);
        Plasticity.Rule rule =
                switch (kind) {
                    case "pair" -> pair();
                    case "tabulated" -> tabulated();
                    case "inhibitory" -> inhibitory();
                    case "deferred" -> deferred();
                    case "program" -> programmed();
                    case "sdsp" ->
                        new Plasticity.Sdsp(scale * setting.get("step").positive());
                    default -> exponential(kind);
                };
        Setting bounds = setting.get("bounds");
        Values start = connections.weights();
        Values lower;
        Values upper;
        if (bounds.isMap()
                && (bounds.allow("relative", "lower", "upper").get("lower").present()
                        || bounds.get("upper").present())) {
            if (bounds.get("relative").present()) {
                throw bounds.get("relative").error("stands beside lower or upper; keep one of the two forms");
            }
            ValuesReader each = new ValuesReader(connections.wiring().pattern(), 1, "bounds");
            lower = each.any(bounds, "lower").map(w -> w * scale).inOrder(connections.order());
            upper = each.any(bounds, "upper").map(w -> w * scale).inOrder(connections.order());
        } else if (bounds.isMap() || (!bounds.present() && connections.wiring() instanceof Wiring.Stencil)) {
            double share = bounds.get("relative").nonNegative(0.18);
            if (start.size() > connections.wiring().pattern()) {
                throw bounds.error("a stencil's cells share their bounds, but not these weights; give lower and upper");
            }
            lower = start.map(w -> w - share * Math.abs(w));
            upper = start.map(w -> w + share * Math.abs(w));
        } else if (bounds.present()) {
            lower = Values.of(bounds.interval()[0] * scale);
            upper = Values.of(bounds.interval()[1] * scale);
        } else {
            throw bounds.error("is missing; give [lowest, highest], or {relative: 0.2} for a band around each weight");
        }
        for (int s = 0; s < Math.max(start.size(), Math.max(lower.size(), upper.size())); s++) {
            if (start.at(s) < lower.at(s % lower.size()) || start.at(s) > upper.at(s % upper.size())) {
                throw bounds.error("the starting weight " + Names.of(start.at(s)) + " lies outside them; widen them");
            }
        }
        return new Plasticity(rule, lower, upper);
    }

    private Plasticity.Pair pair() {
        return new Plasticity.Pair(amplitude("a_plus"), amplitude("a_minus"), tau("tau_plus_ms"), tau("tau_minus_ms"));
    }

    private Plasticity.Rule deferred() {
        Plasticity.Deferral deferral = new Plasticity.Deferral(
                setting.get("pairs").choice(Plasticity.Pairs.ALL),
                setting.get("multiplicative").flag(false),
                setting.get("backprop").flag(true));
        if (deferral.multiplicative() && deferral.pairs() == Plasticity.Pairs.TRIPLET) {
            throw setting.get("multiplicative").error("the triplet rule is additive only");
        }
        return new Plasticity.Deferred(
                deferral,
                Values.of(amplitude("a_plus"), amplitude("a_minus"), amplitude("a3_plus"), amplitude("a3_minus")),
                Values.of(Stream.of("tau_plus_ms", "tau_minus_ms", "tau_x_ms", "tau_y_ms")
                        .mapToDouble(this::tau)
                        .toArray()));
    }

    private Plasticity.Rule programmed() {
        List<Setting> traces = Stream.of("x1", "x2", "y1", "y2", "y3")
                .map(name -> setting.get(name).allow("impulse", "tau_ms"))
                .toList();
        List<List<Program.Term>> terms = Stream.of("dw", "dd", "dt")
                .map(setting::get)
                .map(rule -> Program.parse(rule.text(""), rule::error))
                .toList();
        int epoch = setting.get("epoch_ms").steps(dt, dt);
        if (epoch < 1 || epoch > Program.LONGEST_EPOCH) {
            throw setting.get("epoch_ms").error("must be from 1 to " + Program.LONGEST_EPOCH + " steps");
        }
        return new Plasticity.Programmed(
                new Program(terms, epoch),
                scale * setting.get("unit").positive(1),
                Values.of(traces.stream()
                        .mapToDouble(trace -> trace.get("impulse").between(0, 127, 0))
                        .toArray()),
                Values.of(traces.stream()
                        .mapToDouble(trace -> trace.get("tau_ms").nonNegative(0))
                        .toArray()));
    }

    private double amplitude(String key) {
        // A share of the room to a bound needs no scaling.
        boolean share = setting.get("rule").text().equals("soft-bound")
                || setting.get("multiplicative").flag(false);
        return setting.get(key).number(key.startsWith("a3") ? 0 : 0.00025) * (share ? 1 : scale);
    }

    private double tau(String key) {
        return timeConstant(setting.get(key), 20, dt);
    }

    /** A time constant that becomes a table, which must stay small. */
    static double timeConstant(Setting tau, double fallback, double dt) {
        if (tau.positive(fallback) / dt > MAX_TAU_STEPS) {
            throw tau.error("is longer than the limit of " + MAX_TAU_STEPS + " steps");
        }
        return tau.positive(fallback);
    }

    private Plasticity.Tie tie() {
        return setting.get("tie").choice(Plasticity.Tie.IGNORE);
    }

    private Plasticity.Rule exponential(String kind) {
        boolean repeats = setting.get("repeat").flag(false);
        int window = setting.get("window_ms").steps(dt, Plasticity.Nearest.NO_WINDOW * dt);
        if (repeats && (window == 0 || !setting.get("window_ms").present())) {
            throw setting.get("repeat").error("needs a window_ms above 0, to say when the writes end");
        }
        Integrator integrator = setting.get("integrator").choice(Integrator.EXACT);
        for (String key : List.of("tau_plus_ms", "tau_minus_ms")) {
            if (integrator == Integrator.EULER && dt / tau(key) > 1) {
                throw setting.get(key).error("is shorter than dt_ms, so Euler steps overshoot; lower dt_ms");
            }
        }
        return new Plasticity.Nearest(
                pair(),
                integrator,
                window,
                kind.equals("triplet") ? setting.get("triplet_gain").number(1) : Double.NaN,
                new Plasticity.Pairing(false, tie(), kind.equals("soft-bound"), repeats ? window : 0));
    }

    private Plasticity.Rule tabulated() {
        Setting pairs = setting.get("pairs");
        boolean all = !pairs.present() || pairs.oneOf(List.of("all", "nearest")).equals("all");
        double up = scale * setting.get("a_plus").number(1);
        double down = scale * setting.get("a_minus").number(1);
        return new Plasticity.Tabulated(
                table("table").map(x -> up * x),
                table(setting.get("depression_table").present() ? "depression_table" : "table")
                        .map(x -> -down * x),
                new Plasticity.Pairing(all, tie(), false, 0));
    }

    private Values table(String key) {
        double[] entries = ValuesReader.array(setting.get(key));
        if (entries.length == 0) {
            throw setting.get(key).error("is empty; give one number for each lag in steps, starting at 0");
        }
        return Values.of(entries);
    }

    private Plasticity.Rule inhibitory() {
        int near = setting.get("near_ms").toSteps(setting.get("near_ms").positive(), dt);
        int far = setting.get("far_ms").toSteps(setting.get("far_ms").positive(), dt);
        if (far < near || far > 10 * MAX_TAU_STEPS) {
            throw setting.get("far_ms").error("must lie between near_ms and a million steps");
        }
        return new Plasticity.Inhibitory(
                scale * setting.get("near").number(),
                near,
                scale * setting.get("far").number(),
                far,
                tie());
    }
}
