package org.spikefix.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.spikefix.model.BadInputException;

/** A table as a spreadsheet or script saves it: any common separator, decimal commas, title rows, empty rows. */
public final class Csv {
    private static final int MAX_BYTES = 128 << 20;
    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private final Path file;
    private final List<Row> rows = new ArrayList<>();
    private final List<String> header;
    private final boolean decimalComma;

    /** The cells of one line. */
    public record Row(long line, List<String> cells) {}

    public Csv(Path file) {
        this.file = file;
        String text = Text.read(file, MAX_BYTES);
        char separator = separator(text);
        parse(text, separator);
        int data = 0;
        while (data < rows.size()
                && !isData(rows.get(data))
                && !(data > 0 && isSpoiltData(rows.get(data - 1), rows.get(data)))) {
            data++;
        }
        // Without data, the last line can only be the header.
        int width = rows.isEmpty()
                ? 0
                : rows.get(Math.min(data, rows.size() - 1)).cells().size();
        header = rows.subList(0, data).stream()
                .filter(row -> row.cells().size() >= width)
                .reduce((earlier, later) -> later)
                .map(Row::cells)
                .orElse(List.of());
        rows.subList(0, data).clear();
        decimalComma = numericCells().anyMatch(cell -> cell.contains(","));
        if (decimalComma) {
            checkCommas();
        }
    }

    /** Judged by the last lines, since titles come first. A comma counts only where nothing else separates. */
    private static char separator(String text) {
        if (text.regionMatches(true, 0, "sep=", 0, 4) && text.length() > 4) {
            return text.charAt(4);
        }
        String body = text.stripTrailing();
        List<String> lines = body.substring(Math.max(0, body.length() - (1 << 20)))
                .lines()
                .filter(line -> !line.startsWith("#"))
                .map(line -> line.replaceAll("\"[^\"]*\"", "0").strip())
                .filter(line -> line.matches("[-+.\\d].*"))
                .toList();
        for (char candidate : ";\t|, ".toCharArray()) {
            if (2 * lines.stream().filter(line -> line.indexOf(candidate) >= 0).count() > lines.size()) {
                return candidate;
            }
        }
        return ',';
    }

    private void parse(String text, char separator) {
        CSVFormat format = CSVFormat.RFC4180
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(separator != ' ' && separator != '\t')
                .get();
        long line = 1;
        try (CSVParser parser = CSVParser.parse(text, format)) {
            for (CSVRecord record : parser) {
                List<String> cells = new ArrayList<>();
                for (String cell : record) {
                    if (separator != ' ' || !cell.isEmpty()) {
                        cells.add(cell.replace('\u00A0', ' ')
                                .replace('\u2212', '-')
                                .strip());
                    }
                }
                while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
                    cells.remove(cells.size() - 1);
                }
                if (!cells.isEmpty() && !(isComment(cells.get(0)) && !rows.isEmpty())) {
                    rows.add(new Row(line, cells));
                }
                line = parser.getCurrentLineNumber() + 1;
            }
        } catch (IOException | UncheckedIOException e) {
            throw new BadInputException(file + ":" + line + ": a quotation mark is misplaced or never closed");
        }
    }

    /** A header may number its columns, but then it has a first cell that is empty. */
    private static boolean isData(Row row) {
        long numbers = row.cells().stream().filter(Csv::looksNumeric).count();
        return !row.cells().get(0).isEmpty()
                && !isComment(row.cells().get(0))
                && 2 * numbers >= row.cells().size();
    }

    /** A row with some number, under one of as many words, is data with a bad cell and no second header. */
    private static boolean isSpoiltData(Row above, Row row) {
        return above.cells().size() > 1
                && above.cells().size() == row.cells().size()
                && above.cells().stream().noneMatch(Csv::looksNumeric)
                && row.cells().stream().anyMatch(Csv::looksNumeric);
    }

    /** A spreadsheet's error, such as #DIV/0!, is no comment. */
    private static boolean isComment(String cell) {
        return cell.startsWith("#") && !cell.matches("#([A-Z/0]+[!?]|N/A|#+)");
    }

    private static boolean looksNumeric(String cell) {
        return Setting.isNumber(cell.replace(',', '.'));
    }

    private Stream<String> numericCells() {
        return rows.stream().flatMap(row -> row.cells().stream()).filter(Csv::looksNumeric);
    }

    /** "1,234" may be a thousand or one; some other cell must tell which. */
    private void checkCommas() {
        boolean settled = numericCells()
                .anyMatch(cell -> cell.contains(",") && !GROUPED.matcher(cell).matches());
        for (Row row : rows) {
            for (String cell : row.cells()) {
                if (looksNumeric(cell) && cell.contains(settled ? "." : ",")) {
                    throw error(
                            row,
                            Text.quote(cell) + " is ambiguous: its mark may separate decimals or thousands; write"
                                    + " all numbers with a decimal point and no grouping");
                }
            }
        }
    }

    /** The data, without titles and header. */
    public List<Row> rows() {
        return rows;
    }

    /** Empty if there is none. */
    public List<String> header() {
        return header;
    }

    /** The place of a column, whatever its case and spacing; -1 if there is none. */
    public int column(String name) {
        return header.stream()
                .map(cell -> cell.toLowerCase(Locale.ROOT)
                        .replaceAll("[^a-z0-9]+", " ")
                        .strip()
                        .replace(' ', '_'))
                .toList()
                .indexOf(name);
    }

    public String text(Row row, int column) {
        if (column >= row.cells().size() || row.cells().get(column).isEmpty()) {
            throw error(row, name(column) + " is empty; fill it in, or delete the row");
        }
        if (!header.isEmpty() && row.cells().size() > header.size()) {
            throw error(
                    row,
                    "has " + row.cells().size() + " cells under a header of " + header.size()
                            + "; if those are decimal commas, separate the cells with semicolons");
        }
        return row.cells().get(column);
    }

    public double number(Row row, int column) {
        String cell = text(row, column);
        String plain = decimalComma ? cell.replace(',', '.') : cell;
        if (!Setting.isNumber(plain) || !Double.isFinite(Double.parseDouble(plain))) {
            throw error(row, name(column) + " must be a number, not " + Text.quote(cell));
        }
        return Double.parseDouble(plain);
    }

    /** A whole number from 0 to {@code bound - 1}. */
    public int index(Row row, int column, int bound) {
        double number = number(row, column);
        String cell = text(row, column);
        if (number < 0
                || number >= bound
                || number % 1 != 0
                || GROUPED.matcher(cell).matches()) {
            throw error(
                    row,
                    name(column) + " must be a whole number from 0 to " + (bound - 1)
                            + ", written without grouping, not " + Text.quote(cell));
        }
        return (int) number;
    }

    /** A time in ms, as a whole number of steps. */
    public int steps(Row row, int column, double dtMs) {
        return Setting.toSteps(number(row, column), dtMs, message -> error(row, name(column) + ": " + message));
    }

    private String name(int column) {
        return column < header.size() && !header.get(column).isEmpty() ? header.get(column) : "column " + (column + 1);
    }

    public BadInputException error(Row row, String message) {
        return new BadInputException(file + ":" + row.line() + ": " + message);
    }

    /** A user's text as a cell that no spreadsheet takes for a formula. */
    public static String cell(String text) {
        boolean formula = text.matches("(?s)[=+\\-@\t\r'].*") && !Setting.isNumber(text);
        String safe = formula ? "'" + text : text;
        return safe.matches("(?s).*[,;\"\t\r\n].*") ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
