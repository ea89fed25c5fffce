package org.spikefix.engine.reference;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.Variables;
import org.spikefix.network.Plasticity;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** {@link Plasticity.Deferred}: SpiNNaker's order of updates, with exact exponentials. */
final class FloatDeferred implements Synapses {
    private static final int HISTORY = 15;
    private static final Trace NONE = new Trace(0, 0, 0);

    private final Plasticity.Deferral form;
    private final Wiring wiring;
    private final int[] firstAxon;
    private final FloatWeights weights;
    private final double[] amplitudes;
    private final double[] taus;
    private final double[] sums;
    private final double[][] ring;
    private final Trace[] senders;
    private final List<Deque<Trace>> targets;
    private int time;

    /** A spike, with the pair trace and the triplet trace that it left. */
    private record Trace(int time, double fast, double slow) {}

    FloatDeferred(
            Layout layout,
            Layout.Link link,
            Plasticity.Deferral form,
            Block block,
            double[] sums,
            Variables variables) {
        this.form = form;
        this.sums = sums;
        wiring = link.wiring();
        senders = new Trace[layout.groups().get(link.source()).size()];
        firstAxon = wiring.firstAxons(senders.length);
        targets = Stream.<Deque<Trace>>generate(ArrayDeque::new)
                .limit(layout.groups().get(link.target()).size())
                .toList();
        ring = new double[wiring.longestDelay() + 1][targets.size()];
        weights = new FloatWeights(link, block);
        amplitudes = block.values(ConstantKey.AMPLITUDES);
        taus = block.values(ConstantKey.TAUS);
        variables.addState(link.name(), VariableKey.WEIGHT, weights);
    }

    @Override
    public Timing timing() {
        return Timing.SENDING;
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        for (int i = 0; i < targets.size(); i++) {
            sums[i] += ring[time % ring.length][i];
        }
    }

    @Override
    public void learn(Spikes sent, Spikes fired, int step, boolean writing) {
        Arrays.fill(ring[time % ring.length], 0);
        fired.stream().mapToObj(targets::get).forEach(history -> {
            history.add(after(history.isEmpty() ? NONE : history.getLast(), 1));
            if (history.size() > HISTORY) {
                history.remove();
            }
        });
        sent.stream().forEach(sender -> {
            Trace now = after(senders[sender], 0);
            for (int axon = firstAxon[sender]; axon < firstAxon[sender + 1]; axon++) {
                for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
                    if (writing) {
                        update(s, form.backprop() ? wiring.delay(axon) : 0, senders[sender], now);
                    }
                    ring[(time + wiring.delay(axon)) % ring.length][wiring.target(s)] += weights.get(s);
                }
            }
            senders[sender] = now;
        });
        time++;
    }

    /** Side 0 is the sender's, and 1 the target's. */
    private Trace after(Trace last, int side) {
        boolean slow = form.pairs() == Plasticity.Pairs.TRIPLET && last.time > 0;
        return new Trace(
                time,
                last.fast * left(side, time - last.time) + 1,
                slow ? (last.slow + 1) * left(side + 2, time - last.time) : 0);
    }

    private double left(int tau, int age) {
        return age < 0 ? 0 : StrictMath.exp(-age / taus[tau]);
    }

    private void update(int synapse, int dendrite, Trace last, Trace now) {
        boolean nearest = form.pairs() == Plasticity.Pairs.NEAREST;
        Trace previous = null;
        for (Trace post : targets.get(wiring.target(synapse))) {
            if (post.time > Math.max(time - dendrite, 0)) {
                break;
            } else if (post.time > Math.max(last.time - dendrite, 0)) {
                double strength = !nearest ? last.fast : previous != null && previous.time > last.time ? 0 : 1;
                write(
                        synapse,
                        strength
                                * left(0, post.time + dendrite - last.time)
                                * (amplitudes[0] + amplitudes[2] * post.slow),
                        true);
            }
            previous = post;
        }
        if (previous != null) {
            write(
                    synapse,
                    -(nearest ? 1 : previous.fast)
                            * left(1, time - previous.time - dendrite)
                            * (amplitudes[1] + amplitudes[3] * now.slow),
                    false);
        }
    }

    private void write(int synapse, double change, boolean up) {
        int entry = synapse % wiring.pattern();
        weights.add(synapse, entry, form.multiplicative() ? change * weights.room(synapse, entry, up) : change);
    }

    @Override
    public void reset() {
        time = 0;
        Arrays.fill(senders, NONE);
        targets.forEach(Deque::clear);
        Arrays.stream(ring).forEach(slot -> Arrays.fill(slot, 0));
    }
}
