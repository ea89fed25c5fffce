package org.spikefix.format.config;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.io.Budget;
import org.spikefix.io.Setting;
import org.spikefix.network.Convolution;
import org.spikefix.network.Population;

/** Reads a convolution between populations of channels, rows and columns. */
final class ConvolutionReader {
    static final String KIND = "convolution";
    static final List<String> KEYS =
            List.of("kernel", "stride", "padding", "dilation", "groups", "pool", "input_shape", "output_shape");
    private static final int LARGEST = 1 << 20;

    private ConvolutionReader() {}

    static Connections read(
            String name, Setting projection, Population from, Population to, int delay, int seed, Budget budget) {
        Setting connect = projection.get("connect");
        connect.allow(Stream.concat(Stream.of("kind"), KEYS.stream()).toList());
        for (String key : List.of("plasticity", "short_term")) {
            if (projection.get(key).present()) {
                throw projection
                        .get(key)
                        .error("a convolution's weights are shared and fixed; remove this, or list the synapses");
            }
        }
        int[] in = shape(connect.get("input_shape"), from);
        int[] out = shape(connect.get("output_shape"), to);
        int groups = connect.get("groups").integer(1, in[0], 1);
        if (in[0] % groups != 0 || out[0] % groups != 0) {
            throw connect.get("groups")
                    .error("must divide both the " + in[0] + " channels and the " + out[0] + " maps");
        }
        Convolution wiring = new Convolution(
                in[0], out[0], groups, axis(connect, 0, in, out, budget), axis(connect, 1, in, out, budget), delay);
        if (wiring.synapseCount() == 0) {
            throw connect.error("makes no synapse");
        }
        budget.spend(connect, wiring.synapseCount(), 0);
        budget.spend(
                connect,
                wiring.kernelShape().stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b),
                5 * Double.BYTES);
        Setting file =
                projection.get("weight").isMap() ? projection.get("weight").get("file") : null;
        List<Integer> given =
                file != null && file.present() ? ValuesReader.tensor(file).shape() : List.of();
        if (given.size() == 4 && !given.equals(wiring.kernelShape())) {
            throw projection
                    .get("weight")
                    .error("has the shape " + given + ", but maps, channels, rows and columns are "
                            + wiring.kernelShape());
        }
        return new Connections(
                wiring, new ValuesReader(wiring.pattern(), seed, name).any(projection, "weight"), new int[0]);
    }

    /** Channels, rows and columns; a population with fewer axes has 1 for the first ones. */
    private static int[] shape(Setting stated, Population population) {
        List<Integer> axes = stated.present()
                ? stated.list().stream()
                        .map(axis -> axis.integer(1, Integer.MAX_VALUE))
                        .toList()
                : population.shape();
        if (axes.size() > 3
                || axes.stream().mapToDouble(axis -> axis).reduce(1, (a, b) -> a * b) != population.size()) {
            throw stated.error("must be [channels, rows, columns] of the " + population.size() + " neurons of '"
                    + population.name() + "'");
        }
        return IntStream.range(axes.size() - 3, axes.size())
                .map(k -> k < 0 ? 1 : axes.get(k))
                .toArray();
    }

    private static Convolution.Axis axis(Setting connect, int axis, int[] in, int[] out, Budget budget) {
        int kernel = along(connect.get("kernel"), axis).integer(1, LARGEST);
        int pool = along(connect.get("pool"), axis).integer(1, in[axis + 1], 1);
        int stride = along(connect.get("stride"), axis).integer(1, LARGEST, 1);
        int dilation = along(connect.get("dilation"), axis).integer(1, LARGEST, 1);
        int padding = along(connect.get("padding"), axis).integer(0, LARGEST, 0);
        long room = (long) (in[axis + 1] / pool) + 2L * padding - (long) dilation * (kernel - 1) - 1;
        // A stated shape may differ: padding can be lopsided, and pooling after the kernel can drop its last outputs.
        if (out[axis + 1] != Math.floorDiv(room, stride) + 1
                && !connect.get("output_shape").present()) {
            throw connect.error(
                    "gives " + Math.max(0, Math.floorDiv(room, stride) + 1) + (axis == 0 ? " rows" : " columns")
                            + ", but its target has " + out[axis + 1] + "; check kernel, stride and padding");
        }
        budget.spend(connect, (double) in[axis + 1] * kernel, 2 * Long.BYTES);
        return Convolution.Axis.of(in[axis + 1], pool, kernel, stride, dilation, padding, out[axis + 1]);
    }

    /** One number for both axes, or [rows, columns]. */
    private static Setting along(Setting setting, int axis) {
        if (setting.isList()) {
            setting.pair();
        }
        return setting.isList() ? setting.list().get(axis) : setting;
    }
}
