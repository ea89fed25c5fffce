package org.spikefix.io;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table as a spreadsheet or script saves it: any common separator, decimal commas, title rows, empty rows. */
public final class Csv {
    private static final int MAX_TITLE_ROWS = 100;
    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern ERROR = Pattern.compile("#([A-Z/0]+[!?]|N/A|#+)");
    /** What stands for a number without being one that we read: a gap, or other digits and marks. Not a date. */
    private static final Pattern NEARLY_NUMBER = Pattern.compile("(?i:[-+]?(nan|inf|infinity)|na|n/a|null|none)|"
            + ERROR + "|(?!\\d++\\.\\d++\\.)[-+(]?\\p{Nd}[\\p{Nd}.,' \u066B\u202F\uFF0E]*+[-)]?");

    private static final Pattern TIME_UNIT = Pattern.compile("([mu\u00B5\u03BCn]|milli|micro|nano)?s(ec(ond)?s?)?|min");
    private static final Row NO_HEADER = new Row(1, List.of());

    private final Path file;
    private final List<Row> rows;
    private final Row header;
    private final List<String> keys;
    private final boolean decimalComma;
    private final boolean pynn;

    /** The cells of one line. */
    public record Row(long line, List<String> cells) {}

    /** @param names the columns that the caller knows, by which a header is told from titles and units */
    public Csv(Path file, String... names) {
        this.file = file;
        Lines lines = Lines.read(file);
        rows = lines.rows();
        pynn = lines.pynn();
        int named = namedHeader(List.of(names));
        int data = named >= 0 ? named + 1 : firstData();
        header = named >= 0 ? rows.get(named) : headerAbove(data);
        keys = header.cells().stream().map(Csv::key).toList();
        rows.subList(0, data).clear();
        rows.removeIf(Csv::isComment);
        if (named >= 0 && !rows.isEmpty() && isUnits(rows.get(0))) {
            checkUnits(rows.remove(0), List.of(names));
        }
        decimalComma = numericCells().anyMatch(cell -> cell.contains(","));
        if (decimalComma) {
            checkCommas();
        } else if (lines.separator() == ';') {
            checkPoints();
        }
    }

    /** The last row that has two of the names, or the only one, before data follows; -1 if there is none. */
    private int namedHeader(List<String> names) {
        int found = -1;
        for (int k = 0; !names.isEmpty() && k < Math.min(rows.size(), MAX_TITLE_ROWS + 1); k++) {
            if (rows.get(k).cells().stream()
                            .map(Csv::key)
                            .filter(names::contains)
                            .count()
                    >= Math.min(2, names.size())) {
                found = k;
            } else if (found >= 0 && !isComment(rows.get(k)) && !isUnits(rows.get(k))) {
                break;
            }
        }
        return found;
    }

    private int firstData() {
        int data = 0;
        while (data < rows.size()
                && !isData(rows.get(data))
                && !(data > 0 && isSpoiltData(rows.get(data - 1), rows.get(data)))) {
            data++;
        }
        return data;
    }

    /** The last row above the data that is as wide. Without data, the last line can only be the header. */
    private Row headerAbove(int data) {
        int width = rows.isEmpty()
                ? 0
                : rows.get(Math.min(data, rows.size() - 1)).cells().size();
        return rows.subList(0, data).stream()
                .filter(row ->
                        row.cells().size() >= width && !row.cells().get(0).startsWith("```"))
                .reduce((earlier, later) -> later)
                .orElse(NO_HEADER);
    }

    private static boolean isData(Row row) {
        long numbers = row.cells().stream().filter(Csv::isValue).count();
        return !isComment(row)
                && !numbersColumns(row)
                && 2 * numbers >= row.cells().size();
    }

    /** A header may number its columns, but then it has a first cell that is empty. */
    private static boolean numbersColumns(Row row) {
        List<String> rest = row.cells().subList(1, row.cells().size());
        return row.cells().get(0).isEmpty() && (counts(rest, 0) || counts(rest, 1));
    }

