package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Block;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.engine.Interpreter;
import org.spikefix.engine.Noise;
import org.spikefix.engine.NotFinite;
import org.spikefix.io.Text;
import org.spikefix.network.equations.Equations;
import org.spikefix.network.equations.Parser;
import org.spikefix.network.equations.Passage;

/** Runs a routine in float64. A value that is stored or compared must be finite. */
final class FloatInterpreter extends Interpreter {
    private final FloatOperations kernels;
    private final double[][] registerFile;
    private final double[][] results;
    /** For each operation, its variable or constant. */
    private final double[][] arrays;

    private final FloatOperations.@Nullable Formula[] formulas;
    private final boolean[] checked;
    private final int[] places;
    private final double[] sums;
    private final TermPeaks.@Nullable Watch watch;

    /** @param storage gives the array that an operation reads or writes */
    FloatInterpreter(
            Routine routine,
            Members members,
            Block block,
            Function<Operation, double[]> storage,
            FloatOperations kernels,
            TermPeaks.@Nullable Watch watch) {
        super(routine, members, constant -> block.values(constant).length == 1);
        this.kernels = kernels;
        this.watch = watch;
        registerFile = new double[registers][tile];
        results = Arrays.stream(register).mapToObj(k -> registerFile[k]).toArray(double[][]::new);
        places = new int[tile];
        arrays = new double[operations.length][];
        formulas = new FloatOperations.Formula[operations.length];
        checked = new boolean[operations.length];
        for (int k = 0; k < operations.length; k++) {
            Operation operation = operations[k];
            Operation.Code code = operation.code();
            arrays[k] = code.readsConstant()
                    ? block.values(operation.constant())
                    : code.touchesVariable() ? storage.apply(operation) : new double[0];
            if (code == Operation.Code.CONSTANT && arrays[k].length == 1) {
                Arrays.fill(results[k], arrays[k][0]);
            } else if (code == Operation.Code.CONSTANT && arrays[k].length < members.size()) {
                arrays[k] = block.spread(operation.constant(), members.size());
            } else if (code.hasTable()) {
                formulas[k] = kernels.formula(Parser.formula(Passage.of(operation.function(), operation.name())), tile);
            }
            for (int operand : operation.operands()) {
                checked[operand] |= (code.isEffect() || code.isComparison())
                        && operations[operand].code().compareTo(Operation.Code.ARRIVED) >= 0
                        && operations[operand].wholeBits() == 0;
            }
        }
        sums = new double[routine.trigger() == Equations.Trigger.SUMMED ? arrays[operations.length - 1].length : 0];
    }

    @Override
    protected void execute(int operation, int count) {
        compute(operation, count);
        if (checked[operation] && !kernels.areFinite(results[operation], count)) {
            throw notFinite(operation, count);
        } else if (watch != null && !operations[operation].code().isEffect()) {
            watch.note(operation, results[operation], member(0), count);
        }
    }

    private void compute(int k, int count) {
        Operation operation = operations[k];
        int[] operands = operation.operands();
        double[] out = results[k];
        double[] a = operands.length > 0 ? results[operands[0]] : out;
        double[] b = operands.length > 1 ? results[operands[1]] : a;
        double[] array = arrays[k];
        switch (operation.code()) {
            case CONSTANT, LOAD -> {
                results[k] = isInPlace(k) ? array : registerFile[register[k]];
                if (results[k] != array) {
                    load(k, array, results[k], count);
                }
            }
            case ARRIVED -> {
                load(k, array, out, count);
                Arrays.fill(array, member(0), member(0) + count, 0);
            }
            case STEP -> out[0] = now.clock;
            case DRAW -> draw(noise(k), a, b, out, count);
            case EXP -> kernels.exp(a, out, count);
            case PERIODIC, TABLE ->
                System.arraycopy(Objects.requireNonNull(formulas[k]).apply(a, count), 0, out, 0, count);
            case LOOKUP -> {
                for (int i = 0; i < count; i++) {
                    out[i] = array[Math.max(0, Math.min(array.length - 1, (int) a[i]))];
                }
            }
            case STORE -> store(k, a, array, isFrozen(k) ? 0 : count);
            case ACCUMULATE -> add(k, a, array, count);
            case SUM -> add(k, a, sums, count);
            case FIRE -> {
                for (int i = kernels.nextTrue(a, 0, count); i < count; i = kernels.nextTrue(a, i + 1, count)) {
                    fired.add(member(i));
                }
            }
            default -> calculate(operation, a, b, operands.length > 2 ? results[operands[2]] : a, out, count);
        }
    }

