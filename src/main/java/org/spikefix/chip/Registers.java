package org.spikefix.chip;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.spikefix.compile.Block;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.VariableKey;

/**
 * Gathers a chip's integers for one population or projection. A constant under a name of the plan stands for that
 * real value, by its unit and offset; any other is the chip's own.
 */
public final class Registers {
    private static final Format WHOLE = new Format(Format.MAX_BITS, 0, Rounding.NEAREST, Overflow.SATURATE);

    /** Constants whose values are told apart by place, not by member, so that one cannot stand for all. */
    private static final Set<ConstantKey> TUPLES = Set.of(ConstantKey.AMPLITUDES, ConstantKey.CALCIUM);

    private final Block block;
    private final Map<VariableKey, CodeBlock.Slot> variables = new LinkedHashMap<>();
    private final Map<ConstantKey, CodeBlock.Codes> constants = new LinkedHashMap<>();

    public Registers(Block block) {
        this.block = block;
    }

    public Registers variable(
            VariableKey name,
            Quantity quantity,
            int bits,
            Rounding rounding,
            Overflow overflow,
            double unit,
            double offset) {
        variables.put(
                name,
                new CodeBlock.Slot(
                        quantity, new Format(bits, 0, rounding, overflow), new CodeBlock.Scale(unit, offset)));
        return this;
    }

    /** The nearest codes for one of the plan's constants, held to a range. */
    public long[] nearest(ConstantKey name, double unit, double offset, long least, long most) {
        long[] codes = Arrays.stream(block.values(name))
                .mapToLong(value -> Math.max(least, Math.min(most, Format.nearest((value - offset) / unit))))
                .toArray();
        put(name, unit, offset, codes);
        return codes;
    }

    public Registers put(ConstantKey name, double unit, double offset, long... codes) {
        long[] distinct = Arrays.stream(codes).allMatch(code -> code == codes[0])
                        && block.constants().containsKey(name)
                        && !TUPLES.contains(name)
                ? new long[] {codes[0]}
                : codes;
        constants.put(name, new CodeBlock.Codes(WHOLE, distinct, new CodeBlock.Scale(unit, offset)));
        return this;
    }

    public Registers own(ConstantKey name, long... codes) {
        constants.put(name, new CodeBlock.Codes(WHOLE, codes));
        return this;
    }

    /** What the chip has no register for is folded into its scales. The image keeps that too, for the float side. */
    public CodeBlock build() {
        block.constants()
                .forEach((name, constant) -> constants.computeIfAbsent(name, absent -> {
                    Format format = new Format(
                            Format.MAX_BITS,
                            Format.fractionHolding(Format.MAX_BITS - 1, constant.values()),
                            Rounding.NEAREST,
                            Overflow.SATURATE);
                    return new CodeBlock.Codes(
                            format,
                            Arrays.stream(constant.values())
                                    .mapToLong(format::code)
                                    .toArray());
                }));
        return new CodeBlock(
                block.name(), Collections.unmodifiableMap(variables), Collections.unmodifiableMap(constants));
    }
}
