package org.spikefix.format.nir;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Tensor;
import org.spikefix.io.Text;

/** A node of a graph, with its fields read. A field is a {@link Tensor} or a text. */
record Node(Path file, String name, String type, Map<String, Object> fields) {
    private static final long MOST_VALUES = 1L << 26;

    static Node of(Path file, String name, Group group) {
        Map<String, Object> fields = new HashMap<>();
        group.getChildren().forEach((key, child) -> {
            if (child instanceof Dataset dataset && !key.equals("edges")) {
                if (dataset.getSize()
                        > Math.min(MOST_VALUES, Runtime.getRuntime().maxMemory() / 64)) {
                    throw new BadInputException(file + ": node '" + name + "': " + key + " holds " + dataset.getSize()
                            + " values, more than there is memory for");
                }
                fields.put(key, value(dataset));
            }
        });
        return new Node(file, name, String.valueOf(fields.get("type")), fields);
    }

    private static Object value(Dataset dataset) {
        Object data = dataset.isEmpty() || dataset.getSize() == 0
                ? new double[0]
                : dataset.isScalar() ? new Object[] {dataset.getData()} : dataset.getDataFlat();
        IntFunction<Object> entry = i -> Array.get(data, i);
        int length = Array.getLength(data);
        return length > 0 && !(entry.apply(0) instanceof Number)
                ? String.valueOf(entry.apply(0))
                : new Tensor(
                        Arrays.stream(dataset.getDimensions()).boxed().toList(),
                        IntStream.range(0, length)
                                .mapToDouble(i -> ((Number) entry.apply(i)).doubleValue())
                                .toArray());
    }

    BadInputException error(String message) {
        return new BadInputException(file + ": node " + Text.quote(name) + " (" + type + "): " + message);
    }

    Tensor tensor(String field) {
        if (!(fields.get(field) instanceof Tensor tensor)
                || tensor.data().length == 0
                || !Arrays.stream(tensor.data()).allMatch(Double::isFinite)) {
            throw error("its field '" + field + "' is missing, or holds something other than finite numbers");
        }
        return tensor;
    }

    /** One value for each of {@code size} elements. */
    double[] each(String field, int size) {
        return spread(field, tensor(field).data(), size);
    }

    /** A field that may be infinite, as a time constant is without leak. */
    double[] limits(String field) {
        return fields.get(field) instanceof Tensor tensor
                        && tensor.data().length > 0
                        && Arrays.stream(tensor.data()).noneMatch(Double::isNaN)
                ? tensor.data()
                : tensor(field).data();
    }

    double[] spread(String field, double[] data, int size) {
        if (data.length != 1 && data.length != size) {
            throw error("its field '" + field + "' has " + data.length + " values for " + size + " elements");
        }
        return IntStream.range(0, size).mapToDouble(i -> data[i % data.length]).toArray();
    }

    double[] each(String field, int size, double fallback) {
        return fields.containsKey(field)
                ? each(field, size)
                : DoubleStream.generate(() -> fallback).limit(size).toArray();
    }

    int[] wholes(String field, int size, int least) {
        double[] values = each(field, size);
        if (Arrays.stream(values).anyMatch(value -> value % 1 != 0 || value < least || value > MOST_VALUES)) {
            throw error("its field '" + field + "' must hold whole numbers of at least " + least);
        }
        return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
    }

    List<Integer> shape(String field) {
        return Arrays.stream(wholes(field, tensor(field).data().length, 1))
                .boxed()
                .toList();
    }

    int size(List<Integer> shape) {
        double size = shape.stream().mapToDouble(axis -> axis).reduce(1, (a, b) -> a * b);
        if (size < 1 || size > MOST_VALUES) {
            throw error(
                    "has the shape " + shape + ", which is empty or over the limit of " + MOST_VALUES + " elements");
        }
        return (int) size;
    }
}
