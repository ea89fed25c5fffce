package org.spikefix.io;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** A {@code .npy} file, or a {@code .npz} archive of them. */
final class NumpyFile extends ArrayFile {
    private static final int MAX_ARRAYS = 10_000;

    private final Map<String, Member> members = new LinkedHashMap<>();
    private @Nullable ZipFile zip;

    private interface Opener {
        InputStream open() throws IOException;
    }

    private record Member(Opener opener, long bytes, NpyHeader header, NpyHeader.Field field) {}

    NumpyFile(Path file) {
        super(file);
        try {
            if (FileKind.of(file) == FileKind.ZIP) {
                zip = new ZipFile(file.toFile());
                list(zip);
            } else if (Files.isRegularFile(file) && Files.size(file) <= MAX_BYTES) {
                add("", () -> Files.newInputStream(file), Files.size(file));
            } else {
                byte[] bytes = Text.bytes(file, MAX_BYTES);
                add("", () -> new ByteArrayInputStream(bytes), bytes.length);
            }
        } catch (IOException | IllegalArgumentException e) {
            close();
            throw damaged();
        } catch (BadInputException e) {
            close();
            throw e;
        }
    }

    private void list(ZipFile archive) throws IOException {
        if (archive.stream().anyMatch(entry -> entry.getName().endsWith(".pkl"))) {
            throw error("is a pickle, as torch.save writes, which is never loaded; save the tensor with numpy.save");
        } else if (archive.stream().anyMatch(entry -> !entry.getName().endsWith(".npy"))) {
            throw FileKind.ZIP.notText(file);
        } else if (archive.size() > MAX_ARRAYS) {
            throw error("holds more than the limit of " + MAX_ARRAYS + " arrays; stack them into one");
        }
        for (ZipEntry entry : archive.stream().toList()) {
            add(entry.getName().replaceFirst("\\.npy$", ""), () -> archive.getInputStream(entry), entry.getSize());
        }
    }

    private void add(String name, Opener opener, long bytes) throws IOException {
        try (InputStream in = opener.open()) {
            NpyHeader header = NpyHeader.read(file + (name.isEmpty() ? "" : ": " + Text.quote(name)), in);
            for (NpyHeader.Field field : header.fields()) {
                // Padding between fields has no name.
                if (!field.name().isEmpty() || header.fields().size() == 1) {
                    members.put(
                            name + (name.isEmpty() || field.name().isEmpty() ? "" : "/") + field.name(),
                            new Member(opener, bytes, header, field));
                }
            }
        }
    }

    @Override
    public List<String> names() {
        return List.copyOf(members.keySet());
    }

    @Override
    Tensor get(String name) {
        Member member = Objects.requireNonNull(members.get(name));
        if (member.bytes() > MAX_BYTES) {
            throw error(Text.quote(name) + " unpacks to more than the limit of " + (MAX_BYTES >> 20)
                    + " MB; split the data");
        }
        try (InputStream in = new BufferedInputStream(member.opener().open(), 1 << 16)) {
            NpyHeader.read(member.header().origin(), in);
            return member.header().values(file, member.field(), in, member.bytes());
        } catch (IOException e) {
            throw damaged();
        }
    }

    private BadInputException damaged() {
        return error("is cut off or damaged; save it again");
    }

    @Override
    public void close() {
        try {
            if (zip != null) {
                zip.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
