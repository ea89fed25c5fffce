package org.spikefix.device;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.DeviceFault;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.Shipped;
import org.spikefix.io.Text;

/**
 * Builds a shipped device on first use. Its folder has a script {@code build.sh OUT [NAME=VALUE...]}, which exits with
 * 3 and one line where a tool is missing. Results are kept under a hash of all that went into them.
 */
final class Builder {
    private static final int MISSING_TOOL = 3;

    private Builder() {}

    /** A folder of the shipped sources. */
    static Path shipped(String folder) {
        return Shipped.root().resolve("export").resolve(folder);
    }

    static Path library(String name, Path folder, List<String> parameters) {
        Map<String, byte[]> files = sources(folder);
        MessageDigest digest = Text.sha256();
        files.forEach((path, bytes) -> digest.update(ByteBuffer.allocate(bytes.length + Integer.BYTES)
                .putInt(path.hashCode())
                .put(bytes)
                .array()));
        String key = HexFormat.of()
                .formatHex(digest.digest((parameters + System.getProperty("os.arch")).getBytes(StandardCharsets.UTF_8)))
                .substring(0, 24);
        Path library = cache().resolve(key + ".so");
        if (!Files.exists(library)) {
            build(name, files, parameters, library);
        }
        return library;
    }

    /** Throws the reason why it cannot be built here, if there is one. */
    static void check(String name, Path folder) {
        build(name, sources(folder), List.of(), null);
    }

    private static Path cache() {
        String stated = System.getenv("XDG_CACHE_HOME");
        return (stated != null && !stated.isEmpty()
                        ? Path.of(stated)
                        : Path.of(System.getProperty("user.home"), ".cache"))
                .resolve("spikefix")
                .toAbsolutePath();
    }

    /** The folder's own files, and beside it the header and the .proto, as they lie in export/. */
    private static Map<String, byte[]> sources(Path folder) {
        Map<String, byte[]> files = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder)) {
            all.filter(Files::isRegularFile)
                    .forEach(file -> files.put("device/" + folder.relativize(file), Text.bytes(file, 1 << 26)));
        } catch (IOException e) {
            throw new DeviceFault("device " + folder + ": cannot be read: " + Text.reason(e));
        }
        try (Stream<Path> shared = Stream.concat(Files.list(shipped("c")), Stream.of(shipped("spikefix.proto")))) {
            shared.forEach(file -> files.put(shipped("").relativize(file).toString(), Text.bytes(file, 1 << 26)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return files;
    }

    /** Without a library to make, the script only looks for its tools. */
    private static void build(String name, Map<String, byte[]> files, List<String> parameters, @Nullable Path library) {
        Path work = null;
        try {
            // Not in the cache: make cannot work below a path with spaces.
            Path root = Files.createTempDirectory("spikefix");
            work = root;
            files.forEach((path, bytes) -> AtomicFile.write(root.resolve(path), out -> out.write(bytes)));
            List<String> command = Stream.concat(
                            Stream.of(
                                    "sh",
                                    "build.sh",
                                    library == null
                                            ? "--check"
                                            : root.resolve("built.so").toString()),
                            parameters.stream())
                    .toList();
            Process process = new ProcessBuilder(command)
                    .directory(root.resolve("device").toFile())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
            int status = process.waitFor();
            if (status != 0) {
                throw new DeviceFault(
                        "device " + name + ": " + (status == MISSING_TOOL ? said : "its build failed:\n" + said));
            } else if (library != null) {
                AtomicFile.write(library, out -> Files.copy(root.resolve("built.so"), out));
            }
        } catch (IOException e) {
            throw new DeviceFault("device " + name
                    + ": cannot be built, which needs a POSIX shell and a temporary folder: " + Text.reason(e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new DeviceFault("device " + name + ": its build was interrupted");
        } finally {
            remove(work == null ? null : work.toFile());
        }
    }

    private static void remove(@Nullable File file) {
        if (file != null) {
            Stream.ofNullable(Files.isSymbolicLink(file.toPath()) ? null : file.listFiles())
                    .flatMap(Arrays::stream)
                    .forEach(Builder::remove);
            file.delete();
        }
    }
}