    /** Whether the cells count up from a number. */
    static boolean counts(List<String> cells, int from) {
        return IntStream.range(0, cells.size()).allMatch(k -> cells.get(k).equals(String.valueOf(from + k)));
    }

    /** A row with some number, under one of as many words, is data with a bad cell and no second header. */
    private static boolean isSpoiltData(Row above, Row row) {
        return above.cells().size() > 1
                && above.cells().size() == row.cells().size()
                && above.cells().stream().noneMatch(Csv::isValue)
                && !numbersColumns(row)
                && !isComment(row)
                && row.cells().stream().anyMatch(Csv::isValue);
    }

    /** A spreadsheet's error, such as #DIV/0!, is no comment; the fence around text copied from Markdown is one. */
    private static boolean isComment(Row row) {
        String cell = row.cells().get(0);
        return cell.startsWith("```")
                || (cell.startsWith("#") && !ERROR.matcher(cell).matches());
    }

    private static boolean isUnits(Row row) {
        return row.cells().stream()
                .noneMatch(cell -> isValue(cell) || cell.chars().anyMatch(Character::isDigit));
    }

    /** Nothing is converted, so a unit of time must agree with the column's name. */
    private void checkUnits(Row units, List<String> names) {
        for (int column = 0; column < Math.min(keys.size(), units.cells().size()); column++) {
            String unit = units.cells().get(column).toLowerCase(Locale.ROOT).replaceAll("[\\[\\]()]", "");
            boolean agrees = keys.get(column).matches("t|.*_s")
                    ? unit.startsWith("s")
                    : keys.get(column).endsWith("_ms") && (unit.startsWith("ms") || unit.startsWith("milli"));
            if (names.contains(keys.get(column)) && TIME_UNIT.matcher(unit).matches() && !agrees) {
                throw error(
                        units,
                        name(column) + " cannot be in " + Text.quote(unit)
                                + "; give times in ms, in a column whose name ends in _ms");
            }
        }
    }

    static boolean looksNumeric(String cell) {
        return Setting.isNumber(cell.replace(',', '.'));
    }

    private static boolean isValue(String cell) {
        return looksNumeric(cell) || NEARLY_NUMBER.matcher(cell).matches();
    }

    private Stream<String> numericCells() {
        return rows.stream().flatMap(row -> row.cells().stream()).filter(Csv::looksNumeric);
    }

    /** Whether some number shows that a mark separates decimals. */
    private boolean isSettled(String mark) {
        return numericCells()
                .anyMatch(cell -> cell.contains(mark) && !GROUPED.matcher(cell).matches());
    }

    /** "1,234" may be a thousand or one; some other cell must tell which. */
    private void checkCommas() {
        String doubtful = isSettled(",") ? "." : ",";
        for (Row row : rows) {
            for (String cell : row.cells()) {
                if (cell.contains(doubtful) && looksNumeric(cell)) {
                    throw ambiguous(row, cell, "write all numbers with a decimal point and no grouping");
                }
            }
        }
    }

    /** Those who separate by semicolons write a thousand as "1.000": suspect it in a column of whole numbers. */
    private void checkPoints() {
        if (isSettled(".")) {
            return;
        }
        BitSet whole = new BitSet();
        for (Row row : rows) {
            for (int column = 0; column < row.cells().size(); column++) {
                String cell = row.cells().get(column);
                whole.set(column, whole.get(column) || (!cell.contains(".") && looksNumeric(cell)));
            }
        }
        for (Row row : rows) {
            for (int column = 0; column < row.cells().size(); column++) {
                String cell = row.cells().get(column);
                if (whole.get(column) && GROUPED.matcher(cell).matches()) {
                    throw ambiguous(row, cell, "write it as " + cell.replace(".", "") + " or as " + cell + "0");
                }
            }
        }
    }

    private BadInputException ambiguous(Row row, String cell, String wayOut) {
        return error(row, Text.quote(cell) + " is ambiguous: its mark may separate decimals or thousands; " + wayOut);
    }

