package org.spikefix.papers.replay;

import java.util.List;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.io.Setting;
import org.spikefix.network.Projection;

/**
 * The three layers, in the order of the config. A state is {@code 2 * place + item}, where the four places are A1, B1,
 * A2 and B2. Sensory cells 0 to 3 stand for places and 4 and 5 for items; motor cell 0 digs, and 1 moves.
 */
record Layers(int cells, Projection first, Projection second, double[] currents, int replaySteps) {
    static final List<String> KEYS = List.of("currents", "replay_ms");
    static final int SENSORY = 0;
    static final int HIDDEN = 1;
    static final int MOTOR = 2;
    static final int DIG = 0;
    static final int MOVE = 1;
    static final int STATES = 8;
    static final int SENSORY_CELLS = 6;

    static Layers read(Setting setting, ProtocolContext context) {
        if (context.network().populations().size() != 3
                || context.size(SENSORY) != SENSORY_CELLS
                || context.size(MOTOR) != 2) {
            throw setting.error("needs three populations: 6 sensory cells, any number of hidden cells, 2 motor cells");
        }
        Setting given = setting.get("currents");
        double[] currents = given.present() ? given.numbers() : new double[] {1, 0.98, 0.96};
        if (currents.length != 3) {
            throw given.error("must hold three currents, one for each layer");
        }
        return new Layers(
                context.size(HIDDEN),
                context.projection(setting, SENSORY, HIDDEN),
                context.projection(setting, HIDDEN, MOTOR),
                currents,
                setting.get("replay_ms").steps(context.dt(), 400) + 1);
    }

    static void sense(Session session, int state, double current) {
        double[] currents = session.currents(SENSORY);
        currents[state / 2] += current;
        currents[4 + state % 2] += current;
    }

    /** Drives one path. The layer with the most current fires first, which sets the sign of learning. */
    void replay(Session session, int state, int cell, int action, boolean forward) {
        session.reset();
        session.feedOnly(name -> false);
        session.set(Backend.Switch.LEARNING, true);
        session.set(Backend.Switch.WINNER_TAKE_ALL, false);
        for (int step = 0; step < replaySteps; step++) {
            sense(session, state, currents[forward ? SENSORY : MOTOR]);
            session.currents(HIDDEN)[cell] += currents[HIDDEN];
            session.currents(MOTOR)[action] += currents[forward ? MOTOR : SENSORY];
            session.step();
        }
    }
}
