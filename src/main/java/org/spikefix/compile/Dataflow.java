package org.spikefix.compile;

import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Names;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Functions;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Passage;

/** The operations of a routine in the making. It folds constants, makes no operation twice, and drops what nothing uses. */
final class Dataflow {
    private static final int[] NONE = new int[0];

    private final String owner;
    private final List<Node> nodes = new ArrayList<>();
    private final Map<List<Object>, Integer> known = new HashMap<>();

    /** What sets a value's format: the profile, or its nature. Values of time and chance alone keep 32 bits. */
    enum Type {
        REAL,
        WIDE,
        COUNT,
        TRUTH
    }

    /** A variable, as a member reaches it. */
    record Place(String owner, String name, Operation.Access access, int[] indices) {
        Type type() {
            return name.equals(Equations.NOT_REFRACTORY)
                    ? Type.TRUTH
                    : Equations.OWN.containsKey(name) ? Type.COUNT : Type.REAL;
        }
    }

    /** An operation whose name is empty gets a variable or constant of its own, named after its words. */
    record Node(Operation operation, Type type, String words, double[] values) {}

    Dataflow(String owner) {
        this.owner = owner;
    }

    int size() {
        return nodes.size();
    }

    Type type(Affine value) {
        return value.plain() < 0 ? Type.REAL : nodes.get(value.plain()).type();
    }

    /** Whether these depend on time or chance, and on nothing else that varies. */
    boolean areWide(Affine... values) {
        return Arrays.stream(values).anyMatch(value -> !value.isConstant())
                && Arrays.stream(values)
                        .allMatch(value -> value.isConstant() || type(value) == Type.WIDE || type(value) == Type.COUNT);
    }

    Affine step() {
        return add(Operation.Code.STEP, null, Type.COUNT, "", "step");
    }

    /** A load, or the taking of what has arrived. */
    Affine read(Operation.Code code, Place place, String words) {
        return add(code, place, place.type(), "", words).called(words);
    }

    Affine draw(String distribution, boolean shared, String words, Affine a, Affine b) {
        int[] operands = {operand(a, true), operand(b, true)};
        nodes.add(new Node(
                new Operation(
                        Operation.Code.DRAW,
                        operands,
                        owner,
                        "",
                        shared ? Operation.Access.SHARED : Operation.Access.OWN,
                        NONE,
                        distribution),
                distribution.equals("randn") ? Type.REAL : Type.WIDE,
                words,
                new double[0]));
        return Affine.of(nodes.size() - 1).called(words);
    }

    /** A smooth function, given as a formula in {@code x}. */
    Affine function(String formula, Affine x, String words) {
        if (x.isConstant()) {
            return Affine.constant(Arrays.stream(x.offset())
                            .map(Functions.of(Parser.formula(Passage.of(formula, words))))
                            .toArray())
                    .called(words);
        }
        Operation.Code code = formula.equals("exp(x)")
                ? Operation.Code.EXP
                : formula.equals("sin(x)") || formula.equals("cos(x)") ? Operation.Code.PERIODIC : Operation.Code.TABLE;
        return add(code, null, Type.REAL, formula, words, operand(x, false));
    }

    Affine lookup(double[] table, Affine index, String words) {
        if (index.isConstant()) {
            return Affine.constant(
                    Arrays.stream(index.offset()).map(i -> table[(int) i]).toArray());
        }
        int[] operands = {operand(index, true)};
        return Affine.of(known.computeIfAbsent(List.of(Operation.Code.LOOKUP, table, operands[0]), key -> {
                    nodes.add(new Node(
                            new Operation(Operation.Code.LOOKUP, operands, owner, "", Operation.Access.OWN, NONE, ""),
                            Type.REAL,
                            words,
                            table));
                    return nodes.size() - 1;
                }))
                .called(words);
    }

    /** Arithmetic, a comparison or a choice, just as it is written. */
    Affine apply(Operation.Code code, String words, Affine... operands) {
        boolean truth = code.isComparison()
                || ((code == Operation.Code.MIN || code == Operation.Code.MAX)
                        && Arrays.stream(operands).allMatch(value -> type(value) == Type.TRUTH));
        return apply(code, truth ? Type.TRUTH : areWide(operands) ? Type.WIDE : Type.REAL, words, operands);
    }

