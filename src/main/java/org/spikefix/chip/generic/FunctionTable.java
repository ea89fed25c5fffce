package org.spikefix.chip.generic;

import java.util.function.DoubleUnaryOperator;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Operation;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.equations.Functions;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Passage;

/** A function as {@code 2^k + 1} codes, with straight lines between them. {@code exp} and sines need only one period. */
final class FunctionTable {
    static final int MOST_ADDRESS_BITS = 16;

    /** {@code 2^30 / ln 2} and {@code 2^32 / (2 pi)}. */
    private static final long PER_LN2 = 1549082005;

    private static final long PER_TURN = 683565276;
    private static final long FRACTION = (1L << Integer.SIZE) - 1;

    private final Operation.Code code;
    private final int[] entries;
    private final int rest;
    private final Format operand;
    private final int shift;

    FunctionTable(Operation.Code code, CodeBlock.Codes table, Format operand, Format result) {
        this.code = code;
        this.operand = operand;
        entries = table.toInts();
        rest = Integer.SIZE - Integer.numberOfTrailingZeros(entries.length - 1);
        shift = table.format().fraction() - result.fraction();
    }

    /** Its entries have a bit more than the result, so that an overflow is still seen. */
    static CodeBlock.Codes of(Operation operation, Format operand, Format result, int addressBits) {
        Operation.Code code = operation.code();
        int steps = 1
                << Math.min(
                        Math.min(addressBits, MOST_ADDRESS_BITS),
                        code == Operation.Code.TABLE ? operand.bits() : Format.MAX_BITS);
        int bits = Math.min(Format.MAX_BITS, result.bits() + (code == Operation.Code.EXP ? 2 : 1));
        Format format = new Format(
                bits, code == Operation.Code.EXP ? bits - 3 : result.fraction(), Rounding.NEAREST, Overflow.SATURATE);
        DoubleUnaryOperator function = Functions.of(Parser.formula(Passage.of(operation.function(), operation.name())));
        double from = code == Operation.Code.TABLE ? operand.value(operand.min()) : 0;
        double step = (code == Operation.Code.TABLE
                        ? -2 * from
                        : code == Operation.Code.EXP ? StrictMath.log(2) : 2 * Math.PI)
                / steps;
        long[] codes = new long[steps + 1];
        for (int k = 0; k <= steps; k++) {
            double x = from + k * step;
            double y = function.applyAsDouble(x);
            // Across 0 / 0, take the limit. Outside a function's domain, float would have stopped.
            y = Double.isNaN(y)
                    ? (function.applyAsDouble(x - step / 64) + function.applyAsDouble(x + step / 64)) / 2
                    : y;
            codes[k] = Double.isNaN(y) ? 0 : format.saturate(format.code(y));
        }
        return new CodeBlock.Codes(format, codes);
    }

    /** The result's code, before it is fitted. */
    long at(int x) {
        if (code == Operation.Code.TABLE) {
            return between(x - operand.min() << Integer.SIZE - operand.bits());
        } else if (code == Operation.Code.PERIODIC) {
            return between(shifted(x * PER_TURN, operand.fraction()) & FRACTION);
        }
        long power = shifted(x * PER_LN2, operand.fraction() - 2);
        long mantissa = between(power & FRACTION);
        long by = shift - (power >> Integer.SIZE);
        return by <= 0
                ? Math.min(Rounder.WIDE, mantissa << Math.min(-by, 31))
                : by > 62 ? 0 : mantissa + (1L << by - 1) >> by;
    }

    private static long shifted(long product, int by) {
        return by >= 0
                ? product >> Math.min(by, 63)
                : Math.max(-Rounder.WIDE, Math.min(Rounder.WIDE, product)) << Math.min(-by, 22);
    }

    /** @param position from 0 to 1, with 32 bits after the point */
    private long between(long position) {
        int k = (int) (position >> rest);
        return entries[k]
                + (((long) entries[k + 1] - entries[k]) * (position & (1L << rest) - 1) + (1L << rest - 1) >> rest);
    }
}
