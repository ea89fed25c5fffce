package org.spikefix.chip.speck;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.FeatureCheck;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Names;
import org.spikefix.network.Convolution;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.NeuronRewrites;
import org.spikefix.rewrite.Rewrite;

/** What a core cannot do, and the nearest thing that it can. */
record SpeckFit(FeatureCheck features, PostPopulation post, Layout.Leaky leaky) {
    /** Numbers that were stored in 32 bits differ by less. */
    private static final double ALIKE = 1e-6;

    static void examine(Plan plan, Fit fit) {
        for (FeatureCheck features : FeatureCheck.of(plan, fit, false, true)) {
            if (features.post().group().dynamics() instanceof Layout.Leaky leaky) {
                SpeckFit layer = new SpeckFit(features, features.post(), leaky);
                layer.neurons();
                features.post().feeds().forEach(layer::feed);
            } else {
                features.refuse("neurons other than lif and if");
            }
        }
    }

    private boolean fires() {
        return leaky.test() != Neuron.Test.NEVER;
    }

    private Values values(ConstantKey constant) {
        return Values.of(post.block().values(constant));
    }

    private void neurons() {
        NeuronRewrites cells = post.rewrites();
        features.noConductance();
        features.leaky(leaky, leaky.reset().subtracts() ? Neuron.Reset.SUBTRACT : Neuron.Reset.VALUE, 0);
        if (leaky.reset() == Neuron.Reset.SUBTRACT && leaky.mostSpikes() != Backend.MAX_REPEATS) {
            features.fit()
                    .refuseTiming(
                            post.block(),
                            "most_spikes of " + leaky.mostSpikes(),
                            cells.lif("it may fire at every event", lif -> lif.mostSpikes = Backend.MAX_REPEATS));
        }
        if (!post.group().channels().isEmpty() && features.currentsOnly()) {
            features.refuse(
                    "a synaptic current", weighted("it takes each weight's charge at once", lif -> {}, post::charge));
        }
        if (!leaky.reset().subtracts() && values(ConstantKey.RESET).largestMagnitude() != 0) {
            features.refuse(
                    "a reset level other than 0",
                    cells.lif("potentials are counted from it", SpeckFit::fromResetLevel));
        } else if (values(ConstantKey.THRESHOLD).span().getMin() <= 0) {
            features.refuse("a threshold that is not above 0");
        } else if (values(ConstantKey.DECAY).span().getMin() < 1) {
            if (post.group().channels().isEmpty()) {
                features.refuse("an exponential leak", constantLeak());
            }
        } else if (post.group().channels().isEmpty() && !post.learns()) {
            sharedLevels();
        }
    }

    private static void fromResetLevel(Neuron.Lif.Draft lif) {
        Values origin = lif.resetTo;
        UnaryOperator<Values> moved = levels -> levels.with(origin, (v, zero) -> v - zero);
        lif.threshold = moved.apply(lif.threshold);
        lif.initial = moved.apply(lif.initial);
        lif.rest = Arrays.stream(lif.tauMs.toArray()).anyMatch(Double::isFinite) ? moved.apply(lif.rest) : lif.rest;
        lif.lowerBound = lif.lowerBound == null ? null : moved.apply(lif.lowerBound);
        lif.resetTo = Values.of(0);
    }

    /** Changes the neurons, and multiplies the weights onto each, which become direct input. */
    private Rewrite weighted(String sentence, Consumer<Neuron.Lif.Draft> change, NeuronRewrites.ByReceptor factor) {
        return Rewrite.of(sentence, experiment -> post.rewrites()
                .withoutReceptors(
                        "",
                        ((Neuron.Lif) experiment
                                        .network()
                                        .population(post.group().name())
                                        .neuron())
                                .with(change),
                        factor)
                .apply(experiment));
    }

    /** A leak would have forgotten inhibition, so a lower bound takes over that part. */
    private Rewrite constantLeak() {
        if (!fires()) {
            return withoutLeak("it is left out", 0, lif -> {});
        }
        return Rewrite.free("the potential at which the leak is matched, in thresholds", 0.5, 0, 1, share -> {
            String sentence = "it loses in each step what it did at " + Names.of(share) + " of its threshold";
            return leaky.floored()
                    ? withoutLeak(sentence, share, lif -> {})
                    : Rewrite.free(
                            "the lower bound, in thresholds",
                            -1,
                            -4,
                            0,
                            depth -> withoutLeak(
                                    sentence + ", down to " + Names.of(depth) + " thresholds",
                                    share,
                                    lif -> lif.lowerBound = lif.threshold.with(
                                            lif.initial, (threshold, start) -> Math.min(start, depth * threshold))));
        });
    }

    private Rewrite withoutLeak(String sentence, double share, Consumer<Neuron.Lif.Draft> more) {
        Block block = post.block();
        return post.rewrites().lif(sentence, more.andThen(lif -> {
            lif.tauMs = Values.of(Double.POSITIVE_INFINITY);
            lif.rest = Values.of(0);
            lif.resetTo = Values.of(0);
            lif.resistance = Values.of(1 / post.plan().layout().dtMs());
            lif.bias = post.each(i -> block.at(ConstantKey.BIAS, i)
                    - share * (1 - block.at(ConstantKey.DECAY, i)) * block.at(ConstantKey.THRESHOLD, i));
        }));
    }

