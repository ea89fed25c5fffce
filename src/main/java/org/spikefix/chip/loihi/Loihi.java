package org.spikefix.chip.loihi;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.spikefix.chip.Chip;
import org.spikefix.chip.ChipKernels;
import org.spikefix.chip.Fit;
import org.spikefix.chip.Knobs;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.fixed.Dither;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;

/** Loihi 2 as Lava computes it, or Loihi 1 with the neuron of nengo-loihi and the weights of brian2_loihi. */
public record Loihi(boolean second) implements Chip {
    @Override
    public Map<String, Option> options() {
        Option many = new Option(1, Integer.MAX_VALUE);
        Map<String, Option> options = new HashMap<>(Map.of(
                "weight_bits", new Option(1, 8), "cores", many, "neurons_per_core", many, "bytes_per_core", many));
        options.putAll(second ? Map.of() : Map.of("axons_per_core", many, "overflows", new Option(0, 1)));
        return options;
    }

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        new LoihiFit(second, profile, fit).examine(plan);
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return PostPopulation.compile(
                plan, profile, (post, registers) -> new LoihiCompiler(post, profile, registers).compile());
    }

    @Override
    public List<Rewrite> knobs(Plan plan, Profile profile) {
        Image image = compile(plan, profile);
        List<Rewrite> knobs = new ArrayList<>();
        for (PostPopulation post : PostPopulation.of(plan)) {
            knobs.add(Knobs.unit(
                    post, image.groups().get(post.index()).slot(VariableKey.V).unit(), 6, true));
            for (PostPopulation.Feed feed : post.feeds()) {
                int present = LoihiCompiler.bits(feed, profile);
                if (present < 8) {
                    knobs.add(Rewrite.free(
                            "the weight bits of '" + feed.link().name() + "'", present, present, 8, value -> {
                                int bits = (int) Math.rint(value);
                                return Knobs.weights(feed, "bits", bits, wish -> wish.withBits(bits))
                                        .saying(bits + "-bit weights for '"
                                                + feed.link().name() + "'");
                            }));
                }
            }
        }
        return knobs;
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        Layout layout = image.layout();
        Compartments.Emulator emulator = second
                ? Compartments.Emulator.LAVA
                : image.profile().setting("overflows") == 1
                        ? Compartments.Emulator.NENGO
                        : Compartments.Emulator.UNBOUNDED;
        Dither dither = new Dither(seed);
        Simulation.Parts parts = ChipKernels.of(
                image,
                (group, block, all) -> new Compartments(emulator, group, block, all),
                (e, link, block, target, all) -> new LoihiSynapses(
                        second, layout, link, block, target.input, all, Learning.Chance.of(dither, e)));
        return new Simulation(
                layout,
                parts,
                second
                        ? EnumSet.of(
                                Backend.Capability.WRITE_STATE,
                                Backend.Capability.FORCE_SPIKES,
                                Backend.Capability.GRADED_SPIKES)
                        : EnumSet.of(Backend.Capability.WRITE_STATE, Backend.Capability.FORCE_SPIKES),
                dither::moveTo);
    }
}
