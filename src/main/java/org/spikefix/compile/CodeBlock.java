package org.spikefix.compile;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.network.VariableKey;

/** The formats and integer constants of one population or projection, under the names that its plan gave them. */
public record CodeBlock(String name, Map<VariableKey, Slot> variables, Map<ConstantKey, Codes> constants) {

    /** {@code real value = offset + factor * the value of the format}. */
    public record Scale(double factor, double offset) {
        public static final Scale NONE = new Scale(1, 0);
    }

    /** How a variable is stored. */
    public record Slot(Quantity quantity, Format format, Scale scale) {
        public Slot(Quantity quantity, Format format) {
            this(quantity, format, Scale.NONE);
        }

        public double unit() {
            return scale.factor() * format.unit();
        }

        public double value(long code) {
            return scale.offset() + code * unit();
        }

        /** The nearest code, which may lie beyond the word. */
        public long code(double value) {
            return Format.nearest((value - scale.offset()) / unit());
        }
    }

    /** A constant's integers. Only a bound may lie beyond its word, where it never takes effect. */
    public record Codes(Format format, long[] codes, Scale scale) {
        public Codes(Format format, long[] codes) {
            this(format, codes, Scale.NONE);
        }

        /** The code of a member, whether there is one for each or one for all. */
        public long at(int member) {
            return codes[member % codes.length];
        }

        public int[] toInts() {
            return Arrays.stream(codes).mapToInt(format::saturate).toArray();
        }

        /** A single code is repeated for each of {@code size} members. */
        public int[] spread(int size) {
            int[] spread = new int[size];
            Arrays.setAll(spread, i -> format.saturate(codes[i % codes.length]));
            return spread;
        }

        public int first() {
            return format.saturate(codes[0]);
        }

        /** What entry {@code i} stands for; 0 beyond the end of a table. */
        public double realised(int i) {
            return i < codes.length
                    ? scale.offset()
                            + scale.factor()
                                    * format.value(scale.equals(Scale.NONE) ? format.saturate(codes[i]) : codes[i])
                    : 0;
        }
    }

    /** The same, with one constant added or replaced. */
    public CodeBlock with(ConstantKey constant, Codes codes) {
        Map<ConstantKey, Codes> changed = new LinkedHashMap<>(constants);
        changed.put(constant, codes);
        return new CodeBlock(name, variables, changed);
    }

    /** The starting weights, as a pattern that repeats. */
    public Codes weights() {
        return constants.getOrDefault(ConstantKey.LEARNED, constant(ConstantKey.WEIGHT));
    }

    /** The two traces of a projection share one slot. */
    public Slot slot(VariableKey variable) {
        if (!variables.containsKey(variable)
                && (variable.equals(VariableKey.PRE_TRACE) || variable.equals(VariableKey.POST_TRACE))) {
            return slot(VariableKey.TRACE);
        }
        return Objects.requireNonNull(variables.get(variable), variable.name());
    }

    public long code(ConstantKey constant) {
        return constant(constant).at(0);
    }

    public Codes constant(ConstantKey constant) {
        return Objects.requireNonNull(constants.get(constant), constant.name());
    }
}