    /** A core has one threshold and one lower bound, and a bias for each channel. */
    private void sharedLevels() {
        int area = post.group().size()
                / CorePlacement.shape(post.plan().layout(), post.index()).get(0);
        Values thresholds = values(ConstantKey.THRESHOLD);
        double[] bias = post.block().spread(ConstantKey.BIAS, post.group().size());
        double[] byChannel = IntStream.range(0, bias.length / area)
                .mapToDouble(c -> Stats.mean(bias, c * area, (c + 1) * area))
                .toArray();
        double slack = ALIKE * values(ConstantKey.BIAS).largestMagnitude();
        if (fires() && PostPopulation.differ(thresholds, ALIKE)) {
            Values factors = thresholds.map(own -> thresholds.at(0) / own);
            UnaryOperator<Values> times = levels -> levels.with(factors, (v, factor) -> v * factor);
            features.refuse(
                    "thresholds that differ",
                    weighted(
                            "each " + (area > 1 ? "channel" : "neuron") + " is rescaled to the first one's threshold",
                            lif -> {
                                lif.threshold = Values.of(thresholds.at(0));
                                lif.initial = times.apply(lif.initial);
                                lif.bias = times.apply(lif.bias);
                                lif.lowerBound = lif.lowerBound == null ? null : times.apply(lif.lowerBound);
                            },
                            (receptor, i) -> factors.at(i)));
        } else if (leaky.floored() && PostPopulation.differ(values(ConstantKey.LOWER_BOUND), ALIKE)) {
            features.refuse(
                    "lower bounds that differ",
                    post.rewrites()
                            .lif(
                                    "all get the lowest",
                                    lif -> lif.lowerBound = Values.of(values(ConstantKey.LOWER_BOUND)
                                            .span()
                                            .getMin())));
        } else if (IntStream.range(0, bias.length).anyMatch(i -> Math.abs(bias[i] - byChannel[i / area]) > slack)) {
            features.refuse(
                    "biases that differ within a channel",
                    post.rewrites()
                            .lif(
                                    "each channel gets their mean",
                                    lif -> lif.bias = asCurrent(i -> byChannel[i / area])));
        }
    }

    /** The bias current that adds so much to each neuron in a step. */
    private Values asCurrent(IntToDoubleFunction perStep) {
        return Values.of(IntStream.range(0, post.group().size())
                .mapToDouble(i -> perStep.applyAsDouble(i) / post.block().at(ConstantKey.CURRENT_GAIN, i))
                .toArray());
    }

    private void feed(PostPopulation.Feed feed) {
        Layout layout = post.plan().layout();
        Layout.Link link = feed.link();
        if (link.plastic()) {
            features.noLearning(feed, "plasticity");
        }
        if (layout.groups().get(link.source()).name().equals(Population.BIAS)
                && link.channel() == Projection.DIRECT
                && !link.plastic()) {
            features.fit().refuse(feed.block(), "a bias that comes as spikes", intoBias(feed));
            return;
        }
        // A core passes its spikes on at once. Only what goes back must wait for the next step.
        int delay = layout.isSource(link.source()) || link.source() < link.target() ? 0 : 1;
        features.delays(feed, delay, delay);
        List<Integer> kernel = CorePlacement.kernel(layout, link);
        Consumer<String> refuse = feature -> features.fit().refuse(feed.block(), feature);
        if (!kernel.get(1).equals(kernel.get(2))) {
            refuse.accept("a kernel of " + kernel.get(1) + " x " + kernel.get(2) + ", which is not square");
        }
        if (link.wiring() instanceof Convolution convolution) {
            convolution(convolution, refuse);
            if (!layout.isSource(link.source())
                    && !CorePlacement.shape(layout, link.source())
                            .equals(List.of(
                                    convolution.channels(),
                                    convolution.y().inputs(),
                                    convolution.x().inputs()))) {
                refuse.accept("a convolution over its senders in another shape than their core gives them");
            }
        }
    }

    private static void convolution(Convolution kernel, Consumer<String> refuse) {
        if (kernel.groups() > 1) {
            refuse.accept("a convolution in groups");
        }
        if (kernel.y().pool() != kernel.x().pool()
                || !Set.of(1, 2, 4).contains(kernel.y().pool())) {
            refuse.accept("a convolution after pooling by " + kernel.y().pool() + " x "
                    + kernel.x().pool() + ", where pools are squares of 1, 2 or 4");
        }
        Stream.of(kernel.y(), kernel.x())
                .map(axis -> !Set.of(1, 2, 4, 8).contains(axis.stride())
                        ? "a convolution with a stride of " + axis.stride() + ", where it must be 1, 2, 4 or 8"
                        : axis.dilation() > 1 && axis.kernel() > 1
                                ? "a convolution with dilation"
                                : axis.outputs()
                                                != (axis.inputs() / axis.pool() + 2 * axis.padding() - axis.kernel())
                                                                / axis.stride()
                                                        + 1
                                        ? "a convolution with more padding on one side than on the other"
                                        : "")
                .filter(feature -> !feature.isEmpty())
                .distinct()
                .forEach(refuse);
    }

    private Rewrite intoBias(PostPopulation.Feed feed) {
        return Rewrite.ofNetwork("it joins its target's own", network -> {
            Wiring wiring = feed.link().wiring();
            double[] sums = new double[post.group().size()];
            IntStream.range(0, wiring.synapses())
                    .forEach(s -> sums[wiring.target(s)] += feed.block().at(ConstantKey.WEIGHT, s));
            return new Network(
                            network.dtMs(),
                            network.populations(),
                            network.projections().stream()
                                    .filter(p -> !p.name().equals(feed.link().name()))
                                    .toList())
                    .withPopulation(
                            post.group().name(),
                            p -> p.with(((Neuron.Lif) p.neuron())
                                    .with(lif -> lif.bias = lif.bias.with(asCurrent(i -> sums[i]), Double::sum))));
        });
    }
}
