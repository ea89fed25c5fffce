package org.spikefix.target.odin;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.EventNetwork;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.image.Image;
import org.spikefix.io.Json;
import org.spikefix.model.Names;
import org.spikefix.model.Values;
import org.spikefix.model.Wiring;
import org.spikefix.plan.Block;
import org.spikefix.plan.Layout;
import org.spikefix.plan.Plan;
import org.spikefix.profile.Profile;
import org.spikefix.target.Cell;
import org.spikefix.target.Features;
import org.spikefix.target.Fit;
import org.spikefix.target.Registers;
import org.spikefix.target.Target;

/** ODIN, or tinyODIN. A population's unit is the finest at which its weights fit 7 and its threshold fits its word. */
public record Odin(boolean tiny) implements Target {
    private static final int MOST_WEIGHT = 7;

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        for (Features features : Features.of(plan, fit)) {
            Cell cell = features.cell();
            if (cell.group().dynamics() instanceof Layout.Linear linear) {
                linear(features, linear);
            } else if (cell.group().dynamics() instanceof Layout.Leaky) {
                toLinear(features);
            } else {
                features.refuse("neurons other than linear-leak");
            }
        }
        Layout layout = plan.layout();
        fit.total("neurons", OdinCore.SIZE - 1, layout, Features.ofNeurons(plan, cell -> cell.group()
                .size()));
        fit.total("rows", OdinCore.SIZE, layout, p -> rows(plan, p));
        // Other chips run a network that is too large as if there were several; one crossbar cannot.
        fit.limits().stream().filter(Fit.Limit::broken).forEach(limit -> plan.groups().stream()
                .filter(block -> block.name().equals(limit.owner()))
                .forEach(block -> fit.refuse(
                        block,
                        "the most of " + limit.used() + " " + limit.name() + ", where there are "
                                + limit.available())));
        if (fit.refusals().isEmpty()) {
            Set<List<Integer>> taken = new HashSet<>();
            EventNetwork.Numbering.of(layout)
                    .crossings()
                    .filter(c -> !taken.add(List.of(c.row(), c.neuron())))
                    .limit(1)
                    .forEach(c -> fit.refuse(
                            plan.links().get(c.link()), "a second synapse with the same sender, target and delay"));
        }
    }

    private long rows(Plan plan, int population) {
        Set<List<Integer>> rows = new HashSet<>();
        for (int e = 0; e < plan.links().size(); e++) {
            Wiring wiring = plan.layout().links().get(e).wiring();
            for (int axon = 0; plan.layout().links().get(e).source() == population && axon < wiring.axons(); axon++) {
                boolean[] signs = new boolean[2];
                for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
                    signs[!tiny && plan.links().get(e).at("weight", s) < 0 ? 1 : 0] = true;
                }
                for (int sign = 0; sign < 2; sign++) {
                    rows.addAll(
                            signs[sign] ? List.of(List.of(wiring.sender(axon), wiring.delay(axon), sign)) : List.of());
                }
            }
        }
        return rows.size();
    }

    private void linear(Features features, Layout.Linear linear) {
        Cell cell = features.cell();
        if (linear.floored() == tiny) {
            features.fit()
                    .refuse(
                            cell.block(),
                            tiny ? "a floor at 0" : "potentials below 0",
                            tiny ? "it may go below 0" : "it stops at 0",
                            "neuron.floor",
                            "" + !tiny);
        }
        if (linear.calcium() && (tiny || linear.sumFirst())) {
            features.fit()
                    .refuse(
                            cell.block(),
                            "calcium" + (tiny ? "" : " with the order sum-first"),
                            "it is left out",
                            "neuron.calcium",
                            "null");
        }
        if (linear.sumFirst()
                && !tiny
                && cell.block().value("threshold")
                                + cell.fanIn(feed -> Math.max(0, feed.span().getMax()))
                        >= 255 * unit(cell)) {
            features.fit()
                    .warnings()
                    .add(
                            "'" + cell.group().name()
                                    + "': sum-first holds only while the potential plus one step's excitation stays under 255 units");
        }
        for (Cell.Feed feed : cell.feeds()) {
            Block block = feed.block();
            if (feed.link().plastic()
                    && (tiny || linear.sumFirst() || feed.span().getMin() < 0)) {
                features.noLearning(
                        feed, tiny ? "plasticity" : "plasticity with the order sum-first, or with negative weights");
            } else if (feed.link().plastic()
                    && (block.values("upper").length > 1
                            || block.value("lower") != 0
                            || Math.abs(block.value("upper") / block.value("step") - MOST_WEIGHT) > 1e-6)) {
                double top = feed.largest() / block.hints().weightScale();
                features.fit()
                        .refuse(
                                block,
                                "bounds other than 0 and seven steps",
                                "they become that",
                                "plasticity.bounds",
                                "[0, " + Json.number(top) + "]",
                                "plasticity.step",
                                Json.number(top / MOST_WEIGHT));
            }
        }
    }

    /** The leak is that of the LIF halfway to its threshold, and each weight delivers its whole charge at once. */
    private void toLinear(Features features) {
        Cell cell = features.cell();
        Block block = cell.block();
        double origin = block.constants().containsKey("reset") ? block.value("reset") : 0;
        double threshold = block.value("threshold") - origin;
        double leak = Math.max(0, (1 - block.value("decay")) * (origin + threshold / 2) - block.value("bias"));
        Fit.Remedy remedy = Fit.remedy(
                block,
                "it leaks by " + Names.of(leak)
                        + " a step, resets to its origin, and takes each weight's charge at once",
                "receptors",
                "null",
                "range",
                "null",
                "neuron",
                "{model: linear-leak, floor: " + !tiny + ", threshold: " + Json.number(threshold) + ", leak: "
                        + Json.number(leak) + "}");
        for (Cell.Feed feed : cell.feeds()) {
            int channel = feed.link().channel();
            boolean late = feed.link().wiring().longestDelay() == 0
                    && !cell.plan().layout().isSource(feed.link().source());
            remedy.settings()
                    .putAll(Fit.remedy(
                                    feed.block(),
                                    "",
                                    Stream.of(
                                                    Stream.of("receptor", "null"),
                                                    Features.rescaled(
                                                            feed, cell.gain(channel) / (1 - cell.decay(channel))),
                                                    late
                                                            ? Stream.of("delay_ms", features.ms(1))
                                                            : Stream.<String>empty())
                                            .flatMap(settings -> settings)
                                            .toArray(String[]::new))
                            .settings());
            if (feed.link().plastic()) {
                features.noLearning(feed, "a learning rule other than sdsp");
            }
        }
        features.noConductance();
        features.fit().refuse(block, "an exponential leak", remedy);
    }

    private double unit(Cell cell) {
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
