package org.spikefix;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.BadInputException;

/** Bad input. The message names the file, line and key where there is one, and a way out. */
public final class SpikefixException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    SpikefixException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    /** Keeps the internal exception from a caller, who could not rely on its name. */
    static <T> T guard(Supplier<T> work) {
        try {
            return work.get();
        } catch (BadInputException e) {
            throw new SpikefixException(String.valueOf(e.getMessage()), e);
        }
    }
}
