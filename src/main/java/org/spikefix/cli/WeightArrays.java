package org.spikefix.cli;

import java.nio.file.Path;
import java.util.List;
import org.spikefix.engine.Variable;
import org.spikefix.io.Npy;
import org.spikefix.network.Convolution;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;
import org.spikefix.network.Wiring;

/** The shapes in which weights leave as NumPy arrays. */
final class WeightArrays {
    /** A matrix that would be mostly empty and have more entries than this becomes a list. */
    private static final long LARGEST_SPARSE_MATRIX = 1 << 24;

    private WeightArrays() {}

    /** A lattice is height x width x offsets, and a convolution its kernel. Others are senders x targets, or rows of sender, target and weight. */
    static void write(Path file, Network network, Projection projection, Variable variable) {
        Wiring wiring = projection.wiring();
        if (wiring instanceof Wiring.Stencil stencil) {
            Npy.write(file, List.of(stencil.height(), stencil.width(), stencil.pattern()), variable::get);
            return;
        }
        if (wiring instanceof Convolution kernel) {
            Npy.write(file, kernel.kernelShape(), variable::get);
            return;
        }
        double[] weights = variable.toArray();
        int senders = network.populations().get(projection.source()).size();
        int targets = network.populations().get(projection.target()).size();
        boolean matrix = (long) senders * targets <= Math.max(LARGEST_SPARSE_MATRIX, 2L * weights.length);
        double[] data = new double[matrix ? senders * targets : 3 * weights.length];
        for (int axon = 0; axon < wiring.axons(); axon++) {
            for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
                if (matrix) {
                    data[wiring.sender(axon) * targets + wiring.target(s)] += weights[s];
                } else {
                    data[3 * s] = wiring.sender(axon);
                    data[3 * s + 1] = wiring.target(s);
                    data[3 * s + 2] = weights[s];
                }
            }
        }
        Npy.write(file, matrix ? List.of(senders, targets) : List.of(weights.length, 3), i -> data[i]);
    }
}
