package org.spikefix.compile;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.spikefix.network.equations.Equations;

/**
 * The operations of one {@link Equations.Action}. Its effects stand last, so every load sees the state from before it.
 *
 * @param from with {@code to}: the members that it covers, or the neurons that its sum is written to
 */
public record Routine(
        String name,
        Equations.Trigger trigger,
        int place,
        int everySteps,
        int from,
        int to,
        List<Operation> operations) {
    /** What follows a threshold at once, for the neurons that fired. */
    public static final String AT_SPIKE = "spike";

    public static final int MOST_OPERATIONS = 10_000;

    /** Whether one member may read what another writes, so that each must finish before the next begins. */
    public boolean isSerial() {
        return operations.stream()
                .filter(effect -> effect.code() == Operation.Code.STORE || effect.code() == Operation.Code.ACCUMULATE)
                .anyMatch(effect -> operations.stream()
                        .anyMatch(other -> other != effect
                                && (other.code() == Operation.Code.LOAD
                                        || other.code().isEffect())
                                && other.touchesSame(effect)
                                && !(effect.isDirect() && other.isDirect())));
    }

    /** For each operation, whether it has one value for all members. */
    public boolean[] uniform(Predicate<ConstantKey> single) {
        boolean[] uniform = new boolean[operations.size()];
        for (int k = 0; k < uniform.length; k++) {
            Operation operation = operations.get(k);
            uniform[k] = switch (operation.code()) {
                case CONSTANT -> single.test(operation.constant());
                case LOAD, ARRIVED, DRAW -> false;
                default ->
                    !operation.code().isEffect()
                            && Arrays.stream(operation.operands()).allMatch(operand -> uniform[operand]);
            };
        }
        return uniform;
    }

    public List<Operation> operands(Operation operation) {
        return Arrays.stream(operation.operands()).mapToObj(operations::get).toList();
    }

    public Stream<Operation> all(Operation.Code code) {
        return operations.stream().filter(operation -> operation.code() == code);
    }

    public boolean isAtSpike() {
        return trigger == Equations.Trigger.RESET && name.equals(AT_SPIKE);
    }
}
