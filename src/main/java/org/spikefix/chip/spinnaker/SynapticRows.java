package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.ChipVariable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.fixed.Tally;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * The rows of one projection. A weight's code is its word on a grid of {@code 2^word_shift}; a negative one goes to the
 * inhibitory receptor. A delay beyond the ring waits in an extension first.
 */
final class SynapticRows implements Synapses {
    private final Core core;
    private final Wiring wiring;
    private final int rank;
    private final int[] firstAxon;
    private final int receptor;
    private final int wordShift;
    private final long[] weights;
    private final @Nullable Stdp stdp;
    private final Spikes[] extension;
    private boolean writing;

    SynapticRows(Layout layout, Layout.Link link, CodeBlock block, Core core, Simulation.Parts parts) {
        this.core = core;
        core.projections++;
        wiring = link.wiring();
        rank = link.source();
        firstAxon = wiring.firstAxons(layout.groups().get(link.source()).size());
        receptor = (int) block.code(SpinnakerRegister.RECEPTOR);
        wordShift = (int) block.code(SpinnakerRegister.WORD_SHIFT);
        weights = IntStream.range(0, wiring.synapses())
                .mapToLong(block.weights()::at)
                .toArray();
        Tally tally = ChipVariable.expose(
                parts,
                block,
                VariableKey.WEIGHT,
                weights,
                link.plastic() ? block.code(ConstantKey.LOWER) : Integer.MIN_VALUE,
                link.plastic() ? block.code(ConstantKey.UPPER) : Integer.MAX_VALUE);
        stdp = link.learning() instanceof Layout.Deferred rule
                ? new Stdp(
                        rule.deferral(),
                        block,
                        wiring.axons(),
                        layout.groups().get(link.target()).size(),
                        core.shifts[receptor],
                        tally)
                : null;
        extension =
                Stream.generate(Spikes::new).limit(wiring.longestDelay() + 1L).toArray(Spikes[]::new);
    }

    @Override
    public Timing timing() {
        return Timing.SENDING;
    }

    @Override
    public void deliver(Spikes arrivals, int step) {}

    @Override
    public void learn(Spikes senders, Spikes fired, int step, boolean learning) {
        writing = learning;
        int time = core.ring.time();
        for (int k = 0; stdp != null && k < fired.size(); k++) {
            stdp.post(fired.get(k), time);
        }
        for (int k = 0; k < senders.size(); k++) {
            for (int axon = firstAxon[senders.get(k)]; axon < firstAxon[senders.get(k) + 1]; axon++) {
                extension[(time + wiring.delay(axon) - remaining(axon)) % extension.length].add(axon);
            }
        }
        Spikes due = extension[time % extension.length];
        due.stream().forEach(axon -> core.arriving.add(rank, wiring.sender(axon), this, axon));
        due.clear();
        if (++core.reported == core.projections) {
            core.reported = 0;
            core.arriving.drain(SynapticRows::process);
        }
    }

    private int remaining(int axon) {
        return (wiring.delay(axon) - 1) % core.ring.slots + 1;
    }

    private void process(int axon) {
        int delay = remaining(axon) % core.ring.slots;
        for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
            int r = weights[s] < 0 ? 1 : receptor;
            int word = (int) (Math.abs(weights[s]) >> (core.shifts[r] - wordShift));
            if (stdp != null && writing) {
                word = stdp.update(axon, wiring.target(s), word, delay, core.ring.time());
                weights[s] = word;
            }
            // A plastic synapse whose delay fills the ring delivers nothing: a defect of the chip's software.
            if (stdp == null || delay > 0) {
                core.ring.add(r, wiring.target(s), delay, word);
            }
        }
        if (stdp != null) {
            stdp.pre(axon, core.ring.time());
        }
    }

    @Override
    public void reset() {
        Arrays.stream(extension).forEach(Spikes::clear);
        if (stdp != null) {
            stdp.reset();
        }
    }
}
