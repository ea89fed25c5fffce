package org.spikefix.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** The one place where bytes become text, and the wording that messages share. */
public final class Text {
    private Text() {}

    /** Reads a file of at most {@code limit} bytes. */
    public static byte[] bytes(Path file, int limit) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file + ": is a folder; name a file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = Files.size(file) > limit ? null : in.readNBytes(limit + 1);
            if (bytes == null || bytes.length > limit) {
                throw new BadInputException(file + ": is larger than the limit of " + (limit >> 20)
                        + " MB; keep large tables of numbers in .npy files, or split the data");
            }
            return bytes;
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot be read: " + reason(e));
        }
    }

    /** What went wrong with a file, in a user's words. */
    public static String reason(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "no such file; check the path";
        } else if (e instanceof AccessDeniedException) {
            return "permission denied";
        } else if (e instanceof FileAlreadyExistsException) {
            return "a file stands where a folder is needed";
        }
        return e instanceof FileSystemException f && f.getReason() != null ? f.getReason() : "" + e.getMessage();
    }

    /** Reads UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark, and ends all lines with a line feed. */
    public static String read(Path file, int limit) {
        byte[] bytes = bytes(file, limit);
        FileKind kind = FileKind.of(bytes);
        if (kind != FileKind.OTHER) {
            throw kind.notText(file);
        }
        String text = decode(file, bytes);
        if (text.indexOf(0) >= 0) {
            throw new BadInputException(file + ":" + lineAt(text, text.indexOf(0))
                    + ": holds a zero byte, so it is binary or damaged; give text, or for data .npy, .npz or HDF5");
        }
        // Editors leave marks at the start, and old ones an end-of-file character.
        return composed(text)
                .replaceFirst("^\uFEFF+", "")
                .replace("\u001A", "")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    private static String decode(Path file, byte[] bytes) {
        Charset charset = charset(bytes);
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        try {
            return charset.newDecoder().decode(buffer).toString();
        } catch (CharacterCodingException e) {
            boolean marked = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
            if (!marked && IntStream.range(0, bytes.length).anyMatch(i -> bytes[i] >= 0 && bytes[i] < '\t')) {
                throw FileKind.OTHER.notText(file);
            }
            String western = new String(bytes, Charset.forName("windows-1252"));
            if (charset.equals(StandardCharsets.UTF_8)
                    && western.indexOf('\uFFFD') < 0
                    && !western.startsWith("\u00EF\u00BB\u00BF")) {
                return western;
            }
            long line = 1
                    + IntStream.range(0, buffer.position())
                            .filter(i -> bytes[i] == '\n')
                            .count();
            throw new BadInputException(file + ":" + line + ": is not " + charset + " text; save the file as UTF-8");
        }
    }

    static long lineAt(String text, int index) {
        return 1 + text.chars().limit(index).filter(c -> c == '\n').count();
    }

    /** A letter and its accent as one character, so that names which look the same are the same. */
    public static String composed(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }

    /** Why a name is no path. In the C locale, Java cannot pass any name but an ASCII one to the system. */
    public static String reason(InvalidPathException e) {
        return e.getReason().contains("unmappable")
                ? "this locale allows only ASCII in file names; set LC_ALL=C.UTF-8, or rename the file"
                : "is not a file name: " + e.getReason();
    }

    /** The way out of a text that is meant as a number, with a semicolon before it; empty if there is none. */
    static String numberHint(String text) {
        if (text.chars().noneMatch(Character::isDigit)) {
            return "";
        }
        return Setting.isNumber(text.replace(',', '.')) && text.contains(",")
                ? "; write decimals with a point"
                : Setting.isNumber(text)
                        ? ""
                        : "; write it like -1234.5, with the digits 0 to 9 and no unit or grouping";
    }

    private static Charset charset(byte[] bytes) {
        int head = ByteBuffer.wrap(Arrays.copyOf(bytes, 4)).getInt();
        if (bytes.length < 2) {
            return StandardCharsets.UTF_8;
        } else if (head == 0xFFFE0000) {
            return Charset.forName("UTF-32LE");
        } else if (head == 0xFEFF) {
            return Charset.forName("UTF-32BE");
        } else if (head >>> 16 == 0xFFFE || (bytes[0] != 0 && bytes[1] == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        return head >>> 16 == 0xFEFF || bytes[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
    }

    public static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    /** A user's text, cut to fit a one-line message. */
    public static String quote(String text) {
        String line = text.replaceAll("\\p{Cntrl}", " ");
        return "'" + (line.length() > 60 ? line.substring(0, 57) + "..." : line) + "'";
    }

    /** A user's text as one word of a POSIX shell. */
    public static String shellWord(String text) {
        return text.matches("[\\w./:,+@%-][\\w./:,+@%=-]*") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** The way out of a misspelt name: the nearest choice if one is near, and all of them. */
    public static String suggest(String wrong, Collection<String> choices) {
        String lower = wrong.toLowerCase(Locale.ROOT);
        String nearest = choices.stream()
                .filter(choice -> lower.length() < 100 && !lower.isEmpty())
                .filter(choice -> distance(lower, choice) <= (choice.length() + 2) / 3 || choice.startsWith(lower))
                .min(Comparator.comparingInt(choice -> distance(lower, choice)))
                .map(choice -> "did you mean '" + choice + "'? ")
                .orElse("");
        return choices.isEmpty()
                ? "there is none to choose from"
                : nearest + (nearest.isEmpty() ? "use" : "Use") + " one of: " + String.join(", ", choices);
    }

    /** Letters to change, add or drop, whatever their case. The same letters in another order count as one slip. */
    private static int distance(String a, String given) {
        String b = given.toLowerCase(Locale.ROOT);
        if (!a.equals(b)
                && Arrays.equals(
                        a.chars().sorted().toArray(), b.chars().sorted().toArray())) {
            return 1;
        }
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
