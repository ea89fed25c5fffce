package org.spikefix.engine.reference;

import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.History;
import org.spikefix.engine.Variables;
import org.spikefix.network.VariableKey;

/** {@code u' = U + u (1 - U) F[g]}, {@code r' = 1 + (r - r u - 1) D[g]}, {@code efficacy = scale u' r'}. */
final class FloatDepression {
    private final double utilisation;
    private final double unused;
    private final double scale;
    private final double[] facilitation;
    private final double[] depression;
    private final double[] u;
    private final double[] r;
    private final double[] efficacy;
    private final History history;

    FloatDepression(Block block, int axons, Variables variables) {
        utilisation = block.value(ConstantKey.UTILISATION);
        unused = block.value(ConstantKey.UNUSED);
        scale = block.value(ConstantKey.EFFICACY_SCALE);
        facilitation = block.values(ConstantKey.FACILITATION);
        depression = block.values(ConstantKey.DEPRESSION);
        u = new double[axons];
        r = new double[axons];
        efficacy = new double[axons];
        history = new History(axons, 0);
        variables.addState(block.name(), VariableKey.EFFICACY, new FloatVariable(efficacy, axons));
    }

    double spike(int axon, int step) {
        int gap = history.age(axon, step);
        history.note(axon, step);
        r[axon] = gap < depression.length ? 1 + (r[axon] - r[axon] * u[axon] - 1) * depression[gap] : 1;
        u[axon] = gap < facilitation.length ? utilisation + u[axon] * unused * facilitation[gap] : utilisation;
        efficacy[axon] = scale * u[axon] * r[axon];
        return efficacy[axon];
    }

    void reset() {
        history.clear();
    }
}
