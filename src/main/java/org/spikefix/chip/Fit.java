package org.spikefix.chip;
import org.spikefix.compile.ConstantKey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;

/** How a network fits a target. */
public record Fit(List<Refusal> refusals, List<Limit> limits, Set<String> warnings) {
    /**
     * A feature that the target does not have.
     *
     * @param remedy null if nothing near to it is possible
     */
    public record Refusal(Block owner, String feature, @Nullable Remedy remedy) {
        public String sentence() {
            return "'" + owner.name() + "' has " + feature;
        }
    }

    /**
     * The nearest thing that the target can do.
     *
     * @param settings new values, as YAML, by their paths in the config
     * @param timing whether it changes only how time is cut into steps, which a NIR graph leaves open
     */
    public record Remedy(String what, Map<List<String>, String> settings, boolean timing) {}

    /** A resource, and the part of the network that uses most of it. */
    public record Limit(String name, long used, long available, String owner) {
        public boolean broken() {
            return used > available;
        }
    }

    public Fit() {
        this(new ArrayList<>(), new ArrayList<>(), new LinkedHashSet<>());
    }

    public boolean fits() {
        return refusals.isEmpty() && limits.stream().noneMatch(Limit::broken);
    }

    public void refuse(Block owner, String feature) {
        refusals.add(new Refusal(owner, feature, null));
    }

    public void refuse(Block owner, String feature, Remedy remedy) {
        refusals.add(new Refusal(owner, feature, remedy));
    }

    /** Pairs of a dotted key below the owner's section, and its new value. */
    public static Remedy remedy(Block owner, String what, String... settings) {
        Map<List<String>, String> paths = new LinkedHashMap<>();
        String section = owner.constants().containsKey(ConstantKey.WEIGHT) ? "projections" : "populations";
        for (int k = 0; k < settings.length; k += 2) {
            paths.put(
                    Stream.concat(Stream.of(section, owner.name()), Arrays.stream(settings[k].split("\\.", -1)))
                            .toList(),
                    settings[k + 1]);
        }
        return new Remedy(what, paths, false);
    }

    public void refuse(Block owner, String feature, String what, String... settings) {
        refuse(owner, feature, remedy(owner, what, settings));
    }

    public void refuseTiming(Block owner, String feature, String what, String... settings) {
        refuse(owner, feature, new Remedy(what, remedy(owner, what, settings).settings(), true));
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
