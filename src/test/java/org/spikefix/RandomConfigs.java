package org.spikefix;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.spikefix.format.config.Source;
import org.spikefix.io.Yaml;
import org.spikefix.network.Draws;

/** Small seeded configs that draw on every neuron, receptor, wiring, rule and input. */
public final class RandomConfigs {
    private static final List<String> NEURONS = List.of(
            "{model: lif, tau_ms: 20, integrator: euler}",
            "{model: lif, tau_ms: 10, reset: subtract, test: '>'}",
            "{model: lif, tau_ms: 10, integrator: euler, reset: subtract, most_spikes: 3}",
            "{model: lif, tau_ms: 20, rest: 0.5, reset: subtract-and-skip}",
            "{model: lif, tau_ms: 20, integrator: euler, rest: -1, threshold: -0.2, reset: peak, peak: 3, reset_to: -1.5, bias: 0.5}",
            "{model: lif, tau_ms: 15, integrator: euler, reset_to: -0.25, refractory_ms: 3, initial: {uniform: [0, 0.5]}}",
            "{model: lif, tau_ms: {uniform: [8, 30]}, threshold: {uniform: [0.8, 1.2]}}",
            "{model: if, refractory_ms: 2}",
            "{model: lif, tau_ms: 10, reset: subtract-late, lower_bound: -0.25}",
            "{model: if, reset: value-late}",
            "{model: izhikevich, a: 0.02, b: 0.2, c: -65, d: 6}",
            "{model: izhikevich, a: 0.02, b: 0.2, c: -65, d: 6, method: midpoint}",
            "{model: izhikevich-2007, capacitance: 50, k: 0.5, rest: -60, threshold: -45, peak: 40, a: 0.02, b: 0.5, c: -50, d: 55, implicit: true}",
            "{model: stochastic, silent: 0.2, certain: 6}");
    private static final List<String> LINEAR = List.of(
            "{model: linear-leak, threshold: 1, leak: 0.02, calcium: {theta_v: 0.4, theta1: 1, theta2: 4, theta3: 5, period_ms: 20}}",
            "{model: linear-leak, threshold: 1.5, leak: 0.01, floor: false, order: sum-first}");
    private static final List<String> RULES = List.of(
            "rule: pair, a_plus: 0.004, a_minus: 0.003",
            "rule: pair, a_plus: 0.002, tau_minus_ms: 30",
            "rule: nearest, a_plus: 0.004, tie: pre-first, integrator: euler, window_ms: 30",
            "rule: triplet, a_plus: 0.004, a_minus: 0.005, triplet_gain: 0.5",
            "rule: soft-bound, a_plus: 0.01, window_ms: 10, repeat: true",
            "rule: tabulated, table: [0, 0.004, 0.006], a_minus: 0.5, pairs: nearest",
            "rule: inhibitory, near: -0.002, near_ms: 10, far: 0.001, far_ms: 50",
            "rule: deferred, pairs: triplet, a_plus: 0.002, a3_plus: 0.001, tau_y_ms: 50",
            "rule: program, dw: '2^-4 * x1 * y0 - 2^-4 * y1 * x0', unit: 0.002, x1: {impulse: 16, tau_ms: 10}, y1: {impulse: 16, tau_ms: 10}");
    private static final List<String> SIGNALS = List.of(
            "0.5",
            "{points: [[0, 0], [20, 0.9], [50, 0.1]]}",
            "{period_ms: 25, mean: 0.5, amplitude: 0.4, restart_ms: 30}");

    private final Random random;
    private final boolean linear;
    private final List<String> populations = new ArrayList<>(List.of("in: {shape: [3, 5], neuron: {model: source}}"));
    private final List<String> projections = new ArrayList<>();
    private final List<String> inputs = new ArrayList<>();
    private final List<String> records = new ArrayList<>();

    private RandomConfigs(int seed) {
        random = new Random(new Draws(seed, "config").below(1 << 30));
        linear = chance(0.12);
    }

    public static String text(int seed) {
        return new RandomConfigs(seed).config();
    }

    public static Source source(int seed) {
        return Source.of(Path.of("random-" + seed + ".yaml"), Yaml.value(text(seed), "random-" + seed));
    }

