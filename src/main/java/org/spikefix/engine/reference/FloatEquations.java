package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Routine;
import org.spikefix.engine.Interpreter;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.RoutineKernel;
import org.spikefix.engine.Variables;
import org.spikefix.network.VariableKey;

/** The variables of all of a network's equations, in float64. */
final class FloatEquations {
    private final Plan plan;
    private final Variables variables;
    private final Map<Integer, FloatInputs> builtIn;
    private final boolean vector;
    private final @Nullable Peaks peaks;
    private final Map<Variables.Key, double[]> arrays = new HashMap<>();
    private final Map<Variables.Key, double[]> arrived = new HashMap<>();

    FloatEquations(
            Plan plan, Variables variables, Map<Integer, FloatInputs> builtIn, boolean vector, @Nullable Peaks peaks) {
        this.plan = plan;
        this.variables = variables;
        this.builtIn = builtIn;
        this.peaks = peaks;
        this.vector = vector;
    }

    /** The sums that a built-in projection adds to. */
    double[] feed(int population, int channel) {
        Layout.Group group = plan.layout().groups().get(population);
        return arrived(
                new Variables.Key(group.name(), group.channels().get(channel).key()));
    }

    private double[] arrived(Variables.Key key) {
        return arrived.computeIfAbsent(key, unused -> new double[plan.layout().size(key.owner()) + Lanes.PADDING]);
    }

    private double[] array(Variables.Key key) {
        return arrays.computeIfAbsent(key, unused -> new double[plan.layout().size(key.owner())]);
    }

    /** @param place counts populations, then projections */
    RoutineKernel kernel(int place) {
        Layout layout = plan.layout();
        Layout.Routines program = Objects.requireNonNull(layout.routines(place));
        Block block = plan.blocks().get(place);
        int size = layout.size(block.name());
        Function<VariableKey, double[]> own = name -> array(new Variables.Key(block.name(), name));
        program.variables()
                .forEach(name -> variables.add(
                        block.name(),
                        name,
                        new FloatVariable(own.apply(name), size),
                        Operation.wholeBits(name.name()) == 0));
        if (place >= layout.groups().size()) {
            System.arraycopy(block.spread(ConstantKey.WEIGHT, size), 0, own.apply(VariableKey.WEIGHT), 0, size);
            variables.addState(
                    block.name(), VariableKey.WEIGHT, new FloatVariable(own.apply(VariableKey.WEIGHT), size));
        } else if (program.takesCurrent()) {
            variables.add(
                    block.name(),
                    VariableKey.INJECTED,
                    new FloatVariable(own.apply(VariableKey.INJECTED), size),
                    false);
        }
        FloatOperations kernels = new FloatOperations(vector);
        Map<double[], double[]> owed = new IdentityHashMap<>();
        Function<Operation, double[]> storage = operation -> {
            Variables.Key key = new Variables.Key(operation.owner(), operation.variable());
            int owner = layout.block(operation.owner());
            FloatInputs neurons = builtIn.get(owner);
            if (neurons == null) {
                return operation.code() == Operation.Code.ARRIVED ? arrived(key) : array(key);
            } else if (operation.code() == Operation.Code.LOAD) {
                return neurons.v;
            }
            return owed.computeIfAbsent(
                    neurons.feed(layout.groups().get(owner).channel(key.name())), sums -> new double[neurons.size]);
        };
        return new RoutineKernel(layout, place, new RoutineKernel.State() {
            @Override
            public Interpreter interpreter(Routine routine, Interpreter.Members members) {
                return new FloatInterpreter(
                        routine,
                        members,
                        block,
                        storage,
                        kernels,
                        peaks == null ? null : peaks.terms.watch(program, routine, size));
            }

            @Override
            public void reset() {
                program.variables()
                        .forEach(name -> System.arraycopy(
                                block.spread(ConstantKey.initial(name), size), 0, own.apply(name), 0, size));
                owed.values().forEach(added -> Arrays.fill(added, 0));
            }

            @Override
            public void deliver() {
                owed.forEach((sums, added) -> {
                    for (int i = 0; i < added.length; i++) {
                        sums[i] += added[i];
                        added[i] = 0;
                    }
                });
            }
        });
    }
}
