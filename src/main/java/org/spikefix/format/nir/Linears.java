package org.spikefix.format.nir;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.io.Tensor;
import org.spikefix.network.Convolution;

/** The nodes without state, applied to a signal. */
final class Linears {
    private Linears() {}

    static LinearMap apply(Node node, LinearMap in, double dtSeconds) {
        int size = in.size();
        return switch (node.type()) {
            case Graph.PORT -> in;
            case "Flatten" -> flatten(node, in);
            case "Linear", "Affine" -> affine(node, in);
            case "Scale" -> {
                double[] scale = node.each("scale", size);
                yield in.times(
                        in.shape(),
                        new double[size],
                        (i, entry) -> entry.accept(i, scale[i]),
                        kernel -> kernel.scaled(scale));
            }
            case "Delay" -> {
                double[] steps = Arrays.stream(node.each("delay", size))
                        .map(seconds -> seconds / dtSeconds)
                        .toArray();
                if (Arrays.stream(steps).anyMatch(n -> n < 0 || n > 10_000 || Math.abs(n - Math.rint(n)) > 1e-3)) {
                    throw node.error("needs delays of 0 to 10,000 whole steps (see --dt)");
                }
                yield in.delayed(
                        Arrays.stream(steps).mapToInt(n -> (int) Math.rint(n)).toArray());
            }
            case "Conv1d", "Conv2d", "SumPool2d", "AvgPool2d" -> window(node, in);
            default -> throw node.error("is of a type that spikefix does not know");
        };
    }

    private static LinearMap flatten(Node node, LinearMap in) {
        List<Integer> shape = in.shape();
        int first = Math.floorMod((int) node.each("start_dim", 1, 0)[0], shape.size());
        int last = Math.max(first, Math.floorMod((int) node.each("end_dim", 1, -1)[0], shape.size()));
        return in.reshaped(Stream.of(
                        shape.subList(0, first),
                        List.of(node.size(shape.subList(first, last + 1))),
                        shape.subList(last + 1, shape.size()))
                .flatMap(List::stream)
                .toList());
    }

    private static LinearMap affine(Node node, LinearMap in) {
        Tensor weight = node.tensor("weight");
        int rank = weight.shape().size();
        int columns = rank == 0 ? 1 : weight.shape().get(rank - 1);
        int rows = rank < 2 ? 1 : weight.shape().get(rank - 2);
        int outputs = weight.data().length / columns;
        if (in.size() != outputs / rows * columns) {
            throw node.error("its weight is " + weight.shapeText() + ", but it is given the shape " + in.shape());
        }
        return in.times(
                rank < 2 ? List.of(1) : weight.shape().subList(0, rank - 1),
                node.type().equals("Affine") ? node.each("bias", outputs) : new double[outputs],
                (i, entry) -> IntStream.range(0, columns)
                        .forEach(j -> entry.accept(i / rows * columns + j, weight.data()[i * columns + j])),
                kernel -> outputs == rows ? kernel.thenDense(outputs, weight.data()) : Optional.empty());
    }

    /** A window's course along one axis. */
    private record Axis(int length, int kernel, int stride, int dilation, int before, int outputs) {
        static Axis of(Node node, int axes, int axis, int length, int kernel) {
            int stride = node.wholes("stride", axes, 1)[axis];
            int dilation = node.fields().containsKey("dilation") ? node.wholes("dilation", axes, 1)[axis] : 1;
            int reach = Math.multiplyExact(dilation, kernel - 1);
            Object padding = node.fields().get("padding");
            int padded = "same".equals(padding)
                    ? reach
                    : "valid".equals(padding) ? 0 : 2 * node.wholes("padding", axes, 0)[axis];
            return new Axis(
                    length,
                    kernel,
                    stride,
                    dilation,
                    padded / 2,
                    Math.max(0, Math.floorDiv(length + padded - reach - 1, stride) + 1));
        }

        Convolution.Axis course() {
            return Convolution.Axis.of(length, 1, kernel, stride, dilation, before, outputs);
        }

        /** -1 in the padding. */
        int input(int output, int tap) {
            int place = output * stride - before + tap * dilation;
            return place >= 0 && place < length ? place : -1;
        }
    }

    /** A pool is a convolution of each channel with itself, and one of one axis has a height of 1. */
    private static LinearMap window(Node node, LinearMap in) {
        boolean pool = node.type().endsWith("Pool2d");
        int axes = node.type().equals("Conv1d") ? 1 : 2;
        List<Integer> spatial = node.fields().get("input_shape") instanceof Tensor stated && stated.data().length > 0
                ? node.shape("input_shape")
                : in.shape()
                        .subList(
                                Math.max(0, in.shape().size() - axes),
                                in.shape().size());
        Tensor weight = pool ? new Tensor(List.of(), new double[0]) : node.tensor("weight");
        int channels = in.size() / node.size(spatial);
        int groups = pool ? channels : node.wholes("groups", 1, 1)[0];
        if (spatial.size() != axes
                || in.size() % node.size(spatial) != 0
                || (!pool
                        && (weight.shape().size() != axes + 2
                                || weight.shape().get(1) * groups != channels
                                || weight.shape().get(0) % groups != 0))) {
            throw node.error("does not fit the shape " + in.shape() + " that it is given");
        }
        IntFunction<Axis> axis = a -> Axis.of(
                node,
                axes,
                a,
                spatial.get(a),
                pool ? node.wholes("kernel_size", axes, 1)[a] : weight.shape().get(2 + a));
        Axis y = axes == 2 ? axis.apply(0) : new Axis(1, 1, 1, 1, 0, 1);
        Axis x = axis.apply(axes - 1);
        int maps = pool ? channels : weight.shape().get(0);
        List<Integer> shape = axes == 2 ? List.of(maps, y.outputs, x.outputs) : List.of(maps, x.outputs);
        int area = node.size(shape) / maps;
        int taps = node.size(List.of(channels / groups, y.kernel, x.kernel));
        double[] bias = pool ? new double[maps] : node.each("bias", maps, 0);
        Convolution wiring = new Convolution(channels, maps, groups, y.course(), x.course(), 0);
        double[] shared = !pool ? weight.data() : new double[] {node.type().startsWith("Avg") ? 1.0 / taps : 1};
        return in.times(
                shape,
                IntStream.range(0, maps * area).mapToDouble(i -> bias[i / area]).toArray(),
                (i, entry) -> {
                    for (int tap = 0; tap < taps; tap++) {
                        int channel = i / area / (maps / groups) * (channels / groups) + tap / (y.kernel * x.kernel);
                        int row = y.input(i % area / x.outputs, tap / x.kernel % y.kernel);
                        int column = x.input(i % x.outputs, tap % x.kernel);
                        if (row >= 0 && column >= 0) {
                            entry.accept(
                                    (channel * y.length + row) * x.length + column,
                                    shared[pool ? 0 : i / area * taps + tap]);
                        }
                    }
                },
                kernel -> kernel.then(wiring, shared, pool));
    }
}
