package org.spikefix.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object under construction. NaN is written as null, whole numbers without a point, enums by their words. */
public final class Json {
    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    /** Takes text, numbers, booleans, enums, number arrays, lists, maps, other objects of this class, and null. */
    public Json put(String key, @Nullable Object value) {
        fields.put(key, value);
        return this;
    }

    public String write(boolean indented) {
        StringWriter text = new StringWriter();
        JsonFactory factory = JsonFactory.builder()
                .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                // The JDK's own digits differ between its versions.
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .build();
        try (JsonGenerator out = factory.createGenerator(text)) {
            write(indented ? out.useDefaultPrettyPrinter() : out, this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** The shortest text that reads back as the same number, on every JDK; empty for NaN. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return "";
        }
        return value % 1 == 0 && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : NumberOutput.toString(value, true);
    }

    private static void write(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value instanceof Json object) {
            write(out, object.fields);
        } else if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(String.valueOf(entry.getKey()));
                write(out, entry.getValue());
            }
            out.writeEndObject();
        } else if (value instanceof Collection<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                write(out, item);
            }
            out.writeEndArray();
        } else if (value instanceof double[] numbers) {
            write(out, Arrays.stream(numbers).boxed().toList());
        } else if (value instanceof int[] numbers) {
            out.writeArray(numbers, 0, numbers.length);
        } else {
            scalar(out, value);
        }
    }

    private static void scalar(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            out.writeNumber(number(number.doubleValue()));
        } else if (value instanceof Boolean flag) {
            out.writeBoolean(flag);
        } else if (value == null || value instanceof Number) {
            out.writeNull();
        } else {
            out.writeString(
                    value instanceof Enum<?> constant
                            ? Names.of(constant)
                            : value instanceof Named named ? named.name() : (String) value);
        }
    }
}
