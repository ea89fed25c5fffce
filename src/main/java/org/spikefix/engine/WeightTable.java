package org.spikefix.engine;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.network.Convolution;
import org.spikefix.network.Wiring;

/**
 * Where fixed weights lie in a copy that suits vectors. A list becomes a row for each axon, with zeros for the targets that it does
 * not reach. A convolution's kernel is turned so that the maps are neighbours, and adds to sums that are turned likewise. Each
 * target still takes its terms in the order of arrival.
 */
public final class WeightTable {
    /** Beyond this the copy would cost more memory than it is worth. */
    private static final int MOST = 1 << 22;

    private static final int LEAST_MAPS = 3;

    /** Of a row, or of one tap's weights for the maps of a group: a multiple of the lanes. */
    public final int width;

    public final int size;

    /** For each target, its place among the turned sums; empty for a list. */
    public final int[] turned;

    /** For each pixel, its first tap. */
    final int[] firstTap;

    /** For each tap of the first channel: where it adds among the turned sums, and where its weights are. */
    final int[] tapSums;

    final int[] tapWeights;

    /** How far each channel's sums lie from the first one's, and how far its weights from those of the one before. */
    final int[] channelSums;

    final int channelSize;

    private final Wiring wiring;

    private WeightTable(Wiring wiring, int targets, int lanes) {
        this.wiring = wiring;
        if (!(wiring instanceof Convolution kernel)) {
            width = padded(targets, lanes);
            size = wiring.axons() * width;
            turned = new int[0];
            firstTap = turned;
            tapSums = turned;
            tapWeights = turned;
            channelSums = turned;
            channelSize = 0;
            return;
        }
        int maps = kernel.maps() / kernel.groups();
        Convolution.Axis y = kernel.y();
        Convolution.Axis x = kernel.x();
        int places = y.outputs() * x.outputs();
        width = padded(maps, lanes);
        size = kernel.channels() * y.kernel() * x.kernel() * width;
        turned = IntStream.range(0, targets)
                .map(t -> (t / places / maps * places + t % places) * width + t / places % maps)
                .toArray();
        firstTap = new int[y.inputs() * x.inputs() + 1];
        Spikes sums = new Spikes();
        Spikes weights = new Spikes();
        for (int pixel = 0; pixel + 1 < firstTap.length; pixel++) {
            for (int j = y.first()[pixel / x.inputs()]; j < y.first()[pixel / x.inputs() + 1]; j++) {
                for (int i = x.first()[pixel % x.inputs()]; i < x.first()[pixel % x.inputs() + 1]; i++) {
                    sums.add((y.reached()[j] * x.outputs() + x.reached()[i]) * width);
                    weights.add((y.taps()[j] * x.kernel() + x.taps()[i]) * width);
                }
            }
            firstTap[pixel + 1] = sums.size();
        }
        tapSums = sums.room(Lanes.PADDING);
        tapWeights = weights.room(Lanes.PADDING);
        int group = places * width;
        channelSums = IntStream.range(0, kernel.channels())
                .map(c -> c / (kernel.channels() / kernel.groups()) * group)
                .toArray();
        channelSize = size / kernel.channels();
    }

    private static int padded(int count, int lanes) {
        return (count + lanes - 1) / lanes * lanes;
    }

    /** Null where the weights learn, or a table would not pay. */
    public static @Nullable WeightTable of(Layout.Link link, int targets, int lanes) {
        Wiring wiring = link.wiring();
        boolean suits = wiring instanceof Convolution kernel
                ? kernel.maps() / kernel.groups() >= LEAST_MAPS
                        && kernel.synapseCount() / kernel.channels() / kernel.maps() * kernel.groups() <= MOST
                        && kernel.pattern() <= MOST
                : wiring instanceof Wiring.Listed listed && isDense(listed, targets, lanes);
        return suits && !link.plastic() ? new WeightTable(wiring, targets, lanes) : null;
    }

    /** A vector's worth of a row must hold a synapse on average, and no axon may reach a target twice. */
    private static boolean isDense(Wiring.Listed wiring, int targets, int lanes) {
        double cells = (double) wiring.axons() * padded(targets, lanes);
        return wiring.synapses() >= Lanes.PADDING * lanes / 2
                && cells <= Math.min(MOST, wiring.synapses() * (double) Math.min(lanes, Byte.SIZE))
                && IntStream.range(0, wiring.axons())
                        .allMatch(axon -> IntStream.range(wiring.start(axon) + 1, wiring.start(axon + 1))
                                .allMatch(s -> wiring.target(s) > wiring.target(s - 1)));
    }

    /** For each weight that the engine keeps, its place in the table. */
    public int[] places() {
        if (wiring instanceof Convolution kernel) {
            int area = kernel.y().kernel() * kernel.x().kernel();
            int depth = kernel.channels() / kernel.groups();
            int maps = kernel.maps() / kernel.groups();
            return IntStream.range(0, kernel.pattern())
                    .map(entry -> {
                        int map = entry / area / depth;
                        return (map / maps * depth * area + entry % (depth * area)) * width + map % maps;
                    })
                    .toArray();
        }
        int[] places = wiring.bySynapse(axon -> axon * width);
        Arrays.setAll(places, s -> places[s] + wiring.target(s));
        return places;
    }

    /** How many turned sums there are. */
    public int turnedSize() {
        return turned.length == 0 ? 0 : padded(turned[turned.length - 1] + 1, width);
    }

    /** Whether so many arrivals are worth turning the sums for. */
    public boolean pays(int arrivals) {
        return turned.length == 0 || (double) arrivals * wiring.synapses() >= 0.5 * turned.length * wiring.axons();
    }
}
