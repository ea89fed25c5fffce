package org.spikefix.papers.wave;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntConsumer;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** A sheet of neurons on which waves are launched, absorbed and counted. The CS runs along y, and the US along x. */
record Sheet(
        int population, String name, int height, int width, double threshold, double noise, List<Projection> laterals) {
    static final int START = 12;

    private static final int LEAST_SIDE = 32;
    private static final int RIM = 6;
    private static final int RIM_SPIKES = 4;
    private static final int ABSORBED = 18;
    private static final int RESPONSE_SPIKES = 30;

    /** The two stimuli. */
    enum Wave {
        CS,
        US
    }

    static Sheet read(Setting protocol, ProtocolContext context) {
        int population = context.neurons(protocol.get("population"));
        Population cells = context.network().populations().get(population);
        List<Integer> shape = cells.shape();
        if (shape.size() != 2 || Collections.min(shape) < LEAST_SIDE || !(cells.neuron() instanceof Neuron.Lif lif)) {
            throw protocol.error(
                    "needs a LIF population with a shape of at least [32, 32], unlike '" + cells.name() + "'");
        }
        Projection lateral = context.projection(protocol, population, population);
        if (!(lateral.wiring() instanceof Wiring.Stencil)) {
            throw protocol.error("needs '" + lateral.name() + "' to be a mexican-hat or a stencil");
        }
        double noise = protocol.get("noise_hz").between(0, 1000 / context.dt(), 0.1) * context.dt() / 1000;
        return new Sheet(
                population,
                cells.name(),
                shape.get(0),
                shape.get(1),
                lif.threshold().at(0),
                noise,
                context.projections(population, population).stream()
                        .filter(p -> p.wiring() instanceof Wiring.Stencil)
                        .toList());
    }

    /** The stencils that hold the weights' changes: one, unless the weights are split into parts. */
    List<Projection> learning() {
        List<Projection> plastic =
                laterals.stream().filter(p -> p.plasticity() != null).toList();
        return plastic.isEmpty() ? laterals.subList(0, 1) : plastic;
    }

    /** The sheet within one run. */
    final class Running {
        final Session session;
        final Variable v;

        private final Draws draws;
        private final IntConsumer kick;
        private final int[] boxSpikes = new int[Wave.values().length];

        Running(Session session, String noiseStream) {
            this.session = session;
            v = session.variable(name, VariableKey.V);
            draws = session.draws(noiseStream);
            kick = session.stimulator(population);
        }

        void start(boolean learning) {
            session.reset();
            session.set(Backend.Switch.LEARNING, learning);
            clearBoxes();
        }

        /** A firing patch, with silenced cells behind and beside it: a plain disc would split or die. */
        void launch(Wave wave, int aside) {
            for (int along = -8; along <= 3; along++) {
                for (int across = -10; across <= 10; across++) {
                    int cell = wave == Wave.CS
                            ? (START + along) * width + Math.floorMod(width / 2 + aside + across, width)
                            : Math.floorMod(height / 2 + aside + across, height) * width + START + along;
                    if (along < 0 || Math.abs(across) > 3) {
                        v.set(cell, 0);
                    } else if (along <= 2 && Math.abs(across) <= 2) {
                        v.set(cell, threshold);
                        kick.accept(cell);
                    }
                }
            }
        }

        void run(int steps) {
            for (int step = 0; step < steps; step++) {
                step();
            }
        }

        Spikes step() {
            Input.scatter(0, height * width, noise, session.now(draws), kick);
            session.step();
            Spikes fired = session.spikes(population);
            for (int k = 0; k < fired.size(); k++) {
                int y = fired.get(k) / width;
                int x = fired.get(k) - y * width;
                boxSpikes[0] += inBox(y, height, x, width) ? 1 : 0;
                boxSpikes[1] += inBox(x, width, y, height) ? 1 : 0;
            }
            if (fired.size() >= RIM_SPIKES) {
                absorb(fired);
            }
            return fired;
        }

        private static boolean inBox(int along, int length, int across, int breadth) {
            return along >= length - 16 && along < length - 8 && Math.abs(across - breadth / 2) <= 16;
        }

        /** Ends a wave at the rim, so that it does not circle the torus. */
        private void absorb(Spikes fired) {
            int top = 0;
            int bottom = 0;
            int left = 0;
            int right = 0;
            for (int k = 0; k < fired.size(); k++) {
                int y = fired.get(k) / width;
                int x = fired.get(k) - y * width;
                top += y < RIM ? 1 : 0;
                bottom += y >= height - RIM ? 1 : 0;
                left += x < RIM ? 1 : 0;
                right += x >= width - RIM ? 1 : 0;
            }
            silenceIf(top, 0, ABSORBED, 0, width);
            silenceIf(bottom, height - ABSORBED, height, 0, width);
            silenceIf(left, 0, height, 0, ABSORBED);
            silenceIf(right, 0, height, width - ABSORBED, width);
        }

        private void silenceIf(int rimSpikes, int y0, int y1, int x0, int x1) {
            for (int y = y0; rimSpikes >= RIM_SPIKES && y < y1; y++) {
                v.fill(y * width + x0, y * width + x1, 0);
            }
        }

        int boxSpikes(Wave wave) {
            return boxSpikes[wave.ordinal()];
        }

        boolean responded(Wave wave) {
            return boxSpikes(wave) >= RESPONSE_SPIKES;
        }

        void clearBoxes() {
            Arrays.fill(boxSpikes, 0);
        }
    }
}
