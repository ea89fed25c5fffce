package org.spikefix.io;

import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The SHA-256 of a value's whole content. It walks records by reflection, so that no field can be forgotten. */
public final class Digest {
    private final MessageDigest sha = Text.sha256();
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 13);

    private final boolean readsFiles;

    private Digest(boolean readsFiles) {
        this.readsFiles = readsFiles;
    }

    /** Says what its content is, where that is not simply the fields of a record. */
    public interface Part {
        Object content();
    }

    public static String of(@Nullable Object... values) {
        return of(new Digest(true), values);
    }

    /** Takes files by their names. That is enough within one command, and a data set takes seconds to hash. */
    public static String byFileNames(@Nullable Object... values) {
        return of(new Digest(false), values);
    }

    private static String of(Digest digest, @Nullable Object[] values) {
        digest.add(Arrays.asList(values));
        digest.flush();
        return HexFormat.of().formatHex(digest.sha.digest());
    }

    private void add(@Nullable Object value) {
        if (value instanceof Part part) {
            add(part.content());
        } else if (value instanceof Record) {
            add(value.getClass().getSimpleName());
            for (RecordComponent field : value.getClass().getRecordComponents()) {
                add(read(field, value));
            }
        } else if (value instanceof Map<?, ?> map) {
            add(map.entrySet().stream()
                    .map(entry -> List.of(entry.getKey(), entry.getValue()))
                    .toList());
        } else if (value instanceof Collection<?> items) {
            put(items.size());
            items.forEach(this::add);
        } else if (value instanceof double[] numbers) {
            add(Arrays.stream(numbers).mapToLong(x -> Double.doubleToLongBits(x + 0.0)), numbers.length);
        } else if (value instanceof long[] numbers) {
            add(Arrays.stream(numbers), numbers.length);
        } else if (value instanceof int[] numbers) {
            add(Arrays.stream(numbers).asLongStream(), numbers.length);
        } else if (value instanceof Number number) {
            add(new double[] {number.doubleValue()});
        } else if (value instanceof Path file && readsFiles) {
            add(file);
        } else if (value instanceof Path file) {
            add(file.toAbsolutePath().toString());
        } else if (value == null || value instanceof String || value instanceof Boolean || value instanceof Enum<?>) {
            String text = String.valueOf(value);
            add(text.chars().asLongStream(), text.length());
        } else {
            throw new Unhandled(value);
        }
    }

    private void add(LongStream numbers, int count) {
        put(count);
        numbers.forEach(this::put);
    }

    private void add(Path file) {
        if (Files.isDirectory(file)) {
            for (Path member : EventSets.files(file)) {
                add(file.relativize(member).toString());
                add(member);
            }
            return;
        }
        try (java.io.InputStream in = Files.newInputStream(file)) {
            put(Files.size(file));
            flush();
            in.transferTo(new java.security.DigestOutputStream(java.io.OutputStream.nullOutputStream(), sha));
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot be read: " + Text.reason(e));
        }
    }

    private static @Nullable Object read(RecordComponent field, Object record) {
        try {
            java.lang.reflect.Method accessor = field.getAccessor();
            accessor.setAccessible(true);
            return accessor.invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private void put(long number) {
        if (!buffer.putLong(number).hasRemaining()) {
            flush();
        }
    }

    private void flush() {
        sha.update(buffer.flip());
        buffer.clear();
    }
}
