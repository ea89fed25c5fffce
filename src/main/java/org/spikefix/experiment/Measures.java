package org.spikefix.experiment;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a protocol measured: single numbers, and series. NaN stands for "did not occur". */
public final class Measures {
    private final Map<String, Double> scalars = new LinkedHashMap<>();
    private final Map<String, double[]> series = new LinkedHashMap<>();
    private @Nullable Curve curve;

    /** The series that shows learning best, and what its entries count. */
    public record Curve(String series, String axis) {}

    public void put(String name, double value) {
        scalars.put(name, value);
    }

    public void put(String name, double[] values) {
        series.put(name, values);
    }

    public void putCurve(String name, String axis, double[] values) {
        put(name, values);
        curve = new Curve(name, axis);
    }

    public Map<String, Double> scalars() {
        return Collections.unmodifiableMap(scalars);
    }

    public Map<String, double[]> series() {
        return Collections.unmodifiableMap(series);
    }

    public @Nullable Curve curve() {
        return curve;
    }
}
