package org.spikefix.device;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.Noise;
import org.spikefix.engine.Variable;
import org.spikefix.network.VariableKey;

/** The numbers of one {@code draw} operation, which the host writes to a device before each step. */
record HostDraws(Operation operation, CodeBlock.Codes first, CodeBlock.Codes second, Variable variable) {
    static List<HostDraws> of(Image image, int place, Function<VariableKey, Variable> variables) {
        CodeBlock block = image.blocks().get(place);
        List<HostDraws> all = new ArrayList<>();
        for (Routine routine :
                Objects.requireNonNull(image.layout().routines(place)).routines()) {
            routine.all(Operation.Code.DRAW).forEach(draw -> {
                List<Operation> operands = routine.operands(draw);
                if (operands.stream().anyMatch(operand -> operand.code() != Operation.Code.CONSTANT)) {
                    throw new DeviceFault("the host draws " + draw.name() + " of '" + block.name()
                            + "' before the step, so on a device its arguments must be constants");
                }
                all.add(new HostDraws(
                        draw,
                        block.constant(operands.get(0).constant()),
                        block.constant(operands.get(1).constant()),
                        variables.apply(draw.variable())));
            });
        }
        return all;
    }

    void write(int seed, int step) {
        Noise noise = new Noise(operation, seed);
        variable.load(IntStream.range(0, variable.size())
                .mapToDouble(i -> noise.draw(
                        step,
                        i,
                        first.format().value(first.at(i)),
                        second.format().value(second.at(i))))
                .toArray());
    }
}
