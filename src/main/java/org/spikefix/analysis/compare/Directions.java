package org.spikefix.analysis.compare;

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
        for (int k = 0; k < stencil.pattern(); k++) {
            double length = Math.max(1, Math.hypot(stencil.dx()[k], stencil.dy()[k]));
            for (int arrow = 0; arrow < x.length; arrow++) {
                int cell = (arrow / columns * stencil.width() + arrow % columns) * spacing;
                double change = after.get(stencil.start(cell) + k) - before[k];
                x[arrow] += change * stencil.dx()[k] / length;
                y[arrow] += change * stencil.dy()[k] / length;
            }
        }
        return new Directions(columns, x, y);
    }
}
