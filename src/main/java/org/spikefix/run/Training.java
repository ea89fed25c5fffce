package org.spikefix.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Run;
import org.spikefix.fixed.Format;
import org.spikefix.io.BadInputException;
import org.spikefix.network.Hints;
import org.spikefix.network.Network;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.rewrite.Rewrite;

/** Runs a protocol, and puts what was learned into an image. */
public final class Training {
    private Training() {}

    /** The variables after a whole run. */
    public static Variables learn(Deployment trainee, int seed, Progress progress) {
        Backend backend = trainee.start(seed);
        progress.start("trials", trainee.experiment().protocol().trials());
        Run run = trainee.experiment().run(backend, seed, progress.perTrial());
        if (run.runaway() != null) {
            throw new BadInputException("training was stopped by " + run.runaway());
        }
        return backend.variables();
    }

    /** Makes what was learned the network's start. Binary points stay where they were while it learned. */
    public static Rewrite rewrite(Deployment deployment, Variables learned) {
        return Rewrite.ofNetwork("it starts from what it learned", start -> {
            Network network = deployment.fixed() == null
                    ? start
                    : MeasuredRange.pinned(start, deployment.compiled().measured());
            for (Projection projection : start.projections()) {
                Plasticity rule = projection.plasticity();
                if (projection.equations() != null && projection.learns()) {
                    Values weights = Values.of(learned.get(new Variables.Key(projection.name(), VariableKey.WEIGHT))
                            .toArray());
                    network = network.withProjection(projection.name(), p -> p.with(weights)
                            .with(pinned(deployment, p.name(), p.hints(), VariableKey.WEIGHT)));
                } else if (rule != null) {
                    double[] weights = learned.get(new Variables.Key(projection.name(), VariableKey.WEIGHT))
                            .toArray();
                    // A rounded bound can lie just outside the real one.
                    Arrays.setAll(
                            weights,
                            s -> Math.max(
                                    rule.lower().at(s % rule.lower().size()),
                                    Math.min(rule.upper().at(s % rule.upper().size()), weights[s])));
                    network = network.withProjection(projection.name(), p -> p.with(Values.of(weights))
                            .with(pinned(deployment, p.name(), p.hints(), VariableKey.WEIGHT)));
                }
            }
            for (Population population : start.populations()) {
                Population.Homeostasis old = population.homeostasis();
                if (old != null) {
                    Values gains = Values.of(learned.get(new Variables.Key(population.name(), VariableKey.SCALE))
                            .toArray());
                    network = network.withPopulation(population.name(), p -> p.withHomeostasis(
                                    new Population.Homeostasis(old.targetHz(), old.tauSeconds(), gains))
                            .with(pinned(deployment, p.name(), p.hints(), VariableKey.SCALE)));
                }
            }
            return network;
        });
    }

    private static Hints pinned(Deployment deployment, String owner, Hints hints, VariableKey variable) {
        if (deployment.fixed() == null || !deployment.compiled().profile().isGeneric()) {
            return hints;
        }
        Format format = deployment.compiled().image().blocks().stream()
                .filter(block -> block.name().equals(owner))
                .findFirst()
                .orElseThrow()
                .slot(variable)
                .format();
        return hints.withRange(variable, -format.value(format.min()));
    }

    /** Each value goes to the nearest code that the image's own engine would accept. */
    public static Image stored(Deployment deployment, Variables learned) {
        Image image = deployment.compiled().image();
        Variables engine = deployment.start(1).variables();
        BiFunction<CodeBlock, VariableKey, long[]> codes = (block, name) -> {
            Variables.Key key = new Variables.Key(block.name(), name);
            Variable variable = engine.get(key);
            variable.load(learned.get(key).toArray());
            return Arrays.stream(variable.toArray())
                    .mapToLong(block.slot(name)::code)
                    .toArray();
        };
        List<CodeBlock> groups = image.groups().stream()
                .map(block -> !block.constants().containsKey(ConstantKey.SCALE_INITIAL)
                        ? block
                        : block.with(
                                ConstantKey.SCALE_INITIAL,
                                new CodeBlock.Codes(
                                        block.slot(VariableKey.SCALE).format(), codes.apply(block, VariableKey.SCALE))))
                .toList();
        List<CodeBlock> links = new ArrayList<>();
        for (Layout.Link link : image.layout().links()) {
            CodeBlock block = image.links().get(links.size());
            CodeBlock.Codes start = block.constant(ConstantKey.WEIGHT);
            links.add(
                    !link.plastic() && !(link.learning() instanceof Layout.Routines program && program.writesWeights())
                            ? block
                            : block.with(
                                            link.wiring() instanceof Wiring.Stencil
                                                    ? ConstantKey.LEARNED
                                                    : ConstantKey.WEIGHT,
                                            new CodeBlock.Codes(
                                                    start.format(),
                                                    codes.apply(block, VariableKey.WEIGHT),
                                                    start.scale()))
                                    .with(ConstantKey.TRAINED, new CodeBlock.Codes(start.format(), new long[] {1})));
        }
        return image.with(groups, links);
    }
}
