package org.spikefix.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Functions;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Passage;

/** Turns the equations of one population or projection into routines, and declares every value that they use. */
final class EquationLowering {
    /** Beyond it, and below its inverse, no format has a binary point. */
    private static final double LARGEST = 1e24;

    private final Network network;
    private final Block block;
    private final Scope own;
    private final Equations model;
    private final List<Scope> ends;
    private final Set<String> taken = new HashSet<>();
    private int operations;

    private EquationLowering(Network network, Block block, Scope own, List<Scope> ends) {
        this.network = network;
        this.block = block;
        this.own = own;
        this.ends = ends;
        model = Objects.requireNonNull(own.model);
    }

    static Layout.Routines of(Network network, int index, Block block) {
        Population population = network.populations().get(index);
        EquationLowering lowering = new EquationLowering(
                network, block, new Scope(network, population, Operation.Access.OWN, null), List.of());
        List<Projection> incoming = network.projections().stream()
                .filter(projection -> projection.target() == index)
                .toList();
        List<String> fed = incoming.stream()
                .filter(projection -> projection.equations() == null)
                .map(projection -> population.receptorNames().get(projection.receptor()))
                .distinct()
                .toList();
        Set<String> inputs = new HashSet<>(fed);
        incoming.stream()
                .map(Projection::equations)
                .filter(Objects::nonNull)
                .flatMap(Equations::targets)
                .forEach(name -> inputs.add(name.replaceFirst("_post$", "")));
        lowering.model.actions().stream()
                .filter(action -> action.trigger() == Equations.Trigger.THRESHOLD
                        && !action.code().isEmpty())
                .forEach(action -> Parser.formula(action.code()).names().forEach(name -> inputs.remove(name.name())));
        return lowering.lower(name -> inputs.contains(name) ? Quantity.INPUT : Quantity.MEMBRANE, fed);
    }

    static Layout.Routines of(Network network, Projection projection, Block block) {
        Scope own = new Scope(network, projection);
        if (projection.learns()) {
            block.state(VariableKey.WEIGHT, Quantity.WEIGHT, span(projection.weights()));
        }
        return new EquationLowering(
                        network,
                        block,
                        own,
                        List.of(
                                new Scope(
                                        network,
                                        network.populations().get(projection.source()),
                                        Operation.Access.PRE,
                                        projection.wiring()),
                                new Scope(
                                        network,
                                        network.populations().get(projection.target()),
                                        Operation.Access.POST,
                                        projection.wiring())))
                .lower(
                        name -> own.has(name, Definition.Flag.EVENT_DRIVEN) ? Quantity.TRACE : Quantity.EFFICACY,
                        List.of());
    }

    private static double span(Values initial) {
        return initial.largestMagnitude() > 0 ? 2 * initial.largestMagnitude() : 1;
    }

    private Layout.Routines lower(Function<String, Quantity> quantities, List<String> fed) {
        taken.addAll(model.variables().keySet());
        taken.add(VariableKey.WEIGHT.name());
        model.variables().forEach((name, initial) -> {
            VariableKey key = new VariableKey(name);
            if (Equations.OWN.containsKey(name)) {
                block.put(ConstantKey.initial(key), Block.Role.WHOLE, null, initial);
            } else {
                block.state(key, quantities.apply(name), span(initial));
                block.level(ConstantKey.initial(key), key, initial);
            }
        });
        if (ends.isEmpty() && model.takesCurrent()) {
            block.state(VariableKey.INJECTED, Quantity.INPUT, 1);
        }
        // A subexpression that nothing uses must be sound too.
        Evaluator unused = evaluator(Equations.Trigger.START);
        boolean noisy = model.definitions().stream()
                .flatMap(line -> line.value().names().stream())
                .anyMatch(name -> Evaluator.isNoise(name.name()));
        own.definitions.values().stream()
                .filter(line -> line.kind() == Definition.Kind.SUBEXPRESSION && !noisy)
                .limit(Equations.MOST_VARIABLES)
                .forEach(line -> unused.value(line.name()));
        List<Routine> routines = new ArrayList<>();
        for (Equations.Action action : model.actions()) {
            routines.add(routine(
                    action.name(),
                    action.trigger(),
                    action,
                    ActionLowering.lower(action, () -> evaluator(action.trigger()), fed)));
            if (action.trigger() == Equations.Trigger.THRESHOLD && own.isRefractory()) {
                routines.add(routine(
                        Routine.AT_SPIKE,
                        Equations.Trigger.RESET,
                        action,
                        ActionLowering.atSpike(evaluator(Equations.Trigger.RESET))));
            }
        }
        return new Layout.Routines(
                model.variables().keySet().stream().map(VariableKey::new).toList(),
                List.copyOf(routines),
                model.clock().firstStep(),
                model.inFlight());
    }

