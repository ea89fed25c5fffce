package org.spikefix.chip.odin;

import org.spikefix.chip.Chip;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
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

/** ODIN, or tinyODIN. A population's unit is the finest at which its weights fit 7 and its threshold fits its word. */
public record Odin(boolean tiny) implements Chip {
    static final int MOST_WEIGHT = 7;

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        new OdinFit(tiny, fit).examine(plan);
    }

    double unit(PostPopulation post) {
        double threshold =
                Values.of(post.block().values(ConstantKey.THRESHOLD)).largestMagnitude() / (tiny ? 2047 : 254);
        double leak = Values.of(post.block().values(ConstantKey.LEAK)).largestMagnitude() / 127;
        double free = Math.max(
                Math.max(threshold, leak),
                post.feeds().stream()
                                .mapToDouble(PostPopulation.Feed::largest)
                                .max()
                                .orElse(0)
                        / MOST_WEIGHT);
        return post.unit(post.feeds().stream()
                .filter(feed -> feed.link().plastic())
                .findFirst()
                .map(feed -> feed.largest() / MOST_WEIGHT)
                .orElse(free));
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

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        return start(image, new OdinCore(tiny));
    }

    /** On whatever is at the other end of the link. */
    public Backend start(Image image, Link link) {
        return new Placement(image, tiny, link).backend();
    }
}
