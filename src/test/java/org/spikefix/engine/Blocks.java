package org.spikefix.engine;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A small network for each building block, as changes to one config. */
final class Blocks {
    static final String BASE = "tests/healthy.yaml";
    private static final String NEURON = "populations.cells.neuron=";
    private static final String RULE = "projections.feed.plasticity={bounds: [0, 0.49], ";
    private static final String STRONG = "; populations.cells.receptors.syn.tau_ms=40";
    private static final String FIXED =
            "projections.feed.plasticity=null; projections.feed.receptor=null; populations.cells.receptors=null";
    private static final String SHEET =
            "populations.cells.size=null; populations.cells.shape=[9, 11]; projections.lateral={from: cells, to: cells, connect: {kind: mexican-hat, radius: 4},"
                    + " short_term: {}, plasticity: {rule: pair, a_plus: 0.002, a_minus: 0.002}}; populations.cells.neuron.reset=subtract-and-skip;"
                    + " projections.lateral.connect.excitation_sum=0.4; projections.lateral.range.weight=0.1";

    static final Map<String, String> ALL = new TreeMap<>(Map.ofEntries(
            Map.entry("lif, current, pair", ""),
            Map.entry("direct input", "projections.feed.receptor=null; populations.cells.receptors=null"),
            Map.entry(
                    "refractory, subtract",
                    NEURON + "{model: lif, tau_ms: {uniform: [10, 30]}, reset: subtract, refractory_ms: 3, test: '>'}"),
            Map.entry(
                    "two currents",
                    "populations.cells.receptors.brake={tau_ms: 10}; projections.stop={from: inputs, to: cells, receptor: brake, weight: -0.02}"),
            Map.entry(
                    "equations behind pair",
                    "populations.cells.receptors=null; " + NEURON
                            + "{model: equations, equations: \"dv/dt = (syn - v + 0.1*exp(2*v)) / 20 (unless refractory)\\ndsyn/dt = -syn / 5\", threshold: v > 1, reset: v = 0, refractory_ms: 2}"),
            Map.entry(
                    "equations before lif",
                    "projections.feed.plasticity=null; projections.feed.receptor=null;"
                            + " projections.feed.synapse={equations: dx/dt = -x/20 (event-driven), on_pre: \"syn += w*(1 - 0.1*v)\\nx += 1\", on_post: w += 0.002*(x - 0.3)}"),
            Map.entry("value-late", NEURON + "{model: lif, tau_ms: 20, reset: value-late}"),
            Map.entry("subtract-late", NEURON + "{model: lif, tau_ms: 20, reset: subtract-late}"),
            Map.entry(
                    "convolution",
                    "populations.maps={shape: [2, 3, 4], neuron: {model: lif, tau_ms: 20}}; populations.cells.size=null; populations.cells.shape=[1, 4, 5];"
                            + " projections.kernel={from: cells, to: maps, connect: {kind: convolution, kernel: 2}, weight: {uniform: [0, 0.3]}}"),
            Map.entry(
                    "fixed weights, own constants",
                    FIXED + "; " + NEURON
                            + "{model: lif, tau_ms: {uniform: [10, 30]}, threshold: {uniform: [0.8, 1.2]}, reset: subtract-late}"),
            Map.entry(
                    "fixed weights, graded, sparse",
                    FIXED
                            + "; projections.feed.short_term={depression_ms: 20}; projections.feed.connect={kind: random, probability: 0.7}"),
            Map.entry(
                    "convolution, groups",
                    "populations.maps={shape: [18, 2, 2], neuron: {model: lif, tau_ms: 20}, receptors: {syn: {tau_ms: 3}}}; populations.cells.size=null; populations.cells.shape=[4, 3, 5];"
                            + " projections.kernel={from: cells, to: maps, receptor: syn, connect: {kind: convolution, kernel: 3, stride: [2, 3], padding: 1, groups: 2}, weight: {uniform: [-0.03, 0.08]}}"),
            Map.entry("peak", NEURON + "{model: lif, tau_ms: 20, reset: peak, peak: 3}"),
            Map.entry(
                    "conductance",
                    "populations.cells.neuron.integrator=euler; populations.cells.receptors.syn={kind: conductance, tau_ms: 5, reversal: 3}"),
            Map.entry(
                    "kernel, stochastic",
                    NEURON
                            + "{model: stochastic, silent: 0.2, certain: 6}; populations.cells.receptors.syn={kind: kernel, taps: [0, 1, 0.6, 0.1]}"),
            Map.entry("izhikevich", NEURON + "{model: izhikevich, a: 0.02, b: 0.2, c: -65, d: 6}" + STRONG),
            Map.entry(
                    "izhikevich-2007",
                    NEURON
                            + "{model: izhikevich-2007, capacitance: 50, k: 0.5, rest: -60, threshold: -45, peak: 40, a: 0.02, b: 0.5, c: -50, d: 55, implicit: true};"
                            + " populations.cells.receptors.syn={kind: conductance, tau_ms: 10, reversal: 0}; inputs.noise={kind: gaussian, to: cells, sd: 20}"),
            Map.entry(
                    "homeostasis",
                    "populations.cells.homeostasis={target_hz: 5, tau_s: 30}; populations.cells.receptors.syn.scaled=true"),
            Map.entry(
                    "winner-take-all",
                    "populations.top={size: 3, neuron: {model: lif, tau_ms: 20}, winner_take_all: {current: 2, inhibition: 0.1}};"
                            + " projections.up={from: cells, to: top, carries: potential, weight: {uniform: [0, 1]}}"),
            Map.entry(
                    "winner-take-all, peak",
                    "populations.top={size: 3, neuron: {model: lif, tau_ms: 20, reset: peak, peak: 3}, winner_take_all: {current: 3, inhibition: 1}};"
                            + " projections.up={from: cells, to: top, carries: potential, weight: {uniform: [0, 1]}}"),
            Map.entry(
                    "short-term, sparse, delays",
                    "projections.feed.short_term={depression_ms: 20}; projections.feed.connect={kind: random, probability: 0.9}; projections.feed.delay_ms={uniform: [1, 6]}"),
            Map.entry("lattice", SHEET),
            Map.entry(
                    "lattice, lopsided",
                    SHEET
                            + "; projections.lateral.connect={kind: stencil, weights: [[0, 0.02, 0.03, 0.01, 0.01], [0, 0, 0, 0.04, -0.01], [0.02, 0, 0, 0, 0]]}"),
            Map.entry(
                    "lattice, direct only",
                    SHEET
                            + "; projections.feed.receptor=null; populations.cells.receptors=null; inputs.drive.rate_hz=4"),
            Map.entry("nearest", RULE + "rule: nearest, a_plus: 0.004, a_minus: 0.003, tie: pre-first}"),
            Map.entry(
                    "triplet, modulated",
                    RULE
                            + "rule: triplet, a_plus: 0.004, a_minus: 0.005, tie: post-first}; inputs.gain={kind: modulation, to: feed, potentiation: {period_ms: 125, mean: 0.5, amplitude: 0.5}}"),
            Map.entry(
                    "soft-bound", RULE + "rule: soft-bound, a_plus: 0.01, a_minus: 0.01, window_ms: 10, repeat: true}"),
            Map.entry("tabulated", RULE + "rule: tabulated, table: [0, 0.004, 0.006, 0.003, 0.001]}"),
            Map.entry("inhibitory", RULE + "rule: inhibitory, near: -0.002, near_ms: 10, far: 0.001, far_ms: 50}")));

    private Blocks() {}

    static Set<String> names() {
        return ALL.keySet();
    }
}
