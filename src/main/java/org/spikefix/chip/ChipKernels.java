package org.spikefix.chip;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Synapses;

/** Builds a chip's kernels for an image. */
public final class ChipKernels {
    private ChipKernels() {}

    /** Makes the kernel of a population that is no source. */
    @FunctionalInterface
    public interface NeuronMaker<N> {
        N make(Layout.Group group, CodeBlock block, Simulation.Parts parts);
    }

    /** Makes the kernel of the projection at a place, given that of its target. */
    @FunctionalInterface
    public interface SynapseMaker<N> {
        Synapses make(int place, Layout.Link link, CodeBlock block, N target, Simulation.Parts parts);
    }

    public static <N extends Neurons> Simulation.Parts of(
            Image image, NeuronMaker<N> neurons, SynapseMaker<N> synapses) {
        Layout layout = image.layout();
        Simulation.Parts parts = new Simulation.Parts();
        Map<Integer, N> made = new HashMap<>();
        for (int p = 0; p < layout.groups().size(); p++) {
            if (!layout.isSource(p)) {
                made.put(p, neurons.make(layout.groups().get(p), image.groups().get(p), parts));
            }
            parts.neurons().add(Objects.requireNonNullElse(made.get(p), Neurons.PASSIVE));
        }
        for (int e = 0; e < layout.links().size(); e++) {
            Layout.Link link = layout.links().get(e);
            N target = Objects.requireNonNull(made.get(link.target()));
            parts.synapses().add(synapses.make(e, link, image.links().get(e), target, parts));
        }
        return parts;
    }
}
