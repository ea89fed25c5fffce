package org.spikefix.device;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.spikefix.chip.odin.Link;
import org.spikefix.chip.odin.Odin;
import org.spikefix.compile.Image;
import org.spikefix.engine.Backend;
import org.spikefix.engine.DeviceFault;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.BadInputException;

/**
 * Opens a device by its name: a shipped one, a shared library, or a folder with a {@code build.sh}.
 *
 * @param wiring the file that says how an ODIN board is attached
 */
public record Devices(double timeoutSeconds, @Nullable Path wiring) {
    private static final Map<String, String> BUILT = new TreeMap<>(Map.of(
            "c-runtime", "a portable C99 runtime for generic images", "rtl", "a SystemVerilog core under Verilator"));

    private static final List<String> ODINS = List.of("odin", "tinyodin");

    /** A shipped device; the obstacle is empty if it is ready. */
    public record Status(String name, String description, String obstacle) {}

    public Backend open(String name, Image image, int seed) {
        if (ODINS.contains(name)) {
            if (!image.profile().target().equals(name)) {
                throw new DeviceFault("device " + name + ": cannot run this image: it is compiled for "
                        + image.profile().name() + "; use --profile " + name);
            }
            Link link = OdinWiring.open(name, wiring, timeoutSeconds);
            try {
                return new Odin(name.equals("tinyodin")).start(image, link);
            } catch (DeviceFault fault) {
                link.close();
                throw fault;
            }
        }
        if (BUILT.containsKey(name) || Files.isRegularFile(Path.of(name, "build.sh"))) {
            Path folder = BUILT.containsKey(name) ? Builder.shipped(name) : Path.of(name);
            return new NativeDevice(
                    name,
                    Builder.library(name, folder, name.equals("c-runtime") ? List.of() : parameters(image)),
                    image,
                    seed,
                    timeoutSeconds);
        }
        return new NativeDevice(name, Path.of(name), image, seed, timeoutSeconds);
    }

    public List<Status> list() {
        List<Status> all = new ArrayList<>();
        BUILT.forEach((name, description) ->
                all.add(new Status(name, description, obstacle(() -> Builder.check(name, Builder.shipped(name))))));
        for (String name : ODINS) {
            String obstacle =
                    obstacle(() -> OdinWiring.open(name, wiring, timeoutSeconds).close());
            all.add(new Status(name, "that processor on an FPGA, over spidev and GPIO", obstacle));
        }
        return all;
    }

    private static String obstacle(Runnable attempt) {
        try {
            attempt.run();
            return "";
        } catch (DeviceFault | BadInputException absent) {
            return String.valueOf(absent.getMessage()).replaceFirst("^device [^:]*: ", "");
        }
    }

    /** What hardware fixes when it is built: the widest word of each quantity. */
    private static List<String> parameters(Image image) {
        Map<Quantity, Integer> widths = new EnumMap<>(Quantity.class);
        Arrays.stream(Quantity.values())
                .filter(quantity -> !quantity.isOptional())
                .forEach(quantity ->
                        widths.put(quantity, image.profile().precision(quantity).width()));
        image.blocks().forEach(block -> block.variables()
                .values()
                .forEach(slot -> widths.computeIfPresent(
                        slot.quantity(),
                        (quantity, bits) -> Math.max(bits, slot.format().bits()))));
        return widths.entrySet().stream()
                .map(entry -> entry.getKey().name() + "_BITS=" + entry.getValue())
                .toList();
    }
}
