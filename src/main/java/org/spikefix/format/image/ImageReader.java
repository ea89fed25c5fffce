package org.spikefix.format.image;

import com.google.protobuf.CodedInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Profile;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Quantity;
import org.spikefix.fixed.Rounding;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Budget;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.io.Yaml;
import org.spikefix.network.Convolution;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.network.equations.Equations;
import org.spikefix.proto.Pb;

/** Reads a {@code .pb} file. No size that the file states is trusted before it has been set against the memory. */
public final class ImageReader {
    private static final byte[] HEAD = ("\n\b" + ImageWriter.MAGIC + "\u0010").getBytes(StandardCharsets.US_ASCII);
    private static final int BYTES_PER_NEURON = 200;

    private final Path file;
    private final Budget budget = new Budget();
    private final List<Layout.Group> groups = new ArrayList<>();

    private final List<String> names = new ArrayList<>();

    private ImageReader(Path file) {
        this.file = file;
    }

    /** {@code profiles} reads a profile from its name and document. */
    public static Image read(Path file, BiFunction<String, Setting, Profile> profiles) {
        ImageReader reader = new ImageReader(file);
        byte[] bytes = Text.bytes(file, (int)
                Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 8));
        if (bytes.length < HEAD.length + 1 + Integer.BYTES
                || !Arrays.equals(bytes, 0, HEAD.length, HEAD, 0, HEAD.length)) {
            throw reader.error(
                    "is not a spikefix image, or only the first bytes of one; 'spikefix export' writes them");
        } else if (Byte.toUnsignedInt(bytes[HEAD.length]) > ImageWriter.FORMAT) {
            throw reader.error("is of a newer format than this spikefix, which reads format " + ImageWriter.FORMAT
                    + "; upgrade spikefix");
        } else if (!Arrays.equals(bytes, ImageWriter.signed(bytes.clone()))) {
            throw reader.error("is cut off or damaged: its checksum is wrong; copy or export it again");
        }
        try {
            return reader.image(Pb.ImageFile.parseFrom(bytes).getImage(), profiles);
        } catch (IOException | IllegalArgumentException | ArithmeticException | BadInputException e) {
            throw reader.error("cannot be used: " + e.getMessage());
        }
    }

    private BadInputException error(String message) {
        return new BadInputException(file + ": " + message);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    private Image image(Pb.Image image, BiFunction<String, Setting, Profile> profiles) {
        Profile profile = profiles.apply(image.getProfile(), Yaml.value(image.getProfileText(), "its profile"));
        require(profile.target().equals(image.getTarget()), "its profile is for another target");
        require(
                image.getDtMs() > 0 && Double.isFinite(image.getDtMs()) && image.getPopulationsCount() > 0,
                "it has no time step, or no population");
        image.getPopulationsList()
                .forEach(population -> names.add(population.getBlock().getName()));
        image.getProjectionsList()
                .forEach(projection -> names.add(projection.getBlock().getName()));
        require(Set.copyOf(names).size() == names.size(), "two of its parts have one name");
        image.getPopulationsList().forEach(population -> groups.add(group(population)));
        List<Layout.Link> links =
                image.getProjectionsList().stream().map(this::link).toList();
        Image read = new Image(
                profile,
                new Layout(image.getDtMs(), List.copyOf(groups), links),
                image.getPopulationsList().stream()
                        .map(p -> block(p.getBlock()))
                        .toList(),
                IntStream.range(0, links.size())
                        .mapToObj(e ->
                                weights(image.getProjections(e), links.get(e).wiring()))
                        .toList(),
                List.copyOf(image.getAdaptationsList()));
        require(
                IntStream.range(0, groups.size())
                        .allMatch(p -> read.layout().isSource(p)
                                || read.layout().routines(p) != null
                                || read.groups().get(p).variables().containsKey(VariableKey.V)),
                "a population has no potential");
        Programs.check(read);
        return read;
    }

    private Layout.Routines program(Pb.Block block) {
        return Programs.read(block.getProgram(), names, packed -> ints(packed, 0, Integer.MAX_VALUE));
    }

    private Layout.Group group(Pb.Population population) {
        double size = population.getShapeList().stream()
                .mapToDouble(Integer::toUnsignedLong)
                .reduce(1, (a, b) -> a * b);
        require(
                size > 0
                        && population.getReceptorsCount()
                                <= (population.getBlock().hasProgram() ? Equations.MOST_VARIABLES : 64),
                "a population has no neurons, or too many receptors");
        budget.spend(
                BadInputException::new,
                size,
                BYTES_PER_NEURON
                        + population.getReceptorsList().stream()
                                .mapToDouble(r -> 64 + 8.0 * Integer.toUnsignedLong(r.getTaps()))
                                .sum());
        return new Layout.Group(
                population.getBlock().getName(),
                List.copyOf(population.getShapeList()),
                (int) size,
                population.getDynamics().getName().equals(Programs.KIND)
                        ? program(population.getBlock())
                        : Kinds.dynamics(population.getDynamics()),
                population.getReceptorsList().stream()
                        .map(r -> new Layout.Channel(r.getName(), r.getConductance(), r.getTaps(), r.getScaled()))
                        .toList(),
                population.getHomeostatic(),
                population.getCompetitive());
    }

    private Layout.Link link(Pb.Projection projection) {
        require(
                IntStream.of(projection.getSource(), projection.getTarget()).allMatch(p -> p >= 0 && p < groups.size()),
                "a projection names no population");
        Layout.Group source = groups.get(projection.getSource());
        Layout.Group target = groups.get(projection.getTarget());
        require(
                projection.getReceptor() >= Projection.DIRECT
                        && projection.getReceptor() < target.channels().size(),
                "a projection names no receptor");
        return new Layout.Link(
                projection.getBlock().getName(),
                projection.getSource(),
                projection.getTarget(),
                projection.getReceptor(),
                projection.hasStencil()
                        ? stencil(projection.getStencil(), source, target)
                        : projection.hasConvolution()
                                ? convolution(projection, source.size(), target.size())
                                : listed(projection.getListed(), source.size(), target.size()),
                projection.getCarriesPotential(),
                projection.getDepressing(),
                projection.getLearning().getName().equals(Programs.KIND)
                        ? program(projection.getBlock())
                        : Kinds.learning(projection.getLearning()));
    }

    private Wiring stencil(Pb.Stencil stencil, Layout.Group source, Layout.Group target) {
        require(
                source.shape().size() == 2 && source.shape().equals(target.shape()),
                "a stencil joins sheets of two shapes");
        int height = source.shape().get(0);
        int width = source.shape().get(1);
        int[] dy = ints(stencil.getDy(), -(height - 1) / 2, (height - 1) / 2);
        int[] dx = ints(stencil.getDx(), -(width - 1) / 2, (width - 1) / 2);
        require(
                dx.length > 0
                        && dx.length == dy.length
                        && stencil.getDelay() >= 0
                        && stencil.getDelay() <= Wiring.MAX_DELAY_STEPS,
                "a stencil's offsets or delay are wrong");
        budget.spend(BadInputException::new, (double) dx.length * source.size(), Short.BYTES);
        return new Wiring.Stencil(height, width, dy, dx, stencil.getDelay());
    }

    private Wiring convolution(Pb.Projection projection, int senders, int targets) {
        Pb.Convolution stored = projection.getConvolution();
        Convolution kernel = new Convolution(
                stored.getChannels(),
                stored.getMaps(),
                stored.getGroups(),
                axis(stored.getRows()),
                axis(stored.getColumns()),
                stored.getDelay());
        require(
                kernel.groups() > 0
                        && kernel.channels() % kernel.groups() == 0
                        && kernel.maps() % kernel.groups() == 0
                        && (double) kernel.channels()
                                        * kernel.y().inputs()
                                        * kernel.x().inputs()
                                == senders
                        && (double) kernel.maps()
                                        * kernel.y().outputs()
                                        * kernel.x().outputs()
                                == targets
                        && stored.getDelay() >= 0
                        && stored.getDelay() <= Wiring.MAX_DELAY_STEPS
                        && projection.getChangesCount() == 0
                        && Kinds.learning(projection.getLearning()) instanceof Layout.Static,
                "a convolution does not fit its populations");
        budget.spend(BadInputException::new, kernel.synapseCount(), 0);
        budget.spend(
                BadInputException::new,
                kernel.kernelShape().stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b),
                40);
        return kernel;
    }

    private Convolution.Axis axis(Pb.Axis axis) {
        require(
                IntStream.of(
                                        axis.getInputs(),
                                        axis.getPool(),
                                        axis.getKernel(),
                                        axis.getStride(),
                                        axis.getDilation(),
                                        axis.getOutputs())
                                .allMatch(n -> n > 0)
                        && axis.getPadding() >= 0,
                "a convolution holds a number out of range");
        budget.spend(BadInputException::new, (double) axis.getInputs() * axis.getKernel(), 2 * Long.BYTES);
        return Convolution.Axis.of(
                axis.getInputs(),
                axis.getPool(),
                axis.getKernel(),
                axis.getStride(),
                axis.getDilation(),
                axis.getPadding(),
                axis.getOutputs());
    }

    private Wiring listed(Pb.Listed listed, int senderCount, int targetCount) {
        budget.spend(
                BadInputException::new,
                Integer.toUnsignedLong(listed.getTargetSkips().getCount()),
                40);
        int[] senders = ints(listed.getSenderSteps(), 0, senderCount);
        int[] delays = ints(listed.getDelays(), 0, Wiring.MAX_DELAY_STEPS);
        int[] starts = IntStream.concat(IntStream.of(0), Arrays.stream(ints(listed.getLengths(), 1, Integer.MAX_VALUE)))
                .toArray();
        int[] targets = ints(listed.getTargetSkips(), -1, targetCount);
        require(
                senders.length > 0 && delays.length == senders.length && starts.length == senders.length + 1,
                "the arrays of a list differ in length");
        for (int axon = 0; axon < senders.length; axon++) {
            senders[axon] = Math.addExact(senders[axon], axon == 0 ? 0 : senders[axon - 1]);
            starts[axon + 1] = Math.addExact(starts[axon + 1], starts[axon]);
            require(
                    senders[axon] < senderCount && starts[axon + 1] <= targets.length,
                    "an axon lies outside its projection");
            for (int s = starts[axon]; s < starts[axon + 1]; s++) {
                targets[s] += s == starts[axon] ? 0 : targets[s - 1] + 1;
                require(targets[s] >= 0 && targets[s] < targetCount, "a synapse lies outside its population");
            }
        }
        require(starts[senders.length] == targets.length, "a synapse belongs to no axon");
        return new Wiring.Listed(senders, delays, starts, targets);
    }

    private long[] longs(Pb.Integers packed) {
        budget.spend(BadInputException::new, Integer.toUnsignedLong(packed.getCount()), 2 * Long.BYTES);
        return Packing.unpack(packed);
    }

    private int[] ints(Pb.Integers packed, int least, int most) {
        long[] values = longs(packed);
        require(
                Arrays.stream(values).allMatch(value -> value >= least && value <= most),
                "its wiring holds a number out of range");
        return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
    }

    private CodeBlock weights(Pb.Projection projection, Wiring wiring) {
        CodeBlock block = block(projection.getBlock());
        require(
                block.constants().containsKey(ConstantKey.WEIGHT)
                        && block.variables().containsKey(VariableKey.WEIGHT),
                "a projection has no weights");
        for (ConstantKey name : List.of(ConstantKey.WEIGHT, ConstantKey.LOWER, ConstantKey.UPPER)) {
            int count = block.constants()
                    .getOrDefault(name, block.constant(ConstantKey.WEIGHT))
                    .codes()
                    .length;
            require(count == 1 || count == wiring.pattern(), "a projection has the wrong number of weights or bounds");
        }
        if (projection.getChangesCount() == 0) {
            return block;
        }
        budget.spend(BadInputException::new, wiring.synapses(), 2 * Long.BYTES);
        CodeBlock.Codes start = block.constant(ConstantKey.WEIGHT);
        long[] learned =
                IntStream.range(0, wiring.synapses()).mapToLong(start::at).toArray();
        int bits = projection.getChangeBits();
        long synapse = -1;
        for (int k = 0; k < projection.getChangesCount(); k++) {
            synapse += (projection.getChanges(k) >>> bits) + 1;
            require(
                    bits > 0 && bits <= Integer.SIZE + 1 && synapse >= 0 && synapse < learned.length,
                    "a learned change lies outside its projection");
            learned[(int) synapse] += CodedInputStream.decodeZigZag64(projection.getChanges(k) & ~(-1L << bits));
        }
        return block.with(ConstantKey.LEARNED, new CodeBlock.Codes(start.format(), learned, start.scale()));
    }

    private CodeBlock block(Pb.Block block) {
        Map<VariableKey, CodeBlock.Slot> variables = new LinkedHashMap<>();
        Map<ConstantKey, CodeBlock.Codes> constants = new LinkedHashMap<>();
        block.getVariablesList()
                .forEach(v -> variables.put(
                        new VariableKey(v.getName()),
                        new CodeBlock.Slot(
                                Yaml.literal(v.getQuantity(), "a quantity").choice(Quantity.class),
                                format(v.getFormat()),
                                scale(v.getFormat()))));
        for (Pb.Constant constant : block.getConstantsList()) {
            require(
                    constant.getCodes().getCount() != 0 && !constant.getName().equals(ConstantKey.LEARNED.name()),
                    "a constant has no value, or a reserved name");
            constants.put(
                    new ConstantKey(constant.getName()),
                    new CodeBlock.Codes(
                            format(constant.getFormat()), longs(constant.getCodes()), scale(constant.getFormat())));
        }
        return new CodeBlock(block.getName(), variables, constants);
    }

    private static Format format(Pb.Format format) {
        require(format.getRounding() != Pb.Rounding.UNRECOGNIZED, "a rounding mode is not known");
        return new Format(
                format.getBits(),
                format.getFraction(),
                Rounding.valueOf(format.getRounding().name()),
                format.getWraps() ? Overflow.WRAP : Overflow.SATURATE);
    }

    private static CodeBlock.Scale scale(Pb.Format format) {
        require(Double.isFinite(format.getScale() + format.getOffset()), "a scale is no number");
        return new CodeBlock.Scale(format.getScale(), format.getOffset());
    }
}
