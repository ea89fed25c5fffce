package org.spikefix.network.equations;

import java.util.function.IntFunction;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Digest;

/**
 * Equations or statements, as their author wrote them.
 *
 * @param where gives file, line, column and key for a place in the text
 */
public record Passage(String text, IntFunction<String> where) implements Digest.Part {
    public static final Passage EMPTY = of("", "equations");

    public static Passage of(String text, String origin) {
        return new Passage(text, offset -> origin);
    }

    public boolean isEmpty() {
        return text.isBlank();
    }

    public BadInputException error(int offset, String message) {
        return new BadInputException(where.apply(offset) + ": " + message);
    }

    @Override
    public Object content() {
        return text.strip();
    }
}
