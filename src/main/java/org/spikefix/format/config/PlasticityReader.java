package org.spikefix.format.config;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spikefix.io.Setting;
import org.spikefix.network.Integrator;
import org.spikefix.io.Names;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** Reads a learning rule. All but {@code pair} and those of single chips are ways to fill the tables of one {@link Plasticity.Windowed}. */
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
                    case "pair" ->
                        new Plasticity.Pair(
                                amplitude("a_plus"), amplitude("a_minus"), tau("tau_plus_ms"), tau("tau_minus_ms"));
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
        if (bounds.isMap() || (!bounds.present() && connections.wiring() instanceof Wiring.Stencil)) {
            double share = bounds.allow("relative").get("relative").nonNegative(0.18);
            return new Plasticity(
                    rule, start.map(w -> w - share * Math.abs(w)), start.map(w -> w + share * Math.abs(w)));
        }
        if (!bounds.present()) {
            throw bounds.error("is missing; give [lowest, highest], or {relative: 0.2} for a band around each weight");
        }
        double[] ends = Arrays.stream(bounds.interval()).map(end -> end * scale).toArray();
        for (double weight : start.toArray()) {
            if (weight < ends[0] || weight > ends[1]) {
                throw bounds.error("the starting weight " + Names.of(weight) + " lies outside them; widen them");
            }
        }
        return new Plasticity(rule, Values.of(ends[0]), Values.of(ends[1]));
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
        int window = setting.get("window_ms").steps(dt, 1e9 * dt);
        if (repeats && (window == 0 || !setting.get("window_ms").present())) {
            throw setting.get("repeat").error("needs a window_ms above 0, to say when the writes end");
        }
        return new Plasticity.Windowed(
                decaying(amplitude("a_plus"), "tau_plus_ms", window),
                decaying(-amplitude("a_minus"), "tau_minus_ms", window),
                kind.equals("triplet") ? decaying(setting.get("triplet_gain").number(1), "tau_plus_ms", window) : null,
                new Plasticity.Pairing(false, tie(), kind.equals("soft-bound"), repeats ? window : 0));
    }

    private Values decaying(double amplitude, String tauKey, int window) {
        double rate = dt / tau(tauKey);
        if (setting.get("integrator").choice(Integrator.EXACT) == Integrator.EULER) {
            if (rate > 1) {
                throw setting.get(tauKey).error("is shorter than dt_ms, so Euler steps overshoot; lower dt_ms");
            }
            rate = -StrictMath.log1p(-rate);
        }
        double[] table = Values.decaying(amplitude, rate).toArray();
        return Values.of(Arrays.copyOf(table, Math.min(table.length, window + 1)));
    }

    private Plasticity.Rule tabulated() {
        Setting pairs = setting.get("pairs");
        boolean all = !pairs.present() || pairs.oneOf(List.of("all", "nearest")).equals("all");
        double up = scale * setting.get("a_plus").number(1);
        double down = scale * setting.get("a_minus").number(1);
        return new Plasticity.Windowed(
                table("table").map(x -> up * x),
                table(setting.get("depression_table").present() ? "depression_table" : "table")
                        .map(x -> -down * x),
                null,
                new Plasticity.Pairing(all, tie(), false, 0));
    }

    private Values table(String key) {
        double[] entries = setting.get(key).numbers();
        if (entries.length == 0) {
            throw setting.get(key).error("is empty; give one number for each lag in steps, starting at 0");
        }
        return Values.of(entries);
    }

    /** A symmetric step: {@code near} below {@code near_ms}, then {@code far} up to and including {@code far_ms}. */
    private Plasticity.Rule inhibitory() {
        int near = setting.get("near_ms").toSteps(setting.get("near_ms").positive(), dt);
        int far = setting.get("far_ms").toSteps(setting.get("far_ms").positive(), dt);
        if (far < near || far > 10 * MAX_TAU_STEPS) {
            throw setting.get("far_ms").error("must lie between near_ms and a million steps");
        }
        double[] table = new double[far + 1];
        Arrays.fill(table, scale * setting.get("far").number());
        Arrays.fill(table, 0, near, scale * setting.get("near").number());
        return new Plasticity.Windowed(
                Values.of(table), Values.of(table), null, new Plasticity.Pairing(false, tie(), false, 0));
    }
}
