package org.spikefix.chip.loihi;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import org.spikefix.chip.Chip;
import org.spikefix.chip.ChipKernels;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.fixed.Dither;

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
