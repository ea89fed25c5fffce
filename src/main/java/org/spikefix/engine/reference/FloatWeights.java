package org.spikefix.engine.reference;

import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Tiles;
import org.spikefix.engine.Variable;

/** A projection's weights, which never leave their bounds. */
final class FloatWeights implements Variable {
    final double[] values;
    /** By place in the pattern, and on into its next repeat, where a vector's spare lanes fall. */
    final double[] lower;

    final double[] upper;

    private final int size;
    private final int pattern;
    /** 0 where one pair of bounds serves all, so that long lists need no arrays of them. */
    private final int mask;

    /** Whether the host has set a weight since a kernel last copied them. */
    boolean written = true;

    FloatWeights(Layout.Link link, Block block) {
        size = link.wiring().weights();
        pattern = link.wiring().pattern();
        values = new double[size + Lanes.PADDING];
        double[] start = block.spread(ConstantKey.WEIGHT, Math.max(pattern, block.values(ConstantKey.WEIGHT).length));
        System.arraycopy(start, 0, values, 0, Math.min(size, start.length));
        Tiles.repeat(values, start.length, size);
        boolean shared = !link.plastic()
                || (link.learning() instanceof Layout.Windows
                        && block.values(ConstantKey.LOWER).length == 1
                        && block.values(ConstantKey.UPPER).length == 1);
        mask = shared ? 0 : -1;
        int bounds = shared ? 1 : pattern + Lanes.PADDING;
        lower = link.plastic() ? block.spread(ConstantKey.LOWER, bounds) : new double[] {Double.NEGATIVE_INFINITY};
        upper = link.plastic() ? block.spread(ConstantKey.UPPER, bounds) : new double[] {Double.POSITIVE_INFINITY};
    }

    void add(int synapse, int entry, double change) {
        values[synapse] = clamp(values[synapse] + change, entry);
    }

    /** The distance to the bound in the direction of a change. */
    double room(int synapse, int entry, boolean up) {
        return up ? upper[entry & mask] - values[synapse] : values[synapse] - lower[entry & mask];
    }

    private double clamp(double weight, int entry) {
        double low = lower[entry & mask];
        double high = upper[entry & mask];
        return Math.max(low, Math.min(high, weight));
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public double get(int index) {
        return values[index];
    }

    @Override
    public void set(int index, double value) {
        values[index] = clamp(value, index % pattern);
        written = true;
    }
}
