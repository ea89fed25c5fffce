package org.spikefix.chip.odin;
import org.spikefix.compile.ConstantKey;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.spikefix.engine.EventNetwork;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.Wiring;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.FeatureCheck;
import org.spikefix.chip.Fit;

/** What ODIN and tinyODIN cannot do, and what a network takes of the crossbar. */
record OdinFit(boolean tiny, Fit fit) {
    void examine(Plan plan) {
        for (FeatureCheck features : FeatureCheck.of(plan, fit)) {
            PostPopulation post = features.post();
            if (post.group().dynamics() instanceof Layout.Linear linear) {
                linear(features, linear);
            } else if (post.group().dynamics() instanceof Layout.Leaky) {
                toLinear(features);
            } else {
                features.refuse("neurons other than linear-leak");
            }
        }
        Layout layout = plan.layout();
        fit.total("neurons", OdinCore.SIZE - 1, layout, FeatureCheck.ofNeurons(plan, post -> post.group()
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
                for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
                    int sign = !tiny && plan.links().get(e).at(ConstantKey.WEIGHT, s) < 0 ? 1 : 0;
                    rows.add(List.of(wiring.sender(axon), wiring.delay(axon), sign));
                }
            }
        }
        return rows.size();
    }

    private void linear(FeatureCheck features, Layout.Linear linear) {
        PostPopulation post = features.post();
        if (linear.floored() == tiny) {
            fit.refuse(
                    post.block(),
                    tiny ? "a floor at 0" : "potentials below 0",
                    tiny ? "it may go below 0" : "it stops at 0",
                    "neuron.floor",
                    "" + !tiny);
        }
        if (linear.calcium() && (tiny || linear.sumFirst())) {
            fit.refuse(
                    post.block(),
                    "calcium" + (tiny ? "" : " with the order sum-first"),
                    "it is left out",
                    "neuron.calcium",
                    "null");
        }
        if (linear.sumFirst()
                && !tiny
                && post.block().value(ConstantKey.THRESHOLD)
                                + post.fanIn(feed -> Math.max(0, feed.span().getMax()))
                        >= 255 * new Odin(tiny).unit(post)) {
            fit.warnings()
                    .add(
                            "'" + post.group().name()
                                    + "': sum-first holds only while the potential plus one step's excitation stays under 255 units");
        }
        for (PostPopulation.Feed feed : post.feeds()) {
            Block block = feed.block();
            if (feed.link().plastic()
                    && (tiny || linear.sumFirst() || feed.span().getMin() < 0)) {
                features.noLearning(
                        feed, tiny ? "plasticity" : "plasticity with the order sum-first, or with negative weights");
            } else if (feed.link().plastic()
                    && (block.values(ConstantKey.UPPER).length > 1
                            || block.value(ConstantKey.LOWER) != 0
                            || Math.abs(block.value(ConstantKey.UPPER) / block.value(ConstantKey.STEP) - Odin.MOST_WEIGHT) > 1e-6)) {
                double top = feed.largest() / block.hints().weightScale();
                fit.refuse(
                        block,
                        "bounds other than 0 and seven steps",
                        "they become that",
                        "plasticity.bounds",
                        "[0, " + Json.number(top) + "]",
                        "plasticity.step",
                        Json.number(top / Odin.MOST_WEIGHT));
            }
        }
    }

    /** The leak is that of the LIF halfway to its threshold, and each weight delivers its whole charge at once. */
    private void toLinear(FeatureCheck features) {
        PostPopulation post = features.post();
        Block block = post.block();
        double origin = block.constants().containsKey(ConstantKey.RESET) ? block.value(ConstantKey.RESET) : 0;
        double threshold = block.value(ConstantKey.THRESHOLD) - origin;
        double leak = Math.max(0, (1 - block.value(ConstantKey.DECAY)) * (origin + threshold / 2) - block.value(ConstantKey.BIAS));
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
        for (PostPopulation.Feed feed : post.feeds()) {
            int channel = feed.link().channel();
            boolean late = feed.link().wiring().longestDelay() == 0
                    && !post.plan().layout().isSource(feed.link().source());
            remedy.settings()
                    .putAll(Fit.remedy(
                                    feed.block(),
                                    "",
                                    Stream.of(
                                                    Stream.of("receptor", "null"),
                                                    FeatureCheck.rescaled(
                                                            feed, post.gain(channel) / (1 - post.decay(channel))),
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
        fit.refuse(block, "an exponential leak", remedy);
    }
}
