package org.spikefix.format.config;

import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.io.Names;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Convolution;
import org.spikefix.network.Integrator;
import org.spikefix.network.Network;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Program;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** The inverse of {@link ProjectionReader}. Synapses are written in the order of their numbers, so they keep them. */
final class ProjectionWriter {
    private ProjectionWriter() {}

    static void write(Projection projection, Network network, Section out) {
        Population from = network.populations().get(projection.source());
        Population to = network.populations().get(projection.target());
        Wiring wiring = projection.wiring();
        double dt = network.dtMs();
        out.put("from", from.name())
                .put("to", to.name())
                .put(
                        "receptor",
                        projection.receptor() == Projection.DIRECT
                                ? null
                                : to.receptorNames().get(projection.receptor()));
        List<Integer> shape = connect(wiring, from.size(), to.size(), out.child("connect", false));
        Values weights = projection.weights();
        if (weights.size() > 1 && weights.size() == wiring.weights()) {
            out.array("weight", shape, weights::at);
        } else {
            out.put("weight", weights);
        }
        if (projection.carriesPotential()) {
            out.put("carries", "potential");
        } else if (wiring.shortestDelay() == wiring.longestDelay()) {
            out.put("delay_ms", Section.ms(wiring.longestDelay(), dt));
        } else {
            int[] delays = wiring.bySynapse(wiring::delay);
            out.array("delay_ms", List.of(delays.length), s -> delays[s] * dt);
        }
        if (projection.equations() != null) {
            EquationsWriter.write(projection.equations(), dt, out.child("synapse", false));
        }
        Plasticity plasticity = projection.plasticity();
        if (plasticity != null) {
            Section section = out.child("plasticity", false);
            rule(plasticity.rule(), dt, section);
            if (plasticity.lower().size() + plasticity.upper().size() == 2) {
                section.put(
                        "bounds",
                        List.of(plasticity.lower().at(0), plasticity.upper().at(0)));
            } else {
                section.child("bounds", false).put("lower", plasticity.lower()).put("upper", plasticity.upper());
            }
        }
        Projection.ShortTerm shortTerm = projection.shortTerm();
        if (shortTerm != null) {
            out.child("short_term", false)
                    .put("utilisation", shortTerm.utilisation())
                    .put("facilitation_ms", shortTerm.facilitationMs())
                    .put("depression_ms", shortTerm.depressionMs())
                    .put("scale", shortTerm.scale());
        }
        out.hints(projection.hints());
    }

    /** Returns the shape of an array with one weight for each synapse. */
    private static List<Integer> connect(Wiring wiring, int senders, int targets, Section out) {
        if (wiring instanceof Wiring.Stencil stencil) {
            out.put("kind", "stencil").array("dy", stencil.dy()).array("dx", stencil.dx());
            return List.of(stencil.height(), stencil.width(), stencil.pattern());
        } else if (wiring instanceof Convolution kernel) {
            kernel.keys().forEach(out::put);
            return kernel.kernelShape();
        } else if (wiring instanceof Wiring.Listed listed) {
            int[] from = wiring.bySynapse(wiring::sender);
            int[] to = listed.targets();
            if (to.length == (long) senders * targets
                    && IntStream.range(0, to.length).allMatch(s -> from[s] == s / targets && to[s] == s % targets)) {
                out.put("kind", "all-to-all");
                return List.of(senders, targets);
            } else if (senders == targets
                    && to.length == targets
                    && IntStream.range(0, targets).allMatch(s -> from[s] == s && to[s] == s)) {
                out.put("kind", "one-to-one");
            } else {
                out.put("kind", "list").array("source", from).array("target", to);
            }
            return List.of(to.length);
        }
        throw new Unhandled(wiring);
    }

    private static void rule(Plasticity.Rule rule, double dt, Section out) {
        if (rule instanceof Plasticity.Pair pair) {
            pair(pair, out.put("rule", "pair"));
        } else if (rule instanceof Plasticity.Nearest nearest) {
            Plasticity.Pairing pairing = nearest.pairing();
            pair(
                            nearest.pair(),
                            out.put(
                                    "rule",
                                    pairing.soft()
                                            ? "soft-bound"
                                            : Double.isNaN(nearest.tripletGain()) ? "nearest" : "triplet"))
                    .put("integrator", nearest.integrator(), Integrator.EXACT)
                    .put("tie", pairing.tie(), Plasticity.Tie.IGNORE)
                    .put(
                            "window_ms",
                            nearest.window() == Plasticity.Nearest.NO_WINDOW ? null : Section.ms(nearest.window(), dt))
                    .put("triplet_gain", nearest.tripletGain())
                    .put("repeat", pairing.repeatSteps() > 0, false);
        } else if (rule instanceof Plasticity.Tabulated tables) {
            out.put("rule", "tabulated")
                    .array("table", List.of(tables.prePost().size()), tables.prePost()::at)
                    .array("depression_table", List.of(tables.postPre().size()), lag -> -tables.postPre()
                            .at(lag))
                    .put("pairs", tables.pairing().all() ? "all" : "nearest")
                    .put("tie", tables.pairing().tie(), Plasticity.Tie.IGNORE);
        } else if (rule instanceof Plasticity.Inhibitory step) {
            out.put("rule", "inhibitory")
                    .put("near", step.near())
                    .put("near_ms", Section.ms(step.nearSteps(), dt))
                    .put("far", step.far())
                    .put("far_ms", Section.ms(step.farSteps(), dt))
                    .put("tie", step.tie(), Plasticity.Tie.IGNORE);
        } else if (rule instanceof Plasticity.Deferred deferred) {
            Values a = deferred.amplitudes();
            Values tau = deferred.tausMs();
            pair(new Plasticity.Pair(a.at(0), a.at(1), tau.at(0), tau.at(1)), out.put("rule", "deferred"))
                    .put("a3_plus", a.at(2), 0)
                    .put("a3_minus", a.at(3), 0)
                    .put("tau_x_ms", tau.at(2), 20)
                    .put("tau_y_ms", tau.at(3), 20)
                    .put("pairs", deferred.deferral().pairs())
                    .put("multiplicative", deferred.deferral().multiplicative(), false)
                    .put("backprop", deferred.deferral().backprop(), true);
        } else if (rule instanceof Plasticity.Programmed programmed) {
            program(programmed, dt, out);
        } else if (rule instanceof Plasticity.Sdsp sdsp) {
            out.put("rule", "sdsp").put("step", sdsp.step());
        } else {
            throw new Unhandled(rule);
        }
    }

    private static Section pair(Plasticity.Pair pair, Section out) {
        return out.put("a_plus", pair.aPlus())
                .put("a_minus", pair.aMinus())
                .put("tau_plus_ms", pair.tauPlusMs())
                .put("tau_minus_ms", pair.tauMinusMs());
    }

    private static void program(Plasticity.Programmed rule, double dt, Section out) {
        Program program = rule.program();
        out.put("rule", "program")
                .put("dw", program.text(0), "")
                .put("dd", program.text(1), "")
                .put("dt", program.text(2), "")
                .put("epoch_ms", Section.ms(program.epoch(), dt))
                .put("unit", rule.unit());
        for (int k = 0; k < rule.impulses().size(); k++) {
            if (rule.impulses().at(k) != 0 || rule.tausMs().at(k) != 0) {
                out.child(Names.of(Program.Symbol.values()[Program.Symbol.X1.ordinal() + k]), false)
                        .put("impulse", rule.impulses().at(k))
                        .put("tau_ms", rule.tausMs().at(k));
            }
        }
    }
}
