package org.spikefix.run;
import org.spikefix.compile.ConstantKey;
import org.spikefix.network.VariableKey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.io.BadInputException;
import org.spikefix.network.Wiring;
import org.spikefix.compile.Layout;
import org.spikefix.experiment.Run;

/** Runs a protocol, and puts what was learned into an image. */
public final class Training {
    private Training() {}

    /** The variables after a whole run. */
    public static Variables learn(Deployment trainee, int seed, Progress progress) {
        Backend backend = trainee.start(seed, Runtime.getRuntime().availableProcessors());
        progress.start("trials", trainee.experiment().protocol().trials());
        Run run = trainee.experiment().run(backend, seed, progress.perTrial());
        if (run.runaway() != null) {
            throw new BadInputException("training was stopped by " + run.runaway());
        }
        return backend.variables();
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
                .map(block -> !block.variables().containsKey(VariableKey.SCALE)
                        ? block
                        : block.with(
                                ConstantKey.SCALE_INITIAL,
                                new CodeBlock.Codes(block.slot(VariableKey.SCALE).format(), codes.apply(block, VariableKey.SCALE))))
                .toList();
        List<CodeBlock> links = new ArrayList<>();
        for (Layout.Link link : image.layout().links()) {
            CodeBlock block = image.links().get(links.size());
            CodeBlock.Codes start = block.constant(ConstantKey.WEIGHT);
            links.add(
                    !link.plastic()
                            ? block
                            : block.with(
                                            link.wiring() instanceof Wiring.Stencil ? ConstantKey.LEARNED : ConstantKey.WEIGHT,
                                            new CodeBlock.Codes(
                                                    start.format(), codes.apply(block, VariableKey.WEIGHT), start.scale()))
                                    .with(ConstantKey.TRAINED, new CodeBlock.Codes(start.format(), new long[] {1})));
        }
        return image.with(groups, links);
    }
}
