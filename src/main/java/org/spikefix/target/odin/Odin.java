package org.spikefix.target.odin;

import org.spikefix.engine.Backend;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.image.Image;
import org.spikefix.model.Values;
import org.spikefix.plan.Plan;
import org.spikefix.profile.Profile;
import org.spikefix.target.Cell;
import org.spikefix.target.Fit;
import org.spikefix.target.Registers;
import org.spikefix.target.Target;

/** ODIN, or tinyODIN. A population's unit is the finest at which its weights fit 7 and its threshold fits its word. */
public record Odin(boolean tiny) implements Target {
    static final int MOST_WEIGHT = 7;

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        new OdinFit(tiny, fit).examine(plan);
    }

    double unit(Cell cell) {
        double threshold = Values.of(cell.block().values("threshold")).largestMagnitude() / (tiny ? 2047 : 254);
        double leak = Values.of(cell.block().values("leak")).largestMagnitude() / 127;
        double free = Math.max(
                Math.max(threshold, leak),
                cell.feeds().stream().mapToDouble(Cell.Feed::largest).max().orElse(0) / MOST_WEIGHT);
        return cell.unit(cell.feeds().stream()
                .filter(feed -> feed.link().plastic())
                .findFirst()
                .map(feed -> feed.largest() / MOST_WEIGHT)
                .orElse(free));
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return Cell.compile(plan, profile, (cell, registers) -> {
            double unit = unit(cell);
            Registers out = registers
                    .apply(cell.block())
                    .variable("v", Quantity.MEMBRANE, tiny ? 12 : 9, Rounding.NEAREST, Overflow.SATURATE, unit, 0);
            out.nearest("threshold", unit, 0, 1, tiny ? 2047 : 255);
            out.nearest("leak", unit, 0, 0, 127);
            out.nearest("initial", unit, 0, tiny ? -2048 : 0, tiny ? 2047 : 255);
            if (cell.block().constants().containsKey("theta_v")) {
                out.nearest("theta_v", unit, 0, 0, 255);
                out.nearest("calcium", 1, 0, 0, 31);
            }
            for (Cell.Feed feed : cell.feeds()) {
                Registers weights = registers
                        .apply(feed.block())
                        .variable("weight", Quantity.WEIGHT, 4, Rounding.NEAREST, Overflow.SATURATE, unit, 0);
                weights.nearest("weight", unit, 0, tiny ? -8 : -MOST_WEIGHT, MOST_WEIGHT);
                if (feed.link().plastic()) {
                    weights.put("lower", unit, 0, 0)
                            .put("upper", unit, 0, MOST_WEIGHT)
                            .put("step", unit, 0, 1);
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
