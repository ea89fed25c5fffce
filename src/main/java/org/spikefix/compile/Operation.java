package org.spikefix.compile;

import org.spikefix.fixed.Format;
import org.spikefix.io.Unhandled;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Functions;

/**
 * One operation of a {@link Routine}, for every member of a population or projection.
 *
 * @param operands the places of earlier operations
 * @param owner with {@code name}: the variable whose format the result has, and which a load or store touches; or a constant
 * @param access with {@code indices}, unless those are empty: leads from a member to its entry of that variable
 * @param function a table's formula in {@code x}, or the distribution of a draw
 */
public record Operation(
        Code code, int[] operands, String owner, String name, Access access, int[] indices, String function) {
    /** In place of a variable: the format of 0 and 1. */
    public static final String TRUTH = "(truth)";
    /** In place of a variable: the format of whole numbers of 32 bits. */
    public static final String COUNT = "(count)";

    /** Images store these names, so none may ever change. */
    public enum Code {
        CONSTANT(0),
        STEP(0),
        LOAD(0),
        ARRIVED(0),
        DRAW(2),
        MOVE(1),
        ADD(2),
        SUBTRACT(2),
        MULTIPLY(2),
        MULTIPLY_ADD(3),
        DIVIDE(2),
        MODULO(2),
        MIN(2),
        MAX(2),
        ABS(1),
        FLOOR(1),
        LESS(2),
        AT_MOST(2),
        EQUAL(2),
        SELECT(3),
        EXP(1),
        PERIODIC(1),
        TABLE(1),
        LOOKUP(1),
        STORE(1),
        ACCUMULATE(1),
        SUM(1),
        FIRE(1);

        public final int operands;

        Code(int operands) {
            this.operands = operands;
        }

        /** Whether it changes something, and has no result. */
        public boolean isEffect() {
            return compareTo(STORE) >= 0;
        }

        /** In float64, for arithmetic, comparisons and choices. */
        public double apply(double a, double b, double c) {
            return switch (this) {
                case MOVE -> a;
                case ADD -> a + b;
                case SUBTRACT -> a - b;
                case MULTIPLY -> a * b;
                case MULTIPLY_ADD -> a * b + c;
                case DIVIDE -> a / b;
                case MODULO -> Functions.modulo(a, b);
                case MIN -> Math.min(a, b);
                case MAX -> Math.max(a, b);
                case ABS -> Math.abs(a);
                case FLOOR -> Math.floor(a);
                case LESS -> a < b ? 1 : 0;
                case AT_MOST -> a <= b ? 1 : 0;
                case EQUAL -> a == b ? 1 : 0;
                case SELECT -> a != 0 ? b : c;
                default -> throw new Unhandled(this);
            };
        }

        public boolean isSum() {
            return this == ADD || this == SUBTRACT || this == MULTIPLY_ADD;
        }

        public boolean isComparison() {
            return this == LESS || this == AT_MOST || this == EQUAL;
        }

        public boolean touchesVariable() {
            return this == LOAD || this == ARRIVED || (isEffect() && this != FIRE);
        }

        /** Whether its result is a code of a constant, in that constant's format. */
        public boolean readsConstant() {
            return this == CONSTANT || this == LOOKUP;
        }

        public boolean hasTable() {
            return this == EXP || this == PERIODIC || this == TABLE;
        }
    }

    /** Whose entry a member means: its own, its sender's, its target's, or that of member 0. */
    public enum Access {
        OWN,
        PRE,
        POST,
        SHARED
    }

    public VariableKey variable() {
        return new VariableKey(name);
    }

    public ConstantKey constant() {
        return new ConstantKey(code.hasTable() ? "table of " + name : name);
    }

    public boolean isDirect() {
        return access == Access.OWN && indices.length == 0;
    }

    public boolean touchesSame(Operation other) {
        return owner.equals(other.owner) && name.equals(other.name);
    }

    /** The width of a result that is a whole number in every profile; else 0. */
    public int wholeBits() {
        return code.readsConstant() ? 0 : wholeBits(name);
    }

    public static int wholeBits(String variable) {
        return variable.equals(TRUTH) || variable.equals(Equations.NOT_REFRACTORY)
                ? 2
                : variable.equals(COUNT) || Equations.OWN.containsKey(variable) ? Format.MAX_BITS : 0;
    }
}
