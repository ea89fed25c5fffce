package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.chip.Chip;
import org.spikefix.compile.Block;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Stats;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.network.Convolution;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;
import org.spikefix.run.MeasuredRange;

/** What compiling did to a network's numbers. It takes no run. */
public record Audit(List<Storage> variables, List<Parameter> parameters, List<Synapses> projections) {
    /** How a variable is stored: {@code value = code * unit}, from {@code low} to {@code high}.
     *
     * @param measuredPeak the float peak that its range was chosen by; NaN if it was not measured
     */
    public record Storage(
            Variables.Key key,
            Quantity quantity,
            Format format,
            double unit,
            double low,
            double high,
            double measuredPeak) {}

    /**
     * A constant. Of several values, the one with the largest error stands for all.
     *
     * @param error that largest error, as a share of the largest value asked for
     * @param zeroed the share of the values other than zero that became zero
     */
    public record Parameter(
            String owner,
            ConstantKey name,
            Quantity quantity,
            int count,
            double asked,
            long stored,
            double realised,
            double error,
            double zeroed) {}

    /**
     * A projection's starting weights, and its learning.
     *
     * @param zeroed the share of the weights other than zero that became zero
     * @param zeroedStrength their share of the summed magnitudes
     * @param meanTargetError of the sum of a target's incoming weights, realised less asked
     * @param stepUp the largest change that one pair of spikes asks for, in weight units; NaN without learning
     * @param clipped whether a bound lies beyond the word
     */
    public record Synapses(
            String name,
            double unit,
            double zeroed,
            double zeroedStrength,
            double meanTargetError,
            double worstTargetError,
            double stepUp,
            double stepDown,
            boolean clipped) {}

    public static Audit of(Deployment deployment) {
        Plan plan = deployment.experiment().plan();
        Image image = deployment.compiled().image();
        List<Storage> variables = new ArrayList<>();
        List<Parameter> parameters = new ArrayList<>();
        for (int b = 0; b < plan.blocks().size(); b++) {
            CodeBlock codes = image.blocks().get(b);
            Optional<Chip.Words> words = b < plan.groups().size()
                    ? Optional.empty()
                    : deployment
                            .compiled()
                            .target()
                            .words(image, b - plan.groups().size());
            codes.variables()
                    .forEach((name, slot) -> variables.add(storage(
                            deployment,
                            new Variables.Key(codes.name(), name),
                            slot,
                            words.filter(own -> name.equals(VariableKey.WEIGHT)))));
            Block block = plan.blocks().get(b);
            block.constants().forEach((name, constant) -> {
                // What a chip has no register for is kept unscaled, and is of no interest here.
                if (image.profile().isGeneric() || !codes.constant(name).scale().equals(CodeBlock.Scale.NONE)) {
                    parameters.add(
                            parameter(codes, name, constant, words.filter(own -> name.equals(ConstantKey.WEIGHT))));
                }
            });
        }
        return new Audit(
                variables,
                parameters,
                IntStream.range(0, plan.links().size())
                        .mapToObj(e -> synapses(
                                plan.layout(),
                                e,
                                plan.links().get(e),
                                image.links().get(e)))
                        .toList());
    }

    private static Storage storage(
            Deployment deployment, Variables.Key key, CodeBlock.Slot slot, Optional<Chip.Words> words) {
        Format format = slot.format();
        return new Storage(
                key,
                slot.quantity(),
                new Format(
                        words.map(Chip.Words::bits).orElse(format.bits()),
                        format.fraction(),
                        format.rounding(),
                        format.overflow()),
                slot.unit(),
                words.map(Chip.Words::low).orElse(slot.value(format.min())),
                words.map(Chip.Words::high).orElse(slot.value(format.max())),
                peak(deployment, key));
    }

    private static double peak(Deployment deployment, Variables.Key key) {
        MeasuredRange measured = deployment.compiled().measured().get(key);
        return measured == null ? Double.NaN : measured.peak();
    }