    private Evaluator evaluator(Equations.Trigger trigger) {
        return new Evaluator(own, ends, trigger, network.dtMs());
    }

    private Routine routine(String name, Equations.Trigger trigger, Equations.Action action, Dataflow flow) {
        List<Operation> all = flow.finish(this::declare);
        operations += all.size();
        block.hasTables |= all.stream().anyMatch(operation -> operation.code().hasTable());
        if (operations > Routine.MOST_OPERATIONS) {
            throw model.equations()
                    .error(
                            0,
                            "needs more than the limit of " + Routine.MOST_OPERATIONS
                                    + " operations; simplify the model");
        }
        return new Routine(name, trigger, action.place(), action.everySteps(), action.from(), action.to(), all);
    }

    private String declare(Dataflow.Node node, List<Operation> operands) {
        String words = node.words().length() > 120
                ? node.words().substring(0, 60) + "..."
                        + node.words().substring(node.words().length() - 57)
                : node.words();
        String name = words;
        for (int n = 2; !taken.add(name); n++) {
            name = words + " #" + n;
        }
        Operation.Code code = node.operation().code();
        if (code.readsConstant()) {
            if (!Arrays.stream(node.values()).allMatch(value -> Math.abs(value) <= LARGEST)) {
                throw model.equations()
                        .error(
                                0,
                                "the constant " + Text.quote(name)
                                        + " is infinite, or too large to compute with; check the parameters and their units");
            }
            block.put(
                    new ConstantKey(name),
                    node.type() != Dataflow.Type.WIDE
                            ? Block.Role.FACTOR
                            : Arrays.stream(node.values()).allMatch(value -> value == (int) value)
                                    ? Block.Role.WHOLE
                                    : Block.Role.EXACT,
                    null,
                    Values.of(node.values()));
        } else {
            double worst = worst(
                    node.operation(), operands.stream().mapToDouble(this::range).toArray());
            block.intermediate(
                    new VariableKey(name),
                    worst > 0 ? Math.max(1 / LARGEST, Math.min(LARGEST, worst)) : 1,
                    node.type() == Dataflow.Type.WIDE);
        }
        return name;
    }

    /** For a value that the calibration never saw move. */
    private static double worst(Operation operation, double[] of) {
        return switch (operation.code()) {
            case ADD, SUBTRACT -> of[0] + of[1];
            case MULTIPLY -> of[0] * of[1];
            case MULTIPLY_ADD -> of[0] * of[1] + of[2];
            case DIVIDE -> 16 * of[0] / of[1];
            case SELECT -> Math.max(of[1], of[2]);
            case MIN, MAX, MODULO -> Math.max(of[0], of[1]);
            case DRAW -> 8 + 2 * of[0];
            case EXP, PERIODIC, TABLE -> {
                DoubleUnaryOperator function = Functions.of(Parser.formula(Passage.of(operation.function(), "")));
                yield 2
                        * IntStream.rangeClosed(-16, 16)
                                .mapToDouble(k -> Math.abs(function.applyAsDouble(k * of[0] / 16)))
                                .filter(y -> y < LARGEST)
                                .max()
                                .orElse(1);
            }
            default -> of[0] + 1;
        };
    }

    private double range(Operation operation) {
        if (operation.code().readsConstant()) {
            return Values.of(block.values(operation.constant())).largestMagnitude();
        } else if (operation.wholeBits() > 0) {
            return operation.wholeBits() == Format.MAX_BITS ? 0x1p24 : 1;
        } else if (operation.owner().equals(block.name())) {
            double range = block.range(operation.variable());
            return range > 0
                    ? range
                    : Values.of(block.values(ConstantKey.WEIGHT)).largestMagnitude();
        }
        return (network.isPopulation(operation.owner())
                        ? network.population(operation.owner()).hints()
                        : network.projection(operation.owner()).hints())
                .ranges()
                .getOrDefault(operation.variable(), 1.0);
    }
}
