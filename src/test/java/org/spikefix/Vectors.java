package org.spikefix;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** Finds recorded vectors: in {@code tests/vectors}, or in the folder that {@code -Dvectors} names. */
public final class Vectors {
    private Vectors() {}

    public static Path path(String name) {
        return Path.of(System.getProperty("vectors", "tests/vectors"), name);
    }

    public static JsonNode read(String name) {
        try {
            return new ObjectMapper().readTree(path(name).toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
