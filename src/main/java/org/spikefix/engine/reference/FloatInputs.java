package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.Set;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.ActiveTiles;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variables;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;

/**
 * Everything that reaches a population in a step, reduced to {@code dv = push - shunt * v}: direct input, injected
 * current, receptors with their homeostatic gain, and winner-take-all.
 */
final class FloatInputs {
    final int size;

    final double[] v;
    final double[] direct;
    final double[] push;
    final double[] shunt;
    final ActiveTiles tiles;

    private final Layout.Group group;
    private final Set<Backend.Switch> switchedOn;
    final FloatReceptor[] receptors;
    private final double[] gain;
    final double[] current;
    private final double[] scale;
    private final double[] growth;
    private final double[] prize;
    private final double drop;
    private final double inhibition;
    private final boolean shunted;
    private final boolean fewCurrents;
    private boolean fed;
    private boolean injected;

    FloatInputs(Layout.Group group, Block block, Simulation.Parts parts, boolean vector) {
        Variables variables = parts.variables();
        switchedOn = parts.switchedOn();

        this.group = group;
        size = group.size();
        v = new double[size];
        direct = new double[size + Lanes.PADDING];
        push = new double[size];
        shunt = new double[size];
        shunted = group.channels().stream().anyMatch(Layout.Channel::conductance);
        gain = block.spread(ConstantKey.CURRENT_GAIN, size);
        double[] injection = new double[size];
        current = injection;
        scale = group.homeostatic() ? block.spread(ConstantKey.SCALE_INITIAL, size) : new double[0];
        growth = group.homeostatic() ? block.spread(ConstantKey.SCALE_GROWTH, size) : new double[0];
        drop = group.homeostatic() ? block.value(ConstantKey.SCALE_DROP) : 0;
        prize = group.competitive() ? block.spread(ConstantKey.PRIZE, size) : new double[0];
        inhibition = group.competitive() ? block.value(ConstantKey.INHIBITION) : 0;
        tiles = new ActiveTiles(size);
        variables.addState(group.name(), VariableKey.V, tiles.watching(new FloatVariable(v, size)));
        receptors = group.channels().stream()
                .map(channel -> new FloatReceptor(channel, block, group.size(), variables, vector))
                .toArray(FloatReceptor[]::new);
        fewCurrents = receptors.length > 0
                && receptors.length <= 2
                && !group.competitive()
                && !group.homeostatic()
                && Arrays.stream(receptors).allMatch(FloatReceptor::isPlain);
        if (group.homeostatic()) {
            variables.addState(group.name(), VariableKey.SCALE, new FloatVariable(scale, size));
        }
        variables.addInput(group.name(), VariableKey.CURRENT, () -> {
            injected = true;
            return new FloatVariable(injection, injection.length);
        });
    }

    /** The sums that a projection adds to. */
    double[] feed(int channel) {
        fed |= channel == Projection.DIRECT;
        return channel == Projection.DIRECT ? direct : receptors[channel].arrived;
    }

    /** Whether {@link #gather} would only move {@link #direct} to {@link #push}. */
    boolean directOnly() {
        return !injected && receptors.length == 0 && !group.competitive() && !group.homeostatic();
    }

    /** Whether {@link #gather} would only add up one or two plain currents. */
    boolean currentsOnly() {
        return !injected && !fed && fewCurrents;
    }

    /** Starts a step, with the part that concerns all neurons at once. */
    void prepare() {
        if (group.competitive()) {
            compete();
        }
        for (FloatReceptor receptor : receptors) {
            receptor.advance();
        }
    }

    void gather(int from, int to) {
        if (!group.competitive()) {
            takeDirect(from, to);
        }
        if (injected) {
            for (int i = from; i < to; i++) {
                push[i] += gain[i] * current[i];
            }
        }
        if (shunted) {
            Arrays.fill(shunt, from, to, 0);
        }
        for (FloatReceptor receptor : receptors) {
            receptor.act(scale, push, shunt, from, to);
        }
        if (adapting()) {
            for (int i = from; i < to; i++) {
                scale[i] += growth[i];
            }
        }
    }

    private void takeDirect(int from, int to) {
        if (!fed) {
            Arrays.fill(push, from, to, 0);
            return;
        }
        boolean isCurrent = group.dynamics() instanceof Layout.Quadratic;
        for (int i = from; i < to; i++) {
            push[i] = isCurrent ? gain[i] * direct[i] : direct[i];
            direct[i] = 0;
        }
    }

    private boolean adapting() {
        return group.homeostatic() && switchedOn.contains(Backend.Switch.LEARNING);
    }

    private void compete() {
        int winner = 0;
        double best = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < size; i++) {
            // Inhibition by all the others ranks cells as excitation by oneself does.
            double score = direct[i] + inhibition * v[i];
            if (score > best) {
                best = score;
                winner = i;
            }
            direct[i] = 0;
            push[i] = 0;
        }
        if (switchedOn.contains(Backend.Switch.WINNER_TAKE_ALL)) {
            push[winner] = prize[winner];
        }
    }

    void afterSpikes(Spikes fired) {
        for (int k = 0; adapting() && k < fired.size(); k++) {
            scale[fired.get(k)] = Math.max(0, scale[fired.get(k)] - drop);
        }
    }

    void reset() {
        for (FloatReceptor receptor : receptors) {
            receptor.reset();
        }
    }
}
