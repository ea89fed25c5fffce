package org.spikefix.network.equations;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.spikefix.io.Text;

/** Cuts a passage into numbers, names and signs. A line goes on within brackets, and before or after an operator. */
final class Tokens {
    static final int LONGEST_TEXT = 100_000;

    private static final Pattern TOKEN = Pattern.compile(
            "((?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)|([\\p{L}_][\\p{L}\\d_]*+)|(\\*\\*=?|//=?|[-+*/%<>=!]=|[-+*/%<>=(),;\\n])");
    private static final Pattern FLAGS = Pattern.compile(
            "\\((?:(?:unless refractory|event-driven|clock-driven|summed|shared),? {0,3}){1,4}\\)(?=[ \\t]*+(?:[#;\\n]|$))");
    private static final Pattern OPERATOR = Pattern.compile("\\*\\*|//|[<>=!]=|[-+*/%<>=]|and|or");

    /** {@code NOTE} is a unit and flags, after an equation. */
    enum Kind {
        NUMBER,
        NAME,
        SIGN,
        NOTE,
        LINE_END,
        END
    }

    record Token(Kind kind, String text, int start, int end) {}

    private Tokens() {}

    static List<Token> of(Passage passage) {
        String text = passage.text();
        if (text.length() > LONGEST_TEXT) {
            throw passage.error(0, "is longer than the limit of " + LONGEST_TEXT + " characters");
        }
        List<Token> tokens = new ArrayList<>();
        Matcher matcher = TOKEN.matcher(text);
        Matcher flags = FLAGS.matcher(text);
        int open = 0;
        for (int at = 0; at < text.length(); ) {
            char c = text.charAt(at);
            Token token;
            if (c == '#') {
                at = until(text, at, "\n");
                continue;
            } else if (c == ' ' || c == '\t' || c == '\r' || c == '\\' && text.startsWith("\n", at + 1)) {
                at += c == '\\' ? 2 : 1;
                continue;
            } else if (c == ':'
                    || (c == '(' && open == 0 && flags.region(at, text.length()).lookingAt())) {
                int end = until(text, at, "\n#;");
                token = new Token(Kind.NOTE, text.substring(at, end).strip(), at, end);
            } else if (matcher.region(at, text.length()).lookingAt()) {
                Kind kind = matcher.group(1) != null
                        ? Kind.NUMBER
                        : matcher.group(2) != null ? Kind.NAME : c == '\n' || c == ';' ? Kind.LINE_END : Kind.SIGN;
                token = new Token(kind, matcher.group(), at, matcher.end());
            } else {
                throw passage.error(
                        at, Text.quote(Character.toString(text.codePointAt(at))) + " has no meaning here" + hint(c));
            }
            open += c == '(' && token.kind() == Kind.SIGN ? 1 : c == ')' ? -1 : 0;
            at = token.end();
            add(tokens, token, open > 0);
        }
        int end = text.stripTrailing().length();
        tokens.add(new Token(Kind.END, "", end, end));
        return tokens;
    }

    private static void add(List<Token> tokens, Token token, boolean inBrackets) {
        String last = tokens.isEmpty() ? "\n" : tokens.get(tokens.size() - 1).text();
        if (token.text().equals("\n")
                && (inBrackets || last.equals("\n") || OPERATOR.matcher(last).matches())) {
            return;
        } else if (!tokens.isEmpty()
                && last.equals("\n")
                && OPERATOR.matcher(token.text()).matches()) {
            tokens.remove(tokens.size() - 1);
        }
        tokens.add(token);
    }

    private static String hint(char c) {
        return switch (c) {
            case '^' -> "; write a power as x**2";
            case '&', '|', '!' -> "; write 'and', 'or' and 'not'";
            case '\u2212', '\u2013', '\u00D7', '\u00B7' -> "; type - and * as the keyboard has them";
            default -> "; an equation holds numbers, names, brackets, and + - * / // % ** < <= > >= == !=";
        };
    }

    private static int until(String text, int from, String stops) {
        int at = from;
        while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return at;
    }
}
