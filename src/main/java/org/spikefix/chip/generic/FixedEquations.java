package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.engine.Interpreter;
import org.spikefix.engine.RoutineKernel;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/** The variables of all of a network's equations, as codes. */
final class FixedEquations {
    private final Image image;
    private final Layout layout;
    private final IntFunction<Datapath> datapaths;
    private final Map<Integer, FixedInputs> builtIn;
    private final Map<Variables.Key, int[]> arrays = new HashMap<>();
    private final Map<Variables.Key, Sums> arrived = new HashMap<>();

    FixedEquations(Image image, IntFunction<Datapath> datapaths, Map<Integer, FixedInputs> builtIn) {
        this.image = image;
        this.datapaths = datapaths;
        this.builtIn = builtIn;
        layout = image.layout();
    }

    /** The sums that a built-in projection adds to. */
    Sums feed(int population, int channel) {
        Layout.Group group = layout.groups().get(population);
        Datapath datapath = datapaths.apply(population);
        return arrived.computeIfAbsent(
                new Variables.Key(group.name(), group.channels().get(channel).key()),
                key -> new Sums(datapath.word(key.name()), group.size(), datapath.vector()));
    }

    private int[] array(String owner, VariableKey name) {
        return arrays.computeIfAbsent(new Variables.Key(owner, name), key -> new int[layout.size(owner)]);
    }

    private Word word(String owner, VariableKey name) {
        int bits = Operation.wholeBits(name.name());
        return bits > 0
                ? new Word(Format.whole(bits))
                : datapaths.apply(layout.block(owner)).word(name);
    }

    /** @param place counts populations, then projections */
    RoutineKernel kernel(int place) {
        return new RoutineKernel(layout, place, new Part(place));
    }

    /** One population or projection. */
    final class Part implements RoutineKernel.State {
        private final Datapath datapath;
        private final Layout.Routines program;
        private final String name;
        private final int size;
        private final Map<Sums, int[]> owed = new LinkedHashMap<>();
        private int number;

        Part(int place) {
            datapath = datapaths.apply(place);
            program = Objects.requireNonNull(layout.routines(place));
            name = image.blocks().get(place).name();
            size = layout.size(name);
            program.variables().forEach(variable -> expose(variable, Operation.wholeBits(variable.name()) == 0));
            if (place >= layout.groups().size()) {
                System.arraycopy(
                        datapath.weights().spread(size),
                        0,
                        FixedEquations.this.array(name, VariableKey.WEIGHT),
                        0,
                        size);
                expose(VariableKey.WEIGHT, true);
            } else if (program.takesCurrent()) {
                expose(VariableKey.INJECTED, false);
            }
        }

        private void expose(VariableKey variable, boolean state) {
            datapath.variables()
                    .add(
                            name,
                            variable,
                            new FixedVariable(FixedEquations.this.array(name, variable), size, word(name, variable)),
                            state);
        }

        Datapath datapath() {
            return datapath;
        }

        int[] array(Operation operation) {
            int owner = layout.block(operation.owner());
            FixedInputs neurons = builtIn.get(owner);
            if (neurons == null) {
                return FixedEquations.this.array(operation.owner(), operation.variable());
            } else if (operation.code() == Operation.Code.LOAD) {
                return neurons.v;
            }
            return owed.computeIfAbsent(
                    neurons.feed(layout.groups().get(owner).channel(operation.variable())), sums -> {
                        sums.expectCode();
                        return new int[neurons.size];
                    });
        }

        Sums arrived(Operation operation) {
            int owner = layout.block(name);
            return feed(owner, layout.groups().get(owner).channel(operation.variable()));
        }

        /** To be asked for each operation in turn, since their numbers key stochastic rounding. */
        FixedOperation kernel(Routine routine, int place, boolean roomy) {
            Operation operation = routine.operations().get(place);
            Operation.Code code = operation.code();
            List<Operation> operands = routine.operands(operation);
            List<Format> formats = operands.stream().map(image::format).toList();
            Word word = code.readsConstant()
                    ? new Word(image.format(operation))
                    : word(operation.owner(), operation.variable());
            // What is added to a variable is tallied, so that a diagnosis can see small steps being lost.
            boolean change = code == Operation.Code.ACCUMULATE
                    || (code.isSum() && operands.stream().anyMatch(operation::touchesSame));
            int own = number++;
            return new FixedOperation(
                    code,
                    formats,
                    word,
                    (site, fraction, bits) -> datapath.rounder(
                            own,
                            site,
                            word,
                            fraction,
                            bits,
                            change && fraction != word.format().fraction()),
                    code.hasTable()
                            ? new FunctionTable(
                                    code, datapath.constant(operation.constant()), formats.get(0), word.format())
                            : null,
                    roomy && datapath.vector());
        }

        @Override
        public Interpreter interpreter(Routine routine, Interpreter.Members members) {
            return new FixedInterpreter(routine, members, this);
        }

        @Override
        public void reset() {
            for (VariableKey variable : program.variables()) {
                CodeBlock.Codes initial = datapath.constant(ConstantKey.initial(variable));
                System.arraycopy(initial.spread(size), 0, FixedEquations.this.array(name, variable), 0, size);
            }
            owed.values().forEach(added -> Arrays.fill(added, 0));
        }

        @Override
        public void deliver() {
            owed.forEach((sums, added) -> {
                sums.add(added, 0, added.length);
                Arrays.fill(added, 0);
            });
        }
    }
}
