package org.spikefix.chip.loihi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.Epochs;
import org.spikefix.engine.PairTerms;
import org.spikefix.engine.Spikes;
import org.spikefix.fixed.Dither;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Tally;
import org.spikefix.network.Program;
import org.spikefix.network.Wiring;

/** Lava's bit-approximate learning: 7-bit traces that fade at random, a 16-bit accumulator, and one draw for all synapses. */
final class Learning {
    static final int FADE_BITS = 53;
    private static final int MOST_TRACE = 127;
    private static final int SWEEP_EPOCHS = 16;

    /** {@code w}, {@code d} and {@code t} of each synapse; the last two are empty where no rule reads or writes them. */
    final short[][] variables;

    /** By trace, and then by member and step of the epoch; the last step stands first, and is the state between epochs. */
    final int[][] traces = new int[5][];

    /** The steps that a member has in a trace. */
    final int span;

    private final Live senders;
    private final Live receivers;
    private final @Nullable PairProgram pair;

    private final Program program;
    private final WeightFormat format;
    private final Epochs epochs;
    private final Chance chance;
    private final Tally tally;
    private final long[] impulses;
    private final long[] fractions;
    private final long[] fades;
    private final long[] updated = new long[3];
    private long weightDraw;
    private int sinceSweep;

    /** Random numbers, by their purpose: 0 to 4 are those of an epoch's end (Rx, rx, Ry, ry, Rw), and 5 that of a step. */
    @FunctionalInterface
    interface Chance {
        long draw(int purpose);

        /** The chip's generator is not public, so these come from our own hash. */
        static Chance of(Dither dither, int projection) {
            return purpose -> Rounder.draw(dither.key(projection), purpose, purpose % 2 == 0 ? FADE_BITS : 7);
        }
    }

    Learning(CodeBlock block, Wiring wiring, int targets, short[] weights, Chance chance, Tally tally) {
        this.chance = chance;
        this.tally = tally;
        program = decode(block.constant(LoihiRegister.PROGRAM).codes());
        format = WeightFormat.of(block);
        epochs = new Epochs(program, wiring, targets);
        boolean tagged = !program.rules().get(1).isEmpty()
                || !program.rules().get(2).isEmpty()
                || program.rules().get(0).stream()
                        .flatMap(term -> term.factors().stream())
                        .anyMatch(factor -> factor.symbol() == Program.Symbol.D || factor.symbol() == Program.Symbol.T);
        variables =
                new short[][] {weights, new short[tagged ? weights.length : 0], new short[tagged ? weights.length : 0]};
        impulses = block.constant(LoihiRegister.TRACE_IMPULSES).codes();
        fractions = block.constant(LoihiRegister.TRACE_FRACTIONS).codes();
        fades = block.constant(LoihiRegister.TRACE_FADES).codes();
        span = program.epoch();
        Arrays.setAll(traces, k -> new int[(k < 2 ? wiring.axons() : targets) * span]);
        senders = new Live(wiring.axons());
        receivers = new Live(targets);
        PairTerms terms = PairTerms.of(program);
        pair = terms != null && PairProgram.fits(format, weights)
                ? new PairProgram(terms, wiring, targets, this, format, tally)
                : null;
    }

    /** The axons, or targets, that have fired in this epoch or hold a trace. Only those need any work. */
    static final class Live {
        final ActiveSet set;
        final Spikes list = new Spikes();

        Live(int size) {
            set = new ActiveSet(size);
        }

        void add(int member) {
            if (set.bits(member, 1) == 0) {
                set.mark(member);
                list.add(member);
            }
        }

        void removeIf(IntPredicate spent) {
            set.unmarkIf(spent);
            list.removeIf(member -> set.bits(member, 1) == 0);
        }
    }

    /** The epoch, then for each term: its variable, gate, k, mantissa, exponent and count of factors, and three numbers for each factor. */
    static long[] encode(Program program) {
        LongStream.Builder codes = LongStream.builder().add(program.epoch());
        for (int z = 0; z < program.rules().size(); z++) {
            for (Program.Term term : program.rules().get(z)) {
                codes.add(z)
                        .add(term.gate().ordinal())
                        .add(term.k())
                        .add(term.mantissa())
                        .add(term.exponent())
                        .add(term.factors().size());
                term.factors().forEach(factor -> codes.add(factor.symbol().ordinal())
                        .add(factor.constant())
                        .add(factor.sign() ? 1 : 0));
            }
        }
        return codes.build().toArray();
    }

    private static Program decode(long[] codes) {
        PrimitiveIterator.OfInt in =
                Arrays.stream(codes).mapToInt(Math::toIntExact).iterator();
        int epoch = Objects.checkIndex(in.nextInt() - 1, Program.LONGEST_EPOCH) + 1;
        List<List<Program.Term>> rules =
                Stream.<List<Program.Term>>generate(ArrayList::new).limit(3).toList();
        Supplier<Program.Symbol> symbol = () -> Program.Symbol.values()[in.nextInt()];
        while (in.hasNext()) {
            rules.get(in.nextInt())
                    .add(new Program.Term(
                            symbol.get(),
                            in.nextInt(),
                            in.nextInt(),
                            in.nextInt(),
                            Stream.generate(() -> new Program.Factor(symbol.get(), in.nextInt(), in.nextInt() == 1))
                                    .limit(in.nextInt())
                                    .toList()));
        }
        return new Program(rules, epoch);
    }

