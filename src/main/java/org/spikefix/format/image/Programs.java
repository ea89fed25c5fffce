package org.spikefix.format.image;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.io.Names;
import org.spikefix.io.Yaml;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Functions;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Passage;
import org.spikefix.proto.Pb;

/** The routines of equations in an image. */
final class Programs {
    static final String KIND = "equations";

    private static final List<String> DISTRIBUTIONS = List.of("rand", "randn", "binomial", "poisson");

    private Programs() {}

    static Pb.Program of(Layout.Routines program, Layout layout) {
        Pb.Program.Builder stored = Pb.Program.newBuilder()
                .setFirstStep(program.firstStep())
                .addAllVariables(
                        program.variables().stream().map(VariableKey::name).toList());
        if (program.inFlight().steps().length > 0) {
            stored.setInFlightSynapses(Packing.pack(program.inFlight().synapses()))
                    .setInFlightSteps(Packing.pack(program.inFlight().steps()));
        }
        for (Routine routine : program.routines()) {
            Pb.Routine.Builder one = stored.addRoutinesBuilder()
                    .setName(routine.name())
                    .setTrigger(Names.of(routine.trigger()))
                    .setPlace(routine.place())
                    .setEverySteps(routine.everySteps())
                    .setFirst(routine.from())
                    .setEnd(routine.to());
            for (Operation operation : routine.operations()) {
                Pb.Operation.Builder next = one.addOperationsBuilder()
                        .setCode(Names.of(operation.code()))
                        .addAllOperands(
                                Arrays.stream(operation.operands()).boxed().toList())
                        .setBlock(layout.block(operation.owner()))
                        .setName(operation.name())
                        .setAccess(Names.of(operation.access()))
                        .setFunction(operation.function());
                if (operation.indices().length > 0) {
                    next.setIndices(Packing.pack(operation.indices()));
                }
            }
        }
        return stored.build();
    }

    /** @param blocks the names of all blocks */
    static Layout.Routines read(Pb.Program stored, List<String> blocks, Function<Pb.Integers, int[]> ints) {
        require(
                stored.getRoutinesList().stream()
                                        .mapToLong(Pb.Routine::getOperationsCount)
                                        .sum()
                                <= Routine.MOST_OPERATIONS
                        && stored.getVariablesCount() <= 2 * Equations.MOST_VARIABLES,
                "is too long");
        Function<Pb.Operation, Operation> operation = one -> {
            require(one.getBlock() >= 0 && one.getBlock() < blocks.size(), "names no block");
            return new Operation(
                    Yaml.literal(one.getCode(), "an operation").choice(Operation.Code.class),
                    one.getOperandsList().stream().mapToInt(k -> k).toArray(),
                    blocks.get(one.getBlock()),
                    one.getName(),
                    Yaml.literal(one.getAccess(), "an access").choice(Operation.Access.class),
                    ints.apply(one.getIndices()),
                    one.getFunction());
        };
        return new Layout.Routines(
                stored.getVariablesList().stream().map(VariableKey::new).toList(),
                stored.getRoutinesList().stream()
                        .map(one -> new Routine(
                                one.getName(),
                                Yaml.literal(one.getTrigger(), "a trigger").choice(Equations.Trigger.class),
                                one.getPlace(),
                                one.getEverySteps(),
                                one.getFirst(),
                                one.getEnd(),
                                one.getOperationsList().stream().map(operation).toList()))
                        .toList(),
                stored.getFirstStep(),
                new Equations.InFlight(
                        ints.apply(stored.getInFlightSynapses()), ints.apply(stored.getInFlightSteps())));
    }