    Affine apply(Operation.Code code, Type type, String words, Affine... operands) {
        if (Arrays.stream(operands).allMatch(Affine::isConstant)) {
            double[] values = new double
                    [Arrays.stream(operands)
                            .mapToInt(value -> value.offset().length)
                            .max()
                            .orElse(1)];
            IntFunction<double[]> of = k -> operands[Math.min(k, operands.length - 1)].offset();
            Arrays.setAll(
                    values,
                    i -> code.apply(
                            of.apply(0)[i % of.apply(0).length],
                            of.apply(1)[i % of.apply(1).length],
                            of.apply(2)[i % of.apply(2).length]));
            return Affine.constant(values).called(words);
        }
        for (int k = 0; k < operands.length; k++) {
            // An infinite bound has no code, and needs none.
            double bound = operands[k].isNumber() ? operands[k].offset()[0] : 0;
            if (Double.isInfinite(bound) && (code.isComparison())) {
                return Affine.constant(code.apply(k == 0 ? bound : 0, k == 0 ? 0 : bound, 0));
            } else if (bound == Double.POSITIVE_INFINITY
                    ? code == Operation.Code.MIN
                    : bound == Double.NEGATIVE_INFINITY && code == Operation.Code.MAX) {
                return operands[1 - k];
            }
        }
        boolean wide = areWide(operands);
        return add(
                code,
                null,
                type,
                "",
                words,
                Arrays.stream(operands).mapToInt(value -> operand(value, wide)).toArray());
    }

    /** The constant factors are taken out, to be folded with others. */
    Affine multiply(Affine a, Affine b, String words) {
        if (a.isConstant() || b.isConstant()) {
            return (a.isConstant() ? b.times(a.offset()) : a.times(b.offset())).called(words);
        }
        return apply(Operation.Code.MULTIPLY, words, bare(a), bare(b))
                .times(factor(a))
                .times(factor(b));
    }

    Affine divide(Affine a, Affine b, String words) {
        if (b.isConstant()) {
            return a.scaled(b.offset(), (x, y) -> x / y).called(words);
        }
        return apply(Operation.Code.DIVIDE, words, bare(a), b).times(factor(a));
    }

    private Affine bare(Affine value) {
        return value.sole() < 0 ? value : Affine.of(value.sole());
    }

    private static double[] factor(Affine value) {
        return value.sole() < 0 ? new double[] {1} : value.factor();
    }

    /** The value as one operation. */
    Affine settled(Affine value) {
        return value.isConstant() ? value : Affine.of(operand(value, false)).called(value.words());
    }

    /** The value in the format of a variable. Where it can, its last operation rounds straight to that. */
    Affine into(Place place, Affine value) {
        int last = operand(value, place.type() != Type.REAL);
        Operation operation = nodes.get(last).operation();
        if (operation.owner().equals(place.owner()) && operation.name().equals(place.name())) {
            return Affine.of(last).called(value.words());
        }
        boolean again = operation.code().compareTo(Operation.Code.ADD) >= 0
                && operation.code().compareTo(Operation.Code.SELECT) <= 0
                && (operation.name().isEmpty() || place.type() == Type.TRUTH);
        Place format = new Place(place.owner(), place.name(), Operation.Access.OWN, NONE);
        int[] operands = !again
                ? new int[] {last}
                : !isBoundedChange(last, place) || !isBound(operation)
                        ? operation.operands()
                        : Arrays.stream(operation.operands())
                                .map(k -> isBoundedChange(k, place)
                                        ? into(place, Affine.of(k)).plain()
                                        : k)
                                .toArray();
        return add(again ? operation.code() : Operation.Code.MOVE, format, place.type(), "", place.name(), operands)
                .called(place.name());
    }

    private static boolean isBound(Operation operation) {
        return operation.code() == Operation.Code.MIN || operation.code() == Operation.Code.MAX;
    }

    /** In {@code w = clip(w + x, 0, 1)}, the change is rounded to the weight's grid before the bounds, as for built-in rules. */
    private boolean isBoundedChange(int node, Place place) {
        Operation operation = nodes.get(node).operation();
        IntStream operands = Arrays.stream(operation.operands());
        return place.name().equals(VariableKey.WEIGHT.name())
                && operation.name().isEmpty()
                && (isBound(operation)
                        ? operands.limit(1).anyMatch(k -> isBoundedChange(k, place))
                        : operation.code().isSum()
                                && operands.anyMatch(
                                        k -> nodes.get(k).operation().name().equals(place.name())));
    }

    void effect(Operation.Code code, Place place, Affine value) {
        int[] operands = {operand(value, false)};
        nodes.add(new Node(
                new Operation(code, operands, place.owner(), place.name(), place.access(), place.indices(), ""),
                place.type(),
                value.words(),
                new double[0]));
    }

    private int operand(Affine value, boolean wide) {
        return value.isConstant() ? constant(value.offset(), wide, value.words()) : sum(value);
    }

    private int constant(double[] values, boolean wide, String words) {
        return known.computeIfAbsent(List.of(DoubleBuffer.wrap(values), wide), key -> {
            nodes.add(new Node(
                    new Operation(Operation.Code.CONSTANT, NONE, owner, "", Operation.Access.OWN, NONE, ""),
                    wide ? Type.WIDE : Type.REAL,
                    words.isEmpty() ? Names.of(values[0]) : words,
                    values));
            return nodes.size() - 1;
        });
    }

