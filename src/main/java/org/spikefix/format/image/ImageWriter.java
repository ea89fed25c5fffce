package org.spikefix.format.image;

import com.google.protobuf.CodedOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.io.Names;
import org.spikefix.io.Unhandled;
import org.spikefix.network.Convolution;
import org.spikefix.network.Wiring;
import org.spikefix.proto.Pb;

/** An image as the bytes of a {@code .pb} file. */
public final class ImageWriter {
    static final String MAGIC = "spikefix";
    static final int FORMAT = 2;

    private ImageWriter() {}

    public static byte[] bytes(Image image) {
        Layout layout = image.layout();
        Pb.Image.Builder body = Pb.Image.newBuilder()
                .setTarget(image.profile().target())
                .setProfile(image.profile().name())
                .setProfileText(image.profile().text())
                .addAllAdaptations(image.adaptations())
                .setDtMs(layout.dtMs());
        for (Layout.Group group : layout.groups()) {
            CodeBlock block = image.groups().get(body.getPopulationsCount());
            Pb.Population.Builder population = body.addPopulationsBuilder()
                    .setBlock(block(block))
                    .addAllShape(group.shape())
                    .setDynamics(Kinds.of(group.dynamics()))
                    .setHomeostatic(group.homeostatic())
                    .setCompetitive(group.competitive());
            group.channels().forEach(c -> population
                    .addReceptorsBuilder()
                    .setName(c.name())
                    .setConductance(c.conductance())
                    .setTaps(c.taps())
                    .setScaled(c.scaled()));
        }
        layout.links()
                .forEach(link ->
                        body.addProjections(projection(link, image.links().get(body.getProjectionsCount()))));
        for (int b = 0; b < image.blocks().size(); b++) {
            Layout.Routines program = layout.routines(b);
            if (program != null) {
                (b < layout.groups().size()
                                ? body.getPopulationsBuilder(b).getBlockBuilder()
                                : body.getProjectionsBuilder(b - layout.groups().size())
                                        .getBlockBuilder())
                        .setProgram(Programs.of(program, layout));
            }
        }
        return signed(Pb.ImageFile.newBuilder()
                .setMagic(MAGIC)
                .setFormat(
                        fitsFirstFormat(layout)
                                        && !(image.profile().isGeneric()
                                                && layout.groups().stream()
                                                        .anyMatch(
                                                                group -> group.dynamics() instanceof Layout.Leaky leaky
                                                                        && leaky.mostSpikes() > 1))
                                ? 1
                                : FORMAT)
                .setImage(body)
                .setChecksum(0)
                .build()
                .toByteArray());
    }

    /** So that the readers of an earlier release take all that they can, and refuse the rest. */
    private static boolean fitsFirstFormat(Layout layout) {
        return !layout.hasRoutines()
                && layout.links().stream()
                        .noneMatch(link -> link.wiring() instanceof Convolution || layout.isGraded(link.source()))
                && layout.groups().stream()
                        .noneMatch(group -> group.dynamics() instanceof Layout.Leaky leaky
                                && (leaky.reset().isLate() || leaky.floored()));
    }

    private static Pb.Axis.Builder axis(Convolution.Axis axis) {
        return Pb.Axis.newBuilder()
                .setInputs(axis.inputs())
                .setPool(axis.pool())
                .setKernel(axis.kernel())
                .setStride(axis.stride())
                .setDilation(axis.dilation())
                .setPadding(axis.padding())
                .setOutputs(axis.outputs());
    }

    /** Puts the checksum into the last four bytes. */
    static byte[] signed(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, bytes.length - Integer.BYTES);
        return ByteBuffer.wrap(bytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(bytes.length - Integer.BYTES, (int) crc.getValue())
                .array();
    }