    private static Parameter parameter(
            CodeBlock block, ConstantKey name, Block.Constant constant, Optional<Chip.Words> words) {
        double[] asked = constant.values();
        CodeBlock.Codes codes = name.equals(ConstantKey.WEIGHT) ? block.weights() : block.constant(name);
        IntToDoubleFunction realised = i -> codes.realised(constant.role().isTable() ? i : i % codes.codes().length);
        int worst = 0;
        for (int i = 1; i < asked.length; i++) {
            worst = Math.abs(realised.applyAsDouble(i) - asked[i])
                            > Math.abs(realised.applyAsDouble(worst) - asked[worst])
                    ? i
                    : worst;
        }
        double largest = Values.of(asked).largestMagnitude();
        long code = constant.role().isTable() && worst >= codes.codes().length ? 0 : codes.at(worst);
        return new Parameter(
                block.name(),
                name,
                block.variables().containsKey(constant.grid())
                        ? block.slot(Objects.requireNonNull(constant.grid())).quantity()
                        : Quantity.COEFFICIENT,
                asked.length,
                asked[worst],
                words.map(own -> own.word().applyAsLong(code)).orElse(code),
                realised.applyAsDouble(worst),
                largest == 0 ? 0 : Math.abs(realised.applyAsDouble(worst) - asked[worst]) / largest,
                zeroed(asked, realised, value -> value == 0 ? 0 : 1));
    }

    private static double zeroed(double[] asked, IntToDoubleFunction realised, DoubleUnaryOperator weight) {
        double all = Arrays.stream(asked).map(weight).sum();
        return all == 0
                ? 0
                : IntStream.range(0, asked.length)
                                .filter(i -> realised.applyAsDouble(i) == 0)
                                .mapToDouble(i -> weight.applyAsDouble(asked[i]))
                                .sum()
                        / all;
    }

    private static Synapses synapses(Layout layout, int index, Block block, CodeBlock stored) {
        Layout.Link link = layout.links().get(index);
        Wiring wiring = link.wiring();
        double[] asked = block.values(ConstantKey.WEIGHT);
        CodeBlock.Codes codes = stored.weights();
        IntToDoubleFunction realised = s -> codes.realised(s % codes.codes().length);
        // Every cell of a torus receives the whole stencil, so one stands for all. So does one cell of a convolution's
        // map.
        double[] errors = new double
                [wiring instanceof Wiring.Stencil
                        ? 1
                        : wiring instanceof Convolution kernel
                                ? kernel.maps()
                                : layout.groups().get(link.target()).size()];
        for (int s = 0; s < wiring.pattern(); s++) {
            double error = realised.applyAsDouble(s) - asked[s % asked.length];
            if (wiring instanceof Convolution kernel) {
                errors[s / (kernel.pattern() / kernel.maps())] +=
                        error * kernel.y().pool() * kernel.x().pool();
            } else {
                errors[errors.length == 1 ? 0 : wiring.target(s)] += error;
            }
        }
        double unit = stored.slot(VariableKey.WEIGHT).unit();
        boolean clipped = link.plastic()
                && Stream.of(ConstantKey.LOWER, ConstantKey.UPPER)
                        .flatMapToLong(
                                bound -> Arrays.stream(stored.constant(bound).codes()))
                        .anyMatch(code -> !codes.format().holds(code));
        return new Synapses(
                block.name(),
                unit,
                zeroed(asked, realised, value -> value == 0 ? 0 : 1),
                zeroed(asked, realised, Math::abs),
                Stats.mean(errors),
                errors[Stats.largest(Arrays.stream(errors).map(Math::abs).toArray())],
                step(link, block, ConstantKey.A_PLUS, ConstantKey.PRE_POST) / unit,
                step(link, block, ConstantKey.A_MINUS, ConstantKey.POST_PRE) / unit,
                clipped);
    }

    private static double step(Layout.Link link, Block block, ConstantKey amplitude, ConstantKey table) {
        if (link.learning() instanceof Layout.Windows windows) {
            // Soft bounds are judged halfway between them.
            double room = windows.pairing().soft()
                    ? (block.value(ConstantKey.UPPER) - block.value(ConstantKey.LOWER)) / 2
                    : 1;
            return room * Values.of(block.values(table)).largestMagnitude();
        }
        if (link.learning() instanceof Layout.Deferred rule) {
            return rule.deferral().multiplicative()
                    ? Double.NaN
                    : Math.abs(block.values(ConstantKey.AMPLITUDES)[amplitude.equals(ConstantKey.A_PLUS) ? 0 : 1]);
        }
        return block.constants().containsKey(amplitude) ? Math.abs(block.value(amplitude)) : Double.NaN;
    }

    /** How a variable is stored; the two traces of a projection share one format. */
    public Storage storage(Variables.Key key) {
        return variables.stream()
                .filter(storage -> storage.key().equals(key))
                .findFirst()
                .orElseGet(() -> variables.stream()
                        .filter(s -> s.key().equals(new Variables.Key(key.owner(), VariableKey.TRACE)))
                        .findFirst()
                        .orElseThrow());
    }
}
