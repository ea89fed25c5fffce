package org.spikefix.engine;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Equations;

/**
 * Runs a routine one operation at a time over a tile of members, which stays in the cache. No code is generated. Each
 * arithmetic supplies the registers and the operations.
 */
public abstract class Interpreter {
    /** Long tiles make up for the start and end of each loop, though they lie in the second-level cache. */
    public static final int TILE = 4096;

    private static final int TILE_OF_EVENTS = 256;
    private static final int LONG_RUN = 32;

    protected final Routine routine;
    protected final Operation[] operations;
    /** For each operation, the register of its result, which is never that of an operand. */
    protected final int[] register;

    protected final int registers;
    /** For each operation, whether it has one value for all members. */
    protected final boolean[] uniform;

    protected final int tile;
    protected final Spikes fired = new Spikes();

    protected Moment now = new Moment();

    /** For each operation, whether what it reads stays as it is for as long as its result is needed. */
    private final boolean[] undisturbed;

    private final int[] once;
    private final int[] each;
    private final int[] @Nullable [] entries;
    private final @Nullable Noise[] noises;
    private final int[] listed;
    private boolean contiguous = true;
    private int first;
    private int waiting;
    private int seed;
    private final boolean ofSynapses;

    /** What changes from step to step. */
    public static final class Moment {
        public int seed;
        /** Steps since the start of the run, which key noise. */
        public int step;
        /** What the operation {@code step} gives. */
        public int clock;

        public boolean learning = true;
    }

    /** How many members there are, and for synapses, their senders and targets. */
    public record Members(int size, int[] senders, int[] targets) {
        public static Members of(Layout layout, int block) {
            if (block < layout.groups().size()) {
                return new Members(layout.groups().get(block).size(), new int[0], new int[0]);
            }
            Wiring wiring = layout.links().get(block - layout.groups().size()).wiring();
            return new Members(
                    wiring.synapses(),
                    wiring.bySynapse(wiring::sender),
                    IntStream.range(0, wiring.synapses()).map(wiring::target).toArray());
        }
    }

    /** @param single whether a constant has one value for all members */
    protected Interpreter(Routine routine, Members members, Predicate<ConstantKey> single) {
        this.routine = routine;
        operations = routine.operations().toArray(Operation[]::new);
        boolean events = List.of(Equations.Trigger.ON_PRE, Equations.Trigger.ON_POST, Equations.Trigger.RESET)
                .contains(routine.trigger());
        tile = routine.isSerial() ? 1 : Math.min(events ? TILE_OF_EVENTS : TILE, members.size());
        listed = new int[tile];
        ofSynapses = members.senders().length > 0;
        uniform = routine.uniform(single);
        once = IntStream.range(0, uniform.length)
                .filter(k -> uniform[k] && operations[k].code() != Operation.Code.CONSTANT)
                .toArray();
        each = IntStream.range(0, uniform.length).filter(k -> !uniform[k]).toArray();
        noises = new Noise[uniform.length];
        entries = new int[uniform.length][];
        register = new int[uniform.length];
        int[] lastUse = new int[uniform.length];
        for (int k = 0; k < uniform.length; k++) {
            Operation operation = operations[k];
            int[] ends = operation.access() == Operation.Access.PRE
                    ? members.senders()
                    : operation.access() == Operation.Access.POST ? members.targets() : null;
            int[] then = operation.indices();
            entries[k] = then.length == 0
                    ? ends
                    : ends == null
                            ? then
                            : Arrays.stream(ends).map(end -> then[end]).toArray();
            for (int operand : operation.operands()) {
                lastUse[operand] = k;
            }
        }
        undisturbed = new boolean[uniform.length];
        for (int k = 0; k < uniform.length; k++) {
            Operation read = operations[k];
            undisturbed[k] = !uniform[k]
                    && Arrays.stream(operations, k, Math.max(k, lastUse[k]) + 1)
                            .noneMatch(other -> other.code().isEffect() && other.touchesSame(read));
        }
        Deque<Integer> free = new ArrayDeque<>();
        int count = 0;
        for (int k = 0; k < uniform.length; k++) {
            int place = k;
            register[k] = uniform[k] || free.isEmpty() ? count++ : free.pop();
            Arrays.stream(operations[k].operands())
                    .distinct()
                    .filter(operand -> !uniform[operand] && lastUse[operand] == place)
                    .forEach(operand -> free.push(register[operand]));
        }
        registers = count;
    }

