package org.spikefix.network.equations;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;

/** Reads equations, statements and formulas, in the syntax and with the precedence of Python. */
public final class Parser {
    private static final int MOST_BRACKETS = 50;
    private static final int DEEPEST = 300;
    private static final List<String> FLAGS =
            List.of("unless refractory", "event-driven", "clock-driven", "summed", "shared", "constant");
    private static final Pattern FLAGS_AT_END = Pattern.compile("(?:^|[\\w):] )\\(([a-z][a-z ,-]*+)\\)$");
    private static final List<String> ASSIGNMENTS = List.of("=", "+=", "-=", "*=", "/=", "//=", "%=", "**=");
    private static final List<String> COMPARISONS = List.of("<", "<=", ">", ">=", "==", "!=");
    /** Loosest first. */
    private static final List<List<String>> LEVELS =
            List.of(List.of("or"), List.of("and"), COMPARISONS, List.of("+", "-"), List.of("*", "/", "//", "%"));

    private final Passage passage;
    private final List<Tokens.Token> tokens;
    private int next;
    private int nesting;

    private Parser(Passage passage) {
        this.passage = passage;
        tokens = Tokens.of(passage);
    }

    public static Expression formula(Passage passage) {
        Parser parser = new Parser(passage);
        List<Expression> all = parser.lines(() -> parser.binary(0));
        if (all.size() != 1) {
            throw passage.error(all.isEmpty() ? 0 : all.get(1).span().start(), "must be one formula");
        }
        return all.get(0);
    }

    public static List<Statement> statements(Passage passage) {
        Parser parser = new Parser(passage);
        return parser.lines(parser::statement);
    }

    public static List<Definition> definitions(Passage passage) {
        Parser parser = new Parser(passage);
        return parser.lines(parser::definition);
    }

    private <T> List<T> lines(Supplier<T> line) {
        List<T> all = new ArrayList<>();
        while (peek().kind() != Tokens.Kind.END) {
            if (peek().kind() == Tokens.Kind.LINE_END) {
                next++;
                continue;
            }
            all.add(line.get());
            if (peek().kind() != Tokens.Kind.LINE_END && peek().kind() != Tokens.Kind.END) {
                throw expected(
                        peek().text().equals(",")
                                ? "a point for decimals, and ';' between statements"
                                : peek().text().equals("=")
                                        ? "'==' to compare, or a new line"
                                        : "an operator, such as '*', or a new line");
            }
        }
        return all;
    }

    private Statement statement() {
        Expression.Name target = name();
        if (!ASSIGNMENTS.contains(peek().text())) {
            throw expected("a statement, such as '" + target.name() + " = 0' or '" + target.name() + " += 1'");
        }
        String sign = tokens.get(next++).text();
        Expression value = binary(0);
        return new Statement(
                target,
                sign.substring(0, sign.length() - 1),
                value,
                from(target.span().start()));
    }

    private Definition definition() {
        Expression.Name name = name();
        Definition.Kind kind = Definition.Kind.SUBEXPRESSION;
        if (take("/")) {
            if (!name.name().matches("d\\D.*") || !take("dt") || !peek().text().equals("=")) {
                throw name.span().error("a differential equation starts as 'dv/dt =', with all else on the right");
            }
            name = new Expression.Name(name.name().substring(1), name.span());
            kind = Definition.Kind.DERIVATIVE;
        }
        boolean given = take("=");
        Expression value = given ? binary(0) : name;
        if (!given && peek().kind() != Tokens.Kind.NOTE) {
            throw expected("'dv/dt = ...', 'x = ...', or 'x : 1' for a variable without an equation");
        }
        Set<Definition.Flag> flags = flags();
        if (flags.contains(Definition.Flag.SUMMED) && (kind == Definition.Kind.DERIVATIVE || !given)) {
            throw name.span().error("a summed variable is written 'x_post = ... (summed)'");
        }
        return new Definition(
                name,
                !given
                        ? Definition.Kind.DECLARATION
                        : flags.contains(Definition.Flag.SUMMED) ? Definition.Kind.SUMMED : kind,
                value,
                flags);
    }

