package org.spikefix.engine.reference;

import java.util.Arrays;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.IncomingSynapses;
import org.spikefix.engine.OutgoingRuns;
import org.spikefix.engine.PairTerms;
import org.spikefix.engine.Payloads;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.Variables;
import org.spikefix.network.Program;
import org.spikefix.network.VariableKey;

/** A quick twin of {@link FloatProgram} for {@link PairTerms}, with the same bits. */
final class FloatPairProgram implements Synapses {
    private final OutgoingRuns rows;
    private final IncomingSynapses columns;
    private final Payloads payloads;
    private final FloatWeights weights;
    private final double[] sums;
    private final double[] next;
    private final double unit;
    private final Side senders;
    private final Side targets;
    private boolean pending;

    /** The trace of the axons or of the targets, with the rate of the term that reads it. */
    private static final class Side {
        final double[] trace;
        final double rate;
        final ActiveSet everFired;

        /** This step's members, each once. */
        final Spikes firing = new Spikes();

        final boolean[] fires;
        private final Spikes holding = new Spikes();
        private final double impulse;
        private final double decay;

        Side(Program.Term term, Block block, int size) {
            double tau = block.values(ConstantKey.TAUS)[PairTerms.trace(term)];
            decay = tau == 0 ? 0 : StrictMath.exp(-1 / tau);
            impulse = block.values(ConstantKey.IMPULSES)[PairTerms.trace(term)];
            rate = Math.scalb((double) term.mantissa(), term.exponent());
            trace = new double[size];
            fires = new boolean[size];
            everFired = new ActiveSet(size);
        }

        void advance(Spikes spikes) {
            for (int k = 0; k < firing.size(); k++) {
                fires[firing.get(k)] = false;
            }
            firing.clear();
            for (int k = 0; k < spikes.size(); k++) {
                int member = spikes.get(k);
                if (!fires[member]) {
                    fires[member] = true;
                    firing.add(member);
                }
                if (everFired.bits(member, 1) == 0) {
                    everFired.mark(member);
                    holding.add(member);
                }
            }
            for (int k = 0; k < holding.size(); k++) {
                int member = holding.get(k);
                trace[member] = (trace[member] < FloatTrace.NEGLIGIBLE ? 0 : trace[member] * decay)
                        + (fires[member] ? impulse : 0);
            }
        }

        void reset() {
            Arrays.fill(trace, 0);
            everFired.clear();
            holding.clear();
        }
    }

    /** This kernel where it serves, and else the general one. */
    static Synapses orGeneral(
            Layout layout, Layout.Link link, Program program, Block block, double[] sums, Variables variables) {
        PairTerms terms = PairTerms.of(program);
        return terms == null || layout.isSource(link.target())
                ? new FloatProgram(layout, link, program, block, sums, variables)
                : new FloatPairProgram(layout, link, terms, block, sums, variables);
    }

    private FloatPairProgram(
            Layout layout, Layout.Link link, PairTerms terms, Block block, double[] sums, Variables variables) {
        this.sums = sums;
        next = new double[layout.groups().get(link.target()).size()];
        rows = new OutgoingRuns(link.wiring(), Integer.MAX_VALUE);
        columns = new IncomingSynapses(link.wiring(), next.length);
        payloads = new Payloads(layout, link, variables);
        weights = new FloatWeights(link, block);
        unit = block.value(ConstantKey.RULE_UNIT);
        senders = new Side(terms.up(), block, link.wiring().axons());
        targets = new Side(terms.down(), block, next.length);
        variables.addState(link.name(), VariableKey.WEIGHT, weights);
    }

    @Override
    public Timing timing() {
        return Timing.STEP_BEFORE;
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        if (pending) {
            for (int i = 0; i < next.length; i++) {
                sums[i] += next[i];
            }
            Arrays.fill(next, 0);
            pending = false;
        }
    }

    @Override
    public void learn(Spikes axons, Spikes fired, int step, boolean writing) {
        for (int k = 0; k < axons.size(); k++) {
            send(axons.get(k));
        }
        payloads.advance();
        senders.advance(axons);
        targets.advance(fired);
        for (int k = 0; writing && k < senders.firing.size(); k++) {
            row(senders.firing.get(k));
        }
        for (int k = 0; writing && k < targets.firing.size(); k++) {
            column(targets.firing.get(k));
        }
    }

    private void send(int axon) {
        pending = true;
        double payload = payloads.real(axon, 1);
        for (int r = rows.first(axon), end = rows.end(axon), shift = rows.shift(axon); r < end; r++) {
            int synapse = rows.base(axon) + rows.entry[r];
            for (int target = rows.target(r, shift), last = target + rows.length[r]; target < last; target++) {
                next[target] += weights.values[synapse++] * payload;
            }
        }
    }

    private void row(int axon) {
        double gain = senders.rate * senders.trace[axon];
        for (int r = rows.first(axon), end = rows.end(axon), shift = rows.shift(axon); r < end; r++) {
            int entry = rows.entry[r];
            for (int target = rows.target(r, shift), last = target + rows.length[r]; target < last; target++, entry++) {
                weights.add(
                        rows.base(axon) + entry,
                        entry,
                        (targets.rate * targets.trace[target] + (targets.fires[target] ? gain : 0)) * unit);
            }
        }
    }

    private void column(int target) {
        columns.select(target, senders.everFired);
        for (int c = columns.from; c < columns.to; c++) {
            int axon = columns.axon[c];
            if (!senders.fires[axon]) {
                weights.add(columns.synapse(c), columns.entry[c], senders.rate * senders.trace[axon] * unit);
            }
        }
    }

    @Override
    public void reset() {
        Arrays.fill(next, 0);
        senders.reset();
        targets.reset();
    }
}
