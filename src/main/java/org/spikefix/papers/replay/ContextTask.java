package org.spikefix.papers.replay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;

/** Digging pays for item X in context A, and for Y in B. After each trial its last two visits are replayed. */
public final class ContextTask implements Protocol {
    public static final List<String> KEYS = Stream.concat(
                    Stream.of("trials", "limit_ms", "action_spikes"), Layers.KEYS.stream())
            .toList();

    private final Layers layers;
    private final int trials;
    private final int limit;
    private final int actionSpikes;

    /** One stay in a state: the action that ended it, and each hidden cell's spikes per step. */
    record Visit(int state, int action, int cell, double[] rates) {}

    public ContextTask(Setting setting, ProtocolContext context) {
        layers = Layers.read(setting, context);
        trials = setting.get("trials").integer(1, 100_000, 130);
        limit = setting.get("limit_ms").steps(context.dt(), 4000);
        actionSpikes = setting.get("action_spikes").integer(1, 1000, 5);
    }

    @Override
    public void run(Session session, Measures measures) {
        Draws draws = session.draws("task");
        Variable first = session.weights(layers.first());
        for (Variable weights : List.of(first, session.weights(layers.second()))) {
            for (int s = 0; s < weights.size(); s++) {
                weights.set(s, draws.uniform());
            }
        }
        double[] correct = new double[trials];
        Selectivity cells = new Selectivity(layers);
        for (int trial = 0; trial < trials; trial++) {
            session.startTrial();
            List<Visit> visits = behave(session, session.now(draws).below(Layers.STATES));
            if (!visits.isEmpty() && visits.get(visits.size() - 1).action() == Layers.DIG) {
                int state = visits.get(visits.size() - 1).state();
                boolean rewarded = state / 2 % 2 == state % 2;
                correct[trial] = rewarded ? 1 : 0;
                for (Visit visit : visits.subList(Math.max(0, visits.size() - 2), visits.size())) {
                    layers.replay(session, visit.state(), visit.cell(), visit.action(), rewarded);
                }
            }
            cells.add(visits, first.toArray());
        }
        measures.put("accuracy", Stats.mean(correct, trials - Selectivity.BLOCK, trials));
        measures.putCurve("correct", "trial", correct);
        cells.measure(measures);
    }

    /** The visits of one trial. The last ends with a dig, unless time ran out. */
    private List<Visit> behave(Session session, int start) {
        session.feedOnly(name -> true);
        session.set(Backend.Switch.LEARNING, false);
        session.set(Backend.Switch.WINNER_TAKE_ALL, true);
        session.reset();
        List<Visit> visits = new ArrayList<>();
        int[] lastCell = new int[Layers.STATES];
        int[] counters = new int[2];
        double[] spikes = new double[layers.cells()];
        int state = start;
        int entered = 0;
        for (int step = 1; step <= limit; step++) {
            Layers.sense(session, state, layers.currents()[Layers.SENSORY]);
            session.step();
            Spikes hidden = session.spikes(Layers.HIDDEN);
            for (int k = 0; k < hidden.size(); k++) {
                lastCell[state] = hidden.get(k);
                spikes[hidden.get(k)]++;
            }
            Spikes motor = session.spikes(Layers.MOTOR);
            for (int k = 0; k < motor.size(); k++) {
                counters[motor.get(k)]++;
            }
            boolean digs = counters[Layers.DIG] >= actionSpikes - visits.size();
            if (digs || counters[Layers.MOVE] >= actionSpikes) {
                double duration = step - entered;
                double[] rates = Arrays.stream(spikes).map(n -> n / duration).toArray();
                visits.add(new Visit(state, digs ? Layers.DIG : Layers.MOVE, lastCell[state], rates));
                if (digs) {
                    break;
                }
                // The other place of the same context holds the other item.
                state ^= 0b101;
                entered = step;
                counters[Layers.MOVE] = 0;
                Arrays.fill(spikes, 0);
                session.reset();
            }
        }
        return visits;
    }

    @Override
    public Outcome outcome() {
        return new Outcome("accuracy", 0.1);
    }

    @Override
    public int trials() {
        return trials;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.WRITE_STATE, Backend.Capability.INJECT_CURRENT);
    }
}
