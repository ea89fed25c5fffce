package org.spikefix.chip.generic;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.fixed.Dither;
import org.spikefix.io.Unhandled;

/** Builds the fixed-point engine for an image. It reads the image and nothing else. */
public final class GenericEngine {
    private GenericEngine() {}

    /** Which kernels run. All three give the same bits. */
    public enum Kernels {
        SCALAR,
        VECTOR,
        /** Scalar, and every rounding is tallied; the others tally only overflows and weight changes. */
        METERED;

        public static Kernels fastest() {
            return Lanes.AVAILABLE ? VECTOR : SCALAR;
        }
    }

    /** The seed keys stochastic rounding. */
    public static Backend of(Image image, int seed, Kernels kernels) {
        Layout layout = image.layout();
        Dither dither = new Dither(seed);
        Simulation.Parts parts = new Simulation.Parts();
        Map<Integer, Datapath> made = new HashMap<>();
        IntFunction<Datapath> units = place ->
                made.computeIfAbsent(place, b -> new Datapath(image.blocks().get(b), b, dither, kernels, parts));
        Map<Integer, FixedInputs> inputs = new HashMap<>();
        FixedEquations equations = new FixedEquations(image, units, inputs);
        for (int p = 0; p < layout.groups().size(); p++) {
            Layout.Group group = layout.groups().get(p);
            if (group.dynamics() instanceof Layout.Routines) {
                parts.neurons().add(equations.kernel(p));
                continue;
            } else if (group.dynamics() instanceof Layout.Passive) {
                parts.neurons().add(Neurons.PASSIVE);
                continue;
            }
            Datapath datapath = units.apply(p);
            FixedInputs in = new FixedInputs(group, datapath);
            inputs.put(p, in);
            if (group.dynamics() instanceof Layout.Leaky leaky) {
                parts.neurons().add(new FixedLif(leaky, datapath, in));
            } else if (group.dynamics() instanceof Layout.Quadratic quadratic) {
                parts.neurons().add(new FixedQuadratic(quadratic, datapath, in));
            } else if (group.dynamics() instanceof Layout.Escape) {
                parts.neurons().add(new FixedEscape(datapath, in));
            } else {
                throw new Unhandled(group.dynamics());
            }
        }
        List<FixedSynapses> synapses = new ArrayList<>();
        for (int e = 0; e < layout.links().size(); e++) {
            Layout.Link link = layout.links().get(e);
            if (link.learning() instanceof Layout.Routines) {
                parts.synapses().add(equations.kernel(layout.groups().size() + e));
                continue;
            }
            FixedInputs target = inputs.get(link.target());
            synapses.add(new FixedSynapses(
                    layout,
                    link,
                    units.apply(layout.groups().size() + e),
                    link.carriesPotential() ? inputs.get(link.source()) : null,
                    layout.routines(link.target()) != null
                            ? equations.feed(link.target(), link.channel())
                            : target == null ? null : target.feed(link.channel())));
            parts.synapses().add(synapses.get(synapses.size() - 1));
        }
        synapses.forEach(FixedSynapses::chooseKernel);

        return new Simulation(
                layout,
                parts,
                IntStream.range(0, layout.groups().size()).anyMatch(layout::isGraded)
                        ? EnumSet.allOf(Backend.Capability.class)
                        : EnumSet.complementOf(EnumSet.of(Backend.Capability.GRADED_SPIKES)),
                dither::moveTo);
    }
}
