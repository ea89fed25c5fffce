package org.spikefix.format.nir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What flows along an edge: a sparse linear map of the populations before it, plus a constant. */
record LinearMap(List<Integer> shape, List<Map<Tap, Double>> rows, double[] bias) {
    /** A neuron of a population, some steps ago. */
    record Tap(String population, int neuron, int delay) {}

    /** Lists the entries of one row of a matrix. */
    @FunctionalInterface
    interface Matrix {
        void row(int output, BiConsumer<Integer, Double> entry);
    }

    static LinearMap of(String population, List<Integer> shape, int size) {
        return new LinearMap(
                shape,
                IntStream.range(0, size)
                        .mapToObj(i -> Map.of(new Tap(population, i, 0), 1.0))
                        .toList(),
                new double[size]);
    }

    int size() {
        return bias.length;
    }

    LinearMap plus(LinearMap other) {
        LinearMap both = new LinearMap(
                shape,
                Stream.concat(rows.stream(), other.rows.stream()).toList(),
                DoubleStream.concat(Arrays.stream(bias), Arrays.stream(other.bias))
                        .toArray());
        return both.times(shape, new double[size()], (i, entry) -> IntStream.of(i, size() + i)
                .forEach(k -> entry.accept(k, 1.0)));
    }

    LinearMap times(List<Integer> newShape, double[] added, Matrix matrix) {
        double[] constant = added.clone();
        List<Map<Tap, Double>> products = new ArrayList<>();
        for (int i = 0; i < constant.length; i++) {
            int output = i;
            Map<Tap, Double> row = new LinkedHashMap<>();
            matrix.row(i, (input, weight) -> {
                constant[output] += weight * bias[input];
                rows.get(input).forEach((tap, factor) -> row.merge(tap, weight * factor, Double::sum));
            });
            products.add(row);
        }
        return new LinearMap(newShape, products, constant);
    }

    LinearMap delayed(int[] steps) {
        return new LinearMap(
                shape,
                IntStream.range(0, size())
                        .<Map<Tap, Double>>mapToObj(i -> rows.get(i).entrySet().stream()
                                .collect(Collectors.toMap(
                                        e -> new Tap(
                                                e.getKey().population, e.getKey().neuron, e.getKey().delay + steps[i]),
                                        Map.Entry::getValue,
                                        Double::sum,
                                        LinkedHashMap::new)))
                        .toList(),
                bias);
    }
}
