package org.spikefix.network.equations;

import java.util.Set;

/**
 * One line of a model: {@code dx/dt = ...}, {@code x = ...}, or just {@code x}.
 *
 * @param value the name itself, for a declaration
 */
public record Definition(Expression.Name name, Kind kind, Expression value, Set<Flag> flags) {
    /** What the line says. */
    public enum Kind {
        DERIVATIVE,
        SUBEXPRESSION,
        SUMMED,
        DECLARATION
    }

    /** What may stand in brackets at its end. */
    public enum Flag {
        UNLESS_REFRACTORY,
        EVENT_DRIVEN,
        CLOCK_DRIVEN,
        SUMMED,
        SHARED,
        CONSTANT
    }

    public boolean has(Flag flag) {
        return flags.contains(flag);
    }
}