    /** Computes an operation for the first {@code count} members of the tile. */
    protected abstract void execute(int operation, int count);

    /** Copies the first entry of an operation's register to the first {@code count}. */
    protected abstract void spread(int operation, int count);

    /** After the last tile. */
    protected abstract void finish();

    /** For members {@code from} to {@code to - 1}. Returns those that fire. */
    final Spikes run(int from, int to) {
        begin(Math.min(tile, to - from));
        for (first = from; first < to; first += tile) {
            executeAll(Math.min(tile, to - first));
        }
        finish();
        return fired;
    }

    /** Starts a run over members that are then named one by one. */
    final void open() {
        begin(tile);
        contiguous = false;
    }

    final void add(int member) {
        listed[waiting++] = member;
        if (waiting == tile) {
            flush();
        }
    }

    /** Names members {@code from} to {@code to - 1}. A long run of them is a tile of its own, which needs no list. */
    final void add(int from, int to) {
        if (to - from < LONG_RUN || tile < LONG_RUN) {
            for (int member = from; member < to; member++) {
                add(member);
            }
            return;
        }
        flush();
        contiguous = true;
        for (first = from; first < to; first += tile) {
            executeAll(Math.min(tile, to - first));
        }
        contiguous = false;
    }

    /** Runs those named so far. No member may be named twice between two calls. */
    final void flush() {
        if (waiting > 0) {
            executeAll(waiting);
        }
        waiting = 0;
    }

    private void begin(int count) {
        fired.clear();
        contiguous = true;
        first = 0;
        for (int operation : once) {
            execute(operation, 1);
            spread(operation, count);
        }
    }

    private void executeAll(int count) {
        for (int operation : each) {
            execute(operation, count);
        }
    }

    /** The operations that are computed for each tile. */
    protected final int[] tiled() {
        return each;
    }

    /** The member at a place in the tile. */
    protected final int member(int place) {
        return contiguous ? first + place : listed[place];
    }

    /** Whether the entries that an operation touches follow each other, from {@code member(0)} on. */
    protected final boolean isRun(int operation) {
        return contiguous && entries[operation] == null;
    }

    /** Whether the array that an operation loads can itself be its result, which saves a copy. */
    protected final boolean isInPlace(int operation) {
        return undisturbed[operation] && isRun(operation) && first == 0;
    }

    /** Writes the entry of an operation's variable that each member of the tile touches. */
    protected final void entries(int operation, int[] into, int count) {
        int[] map = entries[operation];
        if (map == null) {
            for (int k = 0; k < count; k++) {
                into[k] = member(k);
            }
        } else if (contiguous) {
            System.arraycopy(map, first, into, 0, count);
        } else {
            for (int k = 0; k < count; k++) {
                into[k] = map[listed[k]];
            }
        }
    }

    protected final Noise noise(int operation) {
        if (seed != now.seed) {
            seed = now.seed;
            Arrays.fill(noises, null);
        }
        Noise noise = noises[operation];
        if (noise == null) {
            noise = new Noise(operations[operation], seed);
            noises[operation] = noise;
        }
        return noise;
    }

    /** Whether a store is to be left out, since learning is off. */
    protected final boolean isFrozen(int operation) {
        return !now.learning
                && ofSynapses
                && operations[operation].isDirect()
                && operations[operation].variable().equals(VariableKey.WEIGHT);
    }
}
