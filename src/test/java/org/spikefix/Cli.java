package org.spikefix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.spikefix.cli.Main;
import org.spikefix.format.config.Source;
import org.spikefix.io.Change;
import org.spikefix.run.Deployment;

/** The result of one command, run in this process. */
public record Cli(int code, String out, String err) {
    public static Cli run(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Arrays.stream(args)
                .flatMap(arg -> arg instanceof List<?> list ? list.stream() : Stream.of(arg))
                .map(String::valueOf)
                .toArray(String[]::new);
        return new Cli(Main.execute(new PrintWriter(out), new PrintWriter(err), words), out.toString(), err.toString());
    }

    /** Of a command that must succeed. */
    public static JsonNode json(Object... args) {
        Cli result = run(Stream.concat(Arrays.stream(args), Stream.of("--json")).toArray());
        assertEquals(0, result.code, result.err + result.out);
        return result.document();
    }

    /** What it printed with {@code --json}. */
    public JsonNode document() {
        try {
            return new ObjectMapper().readTree(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** {@code --set} before each of the assignments, which are separated by semicolons. */
    public static List<String> sets(String assignments) {
        return Arrays.stream(assignments.split(";"))
                .filter(a -> !a.isBlank())
                .flatMap(a -> Stream.of("--set", a.strip()))
                .toList();
    }

    public static Deployment deployment(Object config, String profile, String assignments) {
        List<Change> changes = sets(assignments).stream()
                .filter(word -> !word.equals("--set"))
                .map(a -> Change.parse("--set", a))
                .toList();
        return Deployment.of(Source.open(config.toString()).with(changes), profile);
    }

    /** Exit code 2, nothing on standard output, and one line that holds all the parts. */
    public void assertRefused(String... parts) {
        assertEquals(2, code, err + out);
        assertEquals("", out);
        assertEquals(1, err.lines().count(), err);
        Arrays.stream(parts).forEach(part -> assertTrue(err.contains(part), () -> "no '" + part + "' in: " + err));
    }
}
