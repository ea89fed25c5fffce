package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.engine.Interpreter;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Noise;
import org.spikefix.network.equations.Equations;

/** Runs a routine on integers. */
final class FixedInterpreter extends Interpreter {
    private final FixedOperation[] kernels;
    private final int[][] registerFile;
    private final int[][] results;
    /** For each operation, its variable or constant. */
    private final int[][] arrays;

    private final @Nullable Sums[] arrivals;
    private final int[] places;
    private final int[] taken;
    private final long[] sums;

    private final IntUnaryOperator members = this::member;

    FixedInterpreter(Routine routine, Members all, FixedEquations.Part part) {
        super(routine, all, constant -> part.datapath().constant(constant).codes().length == 1);

        registerFile = new int[registers][tile];
        results = Arrays.stream(register).mapToObj(k -> registerFile[k]).toArray(int[][]::new);
        places = new int[tile];
        arrays = new int[operations.length][];
        arrivals = new Sums[operations.length];
        kernels = new FixedOperation[operations.length];
        for (int k = 0; k < operations.length; k++) {
            Operation operation = operations[k];
            Operation.Code code = operation.code();
            kernels[k] = part.kernel(routine, k, all.size() >= Lanes.PADDING);
            arrays[k] = code.touchesVariable() ? part.array(operation) : new int[0];
            arrivals[k] = code == Operation.Code.ARRIVED ? part.arrived(operation) : null;
            if (code.readsConstant()) {
                CodeBlock.Codes codes = part.datapath().constant(operation.constant());
                arrays[k] = code == Operation.Code.CONSTANT && codes.codes().length > 1
                        ? codes.spread(all.size())
                        : codes.toInts();
                if (code == Operation.Code.CONSTANT && codes.codes().length == 1) {
                    Arrays.fill(results[k], arrays[k][0]);
                }
            }
        }
        taken = new int[routine.all(Operation.Code.ARRIVED).findAny().isPresent() ? all.size() + Lanes.PADDING : 0];
        sums = new long[routine.trigger() == Equations.Trigger.SUMMED ? arrays[operations.length - 1].length : 0];
    }

    @Override
    protected void execute(int k, int count) {
        int[] operands = operations[k].operands();
        int[] out = results[k];
        int[] a = operands.length > 0 ? results[operands[0]] : out;
        int[] b = operands.length > 1 ? results[operands[1]] : a;
        int[] array = arrays[k];
        switch (operations[k].code()) {
            case CONSTANT, LOAD -> {
                results[k] = isInPlace(k) ? array : registerFile[register[k]];
                if (results[k] != array) {
                    load(k, array, results[k], count);
                }
            }
            case ARRIVED -> {
                Objects.requireNonNull(arrivals[k]).drainInto(taken, member(0), member(0) + count);
                load(k, taken, out, count);
            }
            case STEP -> out[0] = now.clock;
            case DRAW -> {
                Noise noise = noise(k);
                for (int i = 0; i < count; i++) {
                    out[i] = kernels[k].word.encode(noise.draw(
                            now.step,
                            member(i),
                            kernels[operands[0]].word.value(a[i]),
                            kernels[operands[1]].word.value(b[i])));
                }
            }
            case LOOKUP -> {
                for (int i = 0; i < count; i++) {
                    out[i] = array[Math.max(0, Math.min(array.length - 1, a[i]))];
                }
            }
            case STORE -> store(k, a, array, isFrozen(k) ? 0 : count);
            case ACCUMULATE -> accumulate(k, a, array, count);
            case SUM -> {
                entries(k, places, count);
                for (int i = 0; i < count; i++) {
                    sums[places[i]] += a[i];
                }
            }
            case FIRE -> fire(a, count);
            default ->
                kernels[k].apply(a, b, operands.length > 2 ? results[operands[2]] : a, out, places, count, members);
        }
    }

    private void fire(int[] conditions, int count) {
        for (int i = RoutineLoops.nextTrue(conditions, 0, count);
                i < count;
                i = RoutineLoops.nextTrue(conditions, i + 1, count)) {
            fired.add(member(i));
        }
    }

    private void accumulate(int operation, int[] values, int[] array, int count) {
        FixedOperation kernel = kernels[operation];
        boolean keyed = kernel.first.isStochastic();
        entries(operation, places, count);
        for (int i = 0; i < count; i++) {
            array[places[i]] = kernel.word.fit(array[places[i]] + kernel.first.round(values[i], keyed ? member(i) : 0));
        }
    }

    private void load(int operation, int[] array, int[] out, int count) {
        if (isRun(operation)) {
            System.arraycopy(array, member(0), out, 0, count);
            return;
        }
        entries(operation, places, count);
        for (int i = 0; i < count; i++) {
            out[i] = array[places[i]];
        }
    }

    private void store(int operation, int[] values, int[] array, int count) {
        if (isRun(operation)) {
            System.arraycopy(values, 0, array, member(0), count);
            return;
        }
        entries(operation, places, count);
        for (int i = 0; i < count; i++) {
            array[places[i]] = values[i];
        }
    }

    @Override
    protected void spread(int operation, int count) {
        Arrays.fill(results[operation], 1, Math.max(1, count), results[operation][0]);
    }

    @Override
    protected void finish() {
        for (int i = routine.from(); i < Math.min(routine.to(), sums.length); i++) {
            FixedOperation kernel = kernels[operations.length - 1];
            arrays[operations.length - 1][i] = kernel.word.fit(kernel.first.round(sums[i], i));
        }
        Arrays.fill(sums, 0);
    }
}
