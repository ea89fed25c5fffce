package org.spikefix.chip.xylo;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.spikefix.chip.Chip;
import org.spikefix.chip.ChipKernels;
import org.spikefix.chip.FeatureCheck;
import org.spikefix.chip.Fit;
import org.spikefix.chip.Knobs;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;

/** Xylo Audio 2. The last population is the readout, if it sends nothing and only hidden neurons feed it. */
public final class Xylo implements Chip {
    private static final int MOST_HIDDEN_SPIKES = 31;

    @Override
    public Map<String, Option> options() {
        Option many = new Option(1, Integer.MAX_VALUE);
        return Map.of("input_channels", many, "hidden_neurons", many, "readout_neurons", many, "fan_out", many);
    }

    static boolean isReadout(Layout layout, int population) {
        return population == layout.groups().size() - 1
                && layout.linksInto(population).length > 0
                && layout.links().stream()
                        .noneMatch(link -> link.source() == population
                                || (link.target() == population && layout.isSource(link.source())));
    }

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        Layout layout = plan.layout();
        for (FeatureCheck features : FeatureCheck.of(plan, fit)) {
            if (features.post().group().dynamics() instanceof Layout.Leaky leaky) {
                neurons(features, leaky);
                features.post().feeds().forEach(feed -> feed(features, feed));
            } else {
                features.refuse("neurons other than LIF");
            }
        }
        fit.total(
                "input channels",
                profile.setting("input_channels"),
                layout,
                p -> layout.isSource(p) ? layout.groups().get(p).size() : 0);
        fit.total(
                "hidden neurons",
                profile.setting("hidden_neurons"),
                layout,
                FeatureCheck.ofNeurons(
                        plan,
                        post -> isReadout(layout, post.index())
                                ? 0
                                : post.group().size()));
        fit.total(
                "readout neurons",
                profile.setting("readout_neurons"),
                layout,
                p -> isReadout(layout, p) ? layout.groups().get(p).size() : 0);
        fit.each("fan-out", profile.setting("fan_out"), layout, FeatureCheck.ofNeurons(plan, PostPopulation::fanOut));
    }

    private static void neurons(FeatureCheck features, Layout.Leaky leaky) {
        PostPopulation post = features.post();
        boolean readout = isReadout(post.plan().layout(), post.index());
        int most = readout ? 1 : MOST_HIDDEN_SPIKES;
        features.leaky(leaky, Neuron.Reset.SUBTRACT, 0);
        features.evenGains(
                (channel, i) -> channel == Projection.DIRECT ? 1 : XyloCompiler.kept(post, channel, i), 1e-6, false);
        features.noConductance();
        if (leaky.reset() == Neuron.Reset.SUBTRACT && leaky.mostSpikes() != most) {
            features.fit()
                    .refuseTiming(
                            post.block(),
                            "most_spikes of " + leaky.mostSpikes(),
                            readout && leaky.mostSpikes() > most
                                    ? post.rewrites().fewerSpikes(most)
                                    : post.rewrites()
                                            .lif(
                                                    "it fires up to " + most + " times in a step",
                                                    lif -> lif.mostSpikes = most));
        }
        if (Values.of(post.block().values(ConstantKey.INITIAL)).largestMagnitude() != 0) {
            features.refuse(
                    "a starting potential other than 0",
                    post.rewrites().lif("it starts at 0", lif -> lif.initial = Values.of(0)));
        }
        if (post.group().channels().size() > (readout ? 1 : 2)) {
            features.refuse("more receptors than " + (readout ? "the one of a readout neuron" : "two"));
        }
        if (post.group().channels().isEmpty() && !post.feeds().isEmpty()) {
            features.refuse(
                    "no synaptic current",
                    post.rewrites().fastestCurrent(post.plan().layout().dtMs()));
        }
    }

    private static void feed(FeatureCheck features, PostPopulation.Feed feed) {
        int delay = features.post().plan().layout().isSource(feed.link().source()) ? 0 : 1;
        features.delays(feed, delay, delay);
        if (feed.link().channel() == Projection.DIRECT
                && features.currentsOnly()
                && !features.post().group().channels().isEmpty()) {
            features.reroute(feed, "direct input", 0);
        }
        if (feed.link().plastic()) {
            features.noLearning(feed, "plasticity");
        }
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return PostPopulation.compile(plan, profile, new XyloCompiler(plan)::compile);
    }

    @Override
    public List<Rewrite> knobs(Plan plan, Profile profile) {
        Image image = compile(plan, profile);
        return PostPopulation.of(plan).stream()
                .map(post -> Knobs.unit(
                        post,
                        image.groups().get(post.index()).slot(VariableKey.V).unit(),
                        2,
                        false))
                .toList();
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        Layout layout = image.layout();
        Simulation.Parts parts = ChipKernels.of(
                image, Layer::new, (e, link, block, layer, all) -> layer.new Matrix(layout, link, block, all));
        return new Simulation(layout, parts, Set.of(), step -> {});
    }
}
