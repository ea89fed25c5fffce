package org.spikefix.target.generic;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variable;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.model.Projection;
import org.spikefix.plan.Layout;

/**
 * Everything that reaches a population in a step, reduced to {@code dv = push - shunt * v}. Each term of {@code push}
 * is rounded to the grid of {@code v}, and their sum stays wide.
 */
final class FixedInputs {
    final int size;
    final int[] v;
    final Word membrane;
    final Sums direct;
    final Rounder directToMembrane;
    final long[] push;
    /** Empty without conductances. */
    final long[] shunt;

    final Word conductance;

    private final Layout.Group group;
    private final Unit unit;
    private final FixedReceptor[] receptors;
    private final Factor currentGain;
    private final Factor directGain;
    private final @Nullable Factor inhibition;
    private final int[] current;
    private final int[] prize;
    private final @Nullable Word scaleWord;
    private final int[] scale;
    private final int[] growth;
    private final int drop;
    private boolean fed;
    private boolean injected;

    FixedInputs(Layout.Group group, Unit unit) {
        this.group = group;
        this.unit = unit;
        size = group.size();
        v = new int[size];
        membrane = unit.word("v");
        direct = new Sums(unit.word("input"), size);
        directToMembrane = unit.rounder(Site.DIRECT, membrane, direct.word.format());
        directGain = unit.factor("current_gain", size, Site.DIRECT, 0, direct.word, membrane);
        currentGain = unit.factor("current_gain", size, Site.CURRENT, 0, unit.word("current"), membrane);
        current = new int[size];
        push = new long[size];
        shunt = new long[unit.has("conductance") ? size : 0];
        conductance = unit.has("conductance") ? unit.word("conductance") : direct.word;
        inhibition =
                group.competitive() ? unit.factor("inhibition", size, Site.INHIBITION, 0, membrane, direct.word) : null;
        prize = group.competitive() ? unit.constant("prize").spread(size) : new int[0];
        scaleWord = group.homeostatic() ? unit.word("scale") : null;
        scale = group.homeostatic() ? unit.constant("scale_initial").spread(size) : new int[0];
        growth = group.homeostatic() ? unit.constant("scale_growth").spread(size) : new int[0];
        drop = group.homeostatic() ? unit.constant("scale_drop").first() : 0;
        unit.addState("v", new FixedVariable(v, size, membrane));
        receptors = new FixedReceptor[group.channels().size()];
        Arrays.setAll(receptors, c -> new FixedReceptor(group.channels().get(c), c, unit, group.size()));
        if (scaleWord != null) {
            unit.addState("scale", new FixedVariable(scale, size, scaleWord));
        }
        Variable injection = new FixedVariable(current, size, unit.word("current"));
        unit.addInput("current", () -> {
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

    long takeDirect(int neuron) {
        return directToMembrane.round(direct.word.fit(direct.take(neuron)), neuron);
    }

    void gather() {
        if (inhibition != null) {
            compete(inhibition);
        } else if (!fed) {
            Arrays.fill(push, 0);
        } else if (group.dynamics() instanceof Layout.Quadratic) {
            for (int i = 0; i < size; i++) {
                push[i] = directGain.times(direct.word.fit(direct.take(i)), i);
            }
        } else {
            for (int i = 0; i < size; i++) {
                push[i] = takeDirect(i);
            }
        }
        for (int i = 0; injected && i < size; i++) {
            push[i] += currentGain.times(current[i], i);
        }
        Arrays.fill(shunt, 0);
        for (FixedReceptor receptor : receptors) {
            receptor.act(scale, push, shunt);
        }
        for (int i = 0; i < shunt.length; i++) {
            shunt[i] = conductance.fit(shunt[i]);
        }
        if (scaleWord != null && unit.isOn(Backend.Switch.LEARNING)) {
            for (int i = 0; i < size; i++) {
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
            push[i] = 0;
        }
        if (unit.isOn(Backend.Switch.WINNER_TAKE_ALL)) {
            push[winner] = prize[winner];
        }
    }

    void afterSpikes(Spikes fired) {
        for (int k = 0; scaleWord != null && unit.isOn(Backend.Switch.LEARNING) && k < fired.size(); k++) {
            scale[fired.get(k)] = (int) Math.max(0, (long) scale[fired.get(k)] - drop);
        }
    }

    void reset() {
        for (FixedReceptor receptor : receptors) {
            receptor.reset();
        }
    }
}
