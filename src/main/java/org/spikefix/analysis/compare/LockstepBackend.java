package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.VariableKey;

/**
 * Two backends as one. Both get every input, and the follower is made to fire the leader's spikes, so that chaos
 * cannot amplify a difference. A protocol sees the leader.
 */
final class LockstepBackend implements Backend {
    private final Backend leader;
    private final Backend follower;
    private final Variables variables = new Variables();
    private final List<int[]> overruled = new ArrayList<>();
    private List<Population> populations = List.of();
    /** For each population, what its threshold reads. */
    private final List<List<Variables.Key>> tested = new ArrayList<>();

    private final Map<String, Lockstep.Decisions> decisions = new LinkedHashMap<>();

    /** Leaves the follower its own spikes. */
    LockstepBackend(Backend leader, Backend follower) {
        this.leader = leader;
        this.follower = follower;
        for (Variables.Key key : leader.variables().keys()) {
            variables.addInput(
                    key.owner(),
                    key.name(),
                    () -> new Both(
                            leader.variables().get(key), follower.variables().get(key)));
        }
    }

    /** Makes the follower fire as the leader does. */
    LockstepBackend(Backend leader, Backend follower, Network network, Layout layout) {
        this(leader, follower);
        populations = network.populations();
        for (Layout.Group group : layout.groups()) {
            tested.add((group.dynamics() instanceof Layout.Routines program ? program.tested() : List.of(VariableKey.V))
                    .stream().map(name -> new Variables.Key(group.name(), name)).toList());
        }
        follower.referee((population, own) -> {
            Spikes led = leader.spikes(population);
            if (network.hasNeurons(population)) {
                count(led, own, population);
            }
            own.clear();
            own.addAll(led);
        });
    }

    private record Both(Variable first, Variable second) implements Variable {
        @Override
        public int size() {
            return first.size();
        }

        @Override
        public double get(int index) {
            return first.get(index);
        }

        @Override
        public void set(int index, double value) {
            first.set(index, value);
            second.set(index, value);
        }

        @Override
        public void raise(int index, double floor) {
            first.raise(index, floor);
            second.raise(index, floor);
        }

        @Override
        public void fill(int from, int to, double value) {
            first.fill(from, to, value);
            second.fill(from, to, value);
        }

        @Override
        public void load(double[] values) {
            first.load(values);
            second.load(values);
        }
    }

    private void count(Spikes led, Spikes own, int population) {
        int both = 0;
        for (int i = 0, j = 0; i < led.size() && j < own.size(); ) {
            int order = Integer.compare(led.get(i), own.get(j));
            both += order == 0 ? 1 : 0;
            i += order <= 0 ? 1 : 0;
            j += order >= 0 ? 1 : 0;
        }
        own.stream()
                .filter(neuron -> !led.containsSorted(neuron))
                .forEach(neuron -> overruled.add(new int[] {population, neuron}));
        if (led.size() + own.size() > 0) {
            decisions.merge(
                    populations.get(population).name(),
                    new Lockstep.Decisions(both, led.size() - both, own.size() - both),
                    Lockstep.Decisions::plus);
        }
    }

    Map<String, Lockstep.Decisions> decisions() {
        return decisions;
    }

    @Override
    public Set<Capability> capabilities() {
        return follower.capabilities();
    }

    @Override
    public void seed(int seed) {
        leader.seed(seed);
        follower.seed(seed);
    }

    @Override
    public void force(int population, int neuron) {
        leader.force(population, neuron);
        follower.force(population, neuron);
    }

    @Override
    public void step() {
        leader.step();
        follower.step();
        // A neuron that was kept from firing would try again in every step, and a quadratic one would blow up.
        for (int[] neuron : overruled) {
            for (Variables.Key v : tested.get(neuron[0])) {
                follower.variables()
                        .get(v)
                        .set(neuron[1], leader.variables().get(v).get(neuron[1]));
            }
        }
        overruled.clear();
    }

    @Override
    public Spikes spikes(int population) {
        return leader.spikes(population);
    }

    @Override
    public void reset() {
        leader.reset();
        follower.reset();
    }

    @Override
    public void set(Switch part, boolean on) {
        leader.set(part, on);
        follower.set(part, on);
    }

    @Override
    public Variables variables() {
        return variables;
    }

    @Override
    public List<Counter> counters() {
        return follower.counters();
    }

    @Override
    public RuntimeException refusal(String message) {
        return follower.refusal(message);
    }

    @Override
    public void referee(Referee referee) {
        leader.referee(referee);
    }
}
