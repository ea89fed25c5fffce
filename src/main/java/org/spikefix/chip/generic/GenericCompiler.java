package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.spikefix.chip.Fit;
import org.spikefix.compile.Block;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Operation;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.compile.Routine;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Names;
import org.spikefix.network.Hints;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.NeuronRewrites;

/** Chooses binary points, and rounds a plan's constants to nearest, as a host does before it loads a chip. */
public final class GenericCompiler {
    private final Block block;
    private final Profile profile;
    private final Map<VariableKey, CodeBlock.Slot> variables = new LinkedHashMap<>();

    private final Predicate<String> widened;

    private GenericCompiler(Block block, Profile profile, Predicate<String> widened) {
        this.widened = widened;
        this.block = block;
        this.profile = profile;
    }

    /** Refuses what exists only as the float twin of a chip. */
    static void examine(Plan plan, Fit fit) {
        for (int p = 0; p < plan.groups().size(); p++) {
            Layout.Dynamics dynamics = plan.layout().groups().get(p).dynamics();
            Block block = plan.groups().get(p);
            if (dynamics instanceof Layout.Linear) {
                fit.refuse(block, "linear-leak neurons, which only odin and tinyodin run");
            } else if (dynamics instanceof Layout.Leaky leaky && leaky.mostSpikes() > 1 && learns(plan.layout(), p)) {
                fit.refuse(
                        block,
                        "several spikes in a step, beside synapses that learn",
                        new NeuronRewrites(block.name()).lif("it fires once at most", lif -> lif.mostSpikes = 1));
            } else if (dynamics instanceof Layout.Quadratic quadratic && quadratic.midpoint()) {
                fit.refuse(
                        block, "SpiNNaker's midpoint method", new NeuronRewrites(block.name()).izhikevichMethod(false));
            }
        }
        for (int e = 0; e < plan.links().size(); e++) {
            Layout.Learning rule = plan.layout().links().get(e).learning();
            if (rule instanceof Layout.Deferred || rule instanceof Layout.Programmed || rule instanceof Layout.Sdsp) {
                fit.refuse(
                        plan.links().get(e),
                        "a learning rule that only "
                                + (rule instanceof Layout.Deferred
                                        ? "spinnaker1"
                                        : rule instanceof Layout.Sdsp ? "odin" : "Loihi")
                                + " runs");
            }
        }
    }

    private static boolean learns(Layout layout, int population) {
        return layout.links().stream()
                .anyMatch(link -> link.plastic() && (link.source() == population || link.target() == population));
    }

    public static Image compile(Plan plan, Profile profile) {
        return compile(plan, profile, (owner, name) -> false);
    }

    /** @param widened by owner and name: the variables, factors and tables that get 32 bits, whatever the profile says */
    public static Image compile(Plan plan, Profile profile, BiPredicate<String, String> widened) {
        Function<Block, CodeBlock> compile =
                block -> new GenericCompiler(block, profile, name -> widened.test(block.name(), name)).compile();
        Image bare = new Image(
                profile,
                plan.layout(),
                plan.groups().stream().map(compile).toList(),
                plan.links().stream().map(compile).toList());
        List<CodeBlock> blocks = IntStream.range(0, plan.blocks().size())
                .mapToObj(b -> withTables(bare, b, plan.blocks().get(b).hints(), widened))
                .toList();
        return bare.with(
                blocks.subList(0, plan.groups().size()),
                blocks.subList(plan.groups().size(), blocks.size()));
    }

