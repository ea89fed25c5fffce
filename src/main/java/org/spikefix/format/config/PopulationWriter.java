package org.spikefix.format.config;

import java.util.List;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Integrator;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Receptor;

/** The inverse of {@link PopulationReader}. */
final class PopulationWriter {
    private PopulationWriter() {}

    static void write(Population population, double dt, Section out) {
        List<Integer> shape = population.shape();
        out.put(shape.size() == 1 ? "size" : "shape", shape.size() == 1 ? shape.get(0) : shape);
        neuron(population.neuron(), dt, out.child("neuron", false));
        if (!population.receptors().isEmpty()) {
            Section all = out.child("receptors", false);
            population.receptors().forEach(r -> filter(r.filter(), all.child(r.name(), true))
                    .put("scaled", r.scaled(), false));
        }
        Population.Homeostasis homeostasis = population.homeostasis();
        if (homeostasis != null) {
            out.child("homeostasis", true)
                    .put("target_hz", homeostasis.targetHz())
                    .put("tau_s", homeostasis.tauSeconds())
                    .put("initial", homeostasis.initial(), 1);
        }
        Population.WinnerTakeAll contest = population.winnerTakeAll();
        if (contest != null) {
            out.child("winner_take_all", false)
                    .put("current", contest.current())
                    .put("inhibition", contest.inhibition());
        }
        out.hints(population.hints());
    }

    private static void neuron(Neuron neuron, double dt, Section out) {
        if (neuron instanceof Neuron.Source source) {
            out.put("model", "source").put("graded", source.graded(), false);
        } else if (neuron instanceof Neuron.Lif lif) {
            lif(lif, dt, out);
        } else if (neuron instanceof Neuron.Izhikevich cell) {
            recovery(cell.recovery(), out.put("model", "izhikevich"))
                    .put("peak", cell.peak())
                    .put("substeps", cell.substeps())
                    .put("initial", cell.initial())
                    .put("method", cell.midpoint() ? "midpoint" : null);
        } else if (neuron instanceof Neuron.Izhikevich2007 cell) {
            recovery(cell.recovery(), out.put("model", "izhikevich-2007"))
                    .put("capacitance", cell.capacitance())
                    .put("k", cell.k())
                    .put("rest", cell.rest())
                    .put("threshold", cell.threshold())
                    .put("peak", cell.peak())
                    .put("implicit", cell.implicit(), false)
                    .put("initial", cell.initial(), cell.rest());
        } else if (neuron instanceof Neuron.Custom cell) {
            EquationsWriter.write(cell.equations(), dt, out.put("model", "equations"));
        } else if (neuron instanceof Neuron.Stochastic cell) {
            out.put("model", "stochastic").put("silent", cell.silent()).put("certain", cell.certain());
        } else if (neuron instanceof Neuron.Linear cell) {
            out.put("model", "linear-leak")
                    .put("threshold", cell.threshold())
                    .put("leak", cell.leak())
                    .put("initial", cell.initial(), 0)
                    .put("order", cell.sumFirst() ? "sum-first" : null)
                    .put("floor", cell.floored(), true);
            Neuron.Calcium calcium = cell.calcium();
            if (calcium != null) {
                out.child("calcium", false)
                        .put("theta_v", calcium.thetaV())
                        .put("theta1", calcium.theta1())
                        .put("theta2", calcium.theta2())
                        .put("theta3", calcium.theta3())
                        .put("period_ms", Section.ms(calcium.period(), dt));
            }
        } else {
            throw new Unhandled(neuron);
        }
    }

    private static void lif(Neuron.Lif lif, double dt, Section out) {
        out.put("model", lif.leaks() ? "lif" : "if");
        if (lif.leaks()) {
            out.put("tau_ms", lif.tauMs())
                    .put("rest", lif.rest(), 0)
                    .put("integrator", lif.integrator(), Integrator.EXACT);
        }
        out.put("threshold", lif.threshold())
                .put("resistance", lif.resistance(), 1)
                .put("initial", lif.initial(), lif.rest())
                .put("test", PopulationReader.TESTS.get(lif.test().ordinal()), ">=")
                .put("reset", lif.reset(), Neuron.Reset.VALUE)
                .put("reset_to", lif.reset().subtracts() ? lif.rest() : lif.resetTo(), lif.rest())
                .put("peak", lif.reset() == Neuron.Reset.PEAK ? lif.peak() : Double.NaN)
                .put("refractory_ms", Section.ms(lif.refractorySteps(), dt), 0)
                .put("bias", lif.bias(), 0)
                .put("most_spikes", lif.mostSpikes(), 1)
                .put("lower_bound", lif.lowerBound());
    }

    private static Section recovery(Neuron.Recovery r, Section out) {
        return out.put("a", r.a()).put("b", r.b()).put("c", r.c()).put("d", r.d());
    }

    private static Section filter(Receptor.Filter filter, Section out) {
        if (filter instanceof Receptor.Current current) {
            return out.put("tau_ms", current.tauMs()).put("integrator", current.integrator(), Integrator.EXACT);
        } else if (filter instanceof Receptor.Conductance g) {
            return out.put("kind", "conductance")
                    .put("tau_ms", g.tauMs())
                    .put("integrator", g.integrator(), Integrator.EXACT)
                    .put("reversal", g.reversal());
        } else if (filter instanceof Receptor.Kernel kernel) {
            return out.put("kind", "kernel").put("taps", kernel.taps().toArray());
        }
        throw new Unhandled(filter);
    }
}
