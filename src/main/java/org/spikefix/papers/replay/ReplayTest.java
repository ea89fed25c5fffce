package org.spikefix.papers.replay;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Session;
import org.spikefix.io.Setting;

/** One forward and one reverse replay of the first path: when its cells fire, and what becomes of its weights. */
public final class ReplayTest implements Protocol {
    public static final List<String> KEYS = Layers.KEYS;

    private static final double START = 0.5;

    private final Layers layers;

    public ReplayTest(Setting setting, ProtocolContext context) {
        layers = Layers.read(setting, context);
    }

    @Override
    public void run(Session session, Measures measures) {
        Variable first = session.weights(layers.first());
        Variable second = session.weights(layers.second());
        for (boolean forward : new boolean[] {true, false}) {
            session.startTrial();
            first.set(0, START);
            second.set(0, START);
            layers.replay(session, 0, 0, Layers.DIG, forward);
            // Forward replay scales the distance to 1, and reverse replay that to 0.
            String direction = forward ? "forward" : "reverse";
            measures.put(direction + "_factor_first", (forward ? 1 - first.get(0) : first.get(0)) / START);
            measures.put(direction + "_factor_second", (forward ? 1 - second.get(0) : second.get(0)) / START);
        }
        Recording spikes = session.recording();
        for (int layer : new int[] {Layers.SENSORY, Layers.HIDDEN, Layers.MOTOR}) {
            measures.put(
                    "steps_layer_" + (layer + 1),
                    IntStream.range(0, spikes.firstFrom(spikes.trialStart(1)))
                            .filter(k -> spikes.population(k) == layer && spikes.neuron(k) == 0)
                            .mapToDouble(spikes::step)
                            .toArray());
        }
    }

    @Override
    public Outcome outcome() {
        return new Outcome("forward_factor_first", 0.05);
    }

    @Override
    public int trials() {
        return 2;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.WRITE_STATE, Backend.Capability.INJECT_CURRENT);
    }
}
