package org.spikefix.chip.odin;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.spikefix.chip.FeatureCheck;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.EventNetwork;
import org.spikefix.io.Names;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.Rewrite;

/** What ODIN and tinyODIN cannot do, and what a network takes of the crossbar. */
record OdinFit(boolean tiny, Fit fit) {
    void examine(Plan plan) {
        for (FeatureCheck features : FeatureCheck.of(plan, fit)) {
            PostPopulation post = features.post();
            if (post.group().dynamics() instanceof Layout.Linear linear) {
                linear(features, linear);
            } else if (post.group().dynamics() instanceof Layout.Leaky leaky) {
                toLinear(features, leaky);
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
                        "too many " + limit.name() + ": the network needs " + limit.used()
                                + ", and the chip has room for " + limit.available())));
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
                    post.rewrites()
                            .neuron(
                                    Neuron.Linear.class,
                                    tiny ? "it may go below 0" : "it stops at 0",
                                    n -> new Neuron.Linear(
                                            n.threshold(), n.leak(), n.initial(), n.sumFirst(), !tiny, n.calcium())));
        }
        if (linear.calcium() && (tiny || linear.sumFirst())) {
            fit.refuse(
                    post.block(),
                    "calcium" + (tiny ? "" : " with the order sum-first"),
                    post.rewrites()
                            .neuron(
                                    Neuron.Linear.class,
                                    "it is left out",
                                    n -> new Neuron.Linear(
                                            n.threshold(), n.leak(), n.initial(), n.sumFirst(), n.floored(), null))
                            .then(Rewrite.of("", e -> e.without(post.group().name(), List.of(VariableKey.CALCIUM)))));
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
            if (!post.plan().layout().isSource(feed.link().source())) {
                features.delays(feed, 1, Wiring.MAX_DELAY_STEPS);
            }
            if (feed.link().plastic() && !(feed.link().learning() instanceof Layout.Sdsp)) {
                features.noLearning(feed, "a learning rule other than sdsp");
            } else if (feed.link().plastic()
                    && (tiny || linear.sumFirst() || feed.span().getMin() < 0)) {
                features.noLearning(
                        feed, tiny ? "plasticity" : "plasticity with the order sum-first, or with negative weights");
            } else if (feed.link().plastic()
                    && (block.values(ConstantKey.UPPER).length > 1
                            || block.value(ConstantKey.LOWER) != 0
                            || Math.abs(block.value(ConstantKey.UPPER) / block.value(ConstantKey.STEP)
                                            - Odin.MOST_WEIGHT)
                                    > 1e-6)) {
                fit.refuse(
                        block,
                        "bounds other than 0 and seven steps",
                        feed.rewrites()
                                .bounds("they become that", 0, feed.largest())
                                .then(feed.rewrites().rule(new Plasticity.Sdsp(feed.largest() / Odin.MOST_WEIGHT))));
            }
        }
    }

    /** The leak is that of the LIF halfway to its threshold, and each weight delivers its whole charge at once. */
    private void toLinear(FeatureCheck features, Layout.Leaky leaky) {
        PostPopulation post = features.post();
        Function<ConstantKey, Values> constant = key -> post.block().constants().containsKey(key)
                ? Values.of(post.block().values(key))
                : Values.of(0);
        Values origin = constant.apply(ConstantKey.RESET);
        Values threshold = constant.apply(ConstantKey.THRESHOLD).with(origin, (v, zero) -> v - zero);
        Values decay = constant.apply(ConstantKey.DECAY);
        Values bias = constant.apply(ConstantKey.BIAS);
        Values loss = Values.from(
                i -> (1 - decay.at(i)) * (origin.at(i) + threshold.at(i) / 2) - bias.at(i), decay, threshold, bias);
        Values initial = constant.apply(ConstantKey.INITIAL).with(origin, (v, zero) -> v - zero);
        int before = fit.refusals().size();

        features.noConductance();
        if (leaky.test() == Neuron.Test.NEVER || threshold.span().getMin() <= 0) {
            features.refuse("neurons that never fire, or a threshold at or below the reset level");
        }
        if (fit.refusals().size() > before || !features.currentsOnly()) {
            return;
        }
        features.refuse(
                "an exponential leak",
                Rewrite.free("the leak, as a share of that halfway to the threshold", 1, 0, 2, share -> {
                    Values leak = loss.map(step -> Math.max(0, share * step));
                    return post.rewrites()
                            .withoutReceptors(
                                    "it leaks by " + (leak.size() > 1 ? "up to " : "")
                                            + Names.of(leak.largestMagnitude())
                                            + " a step, resets to its origin, and takes each weight's charge at once"
                                            + (loss.span().getMin() < 0 ? "; its steady drive is lost" : "")
                                            + (leaky.refractorySteps() > 0 ? "; it has no refractory time" : ""),
                                    new Neuron.Linear(threshold, leak, initial, false, !tiny, null),
                                    post::charge);
                }));
    }
}
