package org.spikefix.network.equations;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.network.Values;

/**
 * The model of a population's neurons, or of a projection's synapses.
 *
 * @param variables each with its starting values; a synapse's weight is not among them
 * @param refractory a time or a condition; may be empty
 * @param weight what a synapse's equations call its weight; empty for a neuron
 */
public record Equations(
        Passage equations,
        Method method,
        Clock clock,
        Map<String, Values> variables,
        Map<String, Values> parameters,
        Map<String, TimedArray> arrays,
        Map<String, Link> links,
        Passage refractory,
        List<Action> actions,
        String weight,
        InFlight inFlight) {
    public static final int MOST_VARIABLES = 256;
    public static final String NOT_REFRACTORY = "not_refractory";
    public static final String LAST_SPIKE = "last_spike_step";
    public static final String LAST_UPDATE = "last_update_step";
    /** The variables that the engine keeps, with their usual starting values. */
    public static final Map<String, Double> OWN = Map.of(NOT_REFRACTORY, 1.0, LAST_SPIKE, -0x1p30, LAST_UPDATE, 0.0);

    /** How differential equations take a step. */
    public enum Method {
        EULER,
        EXPONENTIAL_EULER,
        RK2,
        RK4
    }

    /** {@code t} and {@code dt} are in seconds or in ms, and {@code t} starts at {@code firstStep * dt}. */
    public record Clock(boolean seconds, int firstStep) {
        public double time(double ms) {
            return seconds ? ms * 0.001 : ms;
        }
    }

    /** A row of {@code columns} values for each {@code everyMs}; the last holds for good. */
    public record TimedArray(Values values, int columns, double everyMs) {}

    /** Another name for a variable of a population or projection; {@code indices} is empty where each neuron reads its own place. */
    public record Link(String owner, String variable, int[] indices) {
        private Link inOrder(int[] order) {
            return indices.length != order.length
                    ? this
                    : new Link(
                            owner,
                            variable,
                            Arrays.stream(order).map(k -> indices[k]).toArray());
        }
    }

    /** Spikes that are on their way at the start: each reaches one synapse, so many steps later. */
    public record InFlight(int[] synapses, int[] steps) {
        public static final InFlight NONE = new InFlight(new int[0], new int[0]);

        private InFlight inOrder(int[] order) {
            int[] numbers = new int[synapses.length > 0 ? order.length : 0];
            IntStream.range(0, numbers.length).forEach(k -> numbers[order[k]] = k);
            return new InFlight(Arrays.stream(synapses).map(old -> numbers[old]).toArray(), steps);
        }
    }

    /** What sets an action off, and its usual place in a step. */
    public enum Trigger {
        START(0),
        SUMMED(1),
        UPDATE(2),
        THRESHOLD(2),
        SYNAPSE_UPDATE(3),
        ON_PRE(4),
        ON_POST(5),
        RESET(6),
        END(7);

        /** A stated schedule numbers its places from here. */
        public static final int FIRST_STATED = 100;

        public final int place;

        Trigger(int place) {
            this.place = place;
        }

        public boolean isRegular() {
            return this == START || this == END;
        }
    }

    /**
     * A part of a step. The code of an update is plain statements, which stand in for differential equations.
     *
     * @param place lower ones come first, and on a tie the order of the network decides
     * @param from with {@code to}: the neurons that a regular action or a sum covers
     */
    public record Action(String name, Trigger trigger, Passage code, int place, int everySteps, int from, int to) {
        public Action(String name, Trigger trigger, Passage code) {
            this(name, trigger, code, trigger.place, 1, 0, Integer.MAX_VALUE);
        }

        public Action at(int changed) {
            return new Action(name, trigger, code, changed, everySteps, from, to);
        }

        public Action over(int first, int end) {
            return new Action(name, trigger, code, place, everySteps, first, end);
        }
    }

    public List<Definition> definitions() {
        return Parser.definitions(equations);
    }

    public Equations with(List<Action> changed) {
        return new Equations(
                equations, method, clock, variables, parameters, arrays, links, refractory, changed, weight, inFlight);
    }

    /** For renumbered synapses: number k gets the values, links and spikes in flight of number {@code order[k]}. */
    public Equations inOrder(int[] order) {
        return new Equations(
                equations,
                method,
                clock,
                each(variables, values -> values.inOrder(order)),
                each(parameters, values -> values.inOrder(order)),
                arrays,
                each(links, link -> link.inOrder(order)),
                refractory,
                actions,
                weight,
                inFlight.inOrder(order));
    }

    private static <T> Map<String, T> each(Map<String, T> named, UnaryOperator<T> change) {
        Map<String, T> changed = new LinkedHashMap<>(named);
        changed.replaceAll((name, value) -> change.apply(value));
        return changed;
    }

    /** Whether anything changes a synapse's weight. */
    public boolean learns() {
        return targets().anyMatch(weight::equals);
    }

    /** The names that its equations and statements change. */
    public Stream<String> targets() {
        return Stream.concat(
                        definitions().stream()
                                .filter(line -> line.kind() == Definition.Kind.DERIVATIVE
                                        || line.kind() == Definition.Kind.SUMMED)
                                .map(Definition::name),
                        actions.stream()
                                .filter(action -> action.trigger() != Trigger.THRESHOLD)
                                .flatMap(action -> Parser.statements(action.code()).stream())
                                .map(Statement::target))
                .map(Expression.Name::name);
    }

    /** Whether {@code I} is left to stand for the current that inputs inject. */
    public boolean takesCurrent() {
        return !variables.containsKey("I")
                && !parameters.containsKey("I")
                && !links.containsKey("I")
                && definitions().stream().noneMatch(line -> line.name().name().equals("I"))
                && Stream.concat(
                                Stream.of(equations, refractory),
                                actions.stream().map(Action::code))
                        .anyMatch(passage -> Tokens.of(passage).stream()
                                .anyMatch(token -> token.text().equals("I")));
    }
}
