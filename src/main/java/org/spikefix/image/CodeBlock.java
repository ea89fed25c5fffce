package org.spikefix.image;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;

/** The formats and integer constants of one population or projection, under the names that its plan gave them. */
public record CodeBlock(String name, Map<String, Slot> variables, Map<String, Codes> constants) {
    /** How a variable is stored. */
    public record Slot(Quantity quantity, Format format) {}

    /** A constant's integers. Only a bound may lie beyond its word, where it never takes effect. */
    public record Codes(Format format, long[] codes) {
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
            return i < codes.length ? format.value(format.saturate(codes[i])) : 0;
        }
    }

    public Slot slot(String variable) {
        return Objects.requireNonNull(variables.get(variable), variable);
    }

    public Codes constant(String constant) {
        return Objects.requireNonNull(constants.get(constant), constant);
    }
}