    private static Pb.Projection projection(Layout.Link link, CodeBlock block) {
        Pb.Projection.Builder projection = Pb.Projection.newBuilder()
                .setBlock(block(block))
                .setSource(link.source())
                .setTarget(link.target())
                .setReceptor(link.channel())
                .setCarriesPotential(link.carriesPotential())
                .setDepressing(link.depressing())
                .setLearning(Kinds.of(link.learning()));
        if (link.wiring() instanceof Wiring.Stencil stencil) {
            projection
                    .getStencilBuilder()
                    .setDy(Packing.pack(stencil.dy()))
                    .setDx(Packing.pack(stencil.dx()))
                    .setDelay(stencil.delaySteps());
        } else if (link.wiring() instanceof Convolution kernel) {
            projection
                    .getConvolutionBuilder()
                    .setChannels(kernel.channels())
                    .setMaps(kernel.maps())
                    .setGroups(kernel.groups())
                    .setRows(axis(kernel.y()))
                    .setColumns(axis(kernel.x()))
                    .setDelay(kernel.delaySteps());
        } else if (link.wiring() instanceof Wiring.Listed listed) {
            projection.setListed(listed(listed));
        } else {
            throw new Unhandled(link.wiring());
        }
        if (block.constants().containsKey(ConstantKey.LEARNED)) {
            addChanges(
                    projection,
                    block.constant(ConstantKey.WEIGHT),
                    block.weights().codes());
        }
        return projection.build();
    }

    private static Pb.Listed listed(Wiring wiring) {
        int[] skips = new int[wiring.synapses()];
        for (int axon = 0; axon < wiring.axons(); axon++) {
            for (int s = wiring.start(axon); s < wiring.start(axon + 1); s++) {
                skips[s] = wiring.target(s) - (s == wiring.start(axon) ? 0 : wiring.target(s - 1) + 1);
            }
        }
        Function<IntUnaryOperator, Pb.Integers> perAxon = value ->
                Packing.pack(IntStream.range(0, wiring.axons()).map(value).toArray());
        return Pb.Listed.newBuilder()
                .setSenderSteps(perAxon.apply(axon -> wiring.sender(axon) - (axon == 0 ? 0 : wiring.sender(axon - 1))))
                .setDelays(perAxon.apply(wiring::delay))
                .setLengths(perAxon.apply(axon -> wiring.start(axon + 1) - wiring.start(axon)))
                .setTargetSkips(Packing.pack(skips))
                .build();
    }

    private static void addChanges(Pb.Projection.Builder projection, CodeBlock.Codes start, long[] learned) {
        long[] zigzag = IntStream.range(0, learned.length)
                .mapToLong(s -> CodedOutputStream.encodeZigZag64(learned[s] - start.at(s)))
                .toArray();
        int bits = Long.SIZE
                - Long.numberOfLeadingZeros(Arrays.stream(zigzag).max().orElse(0));
        int next = 0;
        for (int s = 0; s < zigzag.length; s++) {
            if (zigzag[s] != 0) {
                projection.addChanges((long) (s - next) << bits | zigzag[s]);
                next = s + 1;
            }
        }
        projection.setChangeBits(bits);
    }

    private static Pb.Block block(CodeBlock block) {
        Pb.Block.Builder stored = Pb.Block.newBuilder().setName(block.name());
        block.variables().forEach((name, slot) -> stored.addVariablesBuilder()
                .setName(name.name())
                .setQuantity(Names.of(slot.quantity()))
                .setFormat(format(slot.format(), slot.scale())));
        block.constants().forEach((name, codes) -> {
            if (!name.equals(ConstantKey.LEARNED)) {
                stored.addConstantsBuilder()
                        .setName(name.name())
                        .setFormat(format(codes.format(), codes.scale()))
                        .setCodes(Packing.pack(codes.codes()));
            }
        });
        return stored.build();
    }

    private static Pb.Format format(Format format, CodeBlock.Scale scale) {
        return Pb.Format.newBuilder()
                .setBits(format.bits())
                .setFraction(format.fraction())
                .setRounding(Pb.Rounding.valueOf(format.rounding().name()))
                .setWraps(format.overflow() == Overflow.WRAP)
                .setScale(scale.factor())
                .setOffset(scale.offset())
                .build();
    }
}
