package org.spikefix.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The configs and profiles that are packed with the tool, and found by their bare names. */
public enum Shipped {
    CONFIG("configs"),
    PROFILE("hw-profiles");

    private static final String SUFFIX = ".yaml";

    private final String folder;

    Shipped(String folder) {
        this.folder = folder;
    }

    /** Opened on first use, and left open. */
    private static final class Root {
        static final Path PATH = open();

        private static Path open() {
            try {
                Path home = Path.of(Shipped.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI());
                return (Files.isDirectory(home)
                                ? home
                                : FileSystems.newFileSystem(home).getPath(""))
                        .resolve("org/spikefix");
            } catch (IOException | URISyntaxException e) {
                throw new IllegalStateException("cannot open the tool's own jar", e);
            }
        }
    }

    /** The folder of all that is packed. */
    public static Path root() {
        return Root.PATH;
    }

    public List<String> names() {
        try (Stream<Path> files = Files.list(Root.PATH.resolve(folder))) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.endsWith(SUFFIX) && !name.endsWith(".claims" + SUFFIX))
                    .map(name -> name.substring(0, name.length() - SUFFIX.length()))
                    .sorted(Comparator.comparing(Shipped::inNumberOrder))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String inNumberOrder(String name) {
        return name.replaceAll("(?<!\\d)(\\d)(?!\\d)", "0$1");
    }

    /** The file at a path, or else the shipped one of that name. */
    public Path find(String pathOrName) {
        Path path;
        try {
            path = Path.of(pathOrName);
        } catch (InvalidPathException e) {
            throw new BadInputException(pathOrName + ": " + Text.reason(e));
        }
        if (Files.exists(path) && !Files.isDirectory(path)) {
            return path;
        }
        String name = stem(pathOrName);
        if (path.getNameCount() == 1 && names().contains(name)) {
            return Root.PATH.resolve(folder).resolve(name + SUFFIX);
        }
        throw new BadInputException(pathOrName + ": no such file, and no shipped " + Names.of(this) + " of that name; "
                + Text.suggest(stem(String.valueOf(path.getFileName())), names()));
    }

    /** A file name without its YAML ending. */
    public static String stem(String fileName) {
        return fileName.replaceFirst("(?i)\\.ya?ml$", "");
    }
}