    /** A unit after a colon is for the reader alone. */
    private Set<Definition.Flag> flags() {
        Set<Definition.Flag> flags = EnumSet.noneOf(Definition.Flag.class);
        if (peek().kind() != Tokens.Kind.NOTE) {
            return flags;
        }
        Tokens.Token note = tokens.get(next++);
        if (note.text().contains("=")) {
            throw passage.error(
                    note.start(), "only a unit and flags may follow a colon; start the next equation on a new line");
        }
        Matcher matcher =
                FLAGS_AT_END.matcher(note.text().replaceAll("\\s*+\\(", " (").strip());
        for (String flag : matcher.find() ? matcher.group(1).split(" *, *", -1) : new String[0]) {
            if (!FLAGS.contains(flag.strip())) {
                throw passage.error(
                        note.start() + note.text().lastIndexOf('(') + 1,
                        Text.quote(flag) + " is no flag; " + Text.suggest(flag, FLAGS));
            }
            flags.add(Definition.Flag.values()[FLAGS.indexOf(flag.strip())]);
        }
        return flags;
    }

    private Expression binary(int level) {
        int start = peek().start();
        if (level == LEVELS.size()) {
            return unary();
        } else if (LEVELS.get(level).equals(COMPARISONS) && take("not")) {
            return call("not", start, nested(() -> binary(level)));
        }
        Expression left = binary(level + 1);
        while (LEVELS.get(level).contains(peek().text())) {
            String sign = tokens.get(next++).text();
            left = call(sign, start, left, binary(level + 1));
            if (COMPARISONS.contains(sign) && COMPARISONS.contains(peek().text())) {
                throw expected("'and' between two comparisons");
            }
        }
        return left;
    }

    private Expression unary() {
        int start = peek().start();
        if (take("-")) {
            return call(Expression.NEGATE, start, nested(this::unary));
        } else if (take("+")) {
            return nested(this::unary);
        }
        Expression base = atom();
        return take("**") ? call("**", start, base, nested(this::unary)) : base;
    }

    private Expression atom() {
        Tokens.Token token = peek();
        if (token.kind() == Tokens.Kind.NUMBER) {
            next++;
            double value = Double.parseDouble(token.text());
            if (Double.isInfinite(value)) {
                throw passage.error(token.start(), "this number is too large");
            }
            return new Expression.Literal(value, from(token.start()));
        } else if (take("(")) {
            Expression inner = nested(() -> binary(0));
            close(token);
            return inner;
        } else if (token.kind() != Tokens.Kind.NAME) {
            throw expected("a number, a name or '('");
        }
        Expression.Name name = name();
        Tokens.Token bracket = peek();
        if (!take("(")) {
            return name;
        }
        List<Expression> arguments = new ArrayList<>();
        while (!peek().text().equals(")") && (arguments.isEmpty() || take(","))) {
            arguments.add(nested(() -> binary(0)));
        }
        close(bracket);
        return call(name.name(), token.start(), arguments.toArray(Expression[]::new));
    }

    private void close(Tokens.Token bracket) {
        if (!take(")")) {
            throw passage.text().substring(bracket.start(), peek().start()).contains("\n")
                            || peek().kind() == Tokens.Kind.END
                            || peek().kind() == Tokens.Kind.NOTE
                    ? passage.error(bracket.start(), "this '(' is never closed")
                    : expected(peek().text().equals(",") ? "a point for decimals" : "an operator or ')'");
        }
    }

    private Expression nested(Supplier<Expression> inner) {
        if (++nesting > MOST_BRACKETS) {
            throw passage.error(
                    peek().start(),
                    "is nested deeper than the limit of " + MOST_BRACKETS + "; name a part as a subexpression");
        }
        Expression result = inner.get();
        nesting--;
        return result;
    }

    private Expression call(String function, int start, Expression... arguments) {
        Expression call = Expression.call(function, from(start), arguments);
        if (((Expression.Call) call).depth() > DEEPEST) {
            throw passage.error(
                    start, "has more than the limit of " + DEEPEST + " operators in a row; split it into parts");
        }
        return call;
    }

    private Expression.Name name() {
        Tokens.Token token = peek();
        if (token.kind() != Tokens.Kind.NAME || List.of("and", "or", "not").contains(token.text())) {
            throw expected("a name");
        }
        next++;
        return new Expression.Name(token.text(), from(token.start()));
    }

    private Expression.Span from(int start) {
        return new Expression.Span(passage, start, tokens.get(next - 1).end());
    }

    private Tokens.Token peek() {
        return tokens.get(next);
    }

    private boolean take(String text) {
        boolean there = peek().text().equals(text);
        next += there ? 1 : 0;
        return there;
    }

    private BadInputException expected(String what) {
        return passage.error(
                peek().start(),
                "expected " + what + ", but found "
                        + (peek().text().isBlank() ? "the end of the line" : Text.quote(peek().text())));
    }
}
