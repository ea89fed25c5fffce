package org.spikefix.chip.spinnaker;

import java.util.EnumSet;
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

/** SpiNNaker 1 under sPyNNaker's stock builds. */
public final class Spinnaker implements Chip {
    @Override
    public Map<String, Option> options() {
        Option many = new Option(1, Integer.MAX_VALUE);
        return Map.of(
                "cores",
                many,
                "neurons_per_core",
                new Option(1, 256),
                "sdram_bytes",
                many,
                "izhikevich_order",
                new Option(0, 1));
    }

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        new SpinnakerFit(profile, fit).examine(plan);
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return PostPopulation.compile(
                plan, profile, (post, registers) -> new SpinnakerCompiler(post, profile).compile(registers));
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        Layout layout = image.layout();
        Simulation.Parts parts = ChipKernels.of(
                image,
                (group, block, all) -> new Core(group.size(), block, all),
                (e, link, block, core, all) -> new SynapticRows(layout, link, block, core, all));
        return new Simulation(
                layout,
                parts,
                EnumSet.of(
                        Backend.Capability.WRITE_STATE,
                        Backend.Capability.FORCE_SPIKES,
                        Backend.Capability.INJECT_CURRENT),
                step -> {});
    }
}
