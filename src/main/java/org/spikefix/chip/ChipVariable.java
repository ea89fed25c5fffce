package org.spikefix.chip;

import java.util.function.Function;
import org.spikefix.compile.CodeBlock;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Variable;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;

/** A chip's integers seen as real numbers. */
public record ChipVariable(long[] codes, CodeBlock.Slot slot, long least, long most) implements Variable {
    /** Exposes state, if the image has a scale for it, and gives the tally of its overflows. */
    public static Tally expose(
            Simulation.Parts parts, CodeBlock block, VariableKey name, long[] codes, long least, long most) {
        return expose(parts, block, name, slot -> new ChipVariable(codes, slot, least, most));
    }

    /** The same for state that is stored in another way. */
    public static Tally expose(
            Simulation.Parts parts, CodeBlock block, VariableKey name, Function<CodeBlock.Slot, Variable> view) {
        Tally tally = new Tally();
        CodeBlock.Slot slot = block.variables().get(name);
        if (slot != null) {
            parts.variables().addState(block.name(), name, view.apply(slot));
            parts.counters().add(new Backend.Counter(block.name(), name, slot.quantity(), tally));
        }
        return tally;
    }

    @Override
    public int size() {
        return codes.length;
    }

    @Override
    public double get(int index) {
        return slot.value(codes[index]);
    }

    @Override
    public void set(int index, double value) {
        codes[index] = Math.max(least, Math.min(most, slot.code(value)));
    }
}
