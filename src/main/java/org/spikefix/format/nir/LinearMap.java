package org.spikefix.format.nir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What flows along an edge: a linear map of the populations before it, plus a constant. It is the sum of some shared
 * kernels and of sparse rows, of which there are none or one for each element.
 */
record LinearMap(List<Integer> shape, List<SharedKernel> kernels, List<Map<Tap, Double>> rows, double[] bias) {
    /** A neuron of a population, some steps ago. */
    record Tap(String population, int neuron, int delay) {}

    /** Lists the entries of one row of a matrix. */
    @FunctionalInterface
    interface Matrix {
        void row(int output, BiConsumer<Integer, Double> entry);
    }

    static LinearMap of(String population, List<Integer> shape, int size) {
        return new LinearMap(shape, List.of(SharedKernel.identity(population, size)), List.of(), new double[size]);
    }

    int size() {
        return bias.length;
    }

    LinearMap reshaped(List<Integer> changed) {
        return new LinearMap(changed, kernels, rows, bias);
    }

    LinearMap plus(LinearMap other) {
        List<Map<Tap, Double>> sum = rows.isEmpty()
                ? other.rows
                : other.rows.isEmpty()
                        ? rows
                        : IntStream.range(0, size())
                                .<Map<Tap, Double>>mapToObj(i -> {
                                    Map<Tap, Double> row = new LinkedHashMap<>(rows.get(i));
                                    other.rows.get(i).forEach((tap, weight) -> row.merge(tap, weight, Double::sum));
                                    return row;
                                })
                                .toList();
        return new LinearMap(
                shape,
                Stream.concat(kernels.stream(), other.kernels.stream()).toList(),
                sum,
                IntStream.range(0, size())
                        .mapToDouble(i -> bias[i] + other.bias[i])
                        .toArray());
    }

    /** With the kernels written into the rows, but for those that pass the test. */
    LinearMap unrolledBut(Predicate<SharedKernel> kept) {
        if (kernels.stream().allMatch(kept)) {
            return this;
        }
        List<Map<Tap, Double>> all = IntStream.range(0, size())
                .<Map<Tap, Double>>mapToObj(i -> new LinkedHashMap<>(rows.isEmpty() ? Map.of() : rows.get(i)))
                .toList();
        kernels.stream()
                .filter(kept.negate())
                .forEach(kernel -> kernel.forEach((sender, target, weight) -> all.get(target)
                        .merge(
                                new Tap(
                                        kernel.population(),
                                        sender,
                                        kernel.wiring().delaySteps()),
                                weight,
                                Double::sum)));
        return new LinearMap(shape, kernels.stream().filter(kept).toList(), all, bias);
    }

    /** {@code matrix * this + added}. {@code shared} does the same to a kernel, where the result is one too. */
    LinearMap times(
            List<Integer> newShape,
            double[] added,
            Matrix matrix,
            Function<SharedKernel, Optional<SharedKernel>> shared) {
        LinearMap before = unrolledBut(kernel -> shared.apply(kernel).isPresent());
        double[] constant = added.clone();
        List<Map<Tap, Double>> products = new ArrayList<>();
        boolean needed = !before.rows.isEmpty() || Arrays.stream(bias).anyMatch(b -> b != 0);
        for (int i = 0; needed && i < constant.length; i++) {
            int output = i;
            Map<Tap, Double> row = new LinkedHashMap<>();
            matrix.row(i, (input, weight) -> {
                constant[output] += weight * bias[input];
                if (!before.rows.isEmpty()) {
                    before.rows.get(input).forEach((tap, factor) -> row.merge(tap, weight * factor, Double::sum));
                }
            });
            products.add(row);
        }
        return new LinearMap(
                newShape,
                before.kernels.stream().map(shared).flatMap(Optional::stream).toList(),
                before.rows.isEmpty() ? List.of() : products,
                constant);
    }

    /** The constant is not delayed: it acts from the first step. */
    LinearMap delayed(int[] steps) {
        LinearMap before = unrolledBut(kernel -> Arrays.stream(steps).allMatch(n -> n == steps[0]));
        return new LinearMap(
                shape,
                before.kernels.stream().map(kernel -> kernel.delayed(steps[0])).toList(),
                IntStream.range(0, before.rows.size())
                        .<Map<Tap, Double>>mapToObj(i -> before.rows.get(i).entrySet().stream()
                                .collect(Collectors.toMap(
                                        e -> new Tap(
                                                e.getKey().population, e.getKey().neuron, e.getKey().delay + steps[i]),
                                        Map.Entry::getValue,
                                        Double::sum,
                                        LinkedHashMap::new)))
                        .toList(),
                bias);
    }

    /** For each element, the sum of the magnitudes of its weights. */
    double[] strengths() {
        double[] sums = IntStream.range(0, size())
                .mapToDouble(i -> rows.isEmpty()
                        ? 0
                        : rows.get(i).values().stream().mapToDouble(Math::abs).sum())
                .toArray();
        kernels.forEach(kernel -> kernel.forEach((sender, target, weight) -> sums[target] += Math.abs(weight)));
        return sums;
    }
}
