package org.spikefix.io;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** A {@code .npy} file, or a {@code .npz} archive of them. */
final class NumpyFile extends ArrayFile {
    private static final int MAX_ARRAYS = 10_000;
    private static final int BLOCK_BYTES = 1 << 14;

    /** Of what is no regular file, such as a pipe. */
    private static final int MAX_BYTES = 1 << 30;

    private final List<Closeable> opened = new ArrayList<>();

    private final Map<String, Member> members = new LinkedHashMap<>();

    private interface Opener {
        InputStream open() throws IOException;
    }

    private record Member(Opener opener, long bytes, NpyHeader header, NpyHeader.Field field) {}

    NumpyFile(Path file) {
        super(file);
        try {
            if (FileKind.of(file) == FileKind.ZIP) {
                ZipFile zip = new ZipFile(file.toFile());
                opened.add(zip);
                list(zip);
            } else if (Files.isRegularFile(file)) {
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
    public List<Integer> shape(String name) {
        Member member = Objects.requireNonNull(members.get(name));
        checkUnpacked(name, (double) member.bytes());
        member.header().check(member.field(), member.bytes());
        return member.header().shape();
    }

    @Override
    public Iterator<double[]> blocks(String name) {
        List<Integer> shape = shape(name);
        Member member = Objects.requireNonNull(members.get(name));
        if (!member.header().fortran()) {
            return asStored(member);
        }
        double[] data = allocate(shape);
        int at = 0;
        for (Iterator<double[]> blocks = asStored(member); blocks.hasNext(); ) {
            for (double number : blocks.next()) {
                data[member.header().rowMajor(at++)] = number;
            }
        }
        return List.of(data).iterator();
    }

    private Iterator<double[]> asStored(Member member) {
        NpyHeader header = member.header();
        long count = (long) Tensor.count(header.shape());
        int each = (int) Math.max(1, Math.min(count, BLOCK_BYTES / header.itemBytes()));
        byte[] bytes = new byte[each * header.itemBytes()];
        double[] full = new double[each];
        InputStream in = open(member);
        return inTurn((count + each - 1) / each, k -> {
            long left = count - k * each;
            double[] block = left < each ? new double[(int) left] : full;
            int length = block.length * header.itemBytes();
            try {
                if (in.readNBytes(bytes, 0, length) < length || (left <= each && in.read() >= 0)) {
                    throw header.cutOff();
                }
            } catch (IOException e) {
                throw damaged();
            }
            header.decode(member.field(), bytes, block);
            return block;
        });
    }

    private InputStream open(Member member) {
        try {
            InputStream in = member.opener().open();
            opened.add(in);
            NpyHeader.read(member.header().origin(), in);
            return in;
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
            for (Closeable stream : opened) {
                stream.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
