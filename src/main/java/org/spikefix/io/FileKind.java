package org.spikefix.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Pattern;

/** What a file is, by its first bytes. */
enum FileKind {
    NPY("\u0093NUMPY", "a NumPy array"),
    ZIP("PK\u0003\u0004", "a workbook or an archive"),
    HDF5("\u0089HDF", "an HDF5 file"),
    PACKED("\u001F\u008B|\u00D0\u00CF\u0011\u00E0", "a workbook or an archive"),
    PICKLE("\u0080[\u0002-\u0005]", "a Python pickle"),
    MATLAB("MATLAB \\d\\.\\d MAT-file", "a MATLAB file"),
    ARROW("PAR1\u0015|ARROW1\u0000", "a Parquet or Arrow table"),
    OTHER("", "a binary file");

    private final String start;
    private final String description;

    FileKind(String start, String description) {
        this.start = start;
        this.description = description;
    }

    static FileKind of(byte[] bytes) {
        String head = new String(bytes, 0, Math.min(bytes.length, 32), StandardCharsets.ISO_8859_1);
        return Arrays.stream(values())
                .filter(kind -> Pattern.compile(kind.start).matcher(head).lookingAt())
                .findFirst()
                .orElse(OTHER);
    }

    static FileKind of(Path file) {
        return of(head(file));
    }

    /** Empty for a pipe, which can be read only once. */
    static byte[] head(Path file) {
        if (!Files.isRegularFile(file)) {
            return new byte[0];
        }
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(64);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot be read: " + Text.reason(e));
        }
    }

    BadInputException notText(Path file) {
        return new BadInputException(
                file + ": is " + description
                        + (this == ZIP || this == PACKED
                                ? "; unpack it, or save it as plain text or CSV"
                                : (this == OTHER ? "" : ", which is binary")
                                        + ", and cannot be read here; a config is YAML text, and data is CSV, .npy, .npz or HDF5"));
    }
}
