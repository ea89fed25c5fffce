package org.spikefix.engine.reference;

import java.util.HashMap;
import java.util.Map;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Payloads;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.network.VariableKey;

/** The largest magnitudes of a float run, also of the sums and potentials that exist only within a step. */
public final class Peaks {
    final TermPeaks terms = new TermPeaks();
    private final Map<Variables.Key, Double> peaks = new HashMap<>();
    private final Map<String, Double> beforeReset = new HashMap<>();

    /** 0 for a variable that never moved; NaN or infinite for one that ran away. */
    public double of(Variables.Key key) {
        return Math.max(peaks.getOrDefault(key, 0.0), terms.of(key, false));
    }

    /** Of a value in equations, without what it reaches only in the upstroke of a spike. */
    public double betweenSpikes(Variables.Key key) {
        return terms.of(key, true);
    }

    /** Of a population's potential, as its threshold test sees it. */
    public double beforeReset(String population) {
        return beforeReset.getOrDefault(population, 0.0);
    }

    public void note(Variables.Key key, Variable variable) {
        if (variable instanceof FloatVariable array) {
            peaks.merge(key, largest(array.values(), array.size()), Math::max);
            return;
        }
        double peak = 0;
        for (int i = 0; i < variable.size(); i++) {
            peak = Math.max(peak, Math.abs(variable.get(i)));
        }
        peaks.merge(key, peak, Math::max);
    }

    private void note(String owner, VariableKey name, double[] values) {
        peaks.merge(new Variables.Key(owner, name), largest(values), Math::max);
    }

    private static double largest(double[] values) {
        return largest(values, values.length);
    }

    private static double largest(double[] values, int size) {
        // The bits of a magnitude sort as it does, with NaN on top, and whole numbers compare faster.
        long peak = 0;
        for (int i = 0; i < size; i++) {
            long bits = Double.doubleToRawLongBits(values[i]) & Long.MAX_VALUE;
            // A branch that is seldom taken, where a maximum would chain each number to the last.
            if (bits > peak) {
                peak = bits;
            }
        }
        return Double.longBitsToDouble(peak);
    }

    Neurons watching(Neurons neurons, Layout.Group group, FloatInputs in) {
        return new Neurons() {
            @Override
            public void integrate(Spikes firedFirst) {
                note(group.name(), VariableKey.INPUT, in.direct);
                note(group.name(), VariableKey.CURRENT, in.current);
                for (int c = 0; c < in.receptors.length; c++) {
                    note(group.name(), group.channels().get(c).key(), in.receptors[c].arrived);
                }
                neurons.integrate(firedFirst);
                for (int c = 0; c < in.receptors.length; c++) {
                    if (group.channels().get(c).taps() > 0
                            || group.channels().get(c).scaled()) {
                        note(group.name(), group.channels().get(c).key(), in.receptors[c].scaled);
                    }
                }
                beforeReset.merge(group.name(), largest(in.v), Math::max);
            }

            @Override
            public void test(Spikes fired) {
                neurons.test(fired);
            }

            @Override
            public void afterSpikes(Spikes fired) {
                neurons.afterSpikes(fired);
                note(group.name(), VariableKey.V, in.v);
            }

            @Override
            public void reset() {
                neurons.reset();
            }
        };
    }

    Synapses watching(Synapses synapses, String name, Variable payloads) {
        return new Synapses() {
            @Override
            public void deliver(Spikes arrivals, int step) {
                double peak = 0;
                for (int k = 0; k < arrivals.size(); k++) {
                    peak = Math.max(peak, Math.abs(((Payloads) payloads).real(arrivals.get(k), 0)));
                }
                peaks.merge(new Variables.Key(name, VariableKey.PAYLOAD), peak, Math::max);
                synapses.deliver(arrivals, step);
            }

            @Override
            public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {
                synapses.learn(arrivals, fired, step, writing);
            }

            @Override
            public void reset() {
                synapses.reset();
            }
        };
    }
}
