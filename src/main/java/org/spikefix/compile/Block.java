package org.spikefix.compile;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.network.Hints;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** The named variables and constants of one population or projection. */
public final class Block {
    private final String name;
    private final Hints hints;
    /** Whether its equations call a function. */
    boolean hasTables;

    private final Map<VariableKey, State> states = new LinkedHashMap<>();
    private final Map<ConstantKey, Constant> constants = new LinkedHashMap<>();

    /** A variable, which must span {@code range} in both directions; 0 means just its starting values. A wide one has 32 bits in every profile. */
    public record State(Quantity quantity, double range, boolean wide) {}

    /** A number, one for each neuron, or a table; {@code grid} names the variable whose format it shares, if any. */
    public record Constant(Role role, @Nullable VariableKey grid, double[] values) {}

    /** How a constant is stored. */
    public enum Role {
        /** A factor with a binary point of its own. */
        FACTOR,
        /** As a factor, but of 32 bits in every profile: for time and chances. */
        EXACT,
        /** Factors by age, with one binary point; the zeros at the end are not stored. */
        DECAY_TABLE,
        /** Whole numbers of 32 bits, such as counts of steps. */
        WHOLE,
        /** A value on a variable's grid, which the word must hold. */
        LEVEL,
        /** Values by lag on a variable's grid; the zeros at the end are not stored. */
        WINDOW,
        /** A limit on a variable's grid, which may lie beyond the word. */
        BOUND;

        public boolean isTable() {
            return this == DECAY_TABLE || this == WINDOW;
        }
    }

    Block(String name, Hints hints) {
        this.name = name;
        this.hints = hints;
    }

    /** A block of given numbers, which has no wishes. */
    public static Block of(String name, Map<ConstantKey, double[]> values) {
        Block block = new Block(name, Hints.NONE);
        values.forEach((constant, numbers) -> block.constants.put(constant, new Constant(Role.FACTOR, null, numbers)));
        return block;
    }

    public boolean uses(Quantity quantity) {
        return (quantity == Quantity.TABLE && hasTables)
                || states.values().stream().anyMatch(state -> state.quantity() == quantity)
                || (quantity == Quantity.COEFFICIENT
                        && constants.values().stream().anyMatch(constant -> constant.grid() == null));
    }

    public double range(VariableKey variable) {
        return Objects.requireNonNull(states.get(variable), variable.name()).range();
    }

    /** Declares a variable, and returns its range: the author's, or else the given one. */
    double state(VariableKey variable, Quantity quantity, double ruleRange) {
        double range = hints.ranges().getOrDefault(variable, hints.fallbacks().getOrDefault(variable, ruleRange));
        states.put(variable, new State(quantity, range, false));
        return range;
    }

    void intermediate(VariableKey variable, double ruleRange, boolean wide) {
        states.put(variable, new State(Quantity.INTERMEDIATE, state(variable, Quantity.INTERMEDIATE, ruleRange), wide));
    }

    /** What its author and the profile wish for a variable. */
    public Precision precision(State state, Profile profile) {
        return state.wide()
                ? Precision.UNSTATED
                : hints.precision(state.quantity()).over(profile.precision(state.quantity()));
    }

    void factor(ConstantKey constant, Values values) {
        put(constant, Role.FACTOR, null, values);
    }

    void level(ConstantKey constant, VariableKey grid, Values values) {
        put(constant, Role.LEVEL, grid, values);
    }

    void put(ConstantKey constant, Role role, @Nullable VariableKey grid, Values values) {
        if (!(values.largestMagnitude() <= 1e24)) {
            throw hints.error("its parameters make '" + constant + "' too large to compute with; check their units");
        }
        constants.put(constant, new Constant(role, grid, values.toArray()));
    }

    void checkRanges() {
        checkRanges("range", hints.ranges());
        // How many spikes a sender may have in a step is told to a projection, though it is no variable of it.
        checkRanges(
                "fallback_range",
                hints.withoutRanges(List.of(VariableKey.SPIKES)).fallbacks());
    }

    private void checkRanges(String key, Map<VariableKey, Double> ranges) {
        for (VariableKey variable : ranges.keySet()) {
            if (!states.containsKey(variable)) {
                throw hints.error(
                        "no such variable here; use one of: "
                                + states.keySet().stream()
                                        .filter(other -> Objects.requireNonNull(states.get(other))
                                                        .quantity()
                                                != Quantity.INTERMEDIATE)
                                        .map(VariableKey::name)
                                        .collect(Collectors.joining(", ")),
                        key + "." + variable,
                        key);
            }
        }
    }

    public String name() {
        return name;
    }

    public Hints hints() {
        return hints;
    }

    public Map<VariableKey, State> states() {
        return Collections.unmodifiableMap(states);
    }

    public Map<ConstantKey, Constant> constants() {
        return Collections.unmodifiableMap(constants);
    }

    /** A constant's values, which the caller must not change. */
    public double[] values(ConstantKey constant) {
        return Objects.requireNonNull(constants.get(constant), constant.name()).values();
    }

    /** The value of a member, whether there is one for each or one for all. */
    public double at(ConstantKey constant, int member) {
        return values(constant)[member % values(constant).length];
    }

    public double value(ConstantKey constant) {
        return values(constant)[0];
    }

    /** A constant's values, with a single one repeated for each of {@code size} members. */
    public double[] spread(ConstantKey constant, int size) {
        double[] values = values(constant);
        double[] spread = new double[size];
        Arrays.setAll(spread, i -> values[i % values.length]);
        return spread;
    }
}
