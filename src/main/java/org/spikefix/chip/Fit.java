package org.spikefix.chip;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;
import org.spikefix.rewrite.Rewrite;

/** How a network fits a target. */
public record Fit(List<Refusal> refusals, List<Limit> limits, Set<String> warnings) {
    /**
     * A feature that the target does not have.
     * @param remedy the nearest thing that it can do; null if there is none
     * @param timing whether the remedy changes only how time is cut into steps, which a NIR graph leaves open
     */
    public record Refusal(Block owner, String feature, @Nullable Rewrite remedy, boolean timing) {
        public String sentence() {
            return "'" + owner.name() + "' has " + feature;
        }
    }

    /** A resource, and the part of the network that uses most of it. */
    public record Limit(String name, long used, long available, String owner) {
        public boolean broken() {
            return used > available;
        }

        public String sentence() {
            return name + " " + used + " of " + available;
        }

        public double share() {
            return (double) used / available;
        }
    }

    public Fit() {
        this(new ArrayList<>(), new ArrayList<>(), new LinkedHashSet<>());
    }

    public boolean fits() {
        return refusals.isEmpty() && limits.stream().noneMatch(Limit::broken);
    }

    public void refuse(Block owner, String feature) {
        refusals.add(new Refusal(owner, feature, null, false));
    }

    public void refuse(Block owner, String feature, Rewrite remedy) {
        refusals.add(new Refusal(owner, feature, remedy, false));
    }

    public void refuseTiming(Block owner, String feature, Rewrite remedy) {
        refusals.add(new Refusal(owner, feature, remedy, true));
    }

    /** A limit on the sum over all populations. */
    public void total(String name, long available, Layout layout, IntToLongFunction used) {
        double[] uses = uses(layout, used);
        limits.add(new Limit(name, (long) Arrays.stream(uses).sum(), available, heaviest(layout, uses)));
    }

    /** A limit that holds for each population. */
    public void each(String name, long available, Layout layout, IntToLongFunction used) {
        double[] uses = uses(layout, used);
        limits.add(new Limit(name, (long) Arrays.stream(uses).max().orElse(0), available, heaviest(layout, uses)));
    }

    private static double[] uses(Layout layout, IntToLongFunction used) {
        return IntStream.range(0, layout.groups().size())
                .mapToDouble(p -> (double) used.applyAsLong(p))
                .toArray();
    }

    private static String heaviest(Layout layout, double[] uses) {
        return layout.groups()
                .get(IntStream.range(0, uses.length)
                        .reduce((a, b) -> uses[b] > uses[a] ? b : a)
                        .orElse(0))
                .name();
    }
}
