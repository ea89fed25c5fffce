package org.spikefix.chip.xylo;

import java.util.Arrays;
import java.util.HashMap;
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
import picocli.CommandLine.Option;

/** The Xylos, which share one arithmetic. The last population is the readout, if it sends nothing and only hidden neurons feed it. */
public final class Xylo implements Chip {
    private static final int MOST_HIDDEN_SPIKES = 31;
    /** For each current. Profiles of Audio 2 need not state it. */
    private static final int RECURRENT_WEIGHTS = 32_000;

    private final boolean windowed;

    /** @param windowed for Audio 3 and IMU: one current, and only some hidden neurons can take input or feed the readout */
    public Xylo(boolean windowed) {
        this.windowed = windowed;
    }

    @Override
    public Map<String, Option> options() {
        Option many = new Option(1, Integer.MAX_VALUE);
        Map<String, Option> options = new HashMap<>(
                Map.of("input_channels", many, "hidden_neurons", many, "readout_neurons", many, "fan_out", many));
        options.put("recurrent_weights", new Option(1, Integer.MAX_VALUE, windowed));
        if (windowed) {
            options.put("window", many);
        }
        return options;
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
        HiddenLayer hidden = new HiddenLayer(plan);
        fit.each("fan-out", profile.setting("fan_out"), layout, hidden::fanOut);
        fit.total(
                "recurrent weights on one current",
                profile.setting("recurrent_weights", RECURRENT_WEIGHTS),
                layout,
                hidden::recurrentWeights);
        hidden.repeated().ifPresent(name -> fit.limits()
                .add(new Fit.Limit("weights from one neuron to another's current", 2, 1, name)));
        if (windowed) {
            hidden.noteWindows(profile.setting("window"), fit);
        }
    }

    private int currents(PostPopulation post) {
        return windowed || isReadout(post.plan().layout(), post.index()) ? 1 : 2;
    }

    private void neurons(FeatureCheck features, Layout.Leaky leaky) {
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
        int currents = currents(post);
        if (post.group().channels().size() > currents) {
            String feature =
                    "more receptors than " + (readout ? "the one of a readout neuron" : currents == 1 ? "one" : "two");
            if (!features.currentsOnly()) {
                features.refuse(feature);
            } else if (Arrays.stream(post.channels()).allMatch(channel -> channel < currents)) {
                features.refuse(feature, firstReceptors(post.group(), currents));
            }
        }
        if (post.group().channels().isEmpty() && !post.feeds().isEmpty()) {
            features.refuse(
                    "no synaptic current",
                    post.rewrites().fastestCurrent(post.plan().layout().dtMs()));
        }
    }

    private static Rewrite firstReceptors(Layout.Group group, int count) {
        List<VariableKey> gone =
                group.channels().stream().skip(count).map(Layout.Channel::key).toList();
        return Rewrite.ofPopulation(
                        group.name(),
                        "those that nothing reaches are left out",
                        p -> p.with(p.receptors().subList(0, count)))
                .then(Rewrite.of("", experiment -> experiment.without(group.name(), gone)));
    }

    private void feed(FeatureCheck features, PostPopulation.Feed feed) {
        int delay = features.post().plan().layout().isSource(feed.link().source()) ? 0 : 1;
        features.delays(feed, delay, delay);
        if (feed.link().channel() == Projection.DIRECT
                && features.currentsOnly()
                && !features.post().group().channels().isEmpty()) {
            features.reroute(feed, "direct input", 0);
        } else if (feed.link().channel() >= currents(features.post()) && features.currentsOnly()) {
            features.reroute(feed, "a receptor for which its target has no current", currents(features.post()) - 1);
        }
        if (feed.link().plastic()) {
            features.noLearning(feed, "plasticity");
        }
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        XyloCompiler compiler = new XyloCompiler(plan);
        long[][] places = windowed
                ? new HiddenLayer(plan).places(profile.setting("window"))
                : new long[plan.groups().size()][0];
        return PostPopulation.compile(plan, profile, (post, registers) -> {
            compiler.compile(post, registers);
            if (places[post.index()].length > 0) {
                registers.apply(post.block()).own(XyloRegister.PLACE, places[post.index()]);
            }
        });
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
                image, Layer::new, (e, link, block, layer, all) -> layer.new Matrix(image, link, block, all));
        return new Simulation(layout, parts, Set.of(), step -> {});
    }
}
