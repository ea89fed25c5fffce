package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Epochs;
import org.spikefix.engine.Payloads;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Synapses;
import org.spikefix.engine.Variables;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** {@link Plasticity.Programmed}, with traces that neither saturate nor round, and every term at its stated strength. */
final class FloatProgram implements Synapses {
    private final Program program;
    private final Wiring wiring;
    private final Epochs epochs;
    private final Payloads payloads;
    private final FloatWeights weights;
    private final double[][] tags;
    private final double[] sums;
    private final double[] next;
    private final double unit;
    private final double[] impulses;
    private final double[] decays;
    /** By trace, member and step of the epoch; step 0 is the state between epochs. */
    private final double[][][] traces = new double[5][][];

    FloatProgram(Layout layout, Layout.Link link, Program program, Block block, double[] sums, Variables variables) {
        this.program = program;
        this.sums = sums;
        wiring = link.wiring();
        next = new double[layout.groups().get(link.target()).size()];
        epochs = new Epochs(program, wiring, next.length);
        payloads = new Payloads(layout, link, variables);
        weights = new FloatWeights(link, block);
        tags = new double[2][wiring.synapses()];
        unit = block.value(ConstantKey.RULE_UNIT);
        impulses = block.values(ConstantKey.IMPULSES);
        decays = Arrays.stream(block.values(ConstantKey.TAUS))
                .map(tau -> tau == 0 ? 0 : StrictMath.exp(-1 / tau))
                .toArray();
        Arrays.setAll(traces, k -> new double[k < 2 ? wiring.axons() : next.length][program.epoch() + 1]);
        variables.addState(link.name(), VariableKey.WEIGHT, weights);
    }

    @Override
    public Timing timing() {
        return Timing.STEP_BEFORE;
    }

    @Override
    public void deliver(Spikes arrivals, int step) {
        for (int i = 0; i < next.length; i++) {
            sums[i] += next[i];
        }
    }

    @Override
    public void learn(Spikes axons, Spikes fired, int step, boolean writing) {
        Arrays.fill(next, 0);
        axons.stream().forEach(axon -> IntStream.range(wiring.start(axon), wiring.start(axon + 1))
                .forEach(s -> next[wiring.target(s)] += weights.get(s) * payloads.of(axon, 1)));
        payloads.advance();
        int place = epochs.next();
        for (int k = 0; k < traces.length; k++) {
            int[] times = k < 2 ? epochs.pre : epochs.post;
            for (int member : (k < 2 ? axons : fired).stream().distinct().toArray()) {
                traces[k][member][0] += times[member] > 0 ? impulses[k] : 0;
            }
        }
        axons.stream().forEach(axon -> epochs.pre[axon] = place);
        fired.stream().forEach(target -> epochs.post[target] = place);
        if (place == program.epoch()) {
            IntStream.range(0, traces.length).forEach(this::unroll);
            epochs.finish(writing, this::update);
        }
    }

    private void unroll(int trace) {
        int[] times = trace < 2 ? epochs.pre : epochs.post;
        for (int member = 0; member < times.length; member++) {
            double[] history = traces[trace][member];
            for (int h = 1; h < history.length; h++) {
                history[h] = history[h - 1] * decays[trace] + (times[member] == h ? impulses[trace] : 0);
            }
            history[0] = history[program.epoch()] < FloatTrace.NEGLIGIBLE ? 0 : history[program.epoch()];
        }
    }

    private void update(int synapse, int axon, int target) {
        double[] changes = new double[3];
        for (int z = 0; z < changes.length; z++) {
            for (Program.Term term : program.rules().get(z)) {
                int h = epochs.gate(term, axon, target);
                double product = h == 0 ? 0 : Math.scalb((double) term.mantissa(), term.exponent());
                for (Program.Factor factor : term.factors()) {
                    double value = read(factor.symbol(), synapse, axon, target, h) + factor.constant();
                    product *= factor.sign() ? Math.signum(value) : value;
                }
                changes[z] += product;
            }
        }
        weights.add(synapse, synapse % wiring.pattern(), changes[0] * unit);
        tags[0][synapse] = Math.max(0, Math.min(255, tags[0][synapse] + changes[1]));
        tags[1][synapse] = Math.max(-256, Math.min(255, tags[1][synapse] + changes[2]));
    }

    private double read(Program.Symbol symbol, int synapse, int axon, int target, int h) {
        return switch (symbol) {
            case X0 -> Math.min(1, epochs.pre[axon]);
            case Y0 -> Math.min(1, epochs.post[target]);
            case W -> weights.get(synapse) / unit;
            case D -> tags[0][synapse];
            case T -> tags[1][synapse];
            default -> traces[symbol.trace()][symbol.trace() < 2 ? axon : target][h];
        };
    }

    @Override
    public void reset() {
        epochs.reset();
        Arrays.fill(next, 0);
        Arrays.stream(traces).flatMap(Arrays::stream).forEach(history -> Arrays.fill(history, 0));
    }
}
