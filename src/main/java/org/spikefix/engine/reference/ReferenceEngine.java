package org.spikefix.engine.reference;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Backend;
import org.spikefix.engine.EventNetwork;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Variables;
import org.spikefix.io.Unhandled;
import org.spikefix.network.VariableKey;

/** Builds the float64 engine for a plan. */
public final class ReferenceEngine {
    private ReferenceEngine() {}

    /** With {@code vector} false, only the scalar kernels run. */
    public static Backend of(Plan plan, boolean vector) {
        return of(plan, vector, null);
    }

    /** With {@code peaks}, those are noted in every step. */
    public static Backend of(Plan plan, boolean vector, @Nullable Peaks peaks) {
        Layout layout = plan.layout();
        Simulation.Parts parts = new Simulation.Parts();
        if (layout.groups().stream().anyMatch(group -> group.dynamics() instanceof Layout.Linear)) {
            EventNetwork.Numbering numbering = EventNetwork.Numbering.of(layout);
            return new EventNetwork(
                    numbering, new FloatCrossbar(plan, numbering, parts.variables()), parts.variables(), List.of());
        }
        Map<Integer, FloatInputs> inputs = new HashMap<>();
        FloatEquations equations = new FloatEquations(plan, parts.variables(), inputs, vector, peaks);
        for (int p = 0; p < layout.groups().size(); p++) {
            Layout.Group group = layout.groups().get(p);
            Block block = plan.groups().get(p);
            if (group.dynamics() instanceof Layout.Routines) {
                parts.neurons().add(equations.kernel(p));
                continue;
            } else if (group.dynamics() instanceof Layout.Passive) {
                parts.neurons().add(Neurons.PASSIVE);
                continue;
            }
            FloatInputs in = new FloatInputs(group, block, parts, vector);
            inputs.put(p, in);
            if (group.dynamics() instanceof Layout.Leaky leaky) {
                parts.neurons().add(new FloatLif(leaky, block, in, vector));
            } else if (group.dynamics() instanceof Layout.Quadratic quadratic) {
                parts.neurons().add(new FloatQuadratic(quadratic, block, in, parts.variables(), vector));
            } else if (group.dynamics() instanceof Layout.Escape) {
                parts.neurons().add(new FloatEscape(block, in, parts.variables()));
            } else {
                throw new Unhandled(group.dynamics());
            }
            if (peaks != null) {
                parts.neurons().set(p, peaks.watching(parts.neurons().get(p), group, in));
            }
        }
        for (int e = 0; e < layout.links().size(); e++) {
            Layout.Link link = layout.links().get(e);
            if (link.learning() instanceof Layout.Routines) {
                parts.synapses().add(equations.kernel(layout.groups().size() + e));
                continue;
            }
            FloatInputs source = inputs.get(link.source());
            FloatInputs target = inputs.get(link.target());
            Block block = plan.links().get(e);
            double[] sums = layout.routines(link.target()) != null
                    ? equations.feed(link.target(), link.channel())
                    : target == null ? new double[0] : target.feed(link.channel());
            if (link.learning() instanceof Layout.Deferred rule) {
                parts.synapses().add(new FloatDeferred(layout, link, rule.deferral(), block, sums, parts.variables()));
            } else if (link.learning() instanceof Layout.Programmed rule) {
                parts.synapses()
                        .add(FloatPairProgram.orGeneral(layout, link, rule.program(), block, sums, parts.variables()));
            } else {
                parts.synapses()
                        .add(new FloatSynapses(
                                layout,
                                link,
                                block,
                                source != null && link.carriesPotential() ? source.v : null,
                                sums,
                                parts,
                                vector));
            }
            if (peaks != null && layout.isGraded(link.source())) {
                parts.synapses()
                        .set(
                                e,
                                peaks.watching(
                                        parts.synapses().get(e),
                                        link.name(),
                                        parts.variables().get(new Variables.Key(link.name(), VariableKey.PAYLOAD))));
            }
        }
        return new Simulation(layout, parts, EnumSet.allOf(Backend.Capability.class), step -> {});
    }
}