    private boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    private String any(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String config() {
        String shared = any(LINEAR);
        List<String> senders = new ArrayList<>(List.of("in"));
        for (String name : List.of("layer.1", "out").subList(0, 1 + random.nextInt(2))) {
            String neuron = linear ? shared : any(NEURONS);
            List<String> receptors = population(name, neuron);
            String previous = senders.get(senders.size() - 1);
            senders.add(name);
            for (int k = random.nextInt(3); k >= 0; k--) {
                projection(k == 0 ? previous : any(senders), name, receptors);
            }
        }
        inputs.add("drive: {kind: poisson, to: in, rate_hz: "
                + any(List.of("120", "{uniform: [50, 200]}", "{period_ms: 20, mean: 120, amplitude: 50}")) + "}");
        if (chance(0.3)) {
            inputs.add(any(List.of(
                    "line: {kind: delay-line, to: in, probability: " + any(SIGNALS) + "}",
                    "cue: {kind: spikes, to: in, steps: 60, times_ms: [[0, 3]" + ", []".repeat(14) + "]}")));
        }
        if (!linear && chance(0.2)) {
            inputs.add("current: {to: layer.1, neurons: [1, 4], kind: "
                    + any(List.of(
                            "current, value: " + any(SIGNALS),
                            "gaussian, sd: 0.3, mean: " + any(SIGNALS),
                            "uniform, high: 0.7"))
                    + "}");
        }
        return Stream.of(
                        "populations: {" + String.join(",\n ", populations),
                        "projections: {" + String.join(",\n ", projections),
                        "inputs: {" + String.join(",\n ", inputs),
                        "record: {" + String.join(", ", records),
                        "protocol: {duration_ms: 60, phases: [{inputs: "
                                + inputs.stream()
                                        .map(input -> input.split(":")[0])
                                        .toList() + "}]")
                .collect(Collectors.joining("}\n", "", "}\n"));
    }

    /** Returns the names of its receptors. */
    private List<String> population(String name, String neuron) {
        List<String> kinds = new ArrayList<>(List.of(
                "tau_ms: 5",
                "tau_ms: 4, integrator: euler",
                "tau_ms: 9",
                "tau_ms: 2",
                "kind: kernel, taps: [0, 1, 0.5]"));
        if (neuron.matches(".*(euler|izhikevich|model: if).*") && chance(0.5)) {
            kinds = List.of(
                    "kind: conductance, tau_ms: 3, reversal: 4",
                    "kind: conductance, tau_ms: 8, reversal: 4",
                    "kind: conductance, tau_ms: 6, reversal: -2");
        }
        List<String> names = List.of("ra", "rb", "rc").subList(0, linear ? 0 : random.nextInt(4));
        boolean homeostatic = !linear && chance(0.15);
        List<String> receptors = new ArrayList<>();
        for (String receptor : names) {
            receptors.add(receptor + ": {" + any(kinds) + (homeostatic ? ", scaled: true}" : "}"));
        }
        populations.add(name + ": {shape: [3, 5], neuron: " + neuron
                + (names.isEmpty() ? "" : ", receptors: {" + String.join(", ", receptors) + "}")
                + (homeostatic
                        ? ", homeostasis: {target_hz: 5, tau_s: 30}, range: {scale: 4}"
                        : names.isEmpty() ? "" : ", range: {ra: 64}, precision: {input: {bits: 20}}")
                + (!linear && chance(0.04) ? ", winner_take_all: {current: 2}" : "") + "}");
        if (homeostatic) {
            records.add(name + ": {v: [0, 2], scale: all}");
        }
        return names;
    }

    private void projection(String from, String to, List<String> receptors) {
        String name = "p" + projections.size();
        String wiring = any(List.of(
                "all-to-all",
                "one-to-one",
                "random, probability: 0.4",
                "fan-out, targets: 3",
                "convolution, kernel: 3, padding: 1",
                "list, source: [0, 3, 3], target: [1, 2, 0]",
                "stencil, weights: [[0.1, 0.3, 0], [0.2, 0.4, 0.1], [0, 0.1, 0.3]]"));
        boolean stencil = wiring.startsWith("stencil");
        boolean potential = !linear && !from.equals("in") && chance(0.05);
        boolean shared = wiring.startsWith("convolution");
        if (shared && linear) {
            projection(from, to, receptors);
            return;
        }
        String rule = shared || !chance(0.45)
                ? ""
                : linear ? "rule: sdsp, step: 0.05" : potential ? RULES.get(0) : any(RULES);
        boolean early = rule.matches(".*(deferred|program).*");
        int least = from.equals(to) || early || (linear && !from.equals("in")) ? 1 : 0;
        List<String> keys = new ArrayList<>(List.of("from: " + from, "to: " + to, "connect: {kind: " + wiring + "}"));
        if (!stencil) {
            keys.add("weight: "
                    + any(List.of(
                            "0.25", "{uniform: [0.05, 0.4]}", rule.isEmpty() ? "{normal: [0.1, 0.2]}" : "0.125")));
        }
        keys.add(
                potential
                        ? "carries: potential"
                        : "delay_ms: "
                                + any(List.of(
                                        "" + least,
                                        "" + (least + 1),
                                        "70",
                                        stencil || shared ? "2" : "{uniform: [" + least + ", 4]}")));
        if (!receptors.isEmpty() && chance(0.85)) {
            keys.add("receptor: " + any(receptors));
        }
        if (!rule.isEmpty()) {
            keys.add("plasticity: {" + rule + ", bounds: " + any(List.of("[0, 0.5]", "[-0.5, 0.45]", "{relative: 0.2}"))
                    + "}");
        }
        if (rule.startsWith("rule: pair")) {
            keys.add("range: {trace: 8}");
            records.add(name + ": {pre_trace: all}");
        }
        if (rule.matches(".*(nearest,|rule: triplet).*")) {
            inputs.add("gate-" + name + ": {kind: modulation, to: " + name + ", potentiation: " + any(SIGNALS) + "}");
        }
        if (!linear && !shared && !early && !potential && chance(0.15)) {
            keys.add("short_term: {depression_ms: 30}");
        }
        projections.add(name + ": {" + String.join(", ", keys) + "}");
    }
}
