package org.spikefix.analysis.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Judge;
import org.spikefix.analysis.compare.Result;
import org.spikefix.chip.generic.GenericCompiler;
import org.spikefix.compile.Block;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.fixed.Quantity;
import org.spikefix.run.Deployment;
import org.spikefix.run.MeasuredRange;
import org.spikefix.run.Workers;

/** Follows a guilty width into equations, by halves, down to the one term that does most harm on its own. */
final class TermBlame {
    private TermBlame() {}

    /** @param narrow has that width alone as the profile states it */
    static Optional<Blame> find(Suspect.Width width, Deployment narrow, Judge judge, Result result, Workers workers) {
        Plan plan = Plan.of(MeasuredRange.pinned(
                narrow.experiment().network(), narrow.compiled().measured()));
        List<Suspect.Term> all = new ArrayList<>();
        List<Suspect.Term> left = new ArrayList<>();
        for (int b = 0; b < plan.blocks().size(); b++) {
            Block block = plan.blocks().get(b);
            Layout.Routines program = plan.layout().routines(b);
            List<Suspect.Term> own = names(width.quantity(), block, program)
                    .map(name -> new Suspect.Term(width, block.name(), name))
                    .toList();
            all.addAll(own);
            left.addAll(program == null ? List.of() : own);
        }
        Function<List<Suspect.Term>, Deployment> only = terms -> narrow.running(
                GenericCompiler.compile(plan, narrow.compiled().profile(), (owner, name) -> {
                    Suspect.Term term = new Suspect.Term(width, owner, name);
                    return all.contains(term) && !terms.contains(term);
                }),
                "with some terms of " + narrow.arithmetic());
        while (left.size() > 1) {
            List<List<Suspect.Term>> halves = List.of(
                    List.copyOf(left.subList(0, left.size() / 2)),
                    List.copyOf(left.subList(left.size() / 2, left.size())));
            List<Double> harms = workers.map("terms", halves, half -> judge.audition(only.apply(half), Judge.ALONE)
                    .harm());
            left.retainAll(halves.get(harms.get(0) >= harms.get(1) ? 0 : 1));
        }
        return left.stream().findFirst().map(term -> Blame.of(term, only.apply(left), judge, result, false));
    }

    private static Stream<String> names(Quantity quantity, Block block, Layout.@Nullable Routines program) {
        return switch (quantity) {
            case TABLE ->
                program == null
                        ? Stream.empty()
                        : program.operations()
                                .filter(one -> one.code().hasTable())
                                .map(one -> one.constant().name());
            case COEFFICIENT ->
                block.constants().entrySet().stream()
                        .filter(one -> one.getValue().role() == Block.Role.FACTOR)
                        .map(one -> one.getKey().name());
            default ->
                block.states().entrySet().stream()
                        .filter(one -> one.getValue().quantity() == quantity
                                && !one.getValue().wide())
                        .map(one -> one.getKey().name());
        };
    }
}