    static int width(Program.Symbol symbol) {
        return switch (symbol) {
            case X0, Y0, U -> 1;
            case W, D, T -> 9;
            default -> 7;
        };
    }

    void step(Spikes axons, Spikes fired, boolean writing) {
        int place = pair == null ? epochs.next() : 1;
        note(axons, senders, epochs.pre, 0, 2, 0, place);
        note(fired, receivers, epochs.post, 2, 5, chance.draw(5), place);
        if (place < program.epoch()) {
            return;
        }
        for (int k = 0; k < traces.length; k++) {
            if (impulses[k] + fractions[k] > 0) {
                unroll(
                        k,
                        (k < 2 ? senders : receivers).list,
                        k < 2 ? epochs.pre : epochs.post,
                        chance.draw(k < 2 ? 0 : 2),
                        chance.draw(k < 2 ? 1 : 3));
            }
        }
        weightDraw = chance.draw(4);
        if (pair == null) {
            epochs.finish(writing, this::update);
        } else {
            pair.finish(axons, fired, epochs, senders.set, receivers.set, writing, weightDraw);
        }
        if (++sinceSweep == SWEEP_EPOCHS) {
            sinceSweep = 0;
            senders.removeIf(axon -> traces[0][axon * span] + traces[1][axon * span] == 0);
            receivers.removeIf(
                    target -> traces[2][target * span] + traces[3][target * span] + traces[4][target * span] == 0);
        }
    }

    /** An earlier spike of the same epoch is dated to its start. */
    private void note(Spikes spikes, Live live, int[] times, int firstTrace, int endTrace, long draw, int place) {
        for (int s = 0; s < spikes.size(); s++) {
            int member = spikes.get(s);
            for (int k = firstTrace; k < endTrace && times[member] > 0 && times[member] < place; k++) {
                traces[k][member * span] = bump(k, traces[k][member * span], draw);
            }
            live.add(member);
            times[member] = place;
        }
    }

    private int bump(int trace, int value, long draw) {
        return (int) Math.min(MOST_TRACE, value + impulses[trace] + (draw < fractions[trace] ? 1 : 0));
    }

    private void unroll(int trace, Spikes members, int[] times, long fadeDraw, long bumpDraw) {
        int[] history = traces[trace];
        long fade = fades[trace];
        // Adding this carries into the whole part just where the draw lies below the fraction.
        long carry = (1L << FADE_BITS) - 1 - fadeDraw;
        int last = span;
        for (int h = 1; h <= last; h++) {
            int to = h % last;
            for (int k = 0, count = members.size(); k < count; k++) {
                int member = members.get(k);
                int value = (int) (history[member * last + h - 1] * fade + carry >> FADE_BITS);
                history[member * last + to] = times[member] == h ? bump(trace, value, bumpDraw) : value;
            }
        }
    }

    private void update(int synapse, int axon, int target) {
        int count = variables[1].length == 0 ? 1 : updated.length;
        for (int z = 0; z < count; z++) {
            long accumulator = variables[z][synapse] << 7;
            for (Program.Term term : program.rules().get(z)) {
                int h = epochs.gate(term, axon, target);
                accumulator =
                        h == 0 ? accumulator : limit(accumulator + limit(product(term, synapse, axon, target, h)));
            }
            long rounded = (accumulator >> 7) + (weightDraw < (accumulator & 127) << 46 ? 1 : 0);
            if (z == 0) {
                tally.rounded(accumulator / 128.0 - variables[0][synapse], (double) (rounded - variables[0][synapse]));
            }
            updated[z] = program.rules().get(z).isEmpty()
                    ? variables[z][synapse]
                    : z == 0 ? format.clamp(rounded) : Math.max(z == 1 ? 0 : -257, Math.min(255, rounded));
        }
        for (int z = 0; z < count; z++) {
            variables[z][synapse] = (short) updated[z];
        }
    }

    static long limit(long value) {
        return Math.max(-32769, Math.min(32767, value));
    }

    private int product(Program.Term term, int synapse, int axon, int target, int h) {
        int product = term.mantissa();
        int width = 4;
        for (Program.Factor factor : term.factors()) {
            Program.Symbol symbol = factor.symbol();
            int value = factor.constant()
                    + switch (symbol) {
                        case X0 -> Math.min(1, epochs.pre[axon]);
                        case Y0 -> Math.min(1, epochs.post[target]);
                        case W, D, T -> variables[symbol.ordinal() - Program.Symbol.W.ordinal()][synapse];
                        default -> traces[symbol.trace()][(symbol.trace() < 2 ? axon : target) * span + h % span];
                    };
            product *= Math.max(
                    -(1 << width(symbol)),
                    Math.min((1 << width(symbol)) - 1, factor.sign() ? Integer.signum(value) : value));
            width += width(symbol);
        }
        return product >> Math.min(31, Math.max(0, width - 15)) << (term.exponent() + 7);
    }

    void reset() {
        epochs.reset();
        Arrays.stream(traces).forEach(history -> Arrays.fill(history, 0));
    }
}
