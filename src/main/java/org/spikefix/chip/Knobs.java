package org.spikefix.chip;

import java.util.function.UnaryOperator;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Change;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.rewrite.Rewrite;

/** The settings that several chips leave to their compilers, as rewrites with a free parameter. */
public final class Knobs {
    private Knobs() {}

    /** From {@code 2^-reach} to {@code 2^reach} times the chosen unit; with {@code whole}, by powers of two only. */
    public static Rewrite unit(PostPopulation post, double chosen, int reach, boolean whole) {
        String name = post.group().name();
        return Rewrite.free(
                (whole ? "whole " : "") + "doublings of the unit of '" + name + "'", 0, -reach, reach, doublings -> {
                    double unit = chosen * StrictMath.pow(2, whole ? Math.rint(doublings) : doublings);
                    return Rewrite.ofNetwork(
                                    "a unit of " + Names.of(unit) + " for the potential of '" + name + "'",
                                    network -> network.withHints(name, hints -> hints.withUnit(unit)))
                            .spelt(Change.of(Json.number(unit), "populations", name, "unit"));
                });
    }

    /** Sets one key of a projection's {@code precision.weight}. */
    public static Rewrite weights(PostPopulation.Feed feed, String key, int value, UnaryOperator<Precision> change) {
        String name = feed.link().name();
        return Rewrite.ofNetwork(
                        "",
                        network -> network.withHints(
                                name,
                                hints -> hints.with(Quantity.WEIGHT, change.apply(hints.precision(Quantity.WEIGHT)))))
                .spelt(Change.of("" + value, "projections", name, "precision", "weight", key));
    }
}
