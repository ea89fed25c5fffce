package org.spikefix.target.xylo;

import java.util.Map;
import java.util.Set;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.image.Image;
import org.spikefix.model.Neuron;
import org.spikefix.model.Projection;
import org.spikefix.model.Values;
import org.spikefix.plan.Layout;
import org.spikefix.plan.Plan;
import org.spikefix.profile.Profile;
import org.spikefix.target.Assembly;
import org.spikefix.target.Cell;
import org.spikefix.target.Features;
import org.spikefix.target.Fit;
import org.spikefix.target.Target;

/** Xylo Audio 2. The last population is the readout, if it sends nothing and only hidden neurons feed it. */
public final class Xylo implements Target {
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
        for (Features features : Features.of(plan, fit)) {
            if (features.cell().group().dynamics() instanceof Layout.Leaky leaky) {
                neurons(features, leaky);
                features.cell().feeds().forEach(feed -> feed(features, feed));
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
                Features.ofNeurons(
                        plan,
                        cell -> isReadout(layout, cell.index())
                                ? 0
                                : cell.group().size()));
        fit.total(
                "readout neurons",
                profile.setting("readout_neurons"),
                layout,
                p -> isReadout(layout, p) ? layout.groups().get(p).size() : 0);
        fit.each("fan-out", profile.setting("fan_out"), layout, Features.ofNeurons(plan, Cell::fanOut));
    }

    private static void neurons(Features features, Layout.Leaky leaky) {
        Cell cell = features.cell();
        boolean readout = isReadout(cell.plan().layout(), cell.index());
        int most = readout ? 1 : MOST_HIDDEN_SPIKES;
        features.leaky(leaky, Neuron.Reset.SUBTRACT, 0);
        features.shared("decay");
        features.noConductance();
        if (leaky.reset() == Neuron.Reset.SUBTRACT && leaky.mostSpikes() != most) {
            features.fit()
                    .refuseTiming(
                            cell.block(),
                            "most_spikes of " + leaky.mostSpikes(),
                            "it fires up to " + most + " times in a step",
                            "neuron.most_spikes",
                            "" + most);
        }
        if (Values.of(cell.block().values("initial")).largestMagnitude() != 0) {
            features.fit()
                    .refuse(cell.block(), "a starting potential other than 0", "it starts at 0", "neuron.initial", "0");
        }
        if (cell.group().channels().size() > (readout ? 1 : 2)) {
            features.refuse("more receptors than " + (readout ? "the one of a readout neuron" : "two"));
        }
        if (cell.group().channels().isEmpty() && !cell.feeds().isEmpty()) {
            features.fit()
                    .refuse(
                            cell.block(),
                            "no synaptic current",
                            "it gets the fastest, which halves in each step",
                            "receptors.syn",
                            "{integrator: euler, tau_ms: " + features.ms(2) + "}");
        }
    }

    private static void feed(Features features, Cell.Feed feed) {
        int delay = features.cell().plan().layout().isSource(feed.link().source()) ? 0 : 1;
        features.delays(feed, delay, delay);
        if (feed.link().channel() == Projection.DIRECT
                && !features.cell().group().channels().isEmpty()) {
            features.reroute(feed, "direct input", 0);
        }
        if (feed.link().plastic()) {
            features.noLearning(feed, "plasticity");
        }
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return Cell.compile(plan, profile, new XyloCompiler(plan)::compile);
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        Layout layout = image.layout();
        Simulation.Parts parts = Assembly.of(
                image, Layer::new, (e, link, block, layer, all) -> layer.new Matrix(layout, link, block, all));
        return new Simulation(layout, parts, Set.of(), step -> {});
    }
}
