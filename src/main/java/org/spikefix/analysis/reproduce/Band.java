package org.spikefix.analysis.reproduce;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;

/** The values for which a claim holds. {@code min} and {@code max} include their ends; the other two do not. */
public record Band(double min, double max, double above, double below) {
    static final List<String> KEYS = List.of("min", "max", "above", "below");

    static Band read(Setting claim) {
        if (KEYS.stream().noneMatch(key -> claim.get(key).present())) {
            throw claim.error("needs a band: one or more of min, max, above and below");
        }
        return new Band(
                claim.get("min").number(Double.NEGATIVE_INFINITY),
                claim.get("max").number(Double.POSITIVE_INFINITY),
                claim.get("above").number(Double.NEGATIVE_INFINITY),
                claim.get("below").number(Double.POSITIVE_INFINITY));
    }

    public boolean contains(double value) {
        return value >= min && value <= max && value > above && value < below;
    }

    @Override
    public String toString() {
        if (Double.isFinite(min) && Double.isFinite(max)) {
            return min == max ? Names.of(min) : Names.of(min) + " to " + Names.of(max);
        }
        String[] signs = {">= ", "<= ", "> ", "< "};
        double[] ends = {min, max, above, below};
        return IntStream.range(0, ends.length)
                .filter(k -> Double.isFinite(ends[k]))
                .mapToObj(k -> signs[k] + Names.of(ends[k]))
                .collect(Collectors.joining(", "));
    }
}
