package org.spikefix.network.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spikefix.io.BadInputException;

/** A formula. An operator is a call of the function that bears its sign. */
public sealed interface Expression {
    String NEGATE = "negate";

    Span span();

    /** A part of a passage. */
    record Span(Passage passage, int start, int end) {
        private static final int LONGEST_NAME = 60;

        /** On one line, and cut to a length that suits a name. */
        public String words() {
            String words = passage.text()
                    .substring(start, Math.min(end, start + 8 * LONGEST_NAME))
                    .replaceAll("\\s+", " ");
            return words.length() > LONGEST_NAME ? words.substring(0, LONGEST_NAME - 3) + "..." : words;
        }

        public BadInputException error(String message) {
            return passage.error(start, message);
        }
    }

    /** A number. */
    record Literal(double value, Span span) implements Expression {}

    /** A variable, parameter or subexpression. */
    record Name(String name, Span span) implements Expression {}

    /** A function or operator. {@code depth} counts the calls on the longest way down. */
    record Call(String function, List<Expression> arguments, Span span, int depth) implements Expression {}

    static Expression call(String function, Span span, Expression... arguments) {
        int depth = Arrays.stream(arguments)
                .mapToInt(a -> a instanceof Call call ? call.depth() : 0)
                .max()
                .orElse(0);
        return new Call(function, List.of(arguments), span, depth + 1);
    }

    /** Itself and all its parts. */
    default List<Expression> parts() {
        List<Expression> parts = new ArrayList<>(List.of(this));
        for (int k = 0; k < parts.size(); k++) {
            if (parts.get(k) instanceof Call call) {
                parts.addAll(call.arguments());
            }
        }
        return parts;
    }

    default List<Name> names() {
        return parts().stream()
                .filter(Name.class::isInstance)
                .map(Name.class::cast)
                .toList();
    }
}