    /**
     * One operation for each term. What tends to be large comes last, so that the partial sums keep a fine grid: first
     * multiples of variables, then of other results, then whole terms. {@code 0.99 v} is {@code v - 0.01 v}, for the same reason.
     */
    private int sum(Affine value) {
        record Term(int node, double[] factor, int rank) {}
        List<Term> terms = new ArrayList<>();
        value.terms().forEach((node, factor) -> {
            boolean variable = !nodes.get(node).operation().name().isEmpty()
                    && nodes.get(node).type() == Type.REAL;
            boolean split =
                    variable && !Affine.is(factor, 1) && Arrays.stream(factor).allMatch(f -> Math.abs(f - 1) < 0.125);
            if (split) {
                terms.add(new Term(node, Affine.each(factor, new double[] {-1}, Double::sum), 0));
            }
            terms.add(
                    split || Affine.is(factor, 1)
                            ? new Term(node, new double[] {1}, variable ? 3 : 2)
                            : new Term(node, factor, variable ? 0 : 1));
        });
        terms.sort(Comparator.comparingInt(Term::rank));
        if (terms.size() == 2
                && Affine.is(value.offset(), 0)
                && Affine.is(terms.get(0).factor(), -1)) {
            Collections.swap(terms, 0, 1);
        }
        int sum = Affine.is(value.offset(), 0) ? -1 : constant(value.offset(), false, "offset of " + value.words());
        for (Term term : terms) {
            String of = nodes.get(term.node()).words().replaceFirst(" in [^ ]+$", "");
            String words =
                    term == terms.get(terms.size() - 1) ? value.words() : "sum up to " + of + " of " + value.words();
            if (Affine.is(term.factor(), 1) || (sum >= 0 && Affine.is(term.factor(), -1))) {
                sum = sum < 0
                        ? term.node()
                        : add(
                                        term.factor()[0] > 0 ? Operation.Code.ADD : Operation.Code.SUBTRACT,
                                        null,
                                        Type.REAL,
                                        "",
                                        words,
                                        sum,
                                        term.node())
                                .plain();
            } else {
                int factor = constant(term.factor(), false, "factor of " + of + " in " + value.words());
                sum = (sum < 0
                                ? add(Operation.Code.MULTIPLY, null, Type.REAL, "", words, term.node(), factor)
                                : add(
                                        Operation.Code.MULTIPLY_ADD,
                                        null,
                                        Type.REAL,
                                        "",
                                        words,
                                        term.node(),
                                        factor,
                                        sum))
                        .plain();
            }
        }
        return sum;
    }

    private Affine add(
            Operation.Code code, @Nullable Place place, Type type, String function, String words, int... operands) {
        Place format = place != null
                ? place
                : new Place(
                        owner,
                        type == Type.TRUTH ? Operation.TRUTH : type == Type.COUNT ? Operation.COUNT : "",
                        Operation.Access.OWN,
                        NONE);
        return Affine.of(known.computeIfAbsent(List.of(code, format, function, IntBuffer.wrap(operands)), key -> {
                    nodes.add(new Node(
                            new Operation(
                                    code,
                                    operands,
                                    format.owner(),
                                    format.name(),
                                    format.access(),
                                    format.indices(),
                                    function),
                            type,
                            words,
                            new double[0]));
                    return nodes.size() - 1;
                }))
                .called(words);
    }

    /** The operations that the effects need, in order. {@code namer} declares a variable or constant for a node, and names it. */
    List<Operation> finish(BiFunction<Node, List<Operation>, String> namer) {
        boolean[] used = new boolean[nodes.size()];
        for (int k = used.length - 1; k >= 0; k--) {
            used[k] |= nodes.get(k).operation().code().isEffect();
            for (int operand : used[k] ? nodes.get(k).operation().operands() : NONE) {
                used[operand] = true;
            }
        }
        int[] places = new int[used.length];
        List<Operation> operations = new ArrayList<>();
        for (boolean effects : new boolean[] {false, true}) {
            for (int k = 0; k < used.length; k++) {
                Operation old = nodes.get(k).operation();
                if (used[k] && old.code().isEffect() == effects) {
                    int[] operands = Arrays.stream(old.operands())
                            .map(operand -> places[operand])
                            .toArray();
                    String name = !old.name().isEmpty()
                            ? old.name()
                            : namer.apply(
                                    nodes.get(k),
                                    Arrays.stream(operands)
                                            .mapToObj(operations::get)
                                            .toList());
                    places[k] = operations.size();
                    operations.add(new Operation(
                            old.code(), operands, old.owner(), name, old.access(), old.indices(), old.function()));
                }
            }
        }
        return List.copyOf(operations);
    }
}