    /** After this, no routine can reach beyond an array. */
    static void check(Image image) {
        Layout layout = image.layout();
        for (int b = 0; b < image.blocks().size(); b++) {
            Layout.Routines program = layout.routines(b);
            if (program == null) {
                require(
                        b < layout.groups().size()
                                || layout.routines(layout.links()
                                                .get(b - layout.groups().size())
                                                .target())
                                        == null
                                || layout.links()
                                                .get(b - layout.groups().size())
                                                .channel()
                                        >= 0,
                        "is fed without a variable");
                continue;
            }
            CodeBlock block = image.blocks().get(b);
            int size = layout.size(block.name());
            require(
                    program.firstStep() >= 0
                            && program.inFlight().synapses().length
                                    == program.inFlight().steps().length
                            && Arrays.stream(program.inFlight().synapses()).allMatch(synapse -> synapse < size),
                    "has a wrong start");
            require(
                    program.variables().stream()
                                    .allMatch(name -> has(block, name)
                                            && block.constants().containsKey(ConstantKey.initial(name)))
                            && (b >= layout.groups().size()
                                    || layout.groups().get(b).channels().stream()
                                            .allMatch(
                                                    channel -> block.variables().containsKey(channel.key()))),
                    "lacks a variable");
            for (Routine routine : program.routines()) {
                boolean ofSynapses = List.of(
                                Equations.Trigger.SUMMED,
                                Equations.Trigger.SYNAPSE_UPDATE,
                                Equations.Trigger.ON_PRE,
                                Equations.Trigger.ON_POST)
                        .contains(routine.trigger());
                require(
                        routine.everySteps() > 0
                                && routine.from() >= 0
                                && routine.from()
                                        < Math.min(
                                                routine.to(), routine.trigger().isRegular() ? size : Integer.MAX_VALUE)
                                && (routine.trigger().isRegular()
                                        || ofSynapses == b >= layout.groups().size()),
                        "has a routine out of place");
                int count = routine.operations().size();
                require(
                        routine.all(Operation.Code.SUM).count()
                                        == (routine.trigger() == Equations.Trigger.SUMMED ? 1 : 0)
                                && (routine.trigger() != Equations.Trigger.SUMMED
                                        || (routine.operations().get(count - 1).code() == Operation.Code.SUM
                                                && routine.from()
                                                        < layout.size(routine.operations()
                                                                .get(count - 1)
                                                                .owner()))),
                        "has a sum out of place");
                for (int k = 0; k < count; k++) {
                    check(image, b, routine, k);
                }
            }
        }
    }

    private static void check(Image image, int place, Routine routine, int k) {
        Layout layout = image.layout();
        Operation operation = routine.operations().get(k);
        Operation.Code code = operation.code();
        int owner = layout.block(operation.owner());
        CodeBlock block = image.blocks().get(place);
        require(
                operation.operands().length == code.operands
                        && Arrays.stream(operation.operands())
                                .allMatch(operand -> operand >= 0
                                        && operand < k
                                        && !routine.operations()
                                                .get(operand)
                                                .code()
                                                .isEffect()),
                "has wrong operands");
        boolean constant = code.readsConstant();
        require(constant ? owner == place : has(image.blocks().get(owner), operation.variable()), "names no variable");
        if (constant || code.hasTable()) {
            require(block.constants().containsKey(operation.constant()), "names no constant");
        }
        if (code.hasTable()) {
            int steps = block.constant(operation.constant()).codes().length - 1;
            require(steps >= 4 && Integer.bitCount(steps) == 1, "has a table of the wrong length");
            Functions.of(Parser.formula(Passage.of(operation.function(), "a table's formula")));
        }
        require(
                code != Operation.Code.DRAW || DISTRIBUTIONS.contains(operation.function()),
                "draws from no known distribution");
        require(
                code != Operation.Code.ARRIVED
                        || (owner == place
                                && operation.isDirect()
                                && routine.trigger() == Equations.Trigger.UPDATE
                                && layout.groups().get(place).channel(operation.variable()) >= 0),
                "takes input that cannot arrive");
        int reached = place;
        if (operation.access() == Operation.Access.PRE || operation.access() == Operation.Access.POST) {
            require(place >= layout.groups().size(), "has a sender or target, but no synapses");
            Layout.Link link = layout.links().get(place - layout.groups().size());
            reached = operation.access() == Operation.Access.PRE ? link.source() : link.target();
        }
        require(
                operation.indices().length == 0
                        ? !code.touchesVariable()
                                || layout.size(operation.owner())
                                        == layout.size(
                                                image.blocks().get(reached).name())
                        : operation.indices().length
                                        == layout.size(
                                                image.blocks().get(reached).name())
                                && Arrays.stream(operation.indices()).allMatch(i -> i < layout.size(operation.owner())),
                "reaches beyond a variable");
    }

    private static boolean has(CodeBlock block, VariableKey variable) {
        return Operation.wholeBits(variable.name()) > 0 || block.variables().containsKey(variable);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException("a program of equations " + otherwise);
        }
    }
}