    private void calculate(Operation operation, double[] a, double[] b, double[] c, double[] out, int count) {
        int[] operands = operation.operands();
        if (kernels.twins && operation.code() == Operation.Code.MULTIPLY_ADD && uniform[operands[1]]) {
            kernels.multiplyAdd(a, b[0], c, uniform[operands[2]], out, count);
        } else if (kernels.twins
                && operation.code() == Operation.Code.LESS
                && uniform[operands[0]]
                && routine.trigger() == Equations.Trigger.THRESHOLD) {
            kernels.above(a[0], b, out, count);
        } else {
            kernels.apply(operation.code(), a, b, c, out, count);
        }
    }

    private void draw(Noise noise, double[] a, double[] b, double[] out, int count) {
        for (int i = 0; i < count; i++) {
            out[i] = noise.draw(now.step, member(i), a[i], b[i]);
        }
    }

    private void load(int operation, double[] array, double[] out, int count) {
        if (isRun(operation)) {
            System.arraycopy(array, member(0), out, 0, count);
            return;
        }
        entries(operation, places, count);
        for (int i = 0; i < count; i++) {
            out[i] = array[places[i]];
        }
    }

    private void store(int operation, double[] values, double[] array, int count) {
        if (isRun(operation)) {
            System.arraycopy(values, 0, array, member(0), count);
            return;
        }
        entries(operation, places, count);
        for (int i = 0; i < count; i++) {
            array[places[i]] = values[i];
        }
    }

    private void add(int operation, double[] values, double[] array, int count) {
        entries(operation, places, count);
        for (int i = 0; i < count; i++) {
            array[places[i]] += values[i];
        }
        if (watch != null) {
            load(operation, array, results[operation], count);
            watch.note(operation, results[operation], 0, count);
        }
    }

    @Override
    protected void spread(int operation, int count) {
        Arrays.fill(results[operation], 1, Math.max(1, count), results[operation][0]);
    }

    @Override
    protected void finish() {
        if (sums.length > 0) {
            int to = Math.min(routine.to(), sums.length);
            System.arraycopy(sums, routine.from(), arrays[operations.length - 1], routine.from(), to - routine.from());
            Arrays.fill(sums, 0);
        } else if (watch != null && routine.trigger() == Equations.Trigger.THRESHOLD) {
            watch.decided(fired);
        }
    }

    /** Nothing has been stored yet, so the tile can be computed again, to find the first term that went wrong. */
    private NotFinite notFinite(int seen, int count) {
        int place = IntStream.range(0, count)
                .filter(i -> !Double.isFinite(results[seen][i]))
                .findFirst()
                .orElseThrow();
        double value = results[seen][place];
        int culprit = seen;
        for (int k = 0; k < seen && culprit == seen; k++) {
            if (Arrays.binarySearch(tiled(), k) >= 0 && Arrays.binarySearch(tiled(), seen) >= 0) {
                compute(k, count);
            }
            if (!Double.isFinite(results[k][place])
                    && (Arrays.binarySearch(tiled(), seen) >= 0 || Arrays.binarySearch(tiled(), k) < 0)) {
                culprit = k;
                value = results[k][place];
            }
        }
        Operation operation = operations[culprit];
        return new NotFinite((Double.isNaN(value) ? "NaN" : "infinity") + " in " + Text.quote(operation.owner()) + ": "
                + operation.name()
                + (operation.name().contains(" ") ? "" : " in " + routine.name()) + ", for number " + member(place)
                + " in step " + now.step
                + "; look at that term's parameters, or try a shorter dt_ms");
    }
}
