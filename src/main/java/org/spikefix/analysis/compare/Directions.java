package org.spikefix.analysis.compare;

import java.util.Arrays;
import org.spikefix.engine.Variable;
import org.spikefix.network.Wiring;

/**
 * Where a lattice has learned to send its spikes: for cells on a coarse grid, the sum of each outgoing weight's
 * change times the unit vector of its offset.
 */
public record Directions(int columns, double[] x, double[] y) {
    private static final int MOST_ARROWS_ACROSS = 40;

    static Directions of(Wiring.Stencil stencil, double[] before, Variable after) {
        int spacing = (Math.max(stencil.height(), stencil.width()) - 1) / MOST_ARROWS_ACROSS + 1;
        int columns = (stencil.width() - 1) / spacing + 1;
        double[] x = new double[columns * ((stencil.height() - 1) / spacing + 1)];
        double[] y = new double[x.length];
        double[] lengths = new double[stencil.pattern()];
        Arrays.setAll(lengths, k -> Math.max(1, Math.hypot(stencil.dx()[k], stencil.dy()[k])));
        for (int arrow = 0; arrow < x.length; arrow++) {
            int first = stencil.start((arrow / columns * stencil.width() + arrow % columns) * spacing);
            for (int k = 0; k < lengths.length; k++) {
                double change = after.get(first + k) - before[k];
                if (change != 0) {
                    x[arrow] += change * stencil.dx()[k] / lengths[k];
                    y[arrow] += change * stencil.dy()[k] / lengths[k];
                }
            }
        }
        return new Directions(columns, x, y);
    }
}
