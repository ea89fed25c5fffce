package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.ActiveTiles;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;

/**
 * Everything that reaches a population in a step, reduced to {@code dv = push - shunt * v}. Each term of {@code push}
 * is rounded to the grid of {@code v}, and their sum stays wide.
 */
final class FixedInputs {
    final int size;

    final int[] v;
    final Word membrane;
    final ActiveTiles tiles;
    final Sums direct;
    final Rounder directToMembrane;
    final Sums push;
    /** Empty without conductances. */
    final int[] shunt;

    final Word conductance;

    private final Sums shunting;
    private final Layout.Group group;
    private final Datapath datapath;
    final FixedReceptor[] receptors;
    private final Factor currentGain;
    private final Factor directGain;
    private final @Nullable Factor inhibition;
    private final int[] current;
    private final int[] arrived;
    private final int[] prize;
    private final @Nullable Word scaleWord;
    private final int[] scale;
    private final int[] growth;
    private final int drop;
    private boolean fed;
    private boolean injected;

    FixedInputs(Layout.Group group, Datapath datapath) {
        this.group = group;
        this.datapath = datapath;
        size = group.size();

        v = new int[size];
        membrane = datapath.word(VariableKey.V);
        direct = new Sums(datapath.word(VariableKey.INPUT), size, datapath.vector());
        directToMembrane = datapath.rounder(Site.DIRECT, membrane, direct.word.format());
        directGain = group.dynamics() instanceof Layout.Quadratic
                ? datapath.factor(ConstantKey.CURRENT_GAIN, size, Site.DIRECT, 0, direct.word, membrane)
                : new Factor(IntStream.range(0, size).map(i -> 1).toArray(), directToMembrane);
        currentGain = datapath.factor(
                ConstantKey.CURRENT_GAIN, size, Site.CURRENT, 0, datapath.word(VariableKey.CURRENT), membrane);
        current = new int[size];
        push = new Sums(membrane, size, datapath.vector());
        push.expect(currentGain.rounder());
        arrived = new int[size];
        shunt = new int[datapath.has(VariableKey.CONDUCTANCE) ? size : 0];
        conductance = datapath.has(VariableKey.CONDUCTANCE) ? datapath.word(VariableKey.CONDUCTANCE) : direct.word;
        shunting = new Sums(conductance, shunt.length, datapath.vector());
        inhibition = group.competitive()
                ? datapath.factor(ConstantKey.INHIBITION, size, Site.INHIBITION, 0, membrane, direct.word)
                : null;
        prize = group.competitive() ? datapath.constant(ConstantKey.PRIZE).spread(size) : new int[0];
        scaleWord = group.homeostatic() ? datapath.word(VariableKey.SCALE) : null;
        scale = group.homeostatic()
                ? datapath.constant(ConstantKey.SCALE_INITIAL).spread(size)
                : new int[0];
        growth = group.homeostatic()
                ? datapath.constant(ConstantKey.SCALE_GROWTH).spread(size)
                : new int[0];
        drop = group.homeostatic() ? datapath.constant(ConstantKey.SCALE_DROP).first() : 0;
        push.expect(directGain.rounder());
        // A prize, a bias and the like: constants on the membrane's grid.
        push.expect(-2.0 * membrane.format().min());
        tiles = new ActiveTiles(size);
        datapath.addState(VariableKey.V, tiles.watching(new FixedVariable(v, size, membrane)));
        receptors = new FixedReceptor[group.channels().size()];
        Arrays.setAll(
                receptors, c -> new FixedReceptor(group.channels().get(c), c, datapath, group.size(), push, shunting));
        if (scaleWord != null) {
            datapath.addState(VariableKey.SCALE, new FixedVariable(scale, size, scaleWord));
        }
        Variable injection = new FixedVariable(current, size, datapath.word(VariableKey.CURRENT));
        datapath.addInput(VariableKey.CURRENT, () -> {
            injected = true;
            return injection;
        });
    }

    Sums feed(int channel) {
        fed |= channel == Projection.DIRECT;
        return channel == Projection.DIRECT ? direct : receptors[channel].arrived;
    }

    /** Whether {@link #gather} would only give {@link #takeDirect}. */
    boolean directOnly() {
        return !injected && receptors.length == 0 && !group.competitive() && !group.homeostatic();
    }

    /** Whether {@link #gather} would only add up two plain currents. */
    boolean twoCurrentsOnly() {
        int bits = membrane.format().bits();
        return !injected
                && !fed
                && receptors.length == 2
                && !group.competitive()
                && !group.homeostatic()
                && receptors[0].isPlain(bits)
                && receptors[1].isPlain(bits);
    }

    long takeDirect(int neuron) {
        return directToMembrane.round(direct.word.fit(direct.take(neuron)), neuron);
    }

    /** Starts a step, with the part that concerns all neurons at once. */
    void prepare() {
        if (inhibition != null) {
            compete(inhibition);
        }
        for (FixedReceptor receptor : receptors) {
            receptor.advance();
        }
    }

    /** Adds the step's input to {@link #push}, which the neuron must leave empty. */
    void gather(int from, int to) {
        if (inhibition == null && fed) {
            direct.drainInto(arrived, from, to);
            push.addProducts(arrived, directGain, from, to);
        }
        if (injected) {
            push.addProducts(current, currentGain, from, to);
        }
        for (FixedReceptor receptor : receptors) {
            receptor.act(scale, push, shunting, from, to);
        }
        if (shunt.length > 0) {
            shunting.drainInto(shunt, from, to);
        }
        if (scaleWord != null && datapath.isOn(Backend.Switch.LEARNING)) {
            for (int i = from; i < to; i++) {
                scale[i] = scaleWord.fit((long) scale[i] + growth[i]);
            }
        }
    }

    private void compete(Factor self) {
        int winner = 0;
        long best = Long.MIN_VALUE;
        for (int i = 0; i < size; i++) {
            long score = direct.word.fit(direct.take(i)) + self.times(v[i], i);
            if (score > best) {
                best = score;
                winner = i;
            }
        }
        if (datapath.isOn(Backend.Switch.WINNER_TAKE_ALL)) {
            push.add(winner, prize[winner]);
        }
    }

    void afterSpikes(Spikes fired) {
        for (int k = 0; scaleWord != null && datapath.isOn(Backend.Switch.LEARNING) && k < fired.size(); k++) {
            scale[fired.get(k)] = (int) Math.max(0, (long) scale[fired.get(k)] - drop);
        }
    }

    void reset() {
        for (FixedReceptor receptor : receptors) {
            receptor.reset();
        }
    }
}