    /** They come last, since a table depends on the format of its operand, which another part may own. */
    private static CodeBlock withTables(Image image, int place, Hints hints, BiPredicate<String, String> widened) {
        CodeBlock block = image.blocks().get(place);
        Layout.Routines program = image.layout().routines(place);
        int bits = hints.precision(Quantity.TABLE)
                .over(image.profile().precision(Quantity.TABLE))
                .width();
        for (Routine routine : program == null ? List.<Routine>of() : program.routines()) {
            for (Operation operation : routine.operations()) {
                if (operation.code().hasTable()) {
                    block = block.with(
                            operation.constant(),
                            FunctionTable.of(
                                    operation,
                                    image.format(
                                            routine.operations().get(operation.operands()[0])),
                                    image.format(operation),
                                    widened.test(
                                                    block.name(),
                                                    operation.constant().name())
                                            ? Format.MAX_BITS
                                            : bits));
                }
            }
        }
        return block;
    }

    private CodeBlock compile() {
        block.states().forEach((name, state) -> {
            Precision precision = widened.test(name.name()) ? Precision.UNSTATED : block.precision(state, profile);
            int fraction = state.range() > 0
                    ? Format.fractionSpanning(precision.width(), state.range())
                    : Format.fractionHolding(precision.width(), block.values(ConstantKey.WEIGHT));
            variables.put(name, new CodeBlock.Slot(state.quantity(), precision.format(fraction)));
        });
        Map<ConstantKey, CodeBlock.Codes> constants = new LinkedHashMap<>();
        block.constants().forEach((name, constant) -> constants.put(name, quantise(name, constant)));
        return new CodeBlock(
                block.name(), Collections.unmodifiableMap(variables), Collections.unmodifiableMap(constants));
    }

    private Precision precision(Quantity quantity) {
        return block.hints().precision(quantity).over(profile.precision(quantity));
    }

    private CodeBlock.Codes quantise(ConstantKey name, Block.Constant constant) {
        double[] values = constant.values();
        Block.Role role = constant.role();
        CodeBlock.Slot slot = constant.grid() == null ? factorSlot(name, constant) : variables.get(constant.grid());
        Format format = Objects.requireNonNull(slot).format();
        long[] codes = new long[values.length];
        int used = 1;
        for (int i = 0; i < codes.length; i++) {
            long code = format.code(values[i]);
            // The top of a range is one unit beyond its word; naming it is no mistake.
            codes[i] = code == format.max() + 1 ? format.max() : code;
            if (!format.holds(codes[i]) && role != Block.Role.BOUND) {
                throw outOfRange(name, constant, values[i], slot);
            }
            used = codes[i] == 0 ? used : i + 1;
        }

        return new CodeBlock.Codes(format, role.isTable() ? Arrays.copyOf(codes, used) : codes);
    }

    private CodeBlock.Slot factorSlot(ConstantKey name, Block.Constant constant) {
        Block.Role role = constant.role();
        Precision precision = widened.test(name.name()) || role == Block.Role.EXACT || role == Block.Role.WHOLE
                ? Precision.UNSTATED
                : precision(Quantity.COEFFICIENT);
        int fraction = role == Block.Role.WHOLE ? 0 : Format.fractionHolding(precision.width(), constant.values());
        return new CodeBlock.Slot(Quantity.COEFFICIENT, precision.format(fraction));
    }

    private BadInputException outOfRange(ConstantKey name, Block.Constant constant, double value, CodeBlock.Slot slot) {
        Format format = slot.format();
        String quantity = Names.of(slot.quantity());
        String way = precision(slot.quantity()).fraction() != null
                ? "lower " + quantity + ".fraction_bits to " + Format.fractionHolding(format.bits(), constant.values())
                        + ", or leave it out to have it chosen"
                : "raise range." + constant.grid();
        String what = name.equals(ConstantKey.WEIGHT) ? "the starting weight" : name.name();
        return block.hints()
                .error(
                        what + " " + Names.of(value) + " lies outside " + Names.of(format.value(format.min())) + " to "
                                + Names.of(format.value(format.max())) + ", the range of " + format.bits()
                                + " bits with " + format.fraction() + " after the binary point on " + profile.name()
                                + "; " + way,
                        "precision." + quantity + ".fraction_bits",
                        precision(slot.quantity()).fraction() == null ? "range." + constant.grid() : name.name(),
                        name.name());
    }
}
