package org.spikefix.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Routine;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Equations;

/** The kernel of a population or projection of equations, in any arithmetic. Its routines are stages of the step. */
public final class RoutineKernel implements Neurons, Synapses {
    private final Layout.Routines program;
    private final Interpreter.Members members;
    private final @Nullable Wiring wiring;
    private final List<Interpreter> interpreters;
    private final Interpreter.Moment now = new Interpreter.Moment();
    private final State state;
    private final @Nullable Interpreter threshold;
    private final @Nullable Interpreter atSpike;
    private final int[] inFlight;
    private int nextInFlight;
    private int sinceReset = -1;

    /** The variables of one population or projection, as an arithmetic keeps them. */
    public interface State {
        Interpreter interpreter(Routine routine, Interpreter.Members members);

        /** Gives every variable but the weight its starting values. */
        void reset();

        /** Hands built-in neurons what the last step added to them. */
        void deliver();
    }

    /** @param block counts populations, then projections */
    public RoutineKernel(Layout layout, int block, State state) {
        this.state = state;
        program = Objects.requireNonNull(layout.routines(block));
        members = Interpreter.Members.of(layout, block);
        wiring = block < layout.groups().size()
                ? null
                : layout.links().get(block - layout.groups().size()).wiring();
        interpreters = program.routines().stream()
                .map(routine -> state.interpreter(routine, members))
                .toList();
        interpreters.forEach(interpreter -> interpreter.now = now);
        threshold = interpreters.stream()
                .filter(one -> one.routine.trigger() == Equations.Trigger.THRESHOLD)
                .findFirst()
                .orElse(null);
        atSpike = interpreters.stream()
                .filter(one -> one.routine.isAtSpike())
                .findFirst()
                .orElse(null);
        int[] steps = program.inFlight().steps();
        inFlight = IntStream.range(0, steps.length)
                .boxed()
                .sorted(Comparator.comparingInt(k -> steps[k]))
                .mapToInt(k -> k)
                .toArray();
    }

    /** Before each step. */
    void moveTo(int seed, int step, boolean learning) {
        now.seed = seed;
        now.step = step;
        now.clock = program.firstStep() + ++sinceReset;
        now.learning = learning;
    }

    /**
     * @param firing decides the population's spikes, and sends them
     * @param fired the population's spikes, or those of the projection's target
     */
    List<Simulation.Stage> stages(Runnable firing, Spikes fired, Supplier<Spikes> arrivals) {
        List<Simulation.Stage> stages = new ArrayList<>();
        for (Interpreter one : interpreters) {
            Routine routine = one.routine;
            boolean covers = routine.trigger().isRegular();
            int from = covers ? routine.from() : 0;
            int to = covers ? Math.min(routine.to(), members.size()) : members.size();
            Runnable work =
                    switch (routine.trigger()) {
                        case THRESHOLD -> firing;
                        case RESET -> () -> run(one, fired);
                        case ON_PRE -> () -> onPre(one, arrivals.get());
                        case ON_POST -> onPost(one, fired);
                        case START, END, SUMMED, UPDATE, SYNAPSE_UPDATE ->
                            () -> {
                                if (now.clock % routine.everySteps() == 0) {
                                    one.run(from, to);
                                }
                            };
                    };
            if (one != atSpike) {
                stages.add(new Simulation.Stage(routine.place(), work));
            }
        }
        return stages;
    }

    private static void run(Interpreter routine, Spikes neurons) {
        if (neurons.size() > 0) {
            routine.open();
            for (int k = 0; k < neurons.size(); k++) {
                routine.add(neurons.get(k));
            }
            routine.flush();
        }
    }

    private void onPre(Interpreter routine, Spikes axons) {
        int[] steps = program.inFlight().steps();
        while (nextInFlight < steps.length && steps[inFlight[nextInFlight]] < sinceReset) {
            nextInFlight++;
        }
        if (axons.size() == 0 && nextInFlight == steps.length) {
            return;
        }
        routine.open();
        for (int k = nextInFlight; k < steps.length && steps[inFlight[k]] == sinceReset; k++) {
            routine.add(program.inFlight().synapses()[inFlight[k]]);
            routine.flush();
        }
        Wiring wires = Objects.requireNonNull(wiring);
        // A sender that fires twice does so in a row, and its second spike must see what the first did.
        for (int k = 0; k < axons.size(); k++) {
            int axon = axons.get(k);
            if (k > 0 && axons.get(k - 1) == axon) {
                routine.flush();
            }
            routine.add(wires.start(axon), wires.start(axon + 1));
        }
        routine.flush();
    }

    private Runnable onPost(Interpreter routine, Spikes fired) {
        int[] targets = members.targets();
        int[] starts = new int[Arrays.stream(targets).max().orElse(0) + 2];
        Arrays.stream(targets).forEach(target -> starts[target + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        int[] next = starts.clone();
        int[] incoming = new int[targets.length];
        for (int synapse = 0; synapse < targets.length; synapse++) {
            incoming[next[targets[synapse]]++] = synapse;
        }
        return () -> {
            if (fired.size() == 0) {
                return;
            }
            routine.open();
            for (int k = 0; k < fired.size() && fired.get(k) < starts.length - 1; k++) {
                int target = fired.get(k);
                if (k > 0 && fired.get(k - 1) == target) {
                    routine.flush();
                }
                for (int place = starts[target]; place < starts[target + 1]; place++) {
                    routine.add(incoming[place]);
                }
            }
            routine.flush();
        };
    }

    /** Its update is a stage of its own. */
    @Override
    public void integrate(Spikes firedFirst) {}

    @Override
    public void test(Spikes fired) {
        if (threshold != null) {
            fired.addAll(threshold.run(0, members.size()));
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        if (atSpike != null) {
            run(atSpike, fired);
        }
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        state.deliver();
    }

    /** Its pathways are stages of their own. */
    @Override
    public void learn(Spikes arrivals, Spikes fired, int step, boolean writing) {}

    @Override
    public void reset() {
        sinceReset = -1;
        nextInFlight = 0;
        state.reset();
    }
}
