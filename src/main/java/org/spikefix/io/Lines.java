package org.spikefix.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** The lines of a CSV file that are not empty, split into cells; {@link Csv} tells titles, header and data apart. */
record Lines(char separator, List<Csv.Row> rows, boolean pynn) {
    private static final int MAX_BYTES = 128 << 20;
    /** Lines that are likely to be data, the surest sign first. */
    private static final List<Pattern> DATA =
            List.of(Pattern.compile("^[-+.\\d]"), Pattern.compile("\\d$"), Pattern.compile("."));

    private static final Pattern PYNN_HEADER = Pattern.compile("#[ ,]*columns[ ,]*=[ ,]*[\\[(](.{1,1000})[\\])]");

    static Lines read(Path file) {
        String text = Text.read(file, MAX_BYTES);
        char separator = separator(text);
        // A cell is a string of its own, and a row a list.
        Budget.checkFile(
                file,
                text.length()
                        + text.chars()
                                .mapToDouble(c -> c == '\n' ? 120 : c == separator && c != ' ' ? 52 : 0)
                                .sum());
        CSVFormat format = CSVFormat.RFC4180
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(separator != ' ' && separator != '\t')
                .get();
        List<Csv.Row> rows = new ArrayList<>();
        long line = 1;
        try (CSVParser parser = CSVParser.parse(text, format)) {
            for (CSVRecord record : parser) {
                List<String> cells = cells(record, separator);
                if (!cells.isEmpty()) {
                    rows.add(new Csv.Row(line, cells));
                }
                line = parser.getCurrentLineNumber() + 1;
            }
        } catch (IOException | UncheckedIOException e) {
            throw new BadInputException(
                    file + ":" + line + ": a quotation mark is misplaced or never closed; remove it");
        }
        return new Lines(
                separator,
                rows,
                text.substring(0, Math.min(text.length(), 1 << 12)).lines().anyMatch(PYNN_HEADER.asMatchPredicate()));
    }

    /** Judged by the last lines, since titles come first. A comma counts only where nothing else separates. */
    private static char separator(String text) {
        if (text.regionMatches(true, 0, "sep=", 0, 4) && text.length() > 4 && "\"\n".indexOf(text.charAt(4)) < 0) {
            return text.charAt(4);
        }
        String body = text.stripTrailing();
        List<String> last = body.substring(Math.max(0, body.length() - (1 << 20)))
                .lines()
                .filter(line -> !line.startsWith("#"))
                .map(line -> line.replaceAll("\"[^\"]*\"", "0").strip())
                .toList();
        List<String> lines = DATA.stream()
                .map(sign -> last.stream().filter(sign.asPredicate()).toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
        for (char candidate : ";\t|, ".toCharArray()) {
            if (2 * lines.stream().filter(line -> line.indexOf(candidate) >= 0).count() > lines.size()) {
                return candidate;
            }
        }
        return ',';
    }

    private static List<String> cells(CSVRecord record, char separator) {
        List<String> cells = new ArrayList<>(record.size());
        for (String cell : record) {
            if (separator != ' ' || !cell.isEmpty()) {
                cells.add(cell.replace('\u00A0', ' ').replace('\u2212', '-').strip());
            }
        }
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        if (!cells.isEmpty() && cells.get(0).startsWith("#")) {
            Matcher pynn = PYNN_HEADER.matcher(String.join(",", cells));
            if (pynn.matches()) {
                return List.of(
                        pynn.group(1).replaceAll("u?['\"](\\w+)['\"]", "$1").split("[,\\s]+"));
            }
        }
        // NumPy writes its header after "# ", which is no column of its own.
        if (separator == ' ' && cells.size() > 1 && cells.get(0).equals("#")) {
            cells.set(0, "# " + cells.remove(1));
        }
        return cells;
    }
}
