package org.spikefix.chip.generic;

import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Operation;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Rounding;
import org.spikefix.fixed.Word;
import org.spikefix.io.Unhandled;

/** One operation of a routine on tiles of codes: each operand is rounded to the result's grid, and the sum is fitted. */
final class FixedOperation {
    /** An operand this narrow has each of its function's values worked out beforehand. */
    private static final int LISTED_BITS = 16;

    private static final int QUOTIENT_BITS = 31;

    final Word word;
    /** For the first operand, or the product of the first two. */
    final Rounder first;

    private final Operation.Code code;
    private final Rounder second;
    /** What brings the first two operands to one grid. */
    private final int liftA;

    private final int liftB;
    private final int fractionA;
    private final @Nullable FunctionTable table;
    private final int[] listed;
    private final boolean lanes;

    /** Makes a rounder from a product's fraction and bits, for one of the two sites of an operation. */
    interface Rounders {
        Rounder of(int site, int fraction, int bits);
    }

    FixedOperation(
            Operation.Code code,
            List<Format> operands,
            Word word,
            Rounders rounders,
            @Nullable FunctionTable table,
            boolean vector) {
        this.code = code;
        this.word = word;
        this.table = table;
        IntFunction<Format> operand =
                k -> operands.isEmpty() ? word.format() : operands.get(Math.min(k, operands.size() - 1));
        Format a = operand.apply(code == Operation.Code.SELECT ? 1 : 0);
        Format b = operand.apply(1);
        Format last = operand.apply(2);
        int most = code == Operation.Code.MODULO ? QUOTIENT_BITS : Integer.SIZE;
        fractionA = a.fraction();
        liftA = Math.max(0, Math.min(most, b.fraction() - a.fraction()));
        liftB = Math.max(0, Math.min(most, a.fraction() - b.fraction()));
        first = switch (code) {
            case MULTIPLY, MULTIPLY_ADD -> rounders.of(0, a.fraction() + b.fraction(), a.bits() + b.bits() - 2);
            case DIVIDE -> rounders.of(0, a.fraction() + QUOTIENT_BITS - b.fraction(), a.bits() - 1 + QUOTIENT_BITS);
            case MODULO -> rounders.of(0, b.fraction() + liftB, b.bits() - 1 + liftB);
            case FLOOR -> rounders.of(0, Math.min(0, a.fraction()), a.bits() - 1);
            case SUM -> rounders.of(0, a.fraction(), 62);
            default -> rounders.of(0, a.fraction(), a.bits() - 1);
        };
        second = rounders.of(1, last.fraction(), last.bits() - 1);
        boolean lists = table != null
                && vector
                && a.bits() <= LISTED_BITS
                && word.format().bits() < Format.MAX_BITS
                && word.format().overflow() == Overflow.SATURATE;
        listed = table == null || !lists
                ? new int[0]
                : IntStream.range(0, 1 << a.bits())
                        .map(k -> (int) Math.max(
                                Integer.MIN_VALUE,
                                Math.min(
                                        Integer.MAX_VALUE,
                                        table.at(k << Integer.SIZE - a.bits() >> Integer.SIZE - a.bits()))))
                        .toArray();
        // The twin rounds before it subtracts, which is the same but for rounding down.
        lanes = vector
                && !(code == Operation.Code.SUBTRACT && word.format().rounding() == Rounding.FLOOR)
                && word.format().overflow() == Overflow.SATURATE
                && switch (code) {
                    case MOVE, MULTIPLY -> fitsLanes(first);
                    case ADD, SUBTRACT, MULTIPLY_ADD, MIN, MAX, SELECT ->
                        fitsLanes(first) && fitsLanes(second) && first.largest() + second.largest() < Integer.MAX_VALUE;
                    case LESS, AT_MOST -> a.bits() + liftA <= Integer.SIZE && b.bits() + liftB <= Integer.SIZE;
                    default -> false;
                };
    }

    private static boolean fitsLanes(Rounder rounder) {
        return rounder.isPlain() && rounder.fitsLanes(Integer.SIZE);
    }

    /** @param members gives the member at each place, which keys stochastic rounding */
    void apply(int[] a, int[] b, int[] c, int[] out, int[] spare, int count, IntUnaryOperator members) {
        if (listed.length > 0) {
            RoutineLoops.lookUp(listed, a, out, count);
            RoutineLoops.fit(out, word, spare, count);
            return;
        }
        boolean keyed = first.isStochastic() || second.isStochastic();
        if (lanes && code == Operation.Code.LESS) {
            RoutineLoops.less(a, liftA, b, liftB, 0, out, count);
        } else if (lanes && code == Operation.Code.AT_MOST) {
            RoutineLoops.less(b, liftB, a, liftA, 1, out, count);
        } else if (lanes) {
            RoutineLoops.combine(code, a, b, c, first, second, word, out, spare, count);
        } else if (code == Operation.Code.MULTIPLY_ADD && !keyed) {
            for (int k = 0; k < count; k++) {
                out[k] = word.fit(first.round((long) a[k] * b[k], 0) + second.round(c[k], 0));
            }
        } else if (code == Operation.Code.ADD && !keyed) {
            for (int k = 0; k < count; k++) {
                out[k] = word.fit(first.round(a[k], 0) + second.round(b[k], 0));
            }
        } else {
            for (int k = 0; k < count; k++) {
                out[k] = word.fit(wide(a[k], b[k], c[k], keyed ? members.applyAsInt(k) : 0));
            }
        }
    }

    /** The definition. */
    private long wide(long a, long b, long c, int member) {
        return switch (code) {
            case MOVE -> first.round(a, member);
            case ADD -> first.round(a, member) + second.round(b, member);
            case SUBTRACT -> first.round(a, member) + second.round(-b, member);
            case MULTIPLY -> first.round(a * b, member);
            case MULTIPLY_ADD -> first.round(a * b, member) + second.round(c, member);
            case DIVIDE -> b == 0 ? Long.signum(a) * Rounder.WIDE : first.round((a << QUOTIENT_BITS) / b, member);
            case MODULO -> b == 0 ? 0 : first.round(Math.floorMod(a << liftA, b << liftB), member);
            case MIN -> Math.min(first.round(a, member), second.round(b, member));
            case MAX -> Math.max(first.round(a, member), second.round(b, member));
            case ABS -> first.round(Math.abs(a), member);
            case FLOOR -> first.round(a >> Math.max(0, Math.min(63, fractionA)), member);
            case LESS -> a << liftA < b << liftB ? 1 : 0;
            case AT_MOST -> a << liftA <= b << liftB ? 1 : 0;
            case EQUAL -> a << liftA == b << liftB ? 1 : 0;
            case SELECT -> a != 0 ? first.round(b, member) : second.round(c, member);
            case EXP, PERIODIC, TABLE -> Objects.requireNonNull(table).at((int) a);
            default -> throw new Unhandled(code);
        };
    }
}
