package org.spikefix.io;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;

/** Writes a file whole or not at all. */
public final class AtomicFile {
    private AtomicFile() {}

    /** What goes into a file. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    public static void write(Path file, String text) {
        write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }

    public static void write(Path file, Content content) {
        writePath(file, draft -> {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft), 1 << 16)) {
                content.writeTo(out);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** For a writer that wants a path of its own. */
    public static void writePath(Path file, Consumer<Path> writer) {
        createFolder(Objects.requireNonNull(file.toAbsolutePath().getParent()));
        // Not createTempFile, whose files only their owner can read.
        Path draft = file.resolveSibling(".draft-" + UUID.randomUUID());
        draft.toFile().deleteOnExit();
        try {
            writer.accept(draft);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException | UncheckedIOException e) {
            throw new BadInputException(file + ": cannot be written: "
                    + Text.reason(
                            e instanceof UncheckedIOException wrapped
                                    ? Objects.requireNonNull(wrapped.getCause())
                                    : (IOException) e));
        } finally {
            draft.toFile().delete();
        }
    }

    /** Finds a bad path before the work, not after it. */
    public static void checkWritable(Path file) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file + ": cannot be written: it is a folder");
        }
        checkFolder(Objects.requireNonNull(file.toAbsolutePath().getParent()));
    }

    /** Makes the folder, and tries it: permissions alone do not tell of a read-only or full disk. */
    public static void checkFolder(Path folder) {
        createFolder(folder);
        Path probe = folder.resolve(".draft-" + UUID.randomUUID());
        try {
            Files.write(probe, new byte[1]);
        } catch (IOException e) {
            throw new BadInputException(folder + ": cannot be written: " + Text.reason(e) + "; name another folder");
        } finally {
            probe.toFile().delete();
        }
    }

    public static void createFolder(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
        } catch (IOException e) {
            throw new BadInputException(folder + ": cannot be made a folder: " + Text.reason(e));
        }
    }

    /** A user's name as part of a file name. Other characters are escaped, so no two names meet. */
    public static String safeName(String name) {
        StringBuilder safe = new StringBuilder();
        for (byte b : name.getBytes(StandardCharsets.UTF_8)) {
            boolean plain = b > 0 && (Character.isLetterOrDigit(b) || b == '_' || b == '-' || b == '.');
            safe.append(plain ? String.valueOf((char) b) : "%" + HexFormat.of().toHexDigits(b));
        }
        return safe.toString();
    }
}
