package org.spikefix.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.network.Program;

/**
 * The commonest {@link Program}: {@code dw = a * y0 * x + b * x0 * y}, with an epoch of one step. Under it a synapse whose
 * partner holds no trace does not change, so that quick kernels need not visit it.
 *
 * @param up the term that a target's spike opens
 * @param down the term that a sender's spike opens
 */
public record PairTerms(Program.Term up, Program.Term down, boolean upFirst) {
    /** Null for any other program. */
    public static @Nullable PairTerms of(Program program) {
        List<Program.Term> terms = program.rules().get(0);
        if (program.epoch() != 1
                || !program.rules().get(1).isEmpty()
                || !program.rules().get(2).isEmpty()
                || terms.size() != 2
                || terms.get(0).gate() == terms.get(1).gate()
                || !terms.stream().allMatch(PairTerms::readsPartner)) {
            return null;
        }
        boolean upFirst = terms.get(0).gate() == Program.Symbol.Y0;
        return new PairTerms(terms.get(upFirst ? 0 : 1), terms.get(upFirst ? 1 : 0), upFirst);
    }

    private static boolean readsPartner(Program.Term term) {
        List<Program.Symbol> traces =
                switch (term.gate()) {
                    case X0 -> List.of(Program.Symbol.Y1, Program.Symbol.Y2, Program.Symbol.Y3);
                    case Y0 -> List.of(Program.Symbol.X1, Program.Symbol.X2);
                    default -> List.of();
                };
        return traces.stream().anyMatch(trace -> term.factors().equals(List.of(new Program.Factor(trace, 0, false))));
    }

    /** The place of a term's trace among the five. */
    public static int trace(Program.Term term) {
        return term.factors().get(0).symbol().trace();
    }
}
