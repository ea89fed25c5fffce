package org.spikefix.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Names;

/**
 * A learning rule as Lava writes it: for each of {@code w}, {@code d} and {@code t}, a sum of terms
 * {@code gate * mantissa * 2^exponent * factors}, applied once in every {@code epoch} steps.
 */
public record Program(List<List<Term>> rules, int epoch) {
    public static final int LONGEST_EPOCH = 63;

    /** What a gate or a factor can read. Images store their places. */
    public enum Symbol {
        X0,
        Y0,
        U,
        X1,
        X2,
        Y1,
        Y2,
        Y3,
        W,
        D,
        T;

        /** Its place among the five traces. */
        public int trace() {
            return ordinal() - X1.ordinal();
        }
    }

    /** {@code symbol + constant}, or the sign of that. */
    public record Factor(Symbol symbol, int constant, boolean sign) {
        @Override
        public String toString() {
            String sum = Names.of(symbol) + (constant == 0 ? "" : (constant < 0 ? " - " : " + ") + Math.abs(constant));
            return sign ? "sgn(" + sum + ")" : constant == 0 ? sum : "(" + sum + ")";
        }
    }

    /** The gate {@code U} opens in every {@code 2^k}-th epoch. */
    public record Term(Symbol gate, int k, int mantissa, int exponent, List<Factor> factors) {
        @Override
        public String toString() {
            return (mantissa < 0 ? "- " : "+ ") + Math.abs(mantissa) + " * 2^" + exponent + " * " + Names.of(gate)
                    + (gate == Symbol.U ? k : "")
                    + factors.stream().map(factor -> " * " + factor).collect(Collectors.joining());
        }
    }

    /** One rule, as {@link #parse} reads it. */
    public String text(int variable) {
        return rules.get(variable).stream()
                .map(Term::toString)
                .collect(Collectors.joining(" "))
                .replaceFirst("^\\+ ", "");
    }

    public static List<Term> parse(String rule, Function<String, BadInputException> error) {
        if (rule.length() > 2000) {
            throw error.apply("is longer than the limit of 2000 characters");
        }
        // A sign starts a term, unless it belongs to a number or stands in brackets.
        String[] terms = rule.replaceAll("\\s", "").split("(?<![*^(+-]|\\de)(?=[-+])(?![^(]*\\))", -1);
        return Arrays.stream(terms)
                .filter(term -> !term.isEmpty())
                .map(term -> term(term, error))
                .toList();
    }

    private static Term term(String text, Function<String, BadInputException> error) {
        String signs = text.replaceFirst("[^-+].*", "");
        double rate = signs.replace("+", "").length() % 2 == 0 ? 1 : -1;
        Symbol gate = null;
        int k = 0;
        List<Factor> factors = new ArrayList<>();
        for (String part : text.substring(signs.length()).split("\\*", -1)) {
            Matcher factor = Pattern.compile("(sgn)?\\(?(x[012]|y[0-3]|[wdt])([-+]\\d{1,3})?\\)?")
                    .matcher(part);
            if (part.matches("2\\^[-+]?\\d{1,2}")) {
                rate = Math.scalb(rate, Integer.parseInt(part.substring(2)));
            } else if (part.matches("-?\\d+(\\.\\d+)?(e[-+]?\\d+)?")) {
                rate *= Double.parseDouble(part);
            } else if (gate == null && part.matches("[xy]0|u\\d?")) {
                gate = part.startsWith("u") ? Symbol.U : symbol(part);
                k = part.matches("u\\d") ? part.charAt(1) - '0' : 0;
            } else if (factor.matches() && part.contains("(") == part.contains(")")) {
                factors.add(new Factor(
                        symbol(factor.group(2)),
                        factor.group(3) == null ? 0 : Integer.parseInt(factor.group(3)),
                        factor.group(1) != null));
            } else {
                throw error.apply(
                        "cannot read '" + part
                                + "'; a factor is a number, 2^n, x0, y0, u0 to u9, x1, x2, y1 to y3, w, d, t, (w - 5) or sgn(w)");
            }
        }
        if (gate == null) {
            throw error.apply("the term '" + text + "' needs a gate: multiply it by x0, y0 or u0");
        }
        for (int exponent = 8; exponent >= -7; exponent--) {
            double mantissa = Math.scalb(rate, -exponent);
            if (mantissa % 1 == 0 && mantissa >= -8 && mantissa <= 7) {
                return new Term(gate, k, (int) mantissa, exponent, factors);
            }
        }
        throw error.apply("the rate " + Names.of(rate)
                + " is not m * 2^n with m from -8 to 7 and n from -7 to 8; choose one that is");
    }

    private static Symbol symbol(String word) {
        return Symbol.valueOf(word.toUpperCase(Locale.ROOT));
    }
}