    /** The data, without titles and header. */
    public List<Row> rows() {
        return rows;
    }

    /** Whether its header is PyNN's {@code # columns = [...]}. */
    public boolean isPynn() {
        return pynn;
    }

    /** Empty if there is none. */
    public List<String> header() {
        return header.cells();
    }

    static String key(String cell) {
        // Turkish capitals and small letters pair the i's otherwise.
        return cell.replace('\u0130', 'i')
                .replace('\u0131', 'i')
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", " ")
                .strip()
                .replace(' ', '_');
    }

    /** The place of a column, whatever its case and spacing; -1 if there is none. */
    public int column(String name) {
        if (keys.indexOf(name) != keys.lastIndexOf(name)) {
            throw error(header, "has two columns called " + name + "; keep one");
        }
        return keys.indexOf(name);
    }

    /** The same for a column that may be left out. One of nearly that name is refused, or its data would go unused. */
    public int optionalColumn(String name) {
        String stem = name.replaceFirst("_ms$", "");
        for (int k = 0; !keys.contains(name) && k < keys.size(); k++) {
            if (keys.get(k).startsWith(stem) || (keys.get(k).length() >= 3 && stem.startsWith(keys.get(k)))) {
                throw error(
                        header,
                        "the column " + Text.quote(name(k)) + " is not known; call it " + name + ", or remove it");
            }
        }
        return column(name);
    }

    /** A complaint about the header, which shows the line that was taken for it. */
    public BadInputException headerError(String needs) {
        if (header().isEmpty() && rows.isEmpty()) {
            return new BadInputException(file + ": is empty; it " + needs);
        }
        Row found = header().isEmpty() ? rows.get(0) : header;
        return error(found, "has the cells " + Text.quote(String.join(" | ", found.cells())) + ", but " + needs);
    }

    /** Whether the first row, where there is no header, reads 0, 1, 2 and so on, as pandas names columns. */
    public boolean startsByCounting() {
        return header().isEmpty() && rows.size() > 1 && counts(rows.get(0).cells(), 0);
    }

    public BadInputException countingError() {
        return error(rows.get(0), "may only number the columns; delete the line, or if it is data, write its 0 as 0.0");
    }

    /** Refuses a row that is not as wide as the first, and returns that width. */
    public int width() {
        int width = rows.get(0).cells().size();
        for (Row row : rows) {
            if (row.cells().size() != width) {
                throw error(
                        row,
                        "has " + row.cells().size() + " cells, but line "
                                + rows.get(0).line() + " has " + width
                                + "; fill every cell, and with decimal commas separate the cells with semicolons");
            }
        }
        return width;
    }

    public String text(Row row, int column) {
        if (column >= row.cells().size() || row.cells().get(column).isEmpty()) {
            throw error(row, name(column) + " is empty; fill it in, or delete the row");
        }
        if (!header().isEmpty() && row.cells().size() > header().size()) {
            throw error(
                    row,
                    "has " + row.cells().size() + " cells under a header of " + header().size()
                            + "; if those are decimal commas, separate the cells with semicolons");
        }
        return row.cells().get(column);
    }

    public double number(Row row, int column) {
        String cell = text(row, column);
        String plain = decimalComma ? cell.replace(',', '.') : cell;
        if (!Setting.isNumber(plain) || !Double.isFinite(Double.parseDouble(plain))) {
            String hint = ERROR.matcher(cell).matches() ? "" : Text.numberHint(cell);
            throw error(
                    row,
                    name(column) + " must be a number, not " + Text.quote(cell)
                            + (hint.isEmpty() ? "; correct the cell, or delete its row or column" : hint));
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

    /** Whether a cell may be a thousand or more, written with a mark between the digits. */
    boolean isGrouped(int row, int column) {
        return GROUPED.matcher(text(rows.get(row), column)).matches();
    }

    private String name(int column) {
        return column < header().size() && !header().get(column).isEmpty()
                ? header().get(column).replace('\n', ' ')
                : "column " + (column + 1);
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
