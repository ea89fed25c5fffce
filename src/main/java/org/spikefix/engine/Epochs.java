package org.spikefix.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.network.Program;
import org.spikefix.network.Wiring;

/** The timing of a {@link Program}: in which step of the epoch each axon and target last fired, and whom to update. */
public final class Epochs {
    /** From 1; 0 for one that has not fired in this epoch. */
    public final int[] pre;

    public final int[] post;

    private final Program program;
    private final Wiring wiring;
    private final IncomingSynapses columns;
    private final ActiveSet all;
    private final boolean periodic;
    private int steps;

    /** Applies the rules to one synapse. */
    @FunctionalInterface
    public interface Update {
        void apply(int synapse, int axon, int target);
    }

    public Epochs(Program program, Wiring wiring, int targets) {
        this.program = program;
        this.wiring = wiring;
        pre = new int[wiring.axons()];
        post = new int[targets];
        columns = new IncomingSynapses(wiring, targets);
        all = new ActiveSet(wiring.axons());
        IntStream.range(0, wiring.axons()).forEach(all::mark);
        periodic = program.rules().stream().flatMap(List::stream).anyMatch(term -> term.gate() == Program.Symbol.U);
    }

    /** Starts a step, and returns its place in the epoch, from 1. */
    public int next() {
        return steps++ % program.epoch() + 1;
    }

    /** The step of the epoch at which a term reads its traces; 0 if its gate is shut. */
    public int gate(Program.Term term, int axon, int target) {
        return switch (term.gate()) {
            case X0 -> pre[axon];
            case Y0 -> post[target];
            default -> steps / program.epoch() % (1 << term.k()) == 0 ? program.epoch() : 0;
        };
    }

    /** Ends an epoch. The first visits every synapse, since even a shut gate clamps. */
    public void finish(boolean writing, Update update) {
        boolean everywhere = periodic || steps == program.epoch();
        for (int axon = 0; writing && axon < pre.length; axon++) {
            for (int s = wiring.start(axon); (everywhere || pre[axon] > 0) && s < wiring.start(axon + 1); s++) {
                update.apply(s, axon, wiring.target(s));
            }
        }
        for (int target = 0; writing && !everywhere && target < post.length; target++) {
            if (post[target] > 0) {
                columns.select(target, all);
                for (int c = columns.from; c < columns.to; c++) {
                    if (pre[columns.axon[c]] == 0) {
                        update.apply(columns.synapse(c), columns.axon[c], target);
                    }
                }
            }
        }
        Arrays.fill(pre, 0);
        Arrays.fill(post, 0);
    }

    public void reset() {
        finish(false, (synapse, axon, target) -> {});
        steps = 0;
    }
}
