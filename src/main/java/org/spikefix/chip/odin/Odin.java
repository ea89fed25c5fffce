package org.spikefix.chip.odin;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.spikefix.chip.Chip;
import org.spikefix.chip.Fit;
import org.spikefix.chip.Knobs;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
import org.spikefix.chip.WeightGrid;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;

/** ODIN, or tinyODIN. A population's unit is the finest at which its weights fit 7 and its threshold fits its word, or one that holds them exactly. */
public record Odin(boolean tiny) implements Chip {
    static final int MOST_WEIGHT = 7;

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        new OdinFit(tiny, fit).examine(plan);
    }

    double unit(PostPopulation post) {
        Values threshold = post.each(ConstantKey.THRESHOLD);
        Values leak = post.each(ConstantKey.LEAK);
        double levels = Math.max(threshold.largestMagnitude() / (tiny ? 2047 : 254), leak.largestMagnitude() / 127);
        Values weights = Values.of(post.feeds().stream()
                .flatMapToDouble(feed -> Arrays.stream(feed.block().values(ConstantKey.WEIGHT)))
                .toArray());
        double least = DoubleStream.of(
                        threshold.largestMagnitude() / (tiny ? 2047 : 255),
                        leak.largestMagnitude() / 127,
                        weights.span().getMax() / MOST_WEIGHT,
                        -weights.span().getMin() / (tiny ? 8 : MOST_WEIGHT))
                .max()
                .orElseThrow();
        return post.unit(post.feeds().stream()
                .filter(feed -> feed.link().plastic())
                .findFirst()
                .map(feed -> feed.largest() / MOST_WEIGHT)
                .orElseGet(() -> WeightGrid.unit(
                        Math.max(levels, weights.largestMagnitude() / MOST_WEIGHT),
                        least,
                        weights.toArray(),
                        DoubleStream.concat(Arrays.stream(threshold.toArray()), Arrays.stream(leak.toArray()))
                                .toArray())));
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return PostPopulation.compile(plan, profile, (post, registers) -> {
            double unit = unit(post);
            Registers out = registers
                    .apply(post.block())
                    .variable(
                            VariableKey.V,
                            Quantity.MEMBRANE,
                            tiny ? 12 : 9,
                            Rounding.NEAREST,
                            Overflow.SATURATE,
                            unit,
                            0);
            out.nearest(ConstantKey.THRESHOLD, unit, 0, 1, tiny ? 2047 : 255);
            out.nearest(ConstantKey.LEAK, unit, 0, 0, 127);
            out.nearest(ConstantKey.INITIAL, unit, 0, tiny ? -2048 : 0, tiny ? 2047 : 255);
            if (post.block().constants().containsKey(ConstantKey.THETA_V)) {
                out.nearest(ConstantKey.THETA_V, unit, 0, 0, 255);
                out.nearest(ConstantKey.CALCIUM, 1, 0, 0, 31);
            }
            for (PostPopulation.Feed feed : post.feeds()) {
                Registers weights = registers
                        .apply(feed.block())
                        .variable(VariableKey.WEIGHT, Quantity.WEIGHT, 4, Rounding.NEAREST, Overflow.SATURATE, unit, 0);
                weights.nearest(ConstantKey.WEIGHT, unit, 0, tiny ? -8 : -MOST_WEIGHT, MOST_WEIGHT);
                if (feed.link().plastic()) {
                    weights.put(ConstantKey.LOWER, unit, 0, 0)
                            .put(ConstantKey.UPPER, unit, 0, MOST_WEIGHT)
                            .put(ConstantKey.STEP, unit, 0, 1);
                }
            }
        });
    }

    /** Where weights learn, their bounds fix the unit. */
    @Override
    public List<Rewrite> knobs(Plan plan, Profile profile) {
        return PostPopulation.of(plan).stream()
                .filter(post -> !post.learns())
                .map(post -> Knobs.unit(post, unit(post), 1, false))
                .toList();
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        return start(image, new OdinCore(tiny));
    }

    /** On whatever is at the other end of the link. */
    public Backend start(Image image, Link link) {
        return new Placement(image, tiny, link).backend();
    }
}
