package org.spikefix.experiment;

import java.util.ArrayList;
import java.util.List;
import org.spikefix.network.Network;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;

/** Where an experiment's inputs and weights may not mean what the user takes them to. */
public final class Cautions {
    private Cautions() {}

    public static List<String> of(Experiment experiment) {
        List<String> cautions = new ArrayList<>();
        for (Input input : experiment.inputs().values()) {
            if (input instanceof Input.Schedule schedule) {
                cautions.addAll(schedule.spikes().cautions());
            }
        }
        Network network = experiment.network();
        for (Projection projection : network.projections()) {
            // The network of an image has no receptors.
            List<Receptor> receptors =
                    network.populations().get(projection.target()).receptors();
            if (projection.receptor() != Projection.DIRECT
                    && projection.receptor() < receptors.size()
                    && receptors.get(projection.receptor()).filter() instanceof Receptor.Conductance
                    && projection.weights().span().getMin() < 0) {
                cautions.add("the projection '" + projection.name()
                        + "' has negative weights onto a conductance, which push the potential away from the reversal;"
                        + " give positive weights, since the reversal decides the sign");
            }
        }
        return cautions;
    }
}
