package org.spikefix.engine.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Routine;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Variables;
import org.spikefix.network.VariableKey;
import org.spikefix.network.equations.Equations;

/**
 * The largest magnitudes of the values in equations. An upstroke such as AdEx's grows without bound in the step of a
 * spike, and the reset then forgets it. So for such terms, the steps in which a neuron does not fire are counted apart.
 */
final class TermPeaks {
    private final FloatOperations kernels = new FloatOperations(Lanes.AVAILABLE);
    private final List<Watch> watches = new ArrayList<>();

    /** With {@code calm}: but for the overshoot of spikes, if the variable has any. */
    double of(Variables.Key key, boolean calm) {
        double all = 0;
        double between = 0;
        boolean steep = false;
        for (Watch watch : watches) {
            Equations.Trigger trigger = watch.routine.trigger();
            for (int k : watch.places.getOrDefault(key, List.of())) {
                all = Math.max(all, watch.peaks[k]);
                steep |= watch.latest[k].length > 0;
                between = Math.max(
                        between,
                        watch.latest[k].length > 0
                                ? watch.calm[k]
                                : trigger == Equations.Trigger.UPDATE || trigger == Equations.Trigger.RESET
                                        ? watch.peaks[k]
                                        : 0);
            }
        }
        return calm && steep && between > 0 ? between : all;
    }

    Watch watch(Layout.Routines program, Routine routine, int size) {
        Watch watch = new Watch(program, routine, size);
        watches.add(watch);
        return watch;
    }

    /** Of one routine. */
    final class Watch {
        private final Layout.Routines program;
        private final Routine routine;
        private final Map<Variables.Key, List<Integer>> places = new HashMap<>();
        private final double[] peaks;
        private final double[] calm;
        /** This step's values of each steep term. */
        private final double[][] latest;

        Watch(Layout.Routines program, Routine routine, int size) {
            this.program = program;
            this.routine = routine;
            List<Operation> operations = routine.operations();
            peaks = new double[operations.size()];
            calm = new double[peaks.length];
            latest = new double[peaks.length][];
            List<VariableKey> reset = program.tested().stream()
                    .filter(tested -> routine.trigger() == Equations.Trigger.UPDATE
                            && program.all(Equations.Trigger.RESET)
                                    .flatMap(one -> one.all(Operation.Code.STORE))
                                    .anyMatch(store -> store.variable().equals(tested)))
                    .toList();
            boolean[] follows = new boolean[peaks.length];
            for (int k = 0; k < peaks.length; k++) {
                Operation operation = operations.get(k);
                long following = Arrays.stream(operation.operands())
                        .filter(operand -> follows[operand])
                        .count();
                follows[k] = following > 0
                        || (operation.code() == Operation.Code.LOAD && reset.contains(operation.variable()));
                boolean steep = Arrays.stream(operation.operands()).anyMatch(operand -> latest[operand].length > 0)
                        || (operation.code().hasTable()
                                ? following > 0
                                : operation.code() == Operation.Code.MULTIPLY && following > 1);
                latest[k] = new double[steep && !operation.code().isEffect() ? size : 0];
                if (operation.code() != Operation.Code.CONSTANT && operation.wholeBits() == 0) {
                    places.computeIfAbsent(
                                    new Variables.Key(operation.owner(), operation.variable()),
                                    key -> new ArrayList<>())
                            .add(k);
                }
            }
        }

        void note(int operation, double[] values, int first, int count) {
            if (routine.operations().get(operation).code() != Operation.Code.CONSTANT) {
                peaks[operation] = kernels.peak(values, count, peaks[operation]);
            }
            if (latest[operation].length > 0) {
                System.arraycopy(values, 0, latest[operation], first, count);
            }
        }

        void decided(Spikes fired) {
            for (Watch update : watches) {
                for (int k = 0; update.program.routines() == program.routines() && k < update.latest.length; k++) {
                    double[] values = update.latest[k];
                    for (int i = 0; values.length > 0 && i < fired.size(); i++) {
                        values[fired.get(i)] = 0;
                    }
                    update.calm[k] = kernels.peak(values, values.length, update.calm[k]);
                }
            }
        }
    }
}
