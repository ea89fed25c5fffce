package org.spikefix.chip.speck;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.spikefix.chip.Chip;
import org.spikefix.chip.ChipKernels;
import org.spikefix.chip.Fit;
import org.spikefix.chip.Knobs;
import org.spikefix.chip.PostPopulation;
import org.spikefix.chip.Registers;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.network.Neuron;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import picocli.CommandLine.Option;

/** Nine cores, each a convolution onto neurons that integrate and are tested event by event. A step is one tick of the bias clock. */
public final class Speck implements Chip {
    static final ConstantKey CORE = new ConstantKey("core");
    private static final String EVENT_ORDER = "event_order";

    @Override
    public Map<String, Option> options() {
        return Map.of(EVENT_ORDER, new Option(0, EventCore.Order.values().length - 1, false));
    }

    @Override
    public boolean sharesKernels() {
        return true;
    }

    @Override
    public void examine(Plan plan, Profile profile, Fit fit) {
        SpeckFit.examine(plan, fit);
        new CorePlacement(plan).note(fit);
        List<String> unbounded = !fit.refusals().isEmpty()
                ? List.of()
                : PostPopulation.of(plan).stream()
                        .filter(post -> !leaky(post).floored() && factor(post) > 1)
                        .map(post -> "'" + post.group().name() + "'")
                        .toList();
        if (!unbounded.isEmpty()) {
            fit.warnings()
                    .add(
                            "there is no lower_bound on " + String.join(", ", unbounded)
                                    + ", so potentials may fall to -32768 units."
                                    + " Sinabs gives the same integers only with a min_v_mem: without one it scales by 1 at most, and its from_nir takes minus the threshold");
        }
    }

    private static Layout.Leaky leaky(PostPopulation post) {
        return (Layout.Leaky) post.group().dynamics();
    }

    /** The largest that keeps every number of a layer within its word. Sinabs works in 32-bit floats, which decides ties. */
    private static float factor(PostPopulation post) {
        Block block = post.block();
        float factor = Math.min(
                fitting(block.values(ConstantKey.BIAS), Byte.SIZE),
                fitting(block.values(ConstantKey.INITIAL), Short.SIZE));
        factor = Math.min(factor, fitting(block.values(ConstantKey.THRESHOLD), Short.SIZE));
        if (leaky(post).floored()) {
            factor = Math.min(factor, fitting(block.values(ConstantKey.LOWER_BOUND), Short.SIZE));
        }
        for (PostPopulation.Feed feed : post.feeds()) {
            factor = Math.min(factor, fitting(feed.block().values(ConstantKey.WEIGHT), Byte.SIZE));
        }
        return Double.isNaN(block.hints().unit())
                ? Float.isFinite(factor) ? factor : 1
                : (float) (1 / block.hints().unit());
    }

    private static float fitting(double[] values, int bits) {
        DoubleSummaryStatistics span = Arrays.stream(values).summaryStatistics();
        int half = 1 << (bits - 1);
        return Math.min(
                1 / (float) Math.max(0, span.getMax()) * (half - 1), 1 / (float) Math.max(0, -span.getMin()) * half);
    }

    private static void store(Registers out, Block block, ConstantKey name, float factor, long least, long most) {
        out.put(
                name,
                1.0 / factor,
                0,
                Arrays.stream(block.values(name))
                        .mapToLong(value -> Math.max(least, Math.min(most, (long) Math.rint((float) value * factor))))
                        .toArray());
    }

    @Override
    public Image compile(Plan plan, Profile profile) {
        CorePlacement placement = new CorePlacement(plan);
        return PostPopulation.compile(plan, profile, (post, registers) -> {
            float factor = factor(post);
            Block block = post.block();
            Registers out = registers
                    .apply(block)
                    .variable(
                            VariableKey.V,
                            Quantity.MEMBRANE,
                            Short.SIZE,
                            Rounding.NEAREST,
                            Overflow.SATURATE,
                            1.0 / factor,
                            0)
                    .own(CORE, placement.core(post.index()));
            store(out, block, ConstantKey.BIAS, factor, Byte.MIN_VALUE, Byte.MAX_VALUE);
            store(out, block, ConstantKey.INITIAL, factor, Short.MIN_VALUE, Short.MAX_VALUE);
            store(
                    out,
                    block,
                    ConstantKey.THRESHOLD,
                    factor,
                    leaky(post).test() == Neuron.Test.NEVER ? Short.MAX_VALUE : 1,
                    Short.MAX_VALUE);
            if (leaky(post).floored()) {
                store(out, block, ConstantKey.LOWER_BOUND, factor, Short.MIN_VALUE, Short.MAX_VALUE);
            }
            for (PostPopulation.Feed feed : post.feeds()) {
                Registers weights = registers
                        .apply(feed.block())
                        .variable(
                                VariableKey.WEIGHT,
                                Quantity.WEIGHT,
                                Byte.SIZE,
                                Rounding.NEAREST,
                                Overflow.SATURATE,
                                1.0 / factor,
                                0);
                store(weights, feed.block(), ConstantKey.WEIGHT, factor, Byte.MIN_VALUE, Byte.MAX_VALUE);
            }
        });
    }

    @Override
    public List<Rewrite> knobs(Plan plan, Profile profile) {
        return PostPopulation.of(plan).stream()
                .map(post -> Knobs.unit(post, 1.0 / factor(post), 2, false))
                .toList();
    }

    @Override
    public Optional<Orders> orders(Image image) {
        Function<EventCore.Order, Image> in = order -> new Image(
                image.profile().with(EVENT_ORDER, order.ordinal()),
                image.layout(),
                image.groups(),
                image.links(),
                image.adaptations());
        return Optional.of(new Orders(in.apply(EventCore.Order.SHUFFLED), in.apply(EventCore.Order.SUMMED)));
    }

    @Override
    public Backend start(Image image, int seed, boolean metered) {
        Layout layout = image.layout();
        EventCore.Order order = EventCore.Order.values()[image.profile().setting(EVENT_ORDER, 0)];
        Map<String, EventCore> cores = new HashMap<>();
        Simulation.Parts parts = ChipKernels.of(
                image,
                (group, block, all) ->
                        cores.computeIfAbsent(group.name(), name -> new EventCore(group, block, order, seed, all)),
                (e, link, block, core, all) -> core
                .new Kernel(
                        link.wiring(),
                        layout.groups().get(link.source()).size(),
                        cores.get(layout.groups().get(link.source()).name()),
                        block,
                        all));
        return new Simulation(layout, parts, Set.of(), step -> cores.values().forEach(core -> core.begin(step)));
    }
}
