package org.spikefix.chip.spinnaker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import org.spikefix.chip.Chip;
import org.spikefix.chip.ChipKernels;
import org.spikefix.chip.Fit;
import org.spikefix.chip.Knobs;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.experiment.Experiment;
import org.spikefix.fixed.Precision;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import picocli.CommandLine.Option;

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
                new Option(0, 1),
                "spynnaker_shifts",
                new Option(0, 1, false));
    }

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        new SpinnakerFit(profile, fit).examine(plan);
    }

    @Override
    public void place(Experiment experiment, Profile profile, Fit fit) {
        new CoreCount(experiment, profile).note(fit);
    }

    /** A word has no sign: its receptor gives that, and its shift. */
    @Override
    public Optional<Words> words(Image image, int link) {
        CodeBlock block = image.links().get(link);
        int[] shifts = image.groups()
                .get(image.layout().links().get(link).target())
                .constant(SpinnakerRegister.SHIFT)
                .spread(2);
        int finest = (int) block.code(SpinnakerRegister.WORD_SHIFT);
        int up = shifts[(int) block.code(SpinnakerRegister.RECEPTOR)] - finest;
        int down = shifts[1] - finest;
        double full = Ring.FULL * block.slot(VariableKey.WEIGHT).unit();
        LongSummaryStatistics codes = Arrays.stream(block.weights().codes()).summaryStatistics();
        return Optional.of(new Words(
                Short.SIZE,
                codes.getMin() < 0 ? -Math.scalb(full, down) : 0,
                codes.getMax() > 0 || codes.getMin() >= 0 ? Math.scalb(full, up) : 0,
                code -> code < 0 ? -code >> down : code >> up));
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        return PostPopulation.compile(
                plan, profile, (post, registers) -> new SpinnakerCompiler(post, profile).compile(registers));
    }

    @Override
    public List<Rewrite> knobs(Plan plan, Profile profile) {
        Image image = compile(plan, profile);
        List<Rewrite> knobs = new ArrayList<>();
        for (PostPopulation post : PostPopulation.of(plan)) {
            CodeBlock block = image.groups().get(post.index());
            if (post.group().dynamics() instanceof Layout.Leaky) {
                knobs.add(Knobs.unit(post, block.slot(VariableKey.V).unit(), 4, true));
            }
            if (!post.feeds().isEmpty()) {
                int[] shifts = block.constant(SpinnakerRegister.SHIFT).spread(2);
                knobs.add(shift(post, Math.max(shifts[0], shifts[1])));
            }
        }
        return knobs;
    }

    /** Sets both receptors' shifts; at the larger of the present two it changes nothing. */
    private static Rewrite shift(PostPopulation post, int present) {
        String name = post.group().name();
        return Rewrite.free(
                "the ring-buffer shift of '" + name + "'",
                present,
                Math.max(0, present - 6),
                Math.min(15, present + 6),
                value -> {
                    int fraction = 15 - (int) Math.rint(value);
                    return post.feeds().stream()
                            .filter(feed -> 15 - fraction != present)
                            .map(feed -> Knobs.weights(
                                    feed,
                                    "fraction_bits",
                                    fraction,
                                    wish -> new Precision(wish.bits(), fraction, wish.rounding(), wish.overflow())))
                            .reduce(Rewrite.NONE, Rewrite::then)
                            .saying("a ring-buffer shift of " + (15 - fraction) + " for '" + name + "'");
                });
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
